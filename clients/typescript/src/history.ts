// A session's history, from the wire's items to the types that callers see.
import { readApplied, readFault, readFinding } from "./convert.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import type { Change, Finding, History, HistoryEvent, Phase, Sample } from "./types.js";

function readSample(sample: wire.Sample): Sample {
  const { surprisal } = sample;
  return {
    tick: Number(sample.tick),
    rewards: Number(sample.rewards),
    punishments: Number(sample.punishments),
    sums: sample.sums,
    counts: sample.counts,
    surprisal: surprisal && {
      frames: Number(surprisal.frames),
      mean: surprisal.mean,
      peak: surprisal.peak,
    },
  };
}

function readChange(event: wire.Event = {}): Change {
  if (event.swapBody) {
    const { body, seed } = event.swapBody;
    return { type: "swap", body: body?.kind ?? "", settings: body?.settings ?? {}, seed };
  }
  if (event.addFault) return { type: "addFault", fault: readFault(event.addFault) };
  if (event.clearFaults) {
    const { id } = event.clearFaults;
    return id === "" || id === "all" ? { type: "clearFaults" } : { type: "clearFault", id };
  }
  if (event.beginPhase) return { type: "beginPhase", name: event.beginPhase.name };
  if (event.tuneAgent) return { type: "tuneAgent", settings: event.tuneAgent.settings };
  if (event.editAgent) return { type: "editAgent", settings: event.editAgent.settings };
  return { type: "unknown" };
}

function readEvent(applied: wire.AppliedEvent): HistoryEvent {
  return {
    ...readApplied(applied),
    ...readChange(applied.event),
    ...(applied.error ? { skipped: applied.error } : {}),
  };
}

export async function readHistory(items: AsyncIterable<wire.HistoryItem>): Promise<History> {
  const phases: Phase[] = [];
  const events: HistoryEvent[] = [];
  const findings: Finding[] = [];
  let droppedFindings = 0;
  for await (const item of items) {
    if (item.phase) {
      const { name, body, metrics, samples } = item.phase;
      phases.push({ name, body, metrics, samples: samples.map(readSample) });
    }
    if (item.event) events.push(readEvent(item.event));
    if (item.finding) findings.push(readFinding(item.finding));
    droppedFindings += Number(item.droppedFindings ?? 0);
  }
  return { phases, events, findings, droppedFindings };
}
