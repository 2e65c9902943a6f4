// Pairs an agent's findings with the true changes to its body. docs/guide/lab.md has the rules.
import type { Finding } from "../protocol";
import { lastChangesOf, type BodyChange, type Epoch, type FaultLife } from "./body-changes";
import { mayOverlap, touchesPartOf } from "./targets";

export type Verdict =
  | "right kind"
  | "right part"
  | "wrong target"
  | "wrong kind"
  | "not named"
  | "noticed"
  | "false alarm"
  | "cause not kept"
  | "not noticed so far"
  | "not noticed";

/** A finding beside the change that came before it. One of the two may be missing. */
export interface Pairing {
  epoch: Epoch;
  finding?: Finding;
  change?: BodyChange;
  verdict: Verdict;
  /** Whether an earlier alarm has answered the same change. */
  repeated?: boolean;
}

interface Evidence {
  epochs: Epoch[];
  findings: Finding[];
  /** The tick at which the next frame starts. */
  now: number;
  /** Nothing is known of what the agent found before this tick. */
  reportedSince: number;
  /** Whether the history has lost its oldest events. */
  eventsLost: boolean;
}

/** For this many frames, a swap or a fault that is over may still be the cause of an alarm. */
const AFTERMATH_FRAMES = 1000;

const isOnset = ({ what }: BodyChange) => what === "began" || what === "returned";
const beginningOf = (fault: FaultLife): BodyChange => ({ what: "began", tick: fault.start, fault });

/** How well a finding describes a change: 2 for its kind, and 1 for its target. */
function fitOf({ kind, target }: Finding, change: BodyChange): number {
  if (!change.fault) return 0;
  const { spec, bursts } = change.fault;
  const named = isOnset(change)
    ? kind === spec.kind || (bursts && kind === "mended")
    : kind === "mended";
  return (named ? 2 : 0) + (target !== "" && mayOverlap(target, spec.target) ? 1 : 0);
}

function verdictOf(finding: Finding, change: BodyChange): Verdict {
  const fit = fitOf(finding, change);
  if (fit >= 2) return fit === 3 || finding.target === "" ? "right kind" : "wrong target";
  if (!isOnset(change)) return "noticed";
  if (touchesPartOf(change.fault?.spec.target ?? "", finding.target)) return "right part";
  return finding.kind === "unknown" ? "not named" : "wrong kind";
}

/** Goes through one epoch's findings in the order of time, and remembers what they have answered. */
class Judge {
  /** For each fault, or for the swap, the ticks of its answered changes and of their first alarms. */
  private readonly answers = new Map<FaultLife | undefined, Map<string, number>>();
  private alarm = -Infinity;
  private previousAlarm = -Infinity;

  constructor(
    private readonly epoch: Epoch,
    private readonly evidence: Evidence,
  ) {}

  /** Takes the findings of one frame. The clearest choose first, so that two faults get one each. */
  pair(findings: Finding[]): Pairing[] {
    const cases = findings.map((finding) => {
      const causes = this.causesOf(finding);
      return { finding, causes, fit: Math.max(0, ...causes.map((cause) => fitOf(finding, cause))) };
    });
    const paired = new Map(
      cases
        .toSorted((a, b) => b.fit - a.fit)
        .map((one) => [one, this.choose(one.finding, one.causes)]),
    );
    return cases.flatMap((one) => paired.get(one) ?? []);
  }

  /** The faults that no finding has answered, and the unanswered ends of the others. */
  unnoticed(over: boolean): Pairing[] {
    const { epoch } = this;
    const { now, reportedSince } = this.evidence;
    return epoch.faults.flatMap((fault): Pairing[] => {
      if (fault.end <= reportedSince) return [];
      const ended = over || fault.end < now;
      if (!this.answers.has(fault)) {
        const change = beginningOf(fault);
        return [{ epoch, change, verdict: ended ? "not noticed" : "not noticed so far" }];
      }
      const change = lastChangesOf(fault, now - epoch.frameTicks).at(-1);
      if (!change || (change.what !== "cleared" && change.what !== "expired")) return [];
      if (this.answeredAt(change) !== undefined) return [];
      const passed = over || this.alarm >= change.tick;
      return [{ epoch, change, verdict: passed ? "not noticed" : "not noticed so far" }];
    });
  }

  private answeredAt({ fault, what, tick }: BodyChange) {
    return this.answers.get(fault)?.get(`${what} ${tick}`);
  }

  private answer(change: BodyChange) {
    const answers = this.answers.get(change.fault) ?? new Map<string, number>();
    answers.set(`${change.what} ${change.tick}`, this.answeredAt(change) ?? this.alarm);
    this.answers.set(change.fault, answers);
  }

  private causesOf(finding: Finding): BodyChange[] {
    const { start, frameTicks, swappedTo, faults } = this.epoch;
    const [noticed, concluded] = [Number(finding.noticedTick), Number(finding.tick)];
    const recent = (tick: number) => noticed - tick <= AFTERMATH_FRAMES * frameTicks;
    const mended = finding.kind === "mended";
    const near = faults.filter(({ start, end }) => start <= concluded && (mended || recent(end)));
    const causes = near.flatMap((fault) => {
      const seen = this.answers.has(fault);
      const [last, end] = lastChangesOf(fault, noticed);
      // An alarm may be under way already when the change that it ends up naming comes.
      const later = lastChangesOf(fault, concluded).filter(
        (change) => change.tick > noticed && fitOf(finding, change) >= 2,
      );
      if (!last) return later;
      // The time to notice a fault that comes and goes counts from its first turn.
      const onset = seen ? last : beginningOf(fault);
      if (!end) return mended && !fault.bursts ? later : [onset, ...later];
      // An agent that has adapted to a fault may take any time to see that it has gone.
      const awaited = seen && this.answeredAt(end) === undefined;
      if (mended) return recent(end.tick) || awaited ? [end, ...later] : later;
      return recent(end.tick) ? [onset, end, ...later] : later;
    });
    const swapped = swappedTo !== undefined && recent(start);
    return swapped ? [{ what: "swapped", tick: start }, ...causes] : causes;
  }

  private choose(finding: Finding, causes: BodyChange[]): Pairing {
    const { epoch } = this;
    const noticed = Number(finding.noticedTick);
    if (noticed !== this.alarm) [this.previousAlarm, this.alarm] = [this.alarm, noticed];
    const answeredBefore = (change: BodyChange) => (this.answeredAt(change) ?? noticed) !== noticed;
    const rankOf = (change: BodyChange) => {
      const fit = fitOf(finding, change);
      return [
        fit >= 2 && !answeredBefore(change) ? fit : 0,
        // An agent cannot see the end of a fault that it has not seen begin.
        change.tick > this.previousAlarm &&
          (isOnset(change) || !change.fault || this.answers.has(change.fault)),
        fit,
        this.answeredAt(change) === undefined,
        isOnset(change),
        change.tick,
      ].map(Number);
    };
    const [best] = causes
      .map((change) => ({ change, rank: rankOf(change) }))
      .sort((a, b) => b.rank.map((part, i) => part - (a.rank[i] ?? 0)).find(Boolean) ?? 0);
    if (!best) {
      return {
        epoch,
        finding,
        verdict: this.evidence.eventsLost ? "cause not kept" : "false alarm",
      };
    }

    const { change } = best;
    const repeated = answeredBefore(change);
    // One finding answers all the faults that end together.
    const together =
      isOnset(change) || !change.fault
        ? []
        : causes.filter(
            (other) =>
              other.tick === change.tick && !isOnset(other) && this.answers.has(other.fault),
          );
    for (const answered of [change, ...together]) this.answer(answered);
    return { epoch, finding, change, repeated, verdict: verdictOf(finding, change) };
  }
}

/** A pairing's place in time: when the agent responded, or else when the body changed. */
export const tickOf = ({ finding, change }: Pairing) => Number(finding?.tick ?? change?.tick);

/** Every finding and every unnoticed change, oldest first. */
export function pairingsOf(evidence: Evidence): Pairing[] {
  const { epochs, findings } = evidence;
  const pairings = epochs.flatMap((epoch, index) => {
    const end = epochs[index + 1]?.start ?? Infinity;
    const frames = new Map<bigint, Finding[]>();
    for (const finding of findings.filter(({ tick }) => epoch.start <= tick && tick < end)) {
      frames.set(finding.tick, [...(frames.get(finding.tick) ?? []), finding]);
    }
    const judge = new Judge(epoch, evidence);
    const paired = [...frames.values()].flatMap((frame) => judge.pair(frame));
    return [...paired, ...judge.unnoticed(end < Infinity)];
  });
  return pairings.sort((a, b) => tickOf(a) - tickOf(b));
}
