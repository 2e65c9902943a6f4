import { memo } from "react";
import { curvesOf, returnsOf, spanOf, surprisalOf, windowFor, type Curves } from "../model/curves";
import { Chart, valueOf, type Line, type Mark } from "../plots/chart";
import type { Color } from "../ui/theme";
import type { History } from "./use-histories";

const COLORS: Color[] = ["accent", "actuator", "sensor", "neuron", "stimulation"];
/** One for each fork. */
const DASHES = [
  [4, 3],
  [1.5, 2],
  [9, 3],
  [6, 2, 1.5, 2],
];
/** A change shows in the surprisal within frames, so its windows are this much shorter. */
const SURPRISAL_DETAIL = 4;

/** The curves of a session and its forks, over equal windows. */
function alignedCurves(histories: History[]) {
  const window = windowFor(Math.max(0, ...histories.map(({ phases }) => spanOf(phases))));
  const all = histories.map(({ session, phases }) => ({
    session,
    since: Number(phases.at(-1)?.samples[0]?.tick ?? 0),
    returns: returnsOf(phases, window),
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
  return { all, window, xRange, events: histories[0]?.events ?? [] };
}

const forkLabel = (session: string) => session.slice(session.lastIndexOf(".") + 1);

/** The lines of the return if every phase has one, and otherwise those of the score. */
function successOf(all: ReturnType<typeof alignedCurves>["all"]) {
  const isReturn = all.length > 0 && all.every(({ returns }) => returns);
  const lines = all.map(({ session, since, ticks, score, returns }, index): Line => ({
    label: session,
    color: COLORS[index % COLORS.length] ?? "accent",
    x: ticks,
    y: (isReturn && returns) || score,
    since,
    filled: index === 0,
  }));
  return { term: isReturn ? ("Return" as const) : ("Score" as const), lines };
}

/** The session's score or return, as the chart's legend has it. */
export function newestSuccess(histories: History[]) {
  const { term, lines } = successOf(alignedCurves(histories).all);
  return { term, value: lines[0] && valueOf(lines[0]) };
}

export const ScoreChart = memo(function ScoreChart({
  histories,
  xAxis = false,
}: {
  histories: History[];
  xAxis?: boolean;
}) {
  const { all, xRange, events } = alignedCurves(histories);
  const { term, lines } = successOf(all);
  return (
    <Chart
      title={term}
      lines={lines}
      marks={events}
      spans={histories[0]?.faultSpans}
      xRange={xRange}
      yRange={[0, 1]}
      xAxis={xAxis}
    />
  );
});

export const SurprisalChart = memo(function SurprisalChart({
  histories,
}: {
  histories: History[];
}) {
  const { all, window, xRange, events } = alignedCurves(histories);
  const lines = histories.flatMap(({ session, phases }, index): Line[] => {
    const { ticks, mean, peak } = surprisalOf(phases, window / SURPRISAL_DETAIL);
    const color = COLORS[index % COLORS.length] ?? "accent";
    const line = { color, x: ticks, since: all[index]?.since, gaps: true };
    if (index > 0) return [{ ...line, label: `${forkLabel(session)} mean`, y: mean }];
    return [
      { ...line, label: "mean", y: mean },
      { ...line, label: "peak", y: peak, faint: true },
    ];
  });
  const pointers = histories[0]?.pairings.flatMap(({ finding, verdict }): Mark[] => {
    const color = verdict === "false alarm" ? "punishment" : "text";
    return finding ? [{ tick: Number(finding.tick), color, pointer: true }] : [];
  });
  const marks = [...events.map(({ tick, color }) => ({ tick, color })), ...(pointers ?? [])];
  return (
    <Chart
      title="Surprisal"
      lines={lines}
      marks={marks}
      spans={histories[0]?.faultSpans}
      xRange={xRange}
      yRange={[0, 1]}
      xAxis={false}
      logarithmic
      thin
    />
  );
});

export const RATES_TITLE = "Per 1,000 ticks";

export function rateLines({ ticks, rewards, punishments }: Curves): Line[] {
  const line = (color: Color, y: number[]) => ({ label: `${color}s`, color, x: ticks, y });
  return [line("reward", rewards), line("punishment", punishments)];
}

export const RateChart = memo(function RateChart({ histories }: { histories: History[] }) {
  const { all, xRange, events } = alignedCurves(histories);
  const lines = all.flatMap(({ session, since, ...curves }, index) =>
    rateLines(curves).map((line) => ({
      ...line,
      since,
      ...(index > 0 && {
        label: `${forkLabel(session)} ${line.label}`,
        dash: DASHES[(index - 1) % DASHES.length],
      }),
    })),
  );
  const marks = events.map(({ tick, color }) => ({ tick, color }));
  return (
    <Chart title={RATES_TITLE} lines={lines} marks={marks} xRange={xRange} yRange={[0, 1]} thin />
  );
});
