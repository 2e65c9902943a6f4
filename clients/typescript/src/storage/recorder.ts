import { access, constants } from "node:fs/promises";

import * as check from "../checks.js";
import type { Connection } from "../connection.js";
import { Conversation } from "../conversation.js";
import type { Chunk, RecordRequest } from "../generated/spikeloop/v1/spikeloop.js";
import type { RecordOptions } from "../options.js";
import { Draft, ignoring, naming } from "./draft.js";

type RecordStream = Conversation<RecordRequest, Chunk>;

/** Writes a session's recording to a file, in the background. `Session.record` makes one. */
export class Recorder {
  /**
   * Settles when the recording has ended and is on the disk: after `close`, when the session ends,
   * or with the error that ended it.
   */
  readonly done: Promise<void>;
  #stop = false;

  /** @internal */
  static async open(
    connection: Connection,
    session: string,
    path: string,
    options: RecordOptions,
  ): Promise<Recorder> {
    check.keys(options, "hold", "signal");
    const holdSession = check.flag("hold", options.hold ?? false);
    // A recording that has been made read-only is not replaced.
    await naming(check.path(path), () => access(path, constants.W_OK).catch(ignoring("ENOENT")));
    const draft = await Draft.open(path);
    let stream: RecordStream | undefined;
    try {
      stream = await connection.open(
        options.signal,
        (stub, metadata) => new Conversation(connection, stub.record(metadata)),
      );
      // In this order, so that a refusal or a full disk leaves an older file alone.
      const first = await stream.ask({ session, holdSession, stop: false }, 0, options.signal);
      await draft.append(first.data);
      await draft.publish();
      return new Recorder(stream, draft, first);
    } catch (error) {
      stream?.cancel();
      await draft.close();
      throw error;
    }
  }

  private constructor(stream: RecordStream, draft: Draft, first: Chunk) {
    this.done = this.#write(stream, draft, first);
    this.done.catch(() => undefined); // The error waits for `close`, and does not end the process.
  }

  /** Ends the recording at the present frame. If an error ended it earlier, throws that error. */
  close(): Promise<void> {
    this.#stop = true;
    return this.done;
  }

  async #write(stream: RecordStream, draft: Draft, chunk: Chunk): Promise<void> {
    try {
      while (!chunk.last) {
        chunk = await stream.ask({ session: "", holdSession: false, stop: this.#stop }, 0);
        await draft.append(chunk.data);
      }
    } finally {
      stream.cancel(); // A held session must not wait for a recorder that has failed.
      await draft.publish().finally(() => draft.close());
    }
  }
}
