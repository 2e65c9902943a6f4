import type { Lines } from "../plots/rasters";
import type { Train } from "../plots/spikes";
import type { StoredSpikes } from "../protocol";
import type { Recording } from "./recording";

const OBSERVED = ["sensors", "stimulation", "rewards", "punishments"] as const;

function append(train: Train, spikes: StoredSpikes | undefined, replica: number, offset: number) {
  if (!spikes) return;
  const { ticks, channels, counts } = spikes;
  const first = counts.slice(0, replica).reduce((sum, count) => sum + count, 0);
  const end = Math.min(ticks.length, first + (counts[replica] ?? ticks.length));
  for (let i = first; i < end; ++i) {
    train.ticks.push((ticks[i] ?? 0) + offset);
    train.channels.push(channels[i] ?? 0);
  }
}

/** One replica's spikes from `tick` up to the end of a frame, as far as its body is the same. */
export function excerpt(recording: Recording, tick: number, frame: number, replica: number): Lines {
  const empty = (): Train => ({ ticks: [], channels: [] });
  const lines = {
    sensors: empty(),
    stimulation: empty(),
    rewards: empty(),
    punishments: empty(),
    actuators: empty(),
  };
  const first = Math.max(recording.frameAt(tick) - 1, recording.bodyAt(frame)?.frame ?? 0);
  const offsetOf = (index: number) => (recording.frameTicks[index] ?? 0) - tick;
  for (let index = first; index <= frame; ++index) {
    const step = recording.step(index);
    for (const line of OBSERVED)
      append(lines[line], step?.observation?.[line], replica, offsetOf(index));
    // A step's action answers the frame before it.
    if (index > first) append(lines.actuators, step?.actuators, replica, offsetOf(index - 1));
  }
  return { tick, ...lines };
}
