import { Shape_Kind, type Shape } from "../protocol";
import { Canvas, type Paint } from "./canvas";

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

interface Props {
  shapes: Shape[];
  kind: string;
  /** Earlier pictures, oldest first. What has moved since leaves a fading trail. */
  trail?: Shape[][];
}

/** Any body, from its shapes. The first is the outline, which sets the scale. */
export function BodyPicture({ shapes, kind, trail = [] }: Props) {
  const outline = shapes[0];
  if (!outline) return <p className="empty">This body draws no picture.</p>;
  const paint: Paint = (pen, width, height) => {
    const scale = Math.min(width / Math.abs(outline.width), height / Math.abs(outline.height));
    if (!Number.isFinite(scale)) return;
    pen.translate(width / 2, height / 2);
    pen.scale(scale, -scale);
    pen.translate(-outline.x, -outline.y);
    trace(pen, outline, (8 * devicePixelRatio) / scale);
    pen.clip();
    const fill = (shape: Shape, alpha: number) => {
      trace(pen, shape);
      pen.globalAlpha = alpha;
      pen.fillStyle = `#${(shape.color & 0xffffff).toString(16).padStart(6, "0")}`;
      pen.fill();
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
      fill(shape, 1);
    });
  };
  return <Canvas className="canvas picture" paint={paint} label={`The body ${kind}`} />;
}
