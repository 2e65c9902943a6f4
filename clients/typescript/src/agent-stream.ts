import type { Connection } from "./connection.js";
import { Conversation } from "./conversation.js";
import { errorOf } from "./errors.js";
import {
  AgentMessage,
  type AgentNotes,
  type DeepPartial,
  type ServerMessage,
} from "./generated/spikeloop/v1/spikeloop.js";
import { SPIKE_BYTES } from "./spikes.js";
import { chunksOf } from "./storage/chunks.js";

/** One call of Attach. */
export class AgentStream extends Conversation<AgentMessage, ServerMessage> {
  static open(connection: Connection, signal: AbortSignal | undefined): Promise<AgentStream> {
    return connection.open(
      signal,
      (stub, metadata) => new AgentStream(connection, stub.attach(metadata)),
    );
  }

  /** Throws the server's refusal, after which the stream is not broken. */
  async exchange(
    message: DeepPartial<AgentMessage>,
    signal: AbortSignal | undefined,
  ): Promise<ServerMessage> {
    const spikes = message.action?.actuators?.ticks?.length ?? 0;
    const bytes = message.agentState?.data?.length ?? spikes * SPIKE_BYTES;
    const reply = await this.ask(AgentMessage.fromPartial(message), bytes, signal);
    if (reply.error) throw errorOf(reply.error.code, reply.error.message);
    return reply;
  }

  async sendNotes(notes: AgentNotes, signal: AbortSignal | undefined): Promise<void> {
    if (notes.notes.length > 0) await this.exchange({ notes }, signal);
  }

  async sendState(state: Uint8Array, signal: AbortSignal | undefined): Promise<void> {
    for (const agentState of chunksOf(state)) await this.exchange({ agentState }, signal);
  }
}
