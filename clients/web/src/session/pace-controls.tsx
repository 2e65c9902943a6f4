import { Pause, Play, StepForward } from "lucide-react";
import { useRef, useState } from "react";
import type { Pace } from "../protocol";
import { client } from "../server/client";
import { isRefusal } from "../server/connection";
import { attempt } from "../ui/notice";

/** Multiples of real time. The last, 0, is flat out. */
const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 0];

const nameOf = (speed: number) =>
  speed === 0 ? "flat out" : speed === 1 ? "real time" : `${speed}×`;

function stopOf(speed: number) {
  if (speed === 0) return SPEEDS.length - 1;
  const above = SPEEDS.findIndex((stop) => stop >= speed);
  return above < 0 ? SPEEDS.length - 2 : above;
}

interface Props {
  /** A session, and then the forks that keep its pace. */
  sessions: string[];
  pace: Pace | undefined;
  onChanged: () => void;
}

export function PaceControls({ sessions, pace, onChanged }: Props) {
  const { paused = false, realTime = 0 } = pace ?? {};
  // What the slider shows until a probe has confirmed it.
  const [moved, setMoved] = useState<{ from: Pace | undefined; to: number; done: boolean }>();
  const speed = moved && (!moved.done || moved.from === pace) ? moved.to : realTime;
  const newest = useRef(pace);
  newest.current = pace;
  const queue = useRef<Promise<unknown>>(Promise.resolve());

  // One after the other, so that the last position of a dragged slider wins.
  const set = (change: { paused?: boolean; realTime?: number; steps?: bigint }) => {
    const setOne = (session: string, index: number) =>
      client.setPace({ session, ...change }).catch((error: unknown) => {
        // A fork may have been closed meanwhile.
        if (index === 0 || !isRefusal(error)) throw error;
      });
    const done = queue.current.then(() => Promise.all(sessions.map(setOne))).finally(onChanged);
    attempt(done);
    return (queue.current = done.catch(() => undefined));
  };

  return (
    <div className="row pace apart" role="group" aria-label="Pace">
      <button
        className="primary"
        aria-label={paused ? "Resume" : "Pause"}
        title={paused ? "Resume" : "Pause"}
        onClick={() => void set({ paused: !paused })}
      >
        {paused ? <Play /> : <Pause />}
      </button>
      <button aria-label="Step" title="Step one frame" onClick={() => void set({ steps: 1n })}>
        <StepForward />
      </button>
      <input
        type="range"
        aria-label="Speed"
        aria-valuetext={nameOf(speed)}
        max={SPEEDS.length - 1}
        value={stopOf(speed)}
        onChange={(event) => {
          const move = { from: pace, to: SPEEDS[event.target.valueAsNumber] ?? 0, done: false };
          setMoved(move);
          void set({ realTime: move.to }).then(() =>
            setMoved((last) =>
              last === move ? { ...move, from: newest.current, done: true } : last,
            ),
          );
        }}
      />
      <span className="speed">{nameOf(speed)}</span>
    </div>
  );
}
