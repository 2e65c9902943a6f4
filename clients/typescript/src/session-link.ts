import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

import { AgentStream } from "./agent-stream.js";
import * as check from "./checks.js";
import type { Connection } from "./connection.js";
import { readObservation, required } from "./convert.js";
import { errorOf, FailedPreconditionError, UnavailableError } from "./errors.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import { carryOver, writeNotes } from "./notes.js";
import type { AttachOptions, CallOptions, Note, StepOptions } from "./options.js";
import { writeActions } from "./spikes.js";
import { isHostAway } from "./unavailable.js";
import type { ActuatorSpike, Observation } from "./types.js";

const DEFAULT_RETRY_SECONDS = 60;
const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 1000;

type Hello = wire.DeepPartial<wire.Hello>;
type Action = wire.DeepPartial<wire.Action> & { notes: wire.AgentNote[] };

interface Greeting {
  readonly stream: AgentStream;
  readonly welcome: wire.Welcome;
  readonly observation: Observation;
}

async function greet(
  connection: Connection,
  hello: Hello,
  signal: AbortSignal | undefined,
): Promise<Greeting> {
  const stream = await AgentStream.open(connection, signal);
  const welcome = required("a welcome", (await stream.exchange({ hello }, signal)).welcome);
  return {
    stream,
    welcome,
    observation: readObservation(required("a frame", welcome.observation)),
  };
}

/** Sends the findings among some notes on another frame. */
async function sendFindings(to: Greeting, notes: wire.AgentNote[], signal: AbortSignal) {
  if (to.welcome.takesNotes) await to.stream.sendNotes(carryOver(notes, to.observation), signal);
}

/** Tries until there is a result, or the server has been away for too long. */
async function retry<Result>(
  attempt: () => Promise<Result | undefined>,
  { retrySeconds = DEFAULT_RETRY_SECONDS }: AttachOptions,
  signal: AbortSignal | undefined,
): Promise<Result> {
  let lostAt: number | undefined;
  for (;;) {
    try {
      const result = await attempt();
      if (result) return result;
      lostAt = undefined;
    } catch (error) {
      if (!(error instanceof UnavailableError) || retrySeconds === 0) throw error;
      lostAt ??= performance.now();
      const awayMs = performance.now() - lostAt;
      if (awayMs > retrySeconds * 1000) {
        throw new UnavailableError(`gave up after ${retrySeconds} s: ${error.message}`);
      }
      const pauseMs = Math.min(FIRST_PAUSE_MS + awayMs, LONGEST_PAUSE_MS);
      await sleep(pauseMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
}

/** An agent's connection to its session. `Session.attach` makes one. */
export class SessionLink {
  /** The session's seed. */
  readonly seed: bigint;

  readonly #connection: Connection;
  readonly #hello: Hello;
  readonly #options: AttachOptions;
  #stream: AgentStream;
  #observation: Observation;
  #takesNotes: boolean;
  /** Ends the step that is under way, if one is. */
  #stepping: AbortController | undefined;
  #detached = false;

  /** @internal */
  static async open(
    connection: Connection,
    session: string,
    options: AttachOptions,
  ): Promise<SessionLink> {
    check.keys(options, "retrySeconds", "onReconnect", "signal");
    check.optional(check.amount, "retrySeconds", options.retrySeconds);
    if (!["undefined", "function"].includes(typeof options.onReconnect)) {
      check.refuse("onReconnect", "a function", options.onReconnect);
    }
    const hello = { session, agentId: randomUUID(), wantsWaits: true };
    const attempt = () => greet(connection, hello, options.signal);
    // A host that is away is waited for. A server that is away from the start is an error.
    const greeting = await attempt().catch((error: unknown) => {
      if (!(error instanceof UnavailableError && isHostAway(error.message))) throw error;
      return retry(attempt, options, options.signal);
    });
    return new SessionLink(connection, hello, options, greeting);
  }

  private constructor(
    connection: Connection,
    hello: Hello,
    options: AttachOptions,
    greeting: Greeting,
  ) {
    const { seed, serverId, sessionId } = greeting.welcome;
    this.seed = seed;
    this.#connection = connection;
    this.#hello = { ...hello, serverId, sessionId };
    this.#options = { ...options };
    this.#stream = greeting.stream;
    this.#observation = greeting.observation;
    this.#takesNotes = greeting.welcome.takesNotes;
  }

  /** Whether the server keeps notes. An older one does not, and they are then lost. */
  get takesNotes(): boolean {
    return this.#takesNotes;
  }

  /** The newest frame that has been received. The next step answers it. */
  get observation(): Observation {
    return this.#observation;
  }

  /**
   * Answers `observation` with these spikes, and returns the next observation. This is the short
   * form of `stepReplicas` for a session with one replica.
   */
  step(spikes: readonly ActuatorSpike[], options: StepOptions = {}): Promise<Observation> {
    return this.stepReplicas([spikes], options);
  }

  /**
   * Answers `observation` with a list of spikes for each replica, and returns the next observation.
   * The step waits while the session is paused, and reconnects if the server is lost.
   *
   * If the spikes are refused, the session is unchanged and you can step again. After an abort or an
   * UnavailableError, step again with the same spikes and notes. If the first attempt did reach the
   * server, the second returns the resulting frame, and neither takes effect twice.
   */
  async stepReplicas(
    actions: readonly (readonly ActuatorSpike[])[],
    options: StepOptions = {},
  ): Promise<Observation> {
    check.keys(options, "notes", "signal");
    this.#checkIdle();
    const action = {
      frame: BigInt(this.#observation.frame),
      actuators: writeActions(actions, this.#observation.replicas.length),
      notes: writeNotes(options.notes ?? [], this.#observation),
    };
    return this.#persist((signal) => this.#attemptStep(action, signal), options.signal);
  }

  /**
   * Sends notes on `observation` without answering it, as an agent does for its last frame before
   * it detaches. It reconnects as a step does.
   */
  async sendNotes(notes: readonly Note[], options: CallOptions = {}): Promise<void> {
    check.keys(options, "signal");
    this.#checkIdle();
    const written = writeNotes(notes, this.#observation);
    if (!this.#takesNotes) return;
    await this.#persist((signal) => this.#attemptNotes(written, signal), options.signal);
  }

  /**
   * Leaves the session, which stays on the server and waits for the next agent. A step that is
   * under way throws FailedPreconditionError.
   */
  async detach(): Promise<void> {
    this.#detached = true;
    this.#stepping?.abort(detachedError());
    await this.#stream.end();
  }

  #checkIdle(): void {
    if (this.#detached) throw detachedError();
    if (this.#stepping) throw new FailedPreconditionError("the last step has not ended; await it");
  }

  /** Repeats an attempt until it has a result. The signal ends that, and so does `detach`. */
  async #persist<Result>(
    attempt: (signal: AbortSignal) => Promise<Result | undefined>,
    signal: AbortSignal | undefined,
  ): Promise<Result> {
    signal?.throwIfAborted();
    const stepping = (this.#stepping = new AbortController());
    const abort = () => stepping.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      return await retry(() => attempt(stepping.signal), this.#options, stepping.signal);
    } finally {
      signal?.removeEventListener("abort", abort);
      this.#stepping = undefined;
    }
  }

  #rejoin({ stream, welcome, observation }: Greeting): void {
    const answered = this.#observation.frame;
    this.#stream = stream;
    this.#observation = observation;
    this.#takesNotes = welcome.takesNotes;
    this.#options.onReconnect?.({ answered, newest: observation.frame });
  }

  async #attemptNotes(notes: wire.AgentNote[], signal: AbortSignal): Promise<true> {
    const { frame } = this.#observation;
    if (this.#stream.broken) {
      const greeting = await greet(this.#connection, this.#hello, signal);
      if (greeting.observation.frame !== frame) {
        // The link stays broken, so that the next step finds out that the session has moved.
        await sendFindings(greeting, notes, signal).finally(() => greeting.stream.end());
        return true;
      }
      this.#rejoin(greeting);
    }
    await this.#stream.sendNotes({ frame: BigInt(frame), notes }, signal);
    return true;
  }

  /** Returns undefined if the session says to wait. */
  async #attemptStep(action: Action, signal: AbortSignal): Promise<Observation | undefined> {
    if (this.#stream.broken) {
      const greeting = await greet(this.#connection, this.#hello, signal);
      // The action is sent again only if the session still holds the frame that was answered.
      if (greeting.observation.frame !== this.#observation.frame) {
        // In real time, the session may have moved on without the action and its findings.
        await sendFindings(greeting, action.notes, signal).finally(() => {
          if (!greeting.stream.broken) this.#rejoin(greeting);
        });
        return greeting.observation;
      }
      this.#rejoin(greeting);
    }
    const reply = await this.#stream.exchange({ action }, signal);
    if (reply.error) throw errorOf(reply.error.code, reply.error.message);
    if (reply.wait) return undefined;
    this.#observation = readObservation(required("a frame", reply.observation), this.#observation);
    return this.#observation;
  }
}

/** Another name for `SessionLink`, kept for programs that use it. */
export type Link = SessionLink;

function detachedError(): Error {
  return new FailedPreconditionError("the link has been detached");
}
