// What has really happened to one replica's body, worked out from the session's events.
// docs/concepts/faults.md defines the schedules.
import type { AppliedEvent, FaultSpec, SessionInfo } from "../protocol";

/** The time between two swaps. */
export interface Epoch {
  start: number;
  frameTicks: number;
  /** The server describes only the present body, so earlier ones have none. */
  tickSeconds?: number;
  /** The kind of body that a swap has brought. */
  swappedTo?: string;
  faults: FaultLife[];
}

/** A fault that has acted. */
export interface FaultLife {
  spec: FaultSpec;
  epoch: Epoch;
  /** The tick at which it was added, and that from which its schedule counts. */
  added: number;
  origin: number;
  /** Its first frame, and the first frame without it, which may lie ahead or be Infinity. */
  start: number;
  end: number;
  endedBy?: "cleared" | "expired" | "swapped";
  /** If it comes and goes, it acts for `acting` ticks of each `period`. */
  cycle?: { period: number; acting: number };
  /** Whether it acts in random bursts, whose times the history does not have. */
  bursts: boolean;
}

/** A fault begins or stops to act, or a swap brings another body. */
export type BodyChange =
  | {
      what: "began" | "returned" | "paused" | "cleared" | "expired";
      tick: number;
      fault: FaultLife;
    }
  | { what: "swapped"; tick: number; fault?: undefined };

/** A fault that comes and goes more often than this counts as one span in a chart. */
const MOST_SPANS = 200;

/** The start of the first frame at or after a tick. A schedule takes effect only there. */
function frameFrom({ added, epoch }: Pick<FaultLife, "added" | "epoch">, tick: number) {
  return added + Math.ceil((tick - added) / epoch.frameTicks) * epoch.frameTicks;
}

function lifeOf(spec: FaultSpec, added: number, epoch: Epoch): FaultLife {
  const setting = (name: string) => Number(spec.settings[name] ?? 0);
  const origin = Math.max(setting("from"), added + setting("after"));
  const [duration, period, duty] = [setting("duration"), setting("period"), setting("duty")];
  const frame = (tick: number) => frameFrom({ added, epoch }, tick);
  return {
    spec,
    epoch,
    added,
    origin,
    start: period > 0 && duty === 0 ? Infinity : frame(origin),
    end: duration > 0 ? frame(origin + duration) : Infinity,
    endedBy: duration > 0 ? "expired" : undefined,
    cycle: period > 0 && duty < 1 ? { period, acting: duty * period } : undefined,
    bursts: setting("burst") > 0,
  };
}

/** The epochs, oldest first, with the faults that have acted on the replica before the tick `now`. */
export function epochsOf(
  events: AppliedEvent[],
  replica: number,
  now: number,
  { body }: SessionInfo,
): Epoch[] {
  const applied = events.filter(({ error }) => !error);
  const swaps = applied.filter(({ event }) => event?.event.case === "swapBody");
  // If the history has lost the swap that began its first epoch, its first event takes that place.
  const [first] = applied;
  const whole = !first || first.epoch === (first === swaps[0] ? 1 : 0);
  const origin = whole ? { tick: 0n, frame: 0n } : first;
  const open = (index: number, swappedTo?: string): Epoch => {
    const [{ tick, frame }, next] = [swaps[index - 1] ?? origin, swaps[index]];
    const frameTicks = next
      ? Number(next.tick - tick) / Number(next.frame - frame)
      : body?.frameTicks;
    return {
      start: index === 0 ? 0 : Number(tick),
      // An epoch may have no frame at all.
      frameTicks: frameTicks || 1,
      tickSeconds: next ? undefined : body?.tickSeconds,
      swappedTo,
      faults: [],
    };
  };

  let epoch = open(0);
  const epochs = [epoch];
  const stop = (tick: number, endedBy: FaultLife["endedBy"], id = "") => {
    for (const fault of epoch.faults) {
      const named = id === "" || id === "all" || id === fault.spec.id;
      if (named && tick < fault.end) Object.assign(fault, { end: tick, endedBy });
    }
  };
  for (const { event, tick } of applied) {
    const what = event?.event;
    if (what?.case === "addFault" && (what.value.replica ?? replica) === replica) {
      epoch.faults.push(lifeOf(what.value, Number(tick), epoch));
    } else if (what?.case === "clearFaults") {
      stop(Number(tick), "cleared", what.value.id);
    } else if (what?.case === "swapBody") {
      stop(Number(tick), "swapped");
      epochs.push((epoch = open(epochs.length, what.value.body?.kind)));
    }
  }
  for (const each of epochs) {
    each.faults = each.faults.filter(({ start, end }) => start < Math.min(end, now));
  }
  return epochs;
}

/** The first frame of a fault's turn with this number, and the first frame after that turn. */
function turnOf(fault: FaultLife, number: number): [from: number, to: number] {
  if (!fault.cycle) return [fault.start, fault.end];
  const from = fault.origin + number * fault.cycle.period;
  return [frameFrom(fault, from), Math.min(fault.end, frameFrom(fault, from + fault.cycle.acting))];
}

/** The number of the last turn that has begun by the frame at this tick. */
function lastTurn(fault: FaultLife, tick: number): number {
  const last = Math.min(tick, fault.end - fault.epoch.frameTicks);
  return fault.cycle ? Math.floor((last - fault.origin) / fault.cycle.period) : 0;
}

/** When a fault last began to act, as of the frame at this tick, and when it stopped, if it has. */
export function lastChangesOf(fault: FaultLife, tick: number): BodyChange[] {
  if (tick < fault.start) return [];
  const turn = lastTurn(fault, tick);
  const [from, to] = turnOf(fault, turn);
  const onset: BodyChange = { what: turn === 0 ? "began" : "returned", tick: from, fault };
  const what = to < fault.end ? "paused" : fault.endedBy;
  return to > tick || !what || what === "swapped" ? [onset] : [onset, { what, tick: to, fault }];
}

/** The stretches before the tick `now` in which a fault acted. */
export function spansOfFault(fault: FaultLife, now: number): [from: number, to: number][] {
  const turns = lastTurn(fault, now - fault.epoch.frameTicks) + 1;
  if (turns > MOST_SPANS) return [[fault.start, Math.min(fault.end, now)]];
  return Array.from({ length: turns }, (_, number) => {
    const [from, to] = turnOf(fault, number);
    return [from, Math.min(to, now)];
  });
}
