// What the client returns. proto/spikeloop/v1/spikeloop.proto has the same on the wire. Counts of
// frames and ticks stay below 1e15, so a number holds them exactly; a seed needs a bigint.

export interface ActuatorSpike {
  /** From 0 to the body's `frameTicks` - 1. */
  readonly tick: number;
  /** Numbered from 0 through the line's ports. 0 on the lines that have no ports. */
  readonly channel: number;
}

export interface Spike extends ActuatorSpike {
  /** Other than 1 only on the reward and punishment lines. */
  readonly weight: number;
}

/** "truncated" means cut off. In each such type, "unknown" is a value from a newer server. */
export type EpisodeEnd = "none" | "terminated" | "truncated" | "unknown";

/** What one replica sends in one control period. Each list is in the order of its ticks. */
export interface Frame {
  readonly sensors: readonly Spike[];
  /** Rises while rewards stay away, and urges the agent to explore. */
  readonly stimulation: readonly Spike[];
  readonly rewards: readonly Spike[];
  readonly punishments: readonly Spike[];
  /** Whether the last action ended an episode. If so, the sensors already show the next. */
  readonly end: EpisodeEnd;
}

/** Settings as the server reports them. */
export type SettingTexts = Readonly<Record<string, string>>;

/** One frame, of every replica. */
export interface Observation {
  readonly frame: number;
  /** Where the frame starts, in the session's ticks. */
  readonly tick: number;
  /** The number of swaps so far. When it changes, so may the channels. */
  readonly epoch: number;
  readonly replicas: readonly [Frame, ...Frame[]];
  readonly body: BodyDescription;
  /** All that `Session.tuneAgent` has set. */
  readonly agentSettings: SettingTexts;
}

/** Its channels are called NAME/0, NAME/1 and so on; a lone one is called NAME. */
export interface Port {
  readonly name: string;
  readonly size: number;
}

export interface MetricSpec {
  readonly name: string;
  readonly unit: string;
  readonly help: string;
}

export interface SettingSpec {
  readonly name: string;
  readonly type: "flag" | "integer" | "number" | "choice" | "text" | "unknown";
  readonly unit: string;
  readonly defaultValue: string;
  /** Inclusive, for integers and numbers. */
  readonly min: number;
  readonly max: number;
  readonly choices: readonly string[];
  readonly help: string;
  /** Whether a fault of the kind "setting" can change it. */
  readonly live: boolean;
}

export interface BodyDescription {
  readonly kind: string;
  readonly summary: string;
  readonly sensors: readonly Port[];
  readonly actuators: readonly Port[];
  readonly frameTicks: number;
  /** The body's own time per tick. */
  readonly tickSeconds: number;
  /** The first is the score. */
  readonly metrics: readonly MetricSpec[];
  readonly specs: readonly SettingSpec[];
  /** All of them, as the body was made. Faults do not show here. */
  readonly settings: SettingTexts;
  /** Whether a client runs it, rather than the server. */
  readonly hosted: boolean;
}

export interface FaultKind {
  readonly name: string;
  readonly summary: string;
  readonly specs: readonly SettingSpec[];
}

export interface Catalog {
  /** With their default settings. */
  readonly bodies: readonly BodyDescription[];
  readonly faultKinds: readonly FaultKind[];
  /** Taken by every kind of fault, beside its own. */
  readonly commonFaultSpecs: readonly SettingSpec[];
}

export interface Fault {
  readonly id: string;
  readonly kind: string;
  readonly target: string;
  readonly settings: SettingTexts;
  /** Undefined if it strikes every replica. */
  readonly replica: number | undefined;
}

/** The first frame that an event affects, where that frame starts, and its epoch. */
export interface AppliedEvent {
  readonly frame: number;
  readonly tick: number;
  readonly epoch: number;
}

export interface AddedFault extends AppliedEvent {
  /** With its id and default settings filled in. */
  readonly fault: Fault;
}

export interface Pace {
  readonly paused: boolean;
  /** 0 is lock-step. Above 0, frames follow the wall clock at this multiple of the body's time. */
  readonly realTime: number;
}

/**
 * "none" for one of the server's own bodies. With any but that and "ready" the session stands
 * still: its host owes an answer, has left, is full, or now offers a different body.
 */
export type HostStatus = "none" | "ready" | "stalled" | "absent" | "busy" | "changed" | "unknown";

export interface SessionInfo {
  readonly name: string;
  /** Differs between sessions that had the same name. */
  readonly id: string;
  readonly seed: bigint;
  readonly body: BodyDescription;
  readonly replicas: number;
  /** Made so far. */
  readonly frames: number;
  /** Where the next frame starts. */
  readonly tick: number;
  readonly epoch: number;
  readonly phase: string;
  /** From 0 to 1: of replica 0, over the last fifth of the phase so far. */
  readonly score: number | undefined;
  readonly faults: readonly Fault[];
  readonly agentSettings: SettingTexts;
  readonly pace: Pace;
  /** Whether it has an agent now. */
  readonly attached: boolean;
  readonly hasSavedAgent: boolean;
  readonly missedDeadlines: number;
  /** Made by faults beyond the limit on one frame, and dropped. */
  readonly overflowedSpikes: number;
  /** One per replica: a hash of every spike so far, in both directions. */
  readonly digests: readonly string[];
  readonly hostStatus: HostStatus;
}

export interface Shape {
  readonly kind: "rectangle" | "ellipse" | "unknown";
  /** The centre, with y upward. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** Radians, anticlockwise. */
  readonly angle: number;
  /** 0xRRGGBB. */
  readonly color: number;
}

/** One replica's newest frame, for a watcher. */
export interface View {
  readonly session: SessionInfo;
  /** Of that replica alone. Its `frame` is -1 until the session has made one. */
  readonly observation: Observation;
  /** The action that led to it. */
  readonly actuators: readonly Spike[];
  /** Back to front. The first is the outline. */
  readonly shapes: readonly Shape[];
}
