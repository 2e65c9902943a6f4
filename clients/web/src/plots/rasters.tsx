import { Zap } from "lucide-react";
import { channelCount, channelName, placed, spansOf, type Port } from "../model/ports";
import type { BodyDescription, FaultSpec } from "../protocol";
import { count } from "../ui/format";
import { Canvas, cellAt } from "./canvas";
import { countSpikes, paintSpikes, type Lane, type Strip, type Train } from "./spikes";

const MODULATING = {
  reward: "rewards",
  punishment: "punishments",
  stimulation: "stimulation",
} as const;
/** A line with more ports than this gets one band. */
const MOST_BANDS = 12;

export type Lines = { tick: number } & Partial<
  Record<"sensors" | "stimulation" | "rewards" | "punishments" | "actuators" | "delivered", Train>
>;

interface Props {
  body: BodyDescription;
  lines: Lines;
  layers?: { name: string; size: number; tick: number; train: Train | undefined }[];
  /** The ticks shown are the last `window` before `end`. */
  end: number;
  window: number;
  faults?: FaultSpec[];
  onTarget?: (target: string) => void;
  onNeuron?: (layer: string, neuron: number) => void;
  /** If given, `onNeuron` is offered only for these layers. */
  probed?: string[];
}

interface Band extends Strip {
  /** A fault's target, or a layer's name. */
  id: string;
  label: string;
  broken?: boolean;
  /** What its button does, and does for one row of its picture. */
  action?: { name: string; run: (row?: number) => void };
  rowName: (row: number) => string;
}

/** Every line between body and agent, and the agent's layers, on one time axis. */
export function Rasters(props: Props) {
  const { body, lines, layers = [], end, window, faults = [], onTarget, onNeuron } = props;
  const lane = (train: Train | undefined, color: Lane["color"], tick = lines.tick) => ({
    train,
    color,
    offset: tick - (end - window),
  });

  const bandsOf = (line: string, ports: Port[], lanes: Lane[]): Band[] => {
    const spans = faults.flatMap(({ target }): [number, number][] => {
      if (target === line) return [[0, Infinity]];
      return target.startsWith(`${line}/`) ? spansOf(ports, target.slice(line.length + 1)) : [];
    });
    const whole = ports.length === 0 || ports.length > MOST_BANDS;
    const parts = whole
      ? [{ name: line, first: 0, size: channelCount(ports) || 1 }]
      : placed(ports);
    return parts.map(({ name, first, size }) => {
      const id = whole ? line : `${line}/${name}`;
      const rowName = (row: number) =>
        ports.length ? `${line}/${channelName(ports, first + row)}` : line;
      const run = (row?: number) => onTarget?.(row === undefined ? id : rowName(row));
      const broken = spans.some(([from, to]) => from < first + size && to >= first);
      return {
        id,
        label: name,
        first,
        size,
        lanes,
        broken,
        rowName,
        action: onTarget && { name: `Break ${id}`, run },
      };
    });
  };

  const sent = lines.delivered
    ? [lane(lines.actuators, "muted"), lane(lines.delivered, "actuator")]
    : [lane(lines.actuators, "actuator")];
  const groups: [string, Band[]][] = [
    ["Sensors", bandsOf("sensor", body.sensors, [lane(lines.sensors, "sensor")])],
    [
      "Neurons",
      layers.map(({ name, size, tick, train }) => ({
        id: name,
        label: name,
        first: 0,
        size,
        lanes: [lane(train, "neuron", tick)],
        rowName: (row) => `${name}/${row}`,
        action:
          onNeuron && (props.probed?.includes(name) ?? true)
            ? { name: `Probe ${name}`, run: (row = 0) => onNeuron(name, row) }
            : undefined,
      })),
    ],
    ["Actuators", bandsOf("actuator", body.actuators, sent)],
    [
      "Lines",
      (["reward", "punishment", "stimulation"] as const).flatMap((line) =>
        bandsOf(line, [], [lane(lines[MODULATING[line]], line)]),
      ),
    ],
  ];

  return (
    <div className="rasters">
      {groups.map(
        ([title, bands]) =>
          bands.length > 0 && (
            <div
              key={title}
              className="group"
              role="group"
              aria-label={title}
              style={{ flexGrow: bands.reduce((sum, band) => sum + weightOf(band), 0) }}
            >
              <h3>{title}</h3>
              <div className="bands">
                {bands.map((band) => (
                  <BandRow key={band.id} band={band} window={window} />
                ))}
              </div>
            </div>
          ),
      )}
      <div className="axis">
        <span>−{count(window)} ticks</span>
        <span>−{count(window / 2)}</span>
        <span>now</span>
      </div>
    </div>
  );
}

const weightOf = (band: Band) => Math.min(band.size, 40) - 1;

function BandRow({ band, window }: { band: Band; window: number }) {
  const { id, label, size, action, broken } = band;
  const rowAt = (event: React.MouseEvent) => cellAt(event, 1, size).row;
  const name = (
    <>
      {broken && <Zap aria-label="broken" />}
      <span>{label}</span>
    </>
  );
  return (
    <div
      className={`band ${broken ? "broken" : ""}`}
      data-band={id}
      style={{ flexGrow: weightOf(band), "--rows": Math.min(size, 32) } as React.CSSProperties}
    >
      {action ? (
        <button
          className="name"
          aria-label={action.name}
          title={action.name}
          onClick={() => action.run()}
        >
          {name}
        </button>
      ) : (
        <span className="name">{name}</span>
      )}
      <Canvas
        paint={paintSpikes(band, window)}
        label={`Spikes of ${id}`}
        onClick={action && ((event) => action.run(rowAt(event)))}
        onPointerMove={(event) => (event.currentTarget.title = band.rowName(rowAt(event)))}
      />
      <span className="count">{countSpikes(band, window).join(" → ")}</span>
    </div>
  );
}
