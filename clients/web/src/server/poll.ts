import type { CallOptions } from "@connectrpc/connect";
import { useCallback, useEffect, useRef } from "react";
import { noteFailure } from "./connection";

/** No poll runs more than 30 times a second. */
export const SHORTEST_PERIOD_MS = 34;
const RETRY_MS = 1000;
const TIMEOUT_MS = 8000;

/** Makes its calls with these options, and returns the milliseconds from its start to the next. */
export type Task = (options: CallOptions) => Promise<number>;

/**
 * Runs a task again and again, one at a time, and not while the tab is hidden. An error that it lets
 * through counts as a lost connection. Returns a function that brings the next run forward.
 */
export function usePoll(task: Task): () => void {
  const hurry = useRef<() => void>(undefined);
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    let timer: number | undefined;
    let started = -Infinity;
    let running = false;
    let wanted = Infinity;

    const schedule = (period: number) => {
      wanted = Math.min(wanted, period);
      if (running || signal.aborted) return;
      clearTimeout(timer);
      const due = started + Math.max(wanted, SHORTEST_PERIOD_MS);
      timer = window.setTimeout(run, Math.max(0, Math.ceil(due - performance.now())));
    };
    const run = () => {
      if (document.hidden) return;
      running = true;
      wanted = Infinity;
      started = performance.now();
      void task({ signal, timeoutMs: TIMEOUT_MS })
        .catch((error: unknown) => {
          if (!signal.aborted) noteFailure(error);
          return RETRY_MS;
        })
        .then((period) => {
          running = false;
          schedule(period);
        });
    };

    hurry.current = () => schedule(0);
    document.addEventListener("visibilitychange", hurry.current, { signal });
    schedule(0);
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [task]);
  return useCallback(() => hurry.current?.(), []);
}

/** A period that keeps a task, begun at `started`, to a tenth of the time however large its reply. */
export const unhurried = (period: number, started: number) =>
  Math.max(period, Math.min(10_000, 10 * (performance.now() - started)));
