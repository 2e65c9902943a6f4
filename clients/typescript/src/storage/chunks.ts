// Saved state is too large for one message, so it travels in chunks.
import { ResourceExhaustedError } from "../errors.js";
import type { Chunk } from "../generated/spikeloop/v1/spikeloop.js";

/** The server's limit for a checkpoint, and so for an agent's state. */
export const MOST_SAVED_BYTES = 512 << 20;

const SMALLEST = 16 << 10;
const LARGEST = 1 << 20;
const SLOW_MS = 750;

export function checkSize(what: string, bytes: number): void {
  if (bytes > MOST_SAVED_BYTES) {
    throw new ResourceExhaustedError(
      `${what} is too large: the limit is ${MOST_SAVED_BYTES >> 20} MiB`,
    );
  }
}

/**
 * Yields at least one chunk. Ask for each as soon as the last has been sent. Each then takes about
 * a second at most, however fast the connection is, so the server sees that the transfer goes on.
 */
export function* chunksOf(bytes: Uint8Array): Generator<Chunk, void, undefined> {
  let [start, size] = [0, SMALLEST];
  do {
    const taken = performance.now();
    yield { data: bytes.subarray(start, (start += size)), last: start >= bytes.length };
    const slow = performance.now() - taken > SLOW_MS;
    size = slow ? Math.max(size >> 1, SMALLEST) : Math.min(size + (size >> 1), LARGEST);
  } while (start < bytes.length);
}
