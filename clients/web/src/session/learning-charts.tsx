import { memo } from "react";
import { curvesOf, spanOf, windowFor, type Curves } from "../model/curves";
import { Chart, type Line } from "../plots/chart";
import type { Color } from "../ui/theme";
import type { History } from "./use-histories";

const COLORS: Color[] = ["accent", "actuator", "sensor", "neuron", "stimulation"];

/** The curves of a session and its forks, over equal windows. */
function together(histories: History[]) {
  const window = windowFor(Math.max(0, ...histories.map(({ phases }) => spanOf(phases))));
  const all = histories.map(({ session, phases }) => ({
    session,
    ...curvesOf(
      phases.map((phase) => phase.samples),
      window,
    ),
  }));
  const start = Number(histories[0]?.phases[0]?.samples[0]?.tick ?? 0);
  const xRange: [number, number] = [
    start,
    Math.max(start + window, ...all.map(({ ticks }) => ticks.at(-1) ?? 0)),
  ];
  return { all, xRange, events: histories[0]?.events ?? [] };
}

export const ScoreChart = memo(function ScoreChart({
  histories,
  xAxis = false,
}: {
  histories: History[];
  xAxis?: boolean;
}) {
  const { all, xRange, events } = together(histories);
  const lines = all.map(({ session, ticks, score }, index) => ({
    label: session,
    color: COLORS[index % COLORS.length] ?? "accent",
    x: ticks,
    y: score,
    filled: index === 0,
  }));
  return (
    <Chart
      title="Score"
      lines={lines}
      marks={events}
      xRange={xRange}
      yRange={[0, 1]}
      xAxis={xAxis}
    />
  );
});

export const RATES_TITLE = "Per 1,000 ticks";

export function rateLines({ ticks, rewards, punishments }: Curves, fork?: string): Line[] {
  const line = (color: Color, y: number[]) => ({
    label: fork === undefined ? `${color}s` : `${fork} ${color}s`,
    short: fork,
    color,
    x: ticks,
    y,
    dashed: fork !== undefined,
  });
  return [line("reward", rewards), line("punishment", punishments)];
}

export const RateChart = memo(function RateChart({ histories }: { histories: History[] }) {
  const { all, xRange, events } = together(histories);
  const lines = all.flatMap((curves, index) =>
    rateLines(curves, index > 0 ? curves.session.split(".").at(-1) : undefined),
  );
  const marks = events.map(({ tick, color }) => ({ tick, color }));
  return (
    <Chart title={RATES_TITLE} lines={lines} marks={marks} xRange={xRange} yRange={[0, 1]} thin />
  );
});
