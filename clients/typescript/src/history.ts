// A session's history, from the wire's items to the types that callers see.
import * as check from "./checks.js";
import { readApplied, readFault, readFinding } from "./convert.js";
import { NotFoundError } from "./errors.js";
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
  if (event.editAgent) {
    const { settings, weights } = event.editAgent;
    return { type: "editAgent", settings, ...(weights && { weightsOf: weights.link }) };
  }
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

/**
 * Returns a metric's value over the last part of a phase. That part begins at the fraction `since`
 * of the phase, so 0.8 gives the last fifth. It is undefined if the body measured nothing there.
 */
export function metricOf(phase: Phase, name: string, since = 0): number | undefined {
  const { metrics, samples } = phase;
  const column = metrics.indexOf(name);
  if (column < 0) {
    throw new NotFoundError(`there is no metric '${name}'. Known: ${metrics.join(", ")}`);
  }
  if (check.amount("since", since) > 1) check.refuse("since", "from 0 to 1", since);
  const [start, last] = [samples[0], samples.at(-1)];
  if (!start || !last) return undefined;
  const off = ({ tick }: Sample) => Math.abs(tick - start.tick - since * (last.tick - start.tick));
  const first = samples.slice(0, -1).reduce((best, s) => (off(s) < off(best) ? s : best), start);
  const growth = (key: "sums" | "counts") => (last[key][column] ?? 0) - (first[key][column] ?? 0);
  if (growth("counts") <= 0) return undefined;
  // A short stretch can be credited with work that began before it, and a score is at most 1.
  return Math.min(growth("sums") / growth("counts"), column === 0 ? 1 : Infinity);
}
