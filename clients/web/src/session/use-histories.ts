import { useCallback, useState } from "react";
import { epochsOf, spansOfFault } from "../model/body-changes";
import { notesOf, type EventNote } from "../model/events";
import { pairingsOf, type Pairing } from "../model/verdicts";
import type { HistoryItem, Phase, SessionInfo } from "../protocol";
import { client, collect } from "../server/client";
import { isRefusal } from "../server/connection";
import { throttledPeriod, usePoll, type Task } from "../server/poll";

/** The server keeps this many of a session's events. */
const KEPT_EVENTS = 4096;

export interface History {
  session: string;
  phases: Phase[];
  events: EventNote[];
  /** When faults acted. With a schedule, that is not where their events stand. */
  faultSpans: [from: number, to: number][];
  /** The agent's findings, beside the true changes to its body. */
  pairings: Pairing[];
  droppedFindings: number;
  /** Whether an agent has reported any finding or surprisal. */
  reported: boolean;
}

function historyOf(info: SessionInfo, replica: number, items: HistoryItem[]): History {
  const phases = items.flatMap(({ item }) => (item.case === "phase" ? [item.value] : []));
  const events = items.flatMap(({ item }) => (item.case === "event" ? [item.value] : []));
  const findings = items.flatMap(({ item }) => (item.case === "finding" ? [item.value] : []));
  const [dropped = 0n] = items.flatMap(({ item }) =>
    item.case === "droppedFindings" ? [item.value] : [],
  );
  const samples = phases.flatMap((phase) => phase.samples);
  const firstSurprisal = samples.findIndex(({ surprisal }) => surprisal);
  const now = Number(samples.at(-1)?.tick ?? 0);
  const since = dropped > 0 ? findings[0] : samples[firstSurprisal - 1];
  const epochs = epochsOf(events, replica, now, info);
  return {
    session: info.name,
    phases,
    events: notesOf(events),
    faultSpans: epochs.flatMap(({ faults }) => faults.flatMap((fault) => spansOfFault(fault, now))),
    pairings: pairingsOf({
      epochs,
      findings,
      now,
      reportedSince: Number(since?.tick ?? 0),
      eventsLost: events.length >= KEPT_EVENTS,
    }),
    droppedFindings: Number(dropped),
    reported: findings.length > 0 || firstSurprisal >= 0,
  };
}

/** The history of each of these sessions that exists, once a second. */
export function useHistories(sessions: string[], replica: number) {
  const [histories, setHistories] = useState<History[]>([]);
  const names = sessions.join("/");
  const task = useCallback<Task>(
    async (options) => {
      const started = performance.now();
      const found: History[] = [];
      for (const session of names.split("/")) {
        try {
          const [info, items] = await Promise.all([
            client.getSession({ name: session }, options),
            collect(client.getHistory({ session, replica, wantsFindings: true }, options)),
          ]);
          found.push(historyOf(info, replica, items));
        } catch (error) {
          if (!isRefusal(error)) throw error;
        }
      }
      setHistories(found);
      return throttledPeriod(1000, started);
    },
    [names, replica],
  );
  return { histories, refresh: usePoll(task) };
}
