import { useRef, useState } from "react";
import { messageOf } from "../server/connection";

type Action = () => Promise<unknown>;

/**
 * The state of an action whose failure is shown beside its button. Of those that are asked for while
 * one runs, the newest runs next.
 */
export function useAction() {
  const [busy, setBusy] = useState(false);
  const [error, setError] = useState("");
  const turn = useRef<{ next?: Action }>(undefined);
  const work = async (waiting: { next?: Action }) => {
    setBusy(true);
    for (let action = waiting.next; action; action = waiting.next) {
      waiting.next = undefined;
      setError("");
      await action().catch((failure: unknown) => setError(messageOf(failure)));
    }
    turn.current = undefined;
    setBusy(false);
  };
  const run = (action: Action) => {
    if (turn.current) turn.current.next = action;
    else void work((turn.current = { next: action }));
  };
  /** For an action that a double click must not do twice. */
  const runOnce = (action: Action) => {
    if (!turn.current) run(action);
  };
  return { busy, error, run, runOnce, clear: () => setError("") };
}
