import { useEffect, useState } from "react";
import type { Shape } from "../protocol";
import { connection, messageOf } from "../server/connection";
import { useStore } from "../ui/store";
import { Painter } from "./painter";
import type { Recording } from "./recording";

interface Picture {
  /** Which frame and replica it answers. */
  of?: string;
  shapes?: Shape[];
  error?: string;
  /** While the server is on its way to a far frame. */
  progress?: number;
}

/** The picture of a frame. One call is in flight at most, and it heads for the newest wish. */
export function usePicture(recording: Recording, frame: number, replica: number) {
  const [painter] = useState(() => new Painter(recording));
  const [picture, setPicture] = useState<Picture>({});
  const [busy, setBusy] = useState(false);
  // A picture that failed is tried again when the connection returns.
  const wish = [frame, replica, useStore(connection).state].join();
  useEffect(() => {
    if (busy || picture.of === wish) return;
    setBusy(true);
    painter
      .advance(frame, replica)
      .then(
        (result) =>
          setPicture(({ shapes }) =>
            typeof result === "number"
              ? { shapes, progress: result }
              : { of: wish, shapes: result },
          ),
        (error: unknown) => setPicture({ of: wish, error: messageOf(error) }),
      )
      .finally(() => setBusy(false));
  }, [busy, picture.of, wish, painter, frame, replica]);
  return { ...picture, current: picture.of === wish };
}
