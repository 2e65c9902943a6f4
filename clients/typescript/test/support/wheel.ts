// The body that tests/contract/scenario.json defines, which goes round its list of frames.
import type { Body, BodyFrame, Client, Host, Port, Spike } from "spikeloop";

type Pairs = [number, number][];
export interface WheelSpec {
  kind: string;
  sensors: Port[];
  actuators: Port[];
  frame_ticks: number;
  gain: { default: string; max: number };
  frames: (Record<"sensors" | "rewards" | "punishments", Pairs> & {
    stimulation: number[];
    end: BodyFrame["end"];
    score?: number;
  })[];
}

function makeWheel({ frames }: WheelSpec): Body {
  let [place, gain] = [0, 0];
  const step = (actuators: readonly Spike[]): BodyFrame => {
    const frame = frames[place++ % frames.length];
    if (!frame) throw new Error("the body has no frames");
    return {
      sensors: [...frame.sensors.map(([tick, channel]) => ({ tick, channel })), ...actuators],
      stimulation: frame.stimulation.map((tick) => ({ tick })),
      rewards: frame.rewards.map(([tick, weight]) => ({ tick, weight: gain * weight })),
      punishments: frame.punishments.map(([tick, weight]) => ({ tick, weight })),
      end: frame.end,
      metrics: frame.score === undefined ? {} : { score: frame.score },
    };
  };
  return {
    step,
    start(seed) {
      place = seed;
      return step([]);
    },
    configure(settings) {
      gain = settings.gain as number;
    },
  };
}

export function hostWheel(client: Client, spec: WheelSpec): Promise<Host> {
  const { kind, sensors, actuators, frame_ticks: frameTicks, gain } = spec;
  const specs = [
    { name: "gain", type: "number", defaultValue: gain.default, max: gain.max, live: true },
  ] as const;
  return client.host({ kind, sensors, actuators, frameTicks, specs }, () => makeWheel(spec));
}
