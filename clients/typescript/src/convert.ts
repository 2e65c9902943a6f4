// From the generated messages to the types that callers see. Fields are picked by name, so that one
// that is added to the protocol does not become part of this package's interface by accident.
import { SpikeloopError } from "./errors.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import { readLine } from "./spikes.js";
import type * as api from "./types.js";

// Each by its number on the wire.
const ENDS = ["none", "terminated", "truncated"] as const;
const HOST_STATUSES = ["none", "ready", "stalled", "absent", "busy", "changed"] as const;
const SETTING_TYPES = ["unknown", "flag", "integer", "number", "choice", "text"] as const;
const SHAPE_KINDS = ["rectangle", "ellipse"] as const;

function named<Name>(names: readonly Name[], value: number): Name | "unknown" {
  return names[value] ?? "unknown";
}

export function required<T>(what: string, value: T | undefined): T {
  if (value === undefined) throw new SpikeloopError(`the server's reply lacks ${what}`);
  return value;
}

function pick<From, Key extends keyof From>(from: From, ...keys: Key[]): Pick<From, Key> {
  return Object.fromEntries(keys.map((key) => [key, from[key]])) as Pick<From, Key>;
}

function readPort(port: wire.Port): api.Port {
  const advice = (["exclusive", "graded"] as const).filter((key) => port[key]);
  return pick(port, "name", "size", ...advice);
}

function readSpec(spec: wire.SettingSpec): api.SettingSpec {
  return {
    ...pick(spec, "name", "unit", "defaultValue", "min", "max", "choices", "help", "live"),
    type: named(SETTING_TYPES, spec.type),
  };
}

export function readBody(body: wire.BodyDescription): api.BodyDescription {
  return {
    ...pick(body, "kind", "summary", "frameTicks", "tickSeconds", "settings", "hosted"),
    ...(body.punishmentCost === undefined ? {} : { punishmentCost: body.punishmentCost }),
    sensors: body.sensors.map(readPort),
    actuators: body.actuators.map(readPort),
    metrics: body.metrics.map((metric) => pick(metric, "name", "unit", "help")),
    specs: body.specs.map(readSpec),
  };
}

export function readCatalog(catalog: wire.Catalog): api.Catalog {
  return {
    bodies: catalog.bodies.map(readBody),
    faultKinds: catalog.faultKinds.map((kind) => ({
      ...pick(kind, "name", "summary"),
      specs: kind.specs.map(readSpec),
    })),
    commonFaultSpecs: catalog.commonFaultSpecs.map(readSpec),
  };
}

export function readFault(fault: wire.FaultSpec): api.Fault {
  return { ...pick(fault, "id", "kind", "target", "settings"), replica: fault.replica };
}

export function readApplied({ frame, tick, epoch }: wire.AppliedEvent): api.AppliedEvent {
  return { frame: Number(frame), tick: Number(tick), epoch };
}

export function readFinding(finding: wire.Finding): api.Finding {
  return {
    tick: Number(finding.tick),
    noticedTick: Number(finding.noticedTick),
    ...pick(finding, "kind", "target", "response", "replica"),
  };
}

export function readInfo(info: wire.SessionInfo): api.SessionInfo {
  return {
    ...pick(info, "name", "id", "seed", "epoch", "phase", "agentSettings", "digests"),
    ...pick(info, "attached", "hasSavedAgent"),
    body: readBody(required("a body", info.body)),
    replicas: info.digests.length,
    frames: Number(info.frames),
    tick: Number(info.tick),
    score: info.score,
    faults: info.faults.map(readFault),
    pace: { paused: info.pace?.paused ?? false, realTime: info.pace?.realTime ?? 0 },
    missedDeadlines: Number(info.missedDeadlines),
    overflowedSpikes: Number(info.overflowedSpikes),
    hostStatus: named(HOST_STATUSES, info.hostStatus),
    ...(info.findingCount > 0 && {
      findingCount: Number(info.findingCount),
      recentFindings: info.recentFindings.map(readFinding),
    }),
    ...(info.surprisal !== undefined && { surprisal: info.surprisal }),
  };
}

/** The body and the agent's settings travel only when they change, so `last` supplies them. */
export function readObservation(from: wire.Observation, last?: api.Observation): api.Observation {
  const line = (spikes: wire.Spikes | undefined) => readLine(spikes, from.ends.length);
  const sensors = line(from.sensors);
  const stimulation = line(from.stimulation);
  const rewards = line(from.rewards);
  const punishments = line(from.punishments);
  const [first, ...others] = from.ends.map((end, replica) => ({
    sensors: sensors[replica] ?? [],
    stimulation: stimulation[replica] ?? [],
    rewards: rewards[replica] ?? [],
    punishments: punishments[replica] ?? [],
    end: named(ENDS, end),
  }));
  return {
    frame: Number(from.frame),
    tick: Number(from.tick),
    epoch: from.epoch,
    replicas: [required("a replica", first), ...others],
    body: from.body ? readBody(from.body) : required("a body", last?.body),
    agentSettings: from.agentSettings?.settings ?? last?.agentSettings ?? {},
  };
}

export function readView(view: wire.View): api.View {
  return {
    session: readInfo(required("a session", view.session)),
    observation: readObservation(required("an observation", view.observation)),
    actuators: readLine(view.actuators, 1).flat(),
    shapes: view.shapes.map((shape) => ({
      ...pick(shape, "x", "y", "width", "height", "angle", "color"),
      kind: named(SHAPE_KINDS, shape.kind),
      ...(shape.targets.length > 0 ? { targets: shape.targets } : {}),
    })),
  };
}
