// The options that the client's methods take. A method refuses a key that is not listed here.

/** Values of settings, by name. A setting that is left out takes its default. */
export type Settings = Readonly<Record<string, string | number | bigint | boolean>>;

export interface ClientOptions {
  /** Whether to use TLS, with the certificates that Node trusts. */
  readonly tls?: boolean;
  /** PEM certificates to trust in place of Node's. Giving them turns TLS on. */
  readonly tlsRoots?: string | Uint8Array;
  /** The server's access token. White space around it is dropped. */
  readonly token?: string;
  /** Allows sending the token to another machine without TLS. */
  readonly allowInsecure?: boolean;
}

export interface CallOptions {
  /** Aborting this signal ends the call, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface BodyOptions extends CallOptions {
  readonly settings?: Settings;
}

export interface SwapOptions extends BodyOptions {
  /** If given, the body starts as it would in a new session with this seed (0 to 2⁶⁴ - 1). */
  readonly seed?: bigint | number;
}

export interface SessionOptions extends BodyOptions {
  /** A seed from 0 to 2⁶⁴ - 1. If it is absent, the server draws one. Replica k gets seed + k. */
  readonly seed?: bigint | number;
  /** How many copies of the body the session runs side by side. The default is 1. */
  readonly replicas?: number;
}

export interface FaultOptions extends CallOptions {
  readonly settings?: Settings;
  /** The name by which `clearFault` finds the fault. If it is absent, the server chooses one. */
  readonly id?: string;
  /** The replica that gets the fault. If this is absent, every replica gets it. */
  readonly replica?: number;
}

/** A change of a session's pace. A part that is left out stays as it is. */
export interface PaceOptions extends CallOptions {
  readonly paused?: boolean;
  /** The body's speed as a multiple of real time. At 0, each frame waits for the agent. */
  readonly realTime?: number;
  /**
   * The session makes this many more frames and then pauses. The call waits up to a second for
   * those frames.
   */
  readonly steps?: number;
}

export interface WatchOptions extends CallOptions {
  /** The replica to watch. The default is 0. */
  readonly replica?: number;
  /** The time between two views, from 0.01 to 3600. The default is 0.1. */
  readonly intervalSeconds?: number;
}

export interface Reconnection {
  /** The frame that the step was answering. */
  readonly answered: number;
  /**
   * The session's newest frame. If it is below `answered`, the server has crashed and gone back to
   * its last save.
   */
  readonly newest: number;
}

/** The signal in these options covers only the attaching. Each step takes a signal of its own. */
export interface AttachOptions extends CallOptions {
  /**
   * How long a step keeps trying to reconnect to a lost server. `attach` waits equally long if the
   * body's host is away before the first frame. The default is 60, and 0 and Infinity are allowed.
   */
  readonly retrySeconds?: number;
  /** The link calls this each time that it has reconnected. */
  readonly onReconnect?: (reconnection: Reconnection) => void;
  /**
   * Returns the agent's state, in any format. The link calls it whenever a checkpoint or a fork
   * needs that state, and when it detaches.
   */
  readonly saveState?: () => Uint8Array | Promise<Uint8Array>;
}

/** The signal in these options covers only the start. `Recorder.close` ends the recording. */
export interface RecordOptions extends CallOptions {
  /**
   * If the recorder falls 64 MiB behind the session, the recording ends there. With `hold`, the
   * session waits for the recorder instead.
   */
  readonly hold?: boolean;
}

/** The signal in these options covers only the first offer. `Host.stop` ends the host. */
export interface HostOptions extends CallOptions {
  /** The most instances that may run at once, such as 1 for a real machine. The default is any. */
  readonly capacity?: number;
  /** How long the host keeps trying to reconnect to a lost server. The default is Infinity. */
  readonly retrySeconds?: number;
  /**
   * Receives what a body has thrown, or the reason why its frame was refused. The host then goes on
   * with new instances, unless this function throws. The default prints to standard error.
   */
  readonly onError?: (error: unknown) => unknown;
}

export interface HistoryOptions extends CallOptions {
  /** The replica whose curves and findings to return. The default is 0. */
  readonly replica?: number;
}

/** A finding as an agent reports it. `Finding` describes the fields. */
export interface NewFinding {
  readonly kind: string;
  readonly target?: string;
  readonly response?: string;
  /** The default is the start of the frame that the note is about. It may not be later. */
  readonly tick?: number;
  /** The default is `tick`. It may not be later. */
  readonly noticedTick?: number;
}

/**
 * What an agent has to say about one replica's body in the newest frame. The session keeps it in
 * its history. A note changes no spike and no digest.
 */
export interface Note {
  /** The default is 0. */
  readonly replica?: number;
  /**
   * Minus the logarithm of the probability that the agent had given to the frame's sensor spikes,
   * in nats. Leave it out if the agent did not predict the frame.
   */
  readonly surprisal?: number;
  /** Up to 16 findings, in the order of their ticks. */
  readonly findings?: readonly NewFinding[];
}

export interface StepOptions extends CallOptions {
  /**
   * Notes on the frame that the step answers: at most one for each replica, in rising order of the
   * replicas. If a note is refused, so are the spikes.
   */
  readonly notes?: readonly Note[];
}
