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

/** Any body, from its shapes. The first is the outline, which sets the scale. */
export function BodyPicture({ shapes, kind }: { shapes: Shape[]; kind: string }) {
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
    for (const shape of shapes) {
      trace(pen, shape);
      pen.fillStyle = `#${(shape.color & 0xffffff).toString(16).padStart(6, "0")}`;
      pen.fill();
    }
  };
  return <Canvas className="canvas picture" paint={paint} label={`The body ${kind}`} />;
}
