// Carries a checkpoint from a server, and to one.
import type { ClientWritableStream } from "@grpc/grpc-js";

import type { Connection } from "../connection.js";
import { required } from "../convert.js";
import type { RestoreSessionRequest } from "../generated/spikeloop/v1/spikeloop.js";
import { type Checkpoint, decodeCheckpoint, encodeCheckpoint } from "./checkpoint.js";
import { checkSize, chunksOf } from "./chunks.js";

/** Calls `begun` once the server has taken the checkpoint, which is then still on its way. */
export async function download(
  connection: Connection,
  name: string,
  signal: AbortSignal,
  begun: () => void,
): Promise<Checkpoint> {
  const chunks = connection.read(signal, (stub, metadata) => {
    const paced = metadata.clone();
    paced.set("spikeloop-chunks", "paced"); // Asks for chunks that suit the connection's speed.
    return stub.saveSession({ name }, paced);
  });
  const pieces: Uint8Array[] = [];
  let [size, whole] = [0, false];
  for await (const { data, last } of chunks) {
    begun();
    checkSize("the checkpoint", (size += data.length));
    pieces.push(data);
    whole = last;
  }
  const checkpoint = whole ? decodeCheckpoint(Buffer.concat(pieces)) : undefined;
  return required("a whole checkpoint", checkpoint);
}

export async function upload(
  connection: Connection,
  name: string,
  checkpoint: Checkpoint,
  signal: AbortSignal | undefined,
): Promise<void> {
  const chunks = chunksOf(encodeCheckpoint(checkpoint));
  const sendNext = (call: ClientWritableStream<RestoreSessionRequest>): void => {
    const { value: chunk } = chunks.next();
    if (!chunk) return void call.end();
    connection.sending(chunk.data.length);
    call.write({ name, checkpoint: chunk }, (error?: Error | null) => error ?? sendNext(call));
  };
  await connection.ask(signal, (stub, ...rest) => {
    // The call's status tells why a write has failed.
    const call = stub.restoreSession(...rest).on("error", () => undefined);
    sendNext(call);
    return call;
  });
}
