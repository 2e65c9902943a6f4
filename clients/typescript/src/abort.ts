import { setTimeout as sleep } from "node:timers/promises";

/** Settles as `work` does, unless the signal aborts first: then it throws the signal's reason. */
export async function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  let wake = (): void => undefined;
  const aborted = new Promise<void>((resolve) => (wake = resolve));
  if (signal.aborted) wake();
  signal.addEventListener("abort", wake);
  try {
    await Promise.race([work, aborted]);
  } finally {
    signal.removeEventListener("abort", wake);
  }
  signal.throwIfAborted();
  return work;
}

/** Waits, unless the signal aborts first: then it throws the signal's reason. */
export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Gives `work` a controller of its own, which also aborts if `signal` does. */
export async function following<T>(
  signal: AbortSignal | undefined,
  work: (own: AbortController) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const own = new AbortController();
  const abort = () => own.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  try {
    return await work(own);
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}
