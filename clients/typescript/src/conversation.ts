import type { ClientDuplexStream, StatusObject } from "@grpc/grpc-js";

import { abortable } from "./abort.js";
import type { Connection } from "./connection.js";

/** A stream in which each message gets one reply, as in the calls Attach, Host and Record. */
export class Conversation<Request, Reply> {
  readonly #connection: Connection;
  readonly #call: ClientDuplexStream<Request, Reply>;
  readonly #finished: Promise<void>;
  #failure: Error | undefined;
  #broken = false;
  #deliver: (reply: Reply | Error) => void = () => undefined;

  constructor(connection: Connection, call: ClientDuplexStream<Request, Reply>) {
    this.#connection = connection;
    this.#call = connection.track(call);
    call.on("data", (reply: Reply) => this.#deliver(reply));
    call.on("error", () => undefined); // The status says the same.
    this.#finished = new Promise((resolve) => {
      call.on("status", (status: StatusObject) => {
        this.#failure = connection.explain(call, status);
        this.#deliver(this.#failure);
        resolve();
      });
    });
  }

  /** Whether it has been cancelled, or an exchange has thrown. It is then of no more use. */
  get broken(): boolean {
    return this.#broken;
  }

  /** @param bytes About how large the message is. */
  async ask(message: Request, bytes: number, signal?: AbortSignal): Promise<Reply> {
    try {
      if (this.#failure) throw this.#failure;
      const coming = new Promise<Reply | Error>((resolve) => (this.#deliver = resolve));
      this.#connection.sending(bytes);
      this.#call.write(message);
      const reply = await abortable(coming, signal);
      if (reply instanceof Error) throw reply;
      return reply;
    } catch (error) {
      // After an abort, the reply that is still to come would pass for that of the next message.
      this.cancel();
      throw error;
    }
  }

  cancel(): void {
    this.#broken = true;
    this.#call.cancel();
  }

  /** Waits for the server to let go, so that the next agent or host finds its place free. */
  async end(): Promise<void> {
    this.#call.end();
    await this.#finished;
  }
}
