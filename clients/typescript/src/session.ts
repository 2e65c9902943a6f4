import * as check from "./checks.js";
import type { Connection } from "./connection.js";
import { readApplied, readFault, readInfo, readView, required } from "./convert.js";
import { NotFoundError } from "./errors.js";
import * as wire from "./generated/spikeloop/v1/spikeloop.js";
import { readHistory } from "./history.js";
import { SessionLink } from "./session-link.js";
import type {
  AttachOptions,
  CallOptions,
  FaultOptions,
  HistoryOptions,
  PaceOptions,
  RecordOptions,
  Settings,
  SwapOptions,
  WatchOptions,
} from "./options.js";
import type { Checkpoint } from "./storage/checkpoint.js";
import { withAgentState } from "./storage/local-agents.js";
import { Recorder } from "./storage/recorder.js";
import { download } from "./storage/transfer.js";
import type { AddedFault, AppliedEvent, Finding, History, SessionInfo, View } from "./types.js";

/** @internal */
export function bodySpec(kind: string, settings: Settings | undefined): wire.BodySpec {
  return wire.BodySpec.fromPartial({
    kind: check.text("a body's kind", kind),
    settings: check.settings(settings),
  });
}

/**
 * A handle to the session that has this name on the server. A session holds a body (an
 * environment), its faults and its history. Each change takes effect between two frames.
 */
export class Session {
  readonly name: string;
  readonly #connection: Connection;

  /** @internal */
  constructor(connection: Connection, name: string) {
    this.name = check.text("a session's name", name);
    this.#connection = connection;
  }

  /** Returns the session's present state. */
  async info(options: CallOptions = {}): Promise<SessionInfo> {
    return this.#askByName("getSession", options);
  }

  /** Ends the session, its session link and its watchers for good, and returns its last state. */
  async close(options: CallOptions = {}): Promise<SessionInfo> {
    return this.#askByName("closeSession", options);
  }

  /** Attaches the caller as the session's agent. A session takes one agent at a time. */
  async attach(options: AttachOptions = {}): Promise<SessionLink> {
    return SessionLink.open(this.#connection, this.name, options);
  }

  /**
   * Replaces the body, clears all faults, and raises the epoch by one. The agent stays attached.
   */
  async swap(kind: string, options: SwapOptions = {}): Promise<AppliedEvent> {
    check.keys(options, "settings", "seed", "signal");
    const swapBody = {
      body: bodySpec(kind, options.settings),
      seed: check.optional(check.seed, "seed", options.seed),
    };
    return readApplied(await this.#apply({ swapBody }, options.signal));
  }

  /** Adds a fault, as in `addFault("dead", "actuator/left")`. `Client.catalog` lists the kinds. */
  async addFault(kind: string, target: string, options: FaultOptions = {}): Promise<AddedFault> {
    check.keys(options, "settings", "id", "replica", "signal");
    const addFault = {
      kind: check.text("a fault's kind", kind),
      target: check.text("a fault's target", target),
      settings: check.settings(options.settings),
      id: check.text("a fault's id", options.id ?? ""),
      replica: check.optional(check.int32, "replica", options.replica),
    };
    const applied = await this.#apply({ addFault }, options.signal);
    return {
      ...readApplied(applied),
      fault: readFault(required("the fault", applied.event?.addFault)),
    };
  }

  /** Removes the fault with this id. */
  async clearFault(id: string, options: CallOptions = {}): Promise<AppliedEvent> {
    // To the server an empty id means all.
    if (check.text("a fault's id", id) === "") check.refuse("a fault's id", "a name", id);
    return this.#applyPlain({ clearFaults: { id } }, options);
  }

  /** Removes all faults. */
  async clearFaults(options: CallOptions = {}): Promise<AppliedEvent> {
    return this.#applyPlain({ clearFaults: { id: "" } }, options);
  }

  /** Opens a phase, which is a named stretch of the session's history. The score starts anew. */
  async beginPhase(name: string, options: CallOptions = {}): Promise<AppliedEvent> {
    return this.#applyPlain({ beginPhase: { name: check.text("a phase's name", name) } }, options);
  }

  /** Passes settings on to the agent, which finds them in `Observation.agentSettings`. */
  async tuneAgent(settings: Settings, options: CallOptions = {}): Promise<AppliedEvent> {
    return this.#applyPlain({ tuneAgent: { settings: check.settings(settings) } }, options);
  }

  /** Pauses, steps, resumes, or switches real time on or off. */
  async setPace(options: PaceOptions): Promise<SessionInfo> {
    check.keys(options, "paused", "realTime", "steps", "signal");
    const request = {
      session: this.name,
      paused: check.optional(check.flag, "paused", options.paused),
      realTime: check.optional(check.amount, "realTime", options.realTime),
      steps: check.int64("steps", options.steps ?? 0),
    };
    return readInfo(
      await this.#connection.ask(options.signal, (stub, ...rest) =>
        stub.setPace(wire.SetPaceRequest.fromPartial(request), ...rest),
      ),
    );
  }

  /**
   * Copies the session and its agent's state under a new name. The copy has no agent attached, and
   * is not paused.
   */
  async fork(name: string, options: CallOptions = {}): Promise<Session> {
    check.keys(options, "signal");
    const copy = new Session(this.#connection, name);
    const request = wire.ForkSessionRequest.fromPartial({ session: this.name, copy: name });
    await withAgentState(this.#connection, this.name, options.signal, (signal) =>
      this.#connection.ask(signal, (stub, ...rest) => stub.forkSession(request, ...rest)),
    );
    return copy;
  }

  /** Returns a checkpoint with the state of the session and of its agent at one frame. */
  async save(options: CallOptions = {}): Promise<Checkpoint> {
    check.keys(options, "signal");
    return withAgentState(this.#connection, this.name, options.signal, (signal, begun) =>
      download(this.#connection, this.name, signal, begun),
    );
  }

  /**
   * Writes every spike and event from now on to a file, until the recorder is closed or the session
   * ends. It returns once the recording has begun. Until then, an old file at `path` is untouched.
   */
  async record(path: string, options: RecordOptions = {}): Promise<Recorder> {
    return Recorder.open(this.#connection, this.name, path, options);
  }

  /**
   * Yields the newest frame at intervals, until the session closes or the loop is left. A slow
   * reader misses frames; the session never waits for it.
   */
  async *watch(options: WatchOptions = {}): AsyncGenerator<View, void, undefined> {
    check.keys(options, "replica", "intervalSeconds", "signal");
    const request = {
      session: this.name,
      replica: check.int32("replica", options.replica ?? 0),
      intervalSeconds: check.amount("intervalSeconds", options.intervalSeconds ?? 0),
    };
    const views = this.#connection.read(
      options.signal,
      (stub, metadata) => stub.watch(wire.WatchRequest.fromPartial(request), metadata),
      1,
    );
    let found = false;
    try {
      for await (const view of views) {
        found = true;
        yield readView(view);
      }
    } catch (error) {
      if (!(found && error instanceof NotFoundError)) throw error;
    }
  }

  /** Returns the session's phases and events, with the curves and findings of one replica. */
  async history(options: HistoryOptions = {}): Promise<History> {
    check.keys(options, "replica", "signal");
    const request = {
      session: this.name,
      replica: check.int32("replica", options.replica ?? 0),
      wantsFindings: true,
    };
    return readHistory(
      this.#connection.read(options.signal, (stub, metadata) => stub.getHistory(request, metadata)),
    );
  }

  /**
   * Yields each finding of a replica once: first those that its history has, and then each new one,
   * until the session closes or the loop is left. It looks for new ones at the given interval.
   */
  async *watchFindings(options: WatchOptions = {}): AsyncGenerator<Finding, void, undefined> {
    let counted = 0; // Over all replicas.
    let yielded = 0;
    for await (const { session } of this.watch(options)) {
      const { findingCount = 0 } = session;
      if (findingCount === counted) continue;
      counted = findingCount;
      let history: History;
      try {
        history = await this.history({ replica: options.replica, signal: options.signal });
      } catch (error) {
        if (error instanceof NotFoundError) return;
        throw error;
      }
      const { findings, droppedFindings } = history;
      yield* findings.slice(Math.max(0, yielded - droppedFindings));
      yielded = droppedFindings + findings.length;
    }
  }

  async #askByName(
    method: "getSession" | "closeSession",
    options: CallOptions,
  ): Promise<SessionInfo> {
    check.keys(options, "signal");
    return readInfo(
      await this.#connection.ask(options.signal, (stub, ...rest) =>
        stub[method](wire.SessionName.fromPartial({ name: this.name }), ...rest),
      ),
    );
  }

  async #applyPlain(
    event: wire.DeepPartial<wire.Event>,
    options: CallOptions,
  ): Promise<AppliedEvent> {
    check.keys(options, "signal");
    return readApplied(await this.#apply(event, options.signal));
  }

  #apply(
    event: wire.DeepPartial<wire.Event>,
    signal: AbortSignal | undefined,
  ): Promise<wire.AppliedEvent> {
    return this.#connection.ask(signal, (stub, ...rest) =>
      stub.applyEvent(wire.ApplyEventRequest.fromPartial({ session: this.name, event }), ...rest),
    );
  }
}
