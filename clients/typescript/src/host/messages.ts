// A host's offer and its frames, from the caller's values to the wire's.
import * as check from "../checks.js";
import { ResourceExhaustedError } from "../errors.js";
import * as wire from "../generated/spikeloop/v1/spikeloop.js";
import { SPIKE_BYTES } from "../spikes.js";
import type { BodyFrame, BodyOffer, BodyShape, BodySpike } from "./body.js";

type Item<List extends readonly unknown[] | undefined> = NonNullable<List>[number];

const ENDS = {
  none: wire.EpisodeEnd.EPISODE_END_NONE,
  terminated: wire.EpisodeEnd.EPISODE_END_TERMINATED,
  truncated: wire.EpisodeEnd.EPISODE_END_TRUNCATED,
};
const SETTING_TYPES = {
  flag: wire.SettingSpec_Type.TYPE_FLAG,
  integer: wire.SettingSpec_Type.TYPE_INTEGER,
  number: wire.SettingSpec_Type.TYPE_NUMBER,
  choice: wire.SettingSpec_Type.TYPE_CHOICE,
  text: wire.SettingSpec_Type.TYPE_TEXT,
};
const SHAPE_KINDS = {
  rectangle: wire.Shape_Kind.KIND_RECTANGLE,
  ellipse: wire.Shape_Kind.KIND_ELLIPSE,
};

function numberOf<Enum>(what: string, known: Record<string, Enum>, name: string): Enum {
  const number = Object.hasOwn(known, name) ? known[name] : undefined;
  return number ?? check.refuse(what, `one of ${Object.keys(known).join(", ")}`, name);
}

function writePort(port: Item<BodyOffer["sensors"]>): wire.Port {
  check.fields("a port", port, "name", "size", "exclusive", "graded");
  return {
    name: check.text("a port's name", port.name),
    size: check.int32("a port's size", port.size ?? 1),
    exclusive: check.flag("a port's exclusive", port.exclusive ?? false),
    graded: check.flag("a port's graded", port.graded ?? false),
  };
}

function writeMetric(metric: Item<BodyOffer["metrics"]>): wire.MetricSpec {
  check.fields("a metric", metric, "name", "unit", "help");
  return {
    name: check.text("a metric's name", metric.name),
    unit: check.text("a metric's unit", metric.unit ?? ""),
    help: check.text("a metric's help", metric.help ?? ""),
  };
}

function writeSpec(spec: Item<BodyOffer["specs"]>): wire.SettingSpec {
  check.fields("a spec", spec, ...Object.keys(wire.SettingSpec.create()));
  const choices = check.list("a spec's choices", spec.choices ?? []);
  return {
    name: check.text("a spec's name", spec.name),
    type: numberOf("a spec's type", SETTING_TYPES, spec.type),
    unit: check.text("a spec's unit", spec.unit ?? ""),
    defaultValue: check.text("a spec's defaultValue", spec.defaultValue),
    min: check.number("a spec's min", spec.min ?? 0),
    max: check.number("a spec's max", spec.max ?? 0),
    choices: choices.map((choice) => check.text("a choice", choice)),
    help: check.text("a spec's help", spec.help ?? ""),
    live: check.flag("a spec's live", spec.live ?? false),
  };
}

/** It also takes a description that a server gave, whose `settings` and `hosted` it ignores. */
export function writeOffer(offer: BodyOffer): wire.BodyDescription {
  check.fields("an offer", offer, ...Object.keys(wire.BodyDescription.create()));
  const metrics = check.list("the metrics", offer.metrics ?? []);
  return wire.BodyDescription.create({
    kind: check.text("a body's kind", offer.kind),
    summary: check.text("a body's summary", offer.summary ?? ""),
    sensors: check.list("the sensors", offer.sensors).map(writePort),
    actuators: check.list("the actuators", offer.actuators).map(writePort),
    frameTicks: check.int32("frameTicks", offer.frameTicks),
    tickSeconds: check.number("tickSeconds", offer.tickSeconds ?? 0),
    metrics: (metrics.length > 0 ? metrics : [{ name: "score" }]).map(writeMetric),
    specs: check.list("the specs", offer.specs ?? []).map(writeSpec),
    punishmentCost: check.optional(check.number, "punishmentCost", offer.punishmentCost),
  });
}

function writeLine(line: string, most: number, spikes: readonly BodySpike[] = []): wire.Spikes {
  if (check.list(`the ${line} spikes`, spikes).length > most) {
    throw new ResourceExhaustedError(
      `the frame has ${spikes.length} ${line} spikes, and the limit is ${most}`,
    );
  }
  const what = `a ${line} spike`;
  const columns = wire.Spikes.create();
  for (const spike of spikes) {
    check.fields(what, spike, "tick", "channel", "weight");
    const { tick, channel = 0, weight = 1 } = spike;
    columns.ticks.push(check.int32(`${what}'s tick`, tick));
    if (line === "sensor") columns.channels.push(check.int32(`${what}'s channel`, channel));
    else if (channel !== 0) check.refuse(`${what}'s channel`, "0", channel);
    if (line === "reward" || line === "punishment") {
      columns.weights.push(check.number(`${what}'s weight`, weight));
    } else if (weight !== 1) check.refuse(`${what}'s weight`, "1", weight);
  }
  return columns;
}

/** @param most The limit of spikes on one line. */
export function writeFrame(frame: BodyFrame, metrics: string[], most: number): wire.HostedFrame {
  const lines = ["sensors", "stimulation", "rewards", "punishments"];
  check.fields("the frame that start or step returns", frame, ...lines, "end", "metrics");
  check.only("a frame's metrics", "metric", frame.metrics ?? {}, metrics);
  const given = new Map(Object.entries(frame.metrics ?? {}));
  const values = given.size > 0 ? metrics.map((name) => given.get(name)) : [];
  return {
    sensors: writeLine("sensor", most, frame.sensors),
    stimulation: writeLine("stimulation", most, frame.stimulation),
    rewards: writeLine("reward", most, frame.rewards),
    punishments: writeLine("punishment", most, frame.punishments),
    end: numberOf("a frame's end", ENDS, frame.end ?? "none"),
    sums: values.map((value) => check.optional(check.number, "a metric's value", value) ?? 0),
    counts: values.map((value) => Number(value !== undefined)),
    shapes: [],
    state: new Uint8Array(),
  };
}

export function writeShape(shape: BodyShape): wire.Shape {
  check.fields("a shape", shape, ...Object.keys(wire.Shape.create()));
  const color = check.int32("a shape's color", shape.color ?? 0);
  if (color < 0) check.refuse("a shape's color", "0xRRGGBB", color);
  return {
    kind: numberOf("a shape's kind", SHAPE_KINDS, shape.kind),
    x: check.number("a shape's x", shape.x),
    y: check.number("a shape's y", shape.y),
    width: check.number("a shape's width", shape.width),
    height: check.number("a shape's height", shape.height),
    angle: check.number("a shape's angle", shape.angle ?? 0),
    color,
    targets: check
      .list("a shape's targets", shape.targets ?? [])
      .map((target) => check.text("a target", target)),
  };
}

/** About how large these frames are on the wire. */
export function bytesOf(frames: readonly wire.HostedFrame[]): number {
  let bytes = 0;
  for (const { sensors, stimulation, rewards, punishments, sums, shapes, state } of frames) {
    for (const line of [sensors, stimulation, rewards, punishments]) {
      bytes += SPIKE_BYTES * (line?.ticks.length ?? 0);
    }
    bytes += 16 * sums.length + state.length;
    for (const { targets } of shapes) bytes += 56 + targets.join("..").length;
  }
  return bytes;
}
