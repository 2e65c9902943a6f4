// A session and its agent at one frame, and the file that holds them.
import * as check from "../checks.js";
import * as stored from "../generated/spikeloop/v1/storage.js";
import { damaged, readSingleBlock, writeSingleBlock } from "./block-file.js";
import { checkSize } from "./chunks.js";

/** The saved state of a session and its agent. `Client.restore` makes a session from it. */
export interface Checkpoint {
  /** The state of the session, in a form that only a server reads. */
  readonly session: Uint8Array;
  /** The state that the agent last stored in the session, in its own format. It may be empty. */
  readonly agent: Uint8Array;
  /** If `spikeloop run` wrote the checkpoint, the config of that run. Otherwise it is empty. */
  readonly config: string;
}

/** @internal */
export function encodeCheckpoint(checkpoint: Checkpoint): Uint8Array {
  check.fields("a checkpoint", checkpoint, "session", "agent", "config");
  const session = check.bytes("a checkpoint's session", checkpoint.session);
  const agent = check.bytes("a checkpoint's agent", checkpoint.agent);
  const config = check.text("a checkpoint's config", checkpoint.config);
  if (session.length === 0) check.refuse("a checkpoint's session", "a saved session", session);
  checkSize("the checkpoint", session.length + agent.length); // Before any of it is copied.
  const bytes = stored.Checkpoint.encode({ session, agent, config }).finish();
  checkSize("the checkpoint", bytes.length);
  return bytes;
}

/**
 * Returns undefined if the bytes are not a checkpoint.
 * @internal
 */
export function decodeCheckpoint(bytes: Buffer): Checkpoint | undefined {
  try {
    // The fields take the class of the input, and an absent one is a plain Uint8Array.
    const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    const { session, agent, config } = stored.Checkpoint.decode(plain);
    return session.length > 0 ? { session, agent, config } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Reads a file that any client or the program `spikeloop` wrote. Throws FileFormatError if it is
 * damaged, of another kind, or newer than this package.
 */
export async function readCheckpoint(path: string): Promise<Checkpoint> {
  const checkpoint = decodeCheckpoint(await readSingleBlock(check.path(path), "checkpoint"));
  if (!checkpoint) throw damaged(path, "its block is not a checkpoint");
  return checkpoint;
}

/** Writes a file. An existing file is replaced only once the new one is complete. */
export async function writeCheckpoint(path: string, checkpoint: Checkpoint): Promise<void> {
  await writeSingleBlock(check.path(path), "checkpoint", encodeCheckpoint(checkpoint));
}
