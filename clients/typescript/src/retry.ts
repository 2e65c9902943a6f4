import { pause } from "./abort.js";
import { UnavailableError } from "./errors.js";

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 1000;

/** Tries until there is a result, or the server has been away for too long. */
export async function retry<Result>(
  attempt: () => Promise<Result | undefined>,
  retrySeconds: number,
  signal: AbortSignal | undefined,
): Promise<Result> {
  let lostAt: number | undefined;
  for (;;) {
    try {
      const result = await attempt();
      if (result) return result;
      lostAt = undefined;
    } catch (error) {
      if (!(error instanceof UnavailableError) || retrySeconds === 0) throw error;
      lostAt ??= performance.now();
      const awayMs = performance.now() - lostAt;
      if (awayMs > retrySeconds * 1000) {
        throw new UnavailableError(`gave up after ${retrySeconds} s: ${error.message}`);
      }
      await pause(Math.min(FIRST_PAUSE_MS + awayMs, LONGEST_PAUSE_MS), signal);
    }
  }
}
