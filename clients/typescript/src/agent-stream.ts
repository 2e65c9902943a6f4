import type { ClientDuplexStream, StatusObject } from "@grpc/grpc-js";

import { abortable } from "./abort.js";
import type { Connection } from "./connection.js";
import { errorOf } from "./errors.js";
import {
  AgentMessage,
  type AgentNotes,
  type DeepPartial,
  type ServerMessage,
} from "./generated/spikeloop/v1/spikeloop.js";
import { MANY_SPIKES } from "./pulse.js";

/** One call of Attach, in which each message gets one reply. */
export class AgentStream {
  readonly #connection: Connection;
  readonly #call: ClientDuplexStream<AgentMessage, ServerMessage>;
  readonly #finished: Promise<void>;
  #failure: Error | undefined;
  #broken = false;
  #deliver: (reply: ServerMessage | Error) => void = () => undefined;

  static open(connection: Connection, signal: AbortSignal | undefined): Promise<AgentStream> {
    return connection.open(
      signal,
      (stub, metadata) => new AgentStream(connection, connection.track(stub.attach(metadata))),
    );
  }

  private constructor(
    connection: Connection,
    call: ClientDuplexStream<AgentMessage, ServerMessage>,
  ) {
    this.#connection = connection;
    this.#call = call;
    call.on("data", (reply: ServerMessage) => this.#deliver(reply));
    call.on("error", () => undefined); // The status says the same.
    this.#finished = new Promise((resolve) => {
      call.on("status", (status: StatusObject) => {
        this.#failure = connection.explain(call, status);
        this.#deliver(this.#failure);
        resolve();
      });
    });
  }

  /** Whether an exchange has thrown. The stream is then of no more use. */
  get broken(): boolean {
    return this.#broken;
  }

  async exchange(
    message: DeepPartial<AgentMessage>,
    signal: AbortSignal | undefined,
  ): Promise<ServerMessage> {
    try {
      if (this.#failure) throw this.#failure;
      const coming = new Promise<ServerMessage | Error>((resolve) => (this.#deliver = resolve));
      if ((message.action?.actuators?.ticks?.length ?? 0) > MANY_SPIKES) this.#connection.listen();
      this.#call.write(AgentMessage.fromPartial(message));
      const reply = await abortable(coming, signal);
      if (reply instanceof Error) throw reply;
      return reply;
    } catch (error) {
      // After an abort, the reply that is still to come would pass for that of the next message.
      this.#broken = true;
      this.#call.cancel();
      throw error;
    }
  }

  /** Throws the server's refusal, after which the stream is not broken. */
  async sendNotes(notes: AgentNotes, signal: AbortSignal | undefined): Promise<void> {
    if (notes.notes.length === 0) return;
    const { error } = await this.exchange({ notes }, signal);
    if (error) throw errorOf(error.code, error.message);
  }

  /** Waits for the server to let go, so that the next agent finds the session free. */
  async end(): Promise<void> {
    this.#call.end();
    await this.#finished;
  }
}
