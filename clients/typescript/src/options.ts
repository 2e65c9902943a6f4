// What the client takes. A key that is not listed here is refused.

/** Those left out take their defaults. */
export type Settings = Readonly<Record<string, string | number | bigint | boolean>>;

export interface ClientOptions {
  /** Whether to use TLS, with the certificates that Node trusts. */
  readonly tls?: boolean;
  /** PEM certificates to trust instead. Implies `tls`. */
  readonly tlsRoots?: string | Uint8Array;
  /** White space around it is dropped. */
  readonly token?: string;
  /** Allows sending the token to another machine without TLS. */
  readonly allowInsecure?: boolean;
}

export interface CallOptions {
  /** Aborting it ends the call, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface BodyOptions extends CallOptions {
  readonly settings?: Settings;
}

export interface SwapOptions extends BodyOptions {
  /** From 0 to 2⁶⁴ - 1. The body starts as it would in a new session with this seed. */
  readonly seed?: bigint | number;
}

export interface SessionOptions extends BodyOptions {
  /** From 0 to 2⁶⁴ - 1. If absent, the server draws one. Replica k gets seed + k. */
  readonly seed?: bigint | number;
  /** By default 1. */
  readonly replicas?: number;
}

export interface FaultOptions extends CallOptions {
  readonly settings?: Settings;
  /** A name to clear it by. If absent, the server gives it one. */
  readonly id?: string;
  /** If absent, it strikes every replica. */
  readonly replica?: number;
}

/** Changes the parts of the pace that are given. */
export interface PaceOptions extends CallOptions {
  readonly paused?: boolean;
  /** A multiple of the body's own time, or 0 for lock-step. */
  readonly realTime?: number;
  /** Pauses after this many more frames. The call waits up to a second for them. */
  readonly steps?: number;
}

export interface WatchOptions extends CallOptions {
  /** By default 0. */
  readonly replica?: number;
  /** From 0.01 to 3600; by default 0.1. */
  readonly intervalSeconds?: number;
}

export interface Reconnection {
  /** The frame that the step was answering. */
  readonly answered: number;
  /** The session's newest frame. Below `answered`, the server went back to its last save. */
  readonly newest: number;
}

/** The signal covers attaching only; each step takes its own. */
export interface AttachOptions extends CallOptions {
  /**
   * How long a step tries to regain a lost server, and attaching waits for a body's host to make
   * the first frame. By default 60; it may be 0 or Infinity.
   */
  readonly retrySeconds?: number;
  readonly onReconnect?: (reconnection: Reconnection) => void;
}
