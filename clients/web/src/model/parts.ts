// The parts of a body's picture that can be broken. A shape names them in its `targets`.
import { SettingSpec_Type, type BodyDescription, type Shape } from "../protocol";
import { mayOverlap } from "./targets";

/** The share of its usual value at which a setting is suggested. */
const LEFT_SHARE = 0.3;

function distanceTo(shape: Shape, x: number, y: number) {
  const [dx, dy] = [x - shape.x, y - shape.y];
  const [cos, sin] = [Math.cos(shape.angle), Math.sin(shape.angle)];
  return Math.hypot(
    Math.max(0, Math.abs(dx * cos + dy * sin) - shape.width / 2),
    Math.max(0, Math.abs(dy * cos - dx * sin) - shape.height / 2),
  );
}

/**
 * The part at a point of the picture. A thin part that moves is hard to hit, so one within `reach`
 * wins against a large one, such as the ground.
 */
export function partAt(shapes: Shape[], x: number, y: number, reach: number): Shape | undefined {
  const near = shapes
    .filter(({ targets }) => targets.length > 0)
    .map((shape) => ({ shape, distance: distanceTo(shape, x, y) }))
    .filter(({ distance }) => distance <= reach);
  const isLarge = ({ shape }: { shape: Shape }) => Math.min(shape.width, shape.height) > 6 * reach;
  return near
    .toReversed()
    .toSorted((a, b) => Number(isLarge(a)) - Number(isLarge(b)) || a.distance - b.distance)[0]
    ?.shape;
}

/** Whether a target singles out this shape's part. A whole line, such as `sensor`, does not. */
export function shows(shape: Shape, target: string) {
  return target.includes("/") && shape.targets.some((own) => mayOverlap(own, target));
}

/** The live setting that a target names, if it names one. */
export function settingOf(body: BodyDescription, target: string) {
  return body.specs.find(({ name, live }) => live && `body/${name}` === target);
}

/** A value that does the body some harm: a flag's opposite, or else much less, or else more. */
export function harmfulValue(body: BodyDescription, target: string): string {
  const spec = settingOf(body, target);
  if (!spec) return "";
  const made = body.settings[spec.name] ?? spec.defaultValue;
  if (spec.type === SettingSpec_Type.FLAG) return String(made !== "true");
  const usual = Number(made);
  const less = Math.max(spec.min, LEFT_SHARE * usual);
  const value = less < usual ? less : (usual + spec.max) / 2;
  const shown = spec.type === SettingSpec_Type.INTEGER ? Math.floor(value) : +value.toPrecision(2);
  return String(Math.min(Math.max(shown, spec.min), spec.max));
}
