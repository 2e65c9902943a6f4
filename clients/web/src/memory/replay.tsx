import { useEffect, useState } from "react";
import { Canvas } from "../plots/canvas";
import { paintSpikes } from "../plots/spikes";
import { plural } from "../ui/format";
import { Picture } from "./pad";
import { COLUMNS, INTERVAL_TICKS, ROWS } from "./pixels";
import type { Recall } from "./recall";

const TICK_MS = 20;

/** The memory's answer, played slowly: each pixel lights up as its neuron fires. */
export function Replay({ spikes, cue }: { spikes: Recall; cue: number[] }) {
  const end = spikes.reduce((last, [tick]) => Math.max(last, tick), 0) + 2 * INTERVAL_TICKS;
  const [now, setNow] = useState(matchMedia("(prefers-reduced-motion: reduce)").matches ? end : 0);
  const done = now >= end || spikes.length === 0;
  useEffect(() => {
    if (done) return;
    const timer = setInterval(() => setNow((tick) => tick + 1), TICK_MS);
    return () => clearInterval(timer);
  }, [done]);

  const past = spikes.filter(([tick]) => tick <= now);
  const lastFired = new Map(past.map(([tick, pixel]) => [pixel, tick]));
  const classOf = (pixel: number) => {
    const tick = lastFired.get(pixel);
    if (tick === undefined) return "";
    return `${cue.includes(pixel) ? "cued" : "recalled"} ${now - tick < INTERVAL_TICKS ? "firing" : ""}`;
  };
  const lane = (cued: boolean) => {
    const own = past.filter(([, pixel]) => cue.includes(pixel) === cued);
    const train = { ticks: own.map(([tick]) => tick), channels: own.map(([, pixel]) => pixel) };
    return { train, offset: 0, color: cued ? ("actuator" as const) : ("neuron" as const) };
  };
  const added = [...lastFired.keys()].filter((pixel) => !cue.includes(pixel)).length;
  return (
    <>
      <Picture label="What the memory recalls" classOf={classOf} />
      <Canvas
        className="canvas trace"
        label="Spikes of the memory’s neurons"
        paint={paintSpikes(
          { first: 0, size: COLUMNS * ROWS, lanes: [lane(true), lane(false)] },
          end,
        )}
      />
      <p className="help" role="status" aria-busy={!done}>
        {spikes.length === 0
          ? "Nothing has fired yet."
          : done
            ? `The memory added ${plural(added, "pixel")} to the cue.`
            : "Recalling…"}
      </p>
    </>
  );
}
