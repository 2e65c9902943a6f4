import { useState, type MouseEvent } from "react";
import { partAt, shows } from "../model/parts";
import { Shape_Kind, type Shape } from "../protocol";
import { Canvas, type Paint } from "./canvas";

/** How far a click may miss a part, in CSS pixels. */
const CLICK_REACH = 12;
/** The pictures have light backgrounds in both themes, so these do not follow the theme. */
const [FAULT_COLOR, SUSPECT_COLOR] = ["#d6402b", "#ffc21a"];

function trace(pen: CanvasRenderingContext2D, shape: Shape, radius = 0) {
  const [width, height] = [Math.abs(shape.width), Math.abs(shape.height)];
  pen.save();
  pen.translate(shape.x, shape.y);
  pen.rotate(shape.angle);
  pen.beginPath();
  if (shape.kind === Shape_Kind.ELLIPSE)
    pen.ellipse(0, 0, width / 2, height / 2, 0, 0, 2 * Math.PI);
  else pen.roundRect(-width / 2, -height / 2, width, height, radius);
  pen.restore();
}

const scaleOf = (outline: Shape, width: number, height: number) =>
  Math.min(width / Math.abs(outline.width), height / Math.abs(outline.height));

interface Props {
  shapes: Shape[];
  kind: string;
  /** Earlier pictures, oldest first. What has moved since leaves a fading trail. */
  trail?: Shape[][];
  /** The targets of the faults in force, whose parts get a red edge. */
  faulty?: string[];
  /** The targets that the agent has named, whose parts glow. */
  suspected?: string[];
  /** Gets the targets of a part that is clicked. */
  onPart?: (targets: string[]) => void;
}

/** Any body, from its shapes. The first is the outline, which sets the scale and the view. */
export function BodyPicture({ shapes, kind, faulty = [], suspected = [], ...props }: Props) {
  const [overPart, setOverPart] = useState(false);
  const outline = shapes[0];
  if (!outline) return <p className="empty">This body draws no picture.</p>;
  // If the view follows the body, everything has moved, and trails would only blur it.
  const still = ([then]: Shape[]) => then?.x === outline.x && then.y === outline.y;
  const trail = props.trail?.every(still) ? props.trail : [];

  const paint: Paint = (pen, width, height) => {
    const scale = scaleOf(outline, width, height);
    if (!Number.isFinite(scale)) return;
    const pixel = devicePixelRatio / scale;
    pen.translate(width / 2, height / 2);
    pen.scale(scale, -scale);
    pen.translate(-outline.x, -outline.y);
    trace(pen, outline, 8 * pixel);
    pen.clip();
    const fill = (shape: Shape, alpha: number) => {
      trace(pen, shape);
      pen.globalAlpha = alpha;
      pen.fillStyle = `#${(shape.color & 0xffffff).toString(16).padStart(6, "0")}`;
      pen.fill();
    };
    const edge = (shape: Shape, targets: string[], color: string, pixels: number) => {
      if (!targets.some((target) => shows(shape, target))) return;
      trace(pen, shape);
      [pen.globalAlpha, pen.strokeStyle, pen.lineWidth] = [1, color, pixels * pixel];
      pen.lineJoin = "round";
      pen.stroke();
    };
    shapes.forEach((shape, index) => {
      trail.forEach((picture, age) => {
        const [then, next] = [picture[index], (trail[age + 1] ?? shapes)[index]];
        if (!then || !next || picture.length !== shapes.length) return;
        if (then.x === next.x && then.y === next.y) return;
        const size = 0.3 * Math.max(then.width, then.height);
        const dot = { ...then, kind: Shape_Kind.ELLIPSE, width: size, height: size };
        fill(dot, (0.7 * (age + 1)) / trail.length);
      });
      // The shapes of one part follow each other. Their edges go below them all, and so join up.
      const part = shape.targets.join();
      const isFirst = part !== "" && part !== shapes[index - 1]?.targets.join();
      if (isFirst) {
        const end = shapes.findIndex((next, at) => at > index && next.targets.join() !== part);
        const whole = shapes.slice(index, end < 0 ? undefined : end);
        for (const each of whole) edge(each, suspected, SUSPECT_COLOR, 10);
        for (const each of whole) edge(each, faulty, FAULT_COLOR, 3);
      }
      fill(shape, 1);
    });
  };

  const partUnder = ({ currentTarget, clientX, clientY }: MouseEvent) => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const scale = scaleOf(outline, width, height);
    const x = (clientX - left - width / 2) / scale;
    const y = (top + height / 2 - clientY) / scale;
    if (Math.abs(x) > outline.width / 2 || Math.abs(y) > outline.height / 2) return undefined;
    return props.onPart && partAt(shapes, outline.x + x, outline.y + y, CLICK_REACH / scale);
  };
  return (
    <Canvas
      className="canvas picture"
      paint={paint}
      label={`The body ${kind}`}
      style={overPart ? { cursor: "pointer" } : undefined}
      onPointerMove={(event) => setOverPart(partUnder(event) !== undefined)}
      onClick={(event) => {
        const part = partUnder(event);
        if (part) props.onPart?.(part.targets);
      }}
    />
  );
}
