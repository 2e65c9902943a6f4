// Tells a slow server from a lost one, with the calls of proto/spikeloop/v1/pulse.proto. gRPC's own
// keepalive cannot: in Node it heeds only the answer to a ping, which waits behind a large message.
import { type Client, type ClientUnaryCall, type Metadata, status } from "@grpc/grpc-js";

/** A nudge may wait too long behind a message of more bytes than this. */
export const LARGE_MESSAGE = 32 << 10;
/** They are counted, and not timed, so that a blocked event loop is not taken for silence. */
export const SILENT_SECONDS = 6;

const BEAT = Buffer.alloc(0);
const same = (bytes: Buffer) => bytes;

/** Watches one channel, from when it is made until `stop`. */
export class Pulse {
  readonly #stub: Client;
  readonly #metadata: Metadata;
  readonly #timer: NodeJS.Timeout;
  #nudge: ClientUnaryCall | undefined;
  #beats: Pick<ClientUnaryCall, "cancel"> | undefined;
  #silence = 0;

  constructor(stub: Client, metadata: Metadata, onSilence: () => void) {
    this.#stub = stub;
    this.#metadata = metadata;
    this.#timer = setInterval(() => {
      if (++this.#silence >= SILENT_SECONDS) onSilence();
      else this.#nudge ??= this.#startNudge();
    }, 1000).unref();
  }

  /** Has the server speak from now on. Call it before sending a large message. */
  listen(): void {
    this.#beats ??= this.#stub
      .makeServerStreamRequest("/spikeloop.v1.Pulse/Listen", same, same, BEAT, this.#metadata)
      .on("data", () => this.#heard())
      .on("error", () => undefined); // It also reaches the call that this serves.
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#nudge?.cancel();
    this.#beats?.cancel();
  }

  #heard(): void {
    this.#silence = 0;
  }

  #startNudge(): ClientUnaryCall {
    const path = "/spikeloop.v1.Pulse/Nudge";
    return this.#stub
      .makeUnaryRequest(path, same, same, BEAT, this.#metadata, (error) => {
        this.#nudge = undefined;
        // An older server's refusal shows life too.
        if (error?.code !== status.UNAVAILABLE) this.#heard();
      })
      .on("metadata", () => this.#heard()); // Unlike the reply, it need not wait for the window.
  }
}
