import {
  type ClientReadableStream,
  type ClientUnaryCall,
  connectivityState,
  type Metadata,
  type ServiceError,
  status,
  type StatusObject,
} from "@grpc/grpc-js";

import { abortable } from "./abort.js";
import { type Address, parseAddress } from "./address.js";
import { type ChannelSetup, setUpChannel, SILENCE_MS } from "./channel.js";
import { errorOf, FailedPreconditionError, UnavailableError } from "./errors.js";
import { SpikeloopClient as Stub } from "./generated/spikeloop/v1/spikeloop.js";
import type { ClientOptions } from "./options.js";
import { LARGE_MESSAGE, Pulse, SILENT_SECONDS } from "./pulse.js";
import { connectionError, isHostAway } from "./unavailable.js";

type Call = Pick<ClientUnaryCall, "cancel"> & {
  once(event: "status", listener: () => void): unknown;
};
type Done<Reply> = (error: ServiceError | null, reply: Reply) => void;
type Start<Started> = (stub: Stub, metadata: Metadata) => Started;

/** Makes calls to one server. It connects on first use, and again after trouble. */
export class Connection {
  readonly #address: Address;
  readonly #setup: ChannelSetup;
  readonly #calls = new Set<Call>();
  #stub: Stub | undefined;
  /** There is one while calls are open. */
  #pulse: Pulse | undefined;
  /** Those that were cancelled because the server had fallen silent. */
  readonly #abandoned = new WeakSet<Call>();
  #closed = false;

  constructor(address: string, options: ClientOptions) {
    this.#address = parseAddress(address);
    this.#setup = setUpChannel(this.#address, options);
  }

  /** The server's address, as gRPC wants it. */
  get target(): string {
    return this.#address.target;
  }

  /** Makes a call that has one reply. */
  async ask<Reply>(
    signal: AbortSignal | undefined,
    start: (stub: Stub, metadata: Metadata, done: Done<Reply>) => Call,
  ): Promise<Reply> {
    let done: Done<Reply>;
    const outcome = new Promise<Parameters<Done<Reply>>>((resolve) => {
      done = (...values) => resolve(values);
    });
    return this.open(signal, async (stub, metadata) => {
      const call = this.track(start(stub, metadata, done));
      try {
        const [error, reply] = await abortable(outcome, signal);
        if (error) throw this.explain(call, error);
        return reply;
      } catch (error) {
        call.cancel();
        throw error;
      }
    });
  }

  /**
   * Makes a call that has many replies. Of those that come while the reader is busy it keeps the
   * newest `backlog`.
   */
  async *read<Reply>(
    signal: AbortSignal | undefined,
    start: Start<ClientReadableStream<Reply>>,
    backlog = Infinity,
  ): AsyncGenerator<Reply, void, undefined> {
    const replies: Reply[] = [];
    let end: Error | "ok" | undefined;
    let wake = (): void => undefined;
    const finish = (outcome: Error | "ok") => {
      end ??= outcome;
      wake();
    };
    const call = await this.open(signal, (stub, metadata) => {
      const started = this.track(start(stub, metadata));
      return started
        .on("data", (reply: Reply) => {
          if (replies.push(reply) > backlog) replies.shift();
          wake();
        })
        .on("error", (error: Error) => finish(this.explain(started, error as ServiceError)))
        .on("end", () => finish("ok"));
    });
    // The reader may never ask again, and the call would keep Node running.
    const cancel = () => call.cancel();
    signal?.addEventListener("abort", cancel);
    try {
      while (replies.length > 0 || end === undefined) {
        signal?.throwIfAborted();
        const reply = replies.shift();
        if (reply !== undefined) yield reply;
        else await abortable(new Promise<void>((resolve) => (wake = resolve)), signal);
      }
      signal?.throwIfAborted();
      if (end !== "ok") throw end;
    } finally {
      signal?.removeEventListener("abort", cancel);
      cancel();
    }
  }

  /** Calls `start` once connecting has succeeded or failed. By itself, gRPC would wait for ever. */
  async open<Started>(
    signal: AbortSignal | undefined,
    start: Start<Started>,
  ): Promise<Awaited<Started>> {
    const deadline = Date.now() + SILENCE_MS;
    // A channel that has failed would repeat its old error until its own next attempt.
    const known = this.#stub?.getChannel().getConnectivityState(false);
    if (known === connectivityState.TRANSIENT_FAILURE) this.#dropChannel();
    for (;;) {
      signal?.throwIfAborted();
      if (this.#closed) throw closedError();
      const { credentials, options, metadata } = this.#setup;
      this.#stub ??= new Stub(this.#address.target, credentials, options);
      const channel = this.#stub.getChannel();
      const state = channel.getConnectivityState(true);
      if (state !== connectivityState.IDLE && state !== connectivityState.CONNECTING) {
        return await start(this.#stub, metadata);
      }
      if (Date.now() >= deadline) {
        this.#dropChannel();
        throw this.#noServer(`silence for ${SILENCE_MS / 1000} s`);
      }
      const change = new Promise((wake) => channel.watchConnectivityState(state, deadline, wake));
      await abortable(change, signal);
    }
  }

  /** Lets `close`, or the server's silence, end this call. */
  track<Started extends Call>(call: Started): Started {
    this.#calls.add(call);
    if (this.#stub)
      this.#pulse ??= new Pulse(this.#stub, this.#setup.metadata, () => this.#abandon());
    call.once("status", () => {
      if (this.#calls.delete(call) && this.#calls.size === 0) this.#stopPulse();
    });
    return call;
  }

  /** Call it before an open call sends a message of this size. */
  sending(bytes: number): void {
    if (bytes > LARGE_MESSAGE) this.#pulse?.listen();
  }

  /** The error for a call that has ended with this status. */
  explain(call: Call, { code, details }: Pick<StatusObject, "code" | "details">): Error {
    if (this.#closed) return closedError();
    if (this.#abandoned.has(call)) return this.#unavailable(`silence for ${SILENT_SECONDS} s`);
    if (code === status.UNAVAILABLE && isHostAway(details)) return errorOf(code, details);
    const [, cause] =
      /^No connection established. Last error: (.*?)(\. Resolution note.*)?$/s.exec(details) ?? [];
    if (cause !== undefined) return this.#noServer(cause.trim());
    // gRPC reports a broken connection under any of these codes.
    const broken =
      [status.UNAVAILABLE, status.CANCELLED, status.UNKNOWN, status.OK].includes(code) ||
      (code === status.INTERNAL && /RST_STREAM|Write error/.test(details));
    return broken ? this.#unavailable(details) : errorOf(code, details);
  }

  close(): void {
    this.#closed = true;
    for (const call of this.#calls) call.cancel();
    this.#dropChannel();
  }

  #abandon(): void {
    for (const call of this.#calls) {
      this.#abandoned.add(call);
      call.cancel();
    }
    this.#calls.clear();
    this.#dropChannel();
  }

  #stopPulse(): void {
    this.#pulse?.stop();
    this.#pulse = undefined;
  }

  #dropChannel(): void {
    this.#stopPulse();
    this.#stub?.close();
    this.#stub = undefined;
  }

  #noServer(cause: string): Error {
    return connectionError(this.#address.text, this.#setup.tls, cause);
  }

  #unavailable(cause: string): Error {
    return new UnavailableError(`the server at ${this.#address.text} is unavailable: ${cause}`);
  }
}

function closedError(): Error {
  return new FailedPreconditionError("the client has been closed");
}
