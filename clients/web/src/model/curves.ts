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

/** No window reaches across two stretches, whose metrics may differ. */
export function curvesOf(stretches: Totals[][], window: number): Curves {
  const curves: Curves = { ticks: [], score: [], rewards: [], punishments: [] };
  const add = (from: Totals, to: Totals) => {
    const growth = (read: (totals: Totals) => number | bigint | undefined) =>
      Number(read(to) ?? 0) - Number(read(from) ?? 0);
    const ticks = growth((totals) => totals.tick);
    const counted = growth((totals) => totals.counts?.[0]);
    if (ticks <= 0) return;
    curves.ticks.push(Number(to.tick));
    // A short window can be credited with work that began before it.
    const score = Math.min(1, growth((totals) => totals.sums?.[0]) / counted);
    curves.score.push(counted > 0 ? score : null);
    curves.rewards.push((1000 * growth((totals) => totals.rewards)) / ticks);
    curves.punishments.push((1000 * growth((totals) => totals.punishments)) / ticks);
  };
  for (const samples of stretches) {
    const [first, last] = [samples[0], samples.at(-1)];
    if (!first || !last) continue;
    let from = first;
    for (const sample of samples) {
      if (Number(sample.tick) - Number(from.tick) < window) continue;
      add(from, sample);
      from = sample;
    }
    // A short rest would be noisy, so the last window overlaps the one before.
    const start = samples.findLast(({ tick }) => Number(last.tick) - Number(tick) >= window);
    if (from !== last) add(start ?? first, last);
  }
  return curves;
}

export function spanOf(phases: Phase[]): number {
  return (
    Number(phases.at(-1)?.samples.at(-1)?.tick ?? 0) - Number(phases[0]?.samples[0]?.tick ?? 0)
  );
}
