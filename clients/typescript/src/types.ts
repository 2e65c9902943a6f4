// The values that the client returns. They mirror the messages of proto/spikeloop/v1/spikeloop.proto.
// Counts of frames and ticks stay below 1e15, so a number holds them exactly. A seed needs a bigint.

export interface ActuatorSpike {
  /** The tick within the frame, from 0 to the body's `frameTicks` - 1. A tick stands for 1 ms. */
  readonly tick: number;
  /**
   * Sensor and actuator channels are each numbered from 0, through all of their ports in turn.
   * Reward, punishment and stimulation spikes have the channel 0.
   */
  readonly channel: number;
}

export interface Spike extends ActuatorSpike {
  /** The size of a reward or a punishment. Every other spike has the weight 1. */
  readonly weight: number;
}

/**
 * An episode is "terminated" if the task ended it, and "truncated" if it was cut off. Here and in
 * the other unions, "unknown" stands for a value that a newer server has added.
 */
export type EpisodeEnd = "none" | "terminated" | "truncated" | "unknown";

/**
 * What one replica (one copy of the body) sends in one step. Each list is in the order of its
 * ticks.
 */
export interface Frame {
  readonly sensors: readonly Spike[];
  /** These spikes grow more frequent while rewards stay away. They urge the agent to explore. */
  readonly stimulation: readonly Spike[];
  readonly rewards: readonly Spike[];
  readonly punishments: readonly Spike[];
  /** Whether the last action ended an episode. If it did, the sensors already show the next one. */
  readonly end: EpisodeEnd;
}

/** Values of settings as the server reports them, which is always as text. */
export type SettingTexts = Readonly<Record<string, string>>;

/** What the agent receives in one step: a frame for each replica. */
export interface Observation {
  readonly frame: number;
  /** The session's tick at which the frame starts. */
  readonly tick: number;
  /** How many times the body has been swapped. When this changes, the channels may have too. */
  readonly epoch: number;
  readonly replicas: readonly [Frame, ...Frame[]];
  readonly body: BodyDescription;
  /** The settings of all calls of `Session.tuneAgent` so far, merged. */
  readonly agentSettings: SettingTexts;
}

/**
 * A named group of channels. They are called NAME/0, NAME/1 and so on. If the port has only one
 * channel, that is called NAME.
 */
export interface Port {
  readonly name: string;
  readonly size: number;
  /**
   * Whether the channels of an actuator port are alternatives, of which the body obeys one in each
   * frame. It is advice to the agent, which may still fire several of them. Absent means false.
   */
  readonly exclusive?: boolean;
  /**
   * Whether the channels of an actuator port stand for evenly spaced levels of one quantity, from the
   * lowest to the highest. No spike must mean the middle level. This too is advice.
   */
  readonly graded?: boolean;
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
  /** The bounds of an integer or a number. Both are allowed values. */
  readonly min: number;
  readonly max: number;
  readonly choices: readonly string[];
  readonly help: string;
  /** Whether a fault of the kind "setting" can change this setting while the body runs. */
  readonly live: boolean;
}

export interface BodyDescription {
  readonly kind: string;
  readonly summary: string;
  readonly sensors: readonly Port[];
  readonly actuators: readonly Port[];
  readonly frameTicks: number;
  /** How many seconds pass for the body in one tick. */
  readonly tickSeconds: number;
  /** What the body measures. The first metric is the score, which runs from 0 to 1. */
  readonly metrics: readonly MetricSpec[];
  readonly specs: readonly SettingSpec[];
  /** The value of every setting when the body was made. A fault's change does not show here. */
  readonly settings: SettingTexts;
  /** Whether another client, called a host, runs this body in place of the server. */
  readonly hosted: boolean;
  /**
   * What a punishment costs the task, in rewards of the same weight. It is absent if the body
   * leaves that to the agent.
   */
  readonly punishmentCost?: number;
}

export interface FaultKind {
  readonly name: string;
  readonly summary: string;
  readonly specs: readonly SettingSpec[];
}

export interface Catalog {
  /** Each body is described with its default settings. */
  readonly bodies: readonly BodyDescription[];
  readonly faultKinds: readonly FaultKind[];
  /** The settings that every kind of fault takes, beside its own. */
  readonly commonFaultSpecs: readonly SettingSpec[];
}

export interface Fault {
  readonly id: string;
  readonly kind: string;
  readonly target: string;
  readonly settings: SettingTexts;
  /** The replica that has the fault. This is undefined if every replica has it. */
  readonly replica: number | undefined;
}

/** The first frame that a change affects, the tick at which that frame starts, and its epoch. */
export interface AppliedEvent {
  readonly frame: number;
  readonly tick: number;
  readonly epoch: number;
}

export interface AddedFault extends AppliedEvent {
  /** The fault, with its id and its default settings filled in. */
  readonly fault: Fault;
}

export interface Pace {
  readonly paused: boolean;
  /**
   * At 0, each frame waits for the agent. Above 0, frames follow the wall clock, and this is the
   * body's speed as a multiple of real time.
   */
  readonly realTime: number;
}

/**
 * The state of the host, which is the client that runs a session's body. It is "none" if the server
 * runs the body itself. The session stands still while the host is late with an answer ("stalled"),
 * has left ("absent"), has no capacity left ("busy"), or offers a different body ("changed").
 */
export type HostStatus = "none" | "ready" | "stalled" | "absent" | "busy" | "changed" | "unknown";

export interface SessionInfo {
  readonly name: string;
  /** Tells this session from earlier ones that had the same name. */
  readonly id: string;
  readonly seed: bigint;
  readonly body: BodyDescription;
  readonly replicas: number;
  /** How many frames the session has made. */
  readonly frames: number;
  /** The tick at which the next frame starts. */
  readonly tick: number;
  readonly epoch: number;
  readonly phase: string;
  /**
   * The score of replica 0 over the last fifth of the present phase, from 0 to 1. It is undefined
   * if the body has not measured any in that time.
   */
  readonly score: number | undefined;
  readonly faults: readonly Fault[];
  readonly agentSettings: SettingTexts;
  readonly pace: Pace;
  /** Whether an agent is attached. */
  readonly attached: boolean;
  readonly hasSavedAgent: boolean;
  /** How many frames were made without an action, because it came too late in real time. */
  readonly missedDeadlines: number;
  /** How many spikes were dropped, because faults made more than one frame may hold. */
  readonly overflowedSpikes: number;
  /** For each replica, a hash of every spike so far, in both directions. */
  readonly digests: readonly string[];
  readonly hostStatus: HostStatus;
  /** How many findings the session has taken, over all replicas. It is absent until the first. */
  readonly findingCount?: number;
  /** The last 8 of those findings, oldest first. It is absent until the first. */
  readonly recentFindings?: readonly Finding[];
  /** The last surprisal that an agent reported for replica 0, in nats. It is absent if none has. */
  readonly surprisal?: number;
}

export interface Shape {
  readonly kind: "rectangle" | "ellipse" | "unknown";
  /** The position of the shape's centre, with y pointing up. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** The rotation in radians, anticlockwise. */
  readonly angle: number;
  /** The colour as 0xRRGGBB. */
  readonly color: number;
  /**
   * The settings and ports of the part that the shape shows, each written as a fault's target. The
   * lab offers to break them when the shape is clicked, and suggests the first.
   */
  readonly targets?: readonly string[];
}

/** What `Session.watch` yields: the newest frame of one replica, with its picture. */
export interface View {
  readonly session: SessionInfo;
  /** Holds only the watched replica. Its `frame` is -1 until the session has made a frame. */
  readonly observation: Observation;
  /** The action that led to this frame. */
  readonly actuators: readonly Spike[];
  /** The body's picture, from back to front. The first shape is the outline of the whole. */
  readonly shapes: readonly Shape[];
}

/**
 * An agent's conclusion that its body has changed. It is only the agent's opinion, and its texts
 * are the agent's own. One change may give several findings with the same ticks.
 */
export interface Finding {
  /** The start of the frame in which the agent concluded and responded. */
  readonly tick: number;
  /** The start of the frame in which it noticed the change. */
  readonly noticedTick: number;
  /** A kind of fault, or "mended", or "unknown". */
  readonly kind: string;
  /** What has changed, written as a fault's target is. It may be empty. */
  readonly target: string;
  /** What the agent did about it, such as "rewired". It may be empty. */
  readonly response: string;
  readonly replica: number;
}

/** Sums up the surprisals that an agent reported for a stretch of frames. */
export interface Surprisal {
  /** How many of the frames have a surprisal. It is at least 1. */
  readonly frames: number;
  /** Their mean and their highest, in nats. */
  readonly mean: number;
  readonly peak: number;
}

/**
 * Running totals at one tick. Between two samples a and b of a phase, the value of metric i is
 * (b.sums[i] - a.sums[i]) / (b.counts[i] - a.counts[i]).
 */
export interface Sample {
  readonly tick: number;
  /** The numbers of reward and punishment spikes so far. */
  readonly rewards: number;
  readonly punishments: number;
  readonly sums: readonly number[];
  readonly counts: readonly number[];
  /**
   * This is not a running total, but covers the frames since the previous sample. It is undefined
   * if the agent reported no surprisal for them.
   */
  readonly surprisal: Surprisal | undefined;
}

/** A named stretch of a session's history. */
export interface Phase {
  readonly name: string;
  /** The body's kind. */
  readonly body: string;
  /** The names of what the body measures. The first is the score. */
  readonly metrics: readonly string[];
  /** Up to 513, evenly spaced from the phase's start, except that the last one is at its end. */
  readonly samples: readonly Sample[];
}

/** What an event did. Most types are named after the method of `Session` that makes them. */
export type Change =
  | {
      readonly type: "swap";
      readonly body: string;
      readonly settings: SettingTexts;
      readonly seed: bigint | undefined;
    }
  | { readonly type: "addFault"; readonly fault: Fault }
  | { readonly type: "clearFault"; readonly id: string }
  | { readonly type: "clearFaults" }
  | { readonly type: "beginPhase"; readonly name: string }
  | {
      readonly type: "tuneAgent" | "editAgent";
      readonly settings: SettingTexts;
      /** The index of the network's link whose weights an edit set. It is absent if it set none. */
      readonly weightsOf?: number;
    }
  | { readonly type: "unknown" };

export type HistoryEvent = AppliedEvent &
  Change & {
    /** Why a scheduled event could not be applied. It is absent if the event took effect. */
    readonly skipped?: string;
  };

/** A session's past, with the curves and findings of one replica. Each list is oldest first. */
export interface History {
  readonly phases: readonly Phase[];
  /** The latest 4,096 changes to the session, whichever replica they concern. */
  readonly events: readonly HistoryEvent[];
  /** The replica's latest findings. */
  readonly findings: readonly Finding[];
  /** How many older findings the server no longer has. */
  readonly droppedFindings: number;
}
