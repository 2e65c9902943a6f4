import { useEffect, useRef, useState } from "react";
import uPlot from "uplot";
import { compact } from "../ui/format";
import { useStore } from "../ui/store";
import { theme, type Color, type Theme } from "../ui/theme";
import { useSize } from "./canvas";

export interface Line {
  label: string;
  color: Color;
  x: number[];
  y: (number | null)[];
  /** The lengths of its dashes and gaps. */
  dash?: number[];
  /** Its points up to this tick are of an earlier phase, and do not tell its present value. */
  since?: number;
  filled?: boolean;
  /** Whether it breaks off where it has no value. */
  gaps?: boolean;
  /** Whether it is drawn paler than the others. */
  faint?: boolean;
}

export interface Mark {
  tick: number;
  color: Color;
  label?: string;
  /** A dot at the top, in place of a rule. */
  dot?: boolean;
  /** A triangle at the top, in place of a rule. */
  pointer?: boolean;
}

interface Props {
  title: string;
  lines: Line[];
  xRange: [number, number];
  /** It grows to hold the lines. */
  yRange: [number, number];
  marks?: Mark[];
  /** The stretches in which faults acted, to shade. */
  spans?: [from: number, to: number][];
  /** A value to draw a rule at. */
  level?: number;
  /** The tick whose values the legend shows, if not the last. */
  at?: number;
  xAxis?: boolean;
  thin?: boolean;
  /** Whether the vertical scale is logarithmic above 1. Around 0 it stays linear. */
  logarithmic?: boolean;
}

/** A line's value at a tick, or else its present one. */
export function valueOf(
  { x, y, gaps, since = -Infinity }: Line,
  tick?: number,
): number | undefined {
  const counts = (at = 0) => (tick === undefined ? at > since : at <= tick);
  return y.findLast((value, i) => (gaps || value !== null) && counts(x[i])) ?? undefined;
}

const FONT = "Inter, system-ui, sans-serif";
// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uPlot's enum exists only in its types.
const [LINEAR, ARCSINH] = [1, 4] as uPlot.Scale.Distr[];

/** Up to three powers of ten, and 0. */
const powersOfTen: uPlot.Axis.Splits = (_plot, _axis, _least, most) => {
  const highest = Math.floor(Math.log10(Math.max(1, most)));
  const step = Math.ceil((highest + 1) / 3);
  const powers = [2, 1, 0].map((below) => highest - below * step).filter((power) => power >= 0);
  return [0, ...powers.map((power) => 10 ** power)];
};

function drawSpans(plot: uPlot, { spans = [] }: Props, colors: Theme) {
  const { ctx: pen, bbox: box } = plot;
  const place = (tick: number) =>
    Math.min(Math.max(plot.valToPos(tick, "x", true), box.left), box.left + box.width);
  pen.save();
  pen.fillStyle = `${colors.punishment}17`;
  // One path, so that overlapping spans are no darker.
  pen.beginPath();
  for (const [from, to] of spans)
    pen.rect(place(from), box.top, place(to) - place(from), box.height);
  pen.fill();
  pen.restore();
}

function drawMarks(plot: uPlot, { marks = [], level }: Props, colors: Theme) {
  const { ctx: pen, bbox: box } = plot;
  const unit = devicePixelRatio;
  const rule = (color: string, x0: number, y0: number, x1: number, y1: number) => {
    pen.strokeStyle = color;
    pen.beginPath();
    pen.moveTo(x0, y0);
    pen.lineTo(x1, y1);
    pen.stroke();
  };
  pen.save();
  pen.lineWidth = unit;
  pen.setLineDash([3 * unit, 3 * unit]);
  pen.font = `500 ${11 * unit}px ${FONT}`;
  pen.textAlign = "left";
  pen.textBaseline = "bottom";
  if (level !== undefined) {
    const y = Math.round(plot.valToPos(level, "y", true)) + 0.5;
    rule(colors.muted, box.left, y, box.left + box.width, y);
  }
  // Labels stand in two rows above the plot, newest first. One that finds no room is left out.
  const free = [box.left + box.width, box.left + box.width];
  for (const { tick, color, label, dot, pointer } of marks.toReversed()) {
    const x = Math.round(plot.valToPos(tick, "x", true)) + 0.5;
    if (x < box.left - 1 || x > box.left + box.width + 1) continue;
    pen.fillStyle = colors[color];
    if (dot) {
      pen.fillRect(x - unit, box.top - 6 * unit, 1.5 * unit, 5 * unit);
      continue;
    }
    if (pointer) {
      pen.beginPath();
      pen.moveTo(x, box.top);
      for (const side of [-1, 1]) pen.lineTo(x + side * 4 * unit, box.top - 7 * unit);
      pen.fill();
      continue;
    }
    const text = label && label.length > 42 ? `${label.slice(0, 41)}…` : (label ?? "");
    const width = pen.measureText(text).width;
    const left = Math.max(box.left, Math.min(x - width / 2, box.left + box.width - width));
    const row = text ? free.findIndex((edge) => left + width <= edge) : -1;
    if (row >= 0) {
      free[row] = left - 8 * unit;
      pen.fillText(text, left, box.top - (2 + 13 * row) * unit);
    }
    rule(colors[color], x, box.top, x, box.top + box.height);
  }
  pen.restore();
}

/** Lines over ticks. The legend has their values under the pointer, or else their last. */
export function Chart(props: Props) {
  const { title, lines, marks, xAxis = true, logarithmic } = props;
  const [box, { width, height }] = useSize<HTMLDivElement>();
  const colors = useStore(theme);
  const [pointed, setPointed] = useState<number>();
  const plot = useRef<uPlot>(undefined);
  const latest = useRef(props);
  useEffect(() => {
    latest.current = props;
  });

  const labelRows = Math.min(2, marks?.filter((mark) => mark.label).length ?? 0);
  const styles = JSON.stringify(
    lines.map((line) => [line.color, line.dash, line.filled, line.faint]),
  );
  useEffect(() => {
    if (!box.current || width === 0) return;
    const axis: uPlot.Axis = {
      stroke: colors.muted,
      font: `11px ${FONT}`,
      ticks: { show: false },
      values: (_, splits) => splits.map(compact),
    };
    const made = new uPlot(
      {
        width,
        height,
        padding: [Math.max(7, 2 + 13 * labelRows), 12, xAxis ? 0 : 7, 0],
        legend: { show: false },
        cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
        scales: {
          x: { time: false, range: () => latest.current.xRange },
          y: {
            distr: logarithmic ? ARCSINH : LINEAR,
            range: (_, least: number | null, most: number | null) => {
              const [low, high] = latest.current.yRange;
              return [Math.min(low, least ?? low), Math.max(high, most ?? high)];
            },
          },
        },
        axes: [
          { ...axis, show: xAxis, size: 22, space: 70, grid: { show: false } },
          {
            ...axis,
            size: 38,
            space: 22,
            grid: { stroke: colors.line, width: 1 },
            ...(logarithmic && { splits: powersOfTen, filter: (_, splits) => splits }),
          },
        ],
        series: [
          {},
          ...latest.current.lines.toReversed().map((line) => ({
            stroke: `${colors[line.color]}${line.faint ? "80" : ""}`,
            fill: line.filled ? `${colors[line.color]}22` : undefined,
            dash: line.dash?.map((length) => length * devicePixelRatio),
            width: latest.current.thin ? 1.25 : 2,
            spanGaps: !line.gaps,
            points: { show: false },
          })),
        ],
        hooks: {
          drawClear: [(self) => drawSpans(self, latest.current, colors)],
          draw: [(self) => drawMarks(self, latest.current, colors)],
          setCursor: [
            (self) => {
              const { left = -1 } = self.cursor;
              setPointed(left < 0 ? undefined : self.posToVal(left, "x"));
            },
          ],
        },
      },
      dataOf(latest.current.lines),
      box.current,
    );
    plot.current = made;
    return () => {
      plot.current = undefined;
      made.destroy();
    };
  }, [box, width, height, colors, styles, labelRows, xAxis, logarithmic]);
  useEffect(() => plot.current?.setData(dataOf(lines)), [lines, marks]);

  return (
    <figure className="chart" aria-label={title}>
      <figcaption>
        <span>{title}</span>
        {lines.map((line) => (
          <span key={line.label} className="key" data-line={line.label}>
            <svg
              aria-hidden
              style={{ stroke: `var(--${line.color})`, opacity: line.faint ? 0.5 : 1 }}
            >
              <line x2="100%" y1="50%" y2="50%" strokeDasharray={line.dash?.join()} />
            </svg>
            {line.label} <b>{valueOf(line, pointed ?? props.at)?.toFixed(2) ?? "–"}</b>
          </span>
        ))}
      </figcaption>
      <div ref={box} className="plot" />
    </figure>
  );
}

/** Last to first, so that the first line is drawn on top. */
function dataOf(lines: Line[]): uPlot.AlignedData {
  const tables = lines.toReversed().map(({ x, y }): uPlot.AlignedData => [x, y]);
  return tables.length > 1 ? uPlot.join(tables) : (tables[0] ?? [[]]);
}
