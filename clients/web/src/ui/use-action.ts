import { useState } from "react";
import { messageOf } from "../server/connection";

/** The state of an action whose failure is shown beside its button. */
export function useAction() {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState("");
  const run = (action: () => Promise<unknown>) => {
    if (busy) return;
    setBusy(true);
    setError("");
    action()
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setBusy(false));
  };
  return { busy, error, run, clear: () => setError("") };
}
