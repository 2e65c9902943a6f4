import { pause } from "../abort.js";
import * as check from "../checks.js";
import type { Connection } from "../connection.js";
import { Conversation } from "../conversation.js";
import {
  AlreadyExistsError,
  InvalidArgumentError,
  ResourceExhaustedError,
  UnavailableError,
} from "../errors.js";
import * as wire from "../generated/spikeloop/v1/spikeloop.js";
import type { HostOptions } from "../options.js";
import { retry } from "../retry.js";
import type { BodyOffer, MakeBody } from "./body.js";
import { Instances } from "./instances.js";
import { bytesOf, writeOffer } from "./messages.js";

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 2000;
/** The server can take this long to miss a lost connection, which meanwhile holds the name. */
const STALE_OFFER_MS = 10_000;

type HostStream = Conversation<wire.HostMessage, wire.HostRequest>;

async function join(
  connection: Connection,
  offer: wire.HostOffer,
  signal: AbortSignal | undefined,
): Promise<HostStream> {
  const stream = await connection.open(
    signal,
    (stub, metadata) => new Conversation(connection, stub.host(metadata)),
  );
  await stream.ask({ offer }, wire.HostOffer.encode(offer).finish().length, signal);
  return stream;
}

/** Offers a kind of body to a server, and runs its instances. `Client.host` makes one. */
export class Host {
  /**
   * Settles when the host has left for good and has closed its instances: after `stop`, or with the
   * error that ended it.
   */
  readonly done: Promise<void>;

  readonly #instances: Instances;
  readonly #onError: (error: unknown) => unknown;
  readonly #stopping = new AbortController();

  /** @internal */
  static async open(
    connection: Connection,
    offered: BodyOffer,
    make: MakeBody,
    options: HostOptions,
  ): Promise<Host> {
    check.keys(options, "capacity", "retrySeconds", "onError", "signal");
    check.callable("make", make);
    check.optional(check.callable, "onError", options.onError);
    const retrySeconds = check.amount("retrySeconds", options.retrySeconds ?? Infinity);
    const capacity = check.optional(check.int32, "capacity", options.capacity);
    // The server would read 0 as any number.
    if (capacity === 0) check.refuse("capacity", "at least 1", capacity);
    const body = writeOffer(offered);
    // For a body that saves no state, the server has none to give back.
    const offer = { body, capacity: capacity ?? 0, savesState: true };

    const rejoin = (signal: AbortSignal) => {
      let takenAt: number | undefined;
      const attempt = () =>
        join(connection, offer, signal).catch(async (error: unknown) => {
          if (!(error instanceof AlreadyExistsError)) throw error;
          takenAt ??= performance.now();
          if (performance.now() - takenAt > STALE_OFFER_MS) throw error;
          await pause(200, signal);
          return undefined;
        });
      return retry(attempt, retrySeconds, signal);
    };
    const print = (error: unknown) => console.error(`spikeloop: the body '${body.kind}':`, error);
    const stream = await join(connection, offer, options.signal);
    return new Host(stream, rejoin, new Instances(body, make), options.onError ?? print);
  }

  private constructor(
    stream: HostStream,
    rejoin: (signal: AbortSignal) => Promise<HostStream>,
    instances: Instances,
    onError: (error: unknown) => unknown,
  ) {
    this.#instances = instances;
    this.#onError = onError;
    this.done = this.#serve(stream, rejoin).catch((error: unknown) => {
      if (!this.#stopping.signal.aborted || error !== this.#stopping.signal.reason) throw error;
    });
    this.done.catch(() => undefined); // The error waits for `stop`, and does not end the process.
  }

  /**
   * Leaves the server after the present step, and closes the instances. Their sessions wait for the
   * next host. If an error ended the host earlier, this throws that error.
   */
  stop(): Promise<void> {
    this.#stopping.abort();
    return this.done;
  }

  async #serve(stream: HostStream, rejoin: (signal: AbortSignal) => Promise<HostStream>) {
    const { signal } = this.#stopping;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)) {
      const joinedAt = performance.now();
      let errors: unknown[] = [];
      try {
        errors = await this.#converse(stream);
      } finally {
        // The instances come first: a machine's motors must not wait for a slow server.
        await this.#instances.close();
        await stream.end();
        await this.#report(...errors);
      }
      // The pauses grow only while a body fails again and again.
      if (performance.now() - joinedAt > LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
      await pause(pauseMs, signal);
      stream = await rejoin(signal);
    }
  }

  /** Answers until the host stops or loses the server, or a body fails. Returns the body's error. */
  async #converse(stream: HostStream): Promise<unknown[]> {
    let frames: wire.HostedFrame[] = [];
    for (;;) {
      let request: wire.HostRequest;
      try {
        request = await stream.ask({ answer: { frames } }, bytesOf(frames));
      } catch (error) {
        if (error instanceof UnavailableError) return [];
        // The server has refused a frame.
        if (error instanceof InvalidArgumentError) return [error];
        if (error instanceof ResourceExhaustedError) return [error];
        throw error;
      }
      if (this.#stopping.signal.aborted) return [];
      try {
        frames = await this.#instances.answer(request);
      } catch (error) {
        return [error];
      }
      await this.#report();
    }
  }

  async #report(...errors: unknown[]): Promise<void> {
    for (const error of [...errors, ...this.#instances.closingErrors.splice(0)]) {
      await this.#onError(error);
    }
  }
}
