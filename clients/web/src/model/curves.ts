import type { Phase } from "../protocol";

/** Each point is the mean over a window that ends at its tick. Rates are for 1,000 ticks. */
export interface Curves {
  ticks: number[];
  score: (number | null)[];
  rewards: number[];
  punishments: number[];
}

/** Running totals. A recording has no metrics. */
export interface Totals {
  tick: number | bigint;
  rewards: number | bigint;
  punishments: number | bigint;
  sums?: number[];
  counts?: number[];
}

const WINDOWS = 64;
const SHORTEST_WINDOW_TICKS = 500;

/** A power of two, so that windows stay put while the history grows. */
export const windowFor = (ticks: number) =>
  2 ** Math.ceil(Math.log2(Math.max(SHORTEST_WINDOW_TICKS, ticks / WINDOWS / 1.5)));

function windowsOf(samples: Totals[], window: number): [from: Totals, to: Totals][] {
  const [first, last] = [samples[0], samples.at(-1)];
  if (!first || !last) return [];
  const windows: [Totals, Totals][] = [];
  let from = first;
  for (const sample of samples) {
    if (Number(sample.tick) - Number(from.tick) < window) continue;
    windows.push([from, sample]);
    from = sample;
  }
  // A short rest would be noisy, so the last window overlaps the one before.
  const start = samples.findLast(({ tick }) => Number(last.tick) - Number(tick) >= window);
  if (from !== last) windows.push([start ?? first, last]);
  return windows.filter(([begin, end]) => end.tick > begin.tick);
}

function meanOf(from: Totals, to: Totals, metric: number): number | null {
  const growth = (list: "sums" | "counts") =>
    (to[list]?.[metric] ?? 0) - (from[list]?.[metric] ?? 0);
  return growth("counts") > 0 ? growth("sums") / growth("counts") : null;
}

/** No window reaches across two stretches, whose metrics may differ. */
export function curvesOf(stretches: Totals[][], window: number): Curves {
  const curves: Curves = { ticks: [], score: [], rewards: [], punishments: [] };
  for (const [from, to] of stretches.flatMap((samples) => windowsOf(samples, window))) {
    const growth = (total: "tick" | "rewards" | "punishments") =>
      Number(to[total]) - Number(from[total]);
    const score = meanOf(from, to, 0);
    curves.ticks.push(Number(to.tick));
    // A short window can be credited with work that began before it.
    curves.score.push(score === null ? null : Math.min(1, score));
    curves.rewards.push((1000 * growth("rewards")) / growth("tick"));
    curves.punishments.push((1000 * growth("punishments")) / growth("tick"));
  }
  return curves;
}

/** The mean return in each window of `curvesOf`, unless a phase's body has no return. */
export function returnsOf(phases: Phase[], window: number): (number | null)[] | undefined {
  const metrics = phases.map(({ metrics }) => metrics.indexOf("return"));
  if (phases.length === 0 || metrics.includes(-1)) return undefined;
  return phases.flatMap(({ samples }, index) =>
    windowsOf(samples, window).map(([from, to]) => meanOf(from, to, metrics[index] ?? 0)),
  );
}

export function spanOf(phases: Phase[]): number {
  return (
    Number(phases.at(-1)?.samples.at(-1)?.tick ?? 0) - Number(phases[0]?.samples[0]?.tick ?? 0)
  );
}

/**
 * The mean and the peak of the agent's surprisal, over windows that end at `ticks`. The windows do
 * not overlap, so that a peak shows once. Both are null where the agent reported none.
 */
export function surprisalOf(phases: Phase[], window: number) {
  const curves = {
    ticks: [] as number[],
    mean: [] as (number | null)[],
    peak: [] as (number | null)[],
  };
  for (const { samples } of phases) {
    let [from, frames, sum, peak] = [Number(samples[0]?.tick), 0, 0, -Infinity];
    for (const sample of samples.slice(1)) {
      const { tick, surprisal } = sample;
      if (surprisal) {
        frames += Number(surprisal.frames);
        sum += Number(surprisal.frames) * surprisal.mean;
        peak = Math.max(peak, surprisal.peak);
      }
      const length = Number(tick) - from;
      // A short rest without a surprisal may be just the frame that the agent has yet to answer.
      if (length === 0 || (length < window && (sample !== samples.at(-1) || frames === 0)))
        continue;
      curves.ticks.push(Number(tick));
      curves.mean.push(frames > 0 ? sum / frames : null);
      curves.peak.push(frames > 0 ? peak : null);
      [from, frames, sum, peak] = [Number(tick), 0, 0, -Infinity];
    }
  }
  return curves;
}
