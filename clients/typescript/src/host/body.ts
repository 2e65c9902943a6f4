// What a program gives to `Client.host`: the description of a body, and the body itself.
import type { MetricSpec, Port, SettingSpec, Shape, Spike } from "../types.js";

/** A part of which only some fields are needed. */
type Needing<Whole, Keys extends keyof Whole> = Pick<Whole, Keys> & Partial<Whole>;

/** Describes a kind of body that a host offers. `BodyDescription` describes the fields. */
export interface BodyOffer {
  readonly kind: string;
  readonly summary?: string;
  /** A port's `size` is 1 by default. */
  readonly sensors: readonly Needing<Port, "name">[];
  readonly actuators: readonly Needing<Port, "name">[];
  readonly frameTicks: number;
  /** The default is 0.001. */
  readonly tickSeconds?: number;
  /** The first metric is the score, from 0 to 1. The default is one metric, called "score". */
  readonly metrics?: readonly Needing<MetricSpec, "name">[];
  /** The body's settings. An integer or a number needs its `min` and `max`. */
  readonly specs?: readonly Needing<SettingSpec, "name" | "type" | "defaultValue">[];
  readonly punishmentCost?: number;
}

/** A spike that a body sends. Its `channel` is 0 by default, and its `weight` is 1. */
export type BodySpike = Needing<Spike, "tick">;

/** What a body sends to the agent in one step. The spikes may be in any order. */
export interface BodyFrame {
  readonly sensors?: readonly BodySpike[];
  readonly stimulation?: readonly BodySpike[];
  readonly rewards?: readonly BodySpike[];
  readonly punishments?: readonly BodySpike[];
  /** Whether the action ended an episode. If it did, the sensors must show the next one's start. */
  readonly end?: "none" | "terminated" | "truncated";
  /** New values for any of the body's metrics. The server reports their means. */
  readonly metrics?: Readonly<Record<string, number>>;
}

/** A part of a body's picture. Its `angle` and its `color` are 0 by default. */
export type BodyShape = Needing<Shape, "kind" | "x" | "y" | "width" | "height">;

/** The values of a body's settings. Each has the type that its spec declares. */
export type BodySettings = Readonly<Record<string, string | number | boolean>>;

/**
 * One instance of a hosted body. A host makes an instance for each replica. Any method may return a
 * promise, and the host awaits it before it calls the next method of any instance.
 */
export interface Body {
  /** Returns the first frame. To make runs repeatable, derive all randomness from `seed`. */
  start(seed: number): BodyFrame | Promise<BodyFrame>;
  /** Applies one frame's actuator spikes, and returns the next frame. */
  step(actuators: readonly Spike[]): BodyFrame | Promise<BodyFrame>;
  /**
   * Receives all the body's settings: before `start`, and again whenever a fault changes a live
   * one. A body that has settings must have this method.
   */
  configure?(settings: BodySettings): void | Promise<void>;
  /**
   * Receives, before `start`, the most spikes that a frame may have on one line. The number depends
   * on the session, because its replicas share the server's limit evenly.
   */
  limitSpikes?(most: number): void | Promise<void>;
  /**
   * Returns all that another instance needs to go on from the last frame, except the settings. With
   * this and `restoreState`, forks and checkpoints go on bit for bit. The host calls it after every
   * frame, so it should be quick.
   */
  saveState?(): Uint8Array | Promise<Uint8Array>;
  /**
   * Takes over a result of `saveState`. The host calls it in place of `start`. The state may come
   * from anyone's checkpoint, so check it. If it does not fit, return false, and a new instance
   * begins a new episode.
   */
  restoreState?(state: Uint8Array): boolean | Promise<boolean>;
  /**
   * Returns the body's picture from back to front, beginning with the picture's outline. The host
   * calls it for the first frame, and then only while a client watches the session.
   */
  draw?(): readonly BodyShape[] | Promise<readonly BodyShape[]>;
  /**
   * Releases what the body holds. A real machine should stop its motors here. The host calls it when
   * the session ends or swaps its body, and when the host leaves or loses the server.
   */
  close?(): void | Promise<void>;
}

/** Makes a new instance of a body. */
export type MakeBody = () => Body | Promise<Body>;
