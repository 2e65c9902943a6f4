import { randomUUID } from "node:crypto";

import { abortable, following } from "./abort.js";
import { AgentStream } from "./agent-stream.js";
import * as check from "./checks.js";
import type { Connection } from "./connection.js";
import { readObservation, required } from "./convert.js";
import { FailedPreconditionError, NotFoundError, UnavailableError } from "./errors.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import { carryOver, writeNotes } from "./notes.js";
import type { AttachOptions, CallOptions, Note, StepOptions } from "./options.js";
import { retry } from "./retry.js";
import { writeActions } from "./spikes.js";
import { checkSize } from "./storage/chunks.js";
import { addLocalAgent, type LocalAgent, removeLocalAgents } from "./storage/local-agents.js";
import { isHostAway } from "./unavailable.js";
import type { ActuatorSpike, Observation } from "./types.js";

const DEFAULT_RETRY_SECONDS = 60;

type Hello = wire.DeepPartial<wire.Hello> & { session: string };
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

/** Returns a copy, because the agent may change its own bytes while these are on their way. */
function takeState(state: unknown): Uint8Array {
  const bytes = check.bytes("an agent's state", state);
  checkSize("the agent's state", bytes.length);
  return new Uint8Array(bytes);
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
  /** Only a link with `saveState` has this. */
  readonly #local: LocalAgent | undefined;
  /** Settles when all that the link is sending unasked has gone. Anything else waits for it. */
  #offering: Promise<unknown> | undefined;
  #hasNewState = true;

  /** @internal */
  static async open(
    connection: Connection,
    session: string,
    options: AttachOptions,
  ): Promise<SessionLink> {
    check.keys(options, "retrySeconds", "onReconnect", "saveState", "signal");
    check.optional(check.amount, "retrySeconds", options.retrySeconds);
    check.optional(check.callable, "onReconnect", options.onReconnect);
    check.optional(check.callable, "saveState", options.saveState);
    const canSave = options.saveState !== undefined;
    const hello = { session, agentId: randomUUID(), wantsWaits: true, canSave };
    const attempt = () => greet(connection, hello, options.signal);
    // A host that is away is waited for. A server that is away from the start is an error.
    const greeting = await attempt().catch((error: unknown) => {
      if (!(error instanceof UnavailableError && isHostAway(error.message))) throw error;
      return retry(attempt, options.retrySeconds ?? DEFAULT_RETRY_SECONDS, options.signal);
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
    if (!options.saveState) return;
    this.#local = {
      connection,
      offerState: (signal) => this.#offerState(signal),
      hasNewState: () => this.#hasNewState,
    };
    addLocalAgent(hello.session, this.#local);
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
   * Stores the agent's state in the session, whose checkpoints and forks then include it. It
   * reconnects as a step does.
   */
  async saveState(state: Uint8Array, options: CallOptions = {}): Promise<void> {
    check.keys(options, "signal");
    this.#checkIdle();
    const taken = takeState(state);
    await this.#persist((signal) => this.#attemptState(taken, signal), options.signal);
  }

  /**
   * Leaves the session, which stays on the server and waits for the next agent. A step that is
   * under way throws FailedPreconditionError. Otherwise, a link with `saveState` first stores the
   * agent's state in the session, if the server can be reached.
   */
  async detach(): Promise<void> {
    const storing = this.#offerState(undefined);
    this.#detached = true;
    this.#stepping?.abort(detachedError());
    removeLocalAgents((agent) => agent === this.#local);
    try {
      await storing;
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
    } finally {
      await this.#offering;
      await this.#stream.end();
    }
  }

  #checkIdle(): void {
    if (this.#detached) throw detachedError();
    if (this.#stepping) throw new FailedPreconditionError("the last step has not ended; await it");
  }

  /** Repeats an attempt until it has a result. The signal ends that, and so does `detach`. */
  #persist<Result>(
    attempt: (signal: AbortSignal) => Promise<Result | undefined>,
    signal: AbortSignal | undefined,
  ): Promise<Result> {
    return following(signal, async (stepping) => {
      this.#stepping = stepping;
      try {
        if (this.#offering) await abortable(this.#offering, stepping.signal);
        const { retrySeconds = DEFAULT_RETRY_SECONDS } = this.#options;
        return await retry(() => attempt(stepping.signal), retrySeconds, stepping.signal);
      } finally {
        this.#stepping = undefined;
      }
    });
  }

  /** Stores the agent's state unasked. A step that is under way will be asked by the server. */
  async #offerState(signal: AbortSignal | undefined): Promise<void> {
    const { saveState } = this.#options;
    if (!saveState || this.#stepping || this.#detached) return;
    const earlier = this.#offering;
    const offer = async () => {
      if (earlier) await abortable(earlier, signal);
      const state = takeState(await saveState());
      try {
        await this.#attemptState(state, signal).catch((error: unknown) => {
          // The connection may have broken long ago, so a new one gets a try.
          if (!(error instanceof UnavailableError)) throw error;
          return this.#attemptState(state, signal);
        });
      } catch (error) {
        // The session has gone or has another agent, so this state is not wanted.
        if (!(error instanceof NotFoundError || error instanceof FailedPreconditionError)) {
          throw error;
        }
      }
    };
    const offered = offer();
    const offering = (this.#offering = Promise.allSettled([earlier, offered]).then(() => {
      if (this.#offering === offering) this.#offering = undefined;
    }));
    await offered;
  }

  #rejoin({ stream, welcome, observation }: Greeting): void {
    const answered = this.#observation.frame;
    this.#stream = stream;
    this.#observation = observation;
    this.#takesNotes = welcome.takesNotes;
    this.#options.onReconnect?.({ answered, newest: observation.frame });
  }

  /** Sends something that is not an action. If the session is at another frame, `moved` does. */
  async #attemptAside(
    signal: AbortSignal | undefined,
    send: (stream: AgentStream) => Promise<void>,
    moved = (greeting: Greeting) => send(greeting.stream),
  ): Promise<true> {
    if (this.#stream.broken) {
      const greeting = await greet(this.#connection, this.#hello, signal);
      if (greeting.observation.frame !== this.#observation.frame) {
        // The link stays broken, so that the next step finds out that the session has moved.
        await moved(greeting).finally(() => greeting.stream.end());
        return true;
      }
      this.#rejoin(greeting);
    }
    await send(this.#stream);
    return true;
  }

  #attemptNotes(notes: wire.AgentNote[], signal: AbortSignal): Promise<true> {
    const frame = BigInt(this.#observation.frame);
    return this.#attemptAside(
      signal,
      (stream) => stream.sendNotes({ frame, notes }, signal),
      (greeting) => sendFindings(greeting, notes, signal),
    );
  }

  #attemptState(state: Uint8Array, signal: AbortSignal | undefined): Promise<true> {
    this.#hasNewState = false;
    return this.#attemptAside(signal, (stream) => stream.sendState(state, signal));
  }

  /** Returns undefined if the session says to wait, or wanted the agent's state first. */
  async #attemptStep(action: Action, signal: AbortSignal): Promise<Observation | undefined> {
    this.#hasNewState = true;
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
    const { saveState } = this.#options;
    if (reply.saveRequest && saveState) {
      const state = await abortable(Promise.resolve(saveState()), signal);
      await this.#stream.sendState(takeState(state), signal);
    }
    if (reply.wait ?? reply.saveRequest) return undefined;
    this.#observation = readObservation(required("a frame", reply.observation), this.#observation);
    return this.#observation;
  }
}

/** Another name for `SessionLink`, kept for programs that use it. */
export type Link = SessionLink;

function detachedError(): Error {
  return new FailedPreconditionError("the link has been detached");
}
