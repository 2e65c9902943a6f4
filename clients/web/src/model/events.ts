import type { AppliedEvent } from "../protocol";
import type { Color } from "../ui/theme";
import type { Settings } from "./agent";

export interface EventNote {
  tick: number;
  /** A few words, for a chart. */
  label: string;
  detail: string;
  color: Color;
}

const listed = (settings: Settings = {}) =>
  Object.entries(settings)
    .map(([key, value]) => `${key}=${value}`)
    .sort()
    .join(", ");

function describe({ event }: AppliedEvent): Omit<EventNote, "tick"> {
  const what = event?.event;
  switch (what?.case) {
    case "swapBody": {
      const { kind = "", settings } = what.value.body ?? {};
      return { label: `swap to ${kind}`, detail: listed(settings), color: "accent" };
    }
    case "addFault": {
      const { id, kind, target, replica } = what.value;
      const detail = replica === undefined ? id : `${id}, on replica ${replica}`;
      return { label: `${kind} ${target}`, detail, color: "punishment" };
    }
    case "clearFaults":
      return { label: `mend ${what.value.id || "all"}`, detail: "", color: "reward" };
    case "beginPhase":
      return { label: `phase ${what.value.name}`, detail: "", color: "muted" };
    case "tuneAgent":
      return { label: listed(what.value.settings), detail: "", color: "sensor" };
    case "editAgent": {
      const { settings, weights } = what.value;
      const keys = Object.keys(settings);
      const label = keys.includes("links") ? "rewire" : weights ? "set weights" : listed(settings);
      return { label, detail: keys.includes("links") ? listed(settings) : "", color: "neuron" };
    }
    default:
      return { label: "an event of a newer kind", detail: "", color: "muted" };
  }
}

export function noteOf(event: AppliedEvent): EventNote {
  const note = { tick: Number(event.tick), ...describe(event) };
  if (!event.error) return note;
  return { ...note, label: `skipped: ${note.label}`, detail: event.error, color: "muted" };
}
