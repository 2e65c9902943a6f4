import { useEffect, useLayoutEffect, useRef, useState, type ComponentProps } from "react";
import { useStore } from "../ui/store";
import { theme, type Theme } from "../ui/theme";

/** Follows the size of an element, in CSS pixels. */
export function useSize<T extends Element>() {
  const ref = useRef<T>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      if (entry) setSize({ width: entry.contentRect.width, height: entry.contentRect.height });
    });
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);
  return [ref, size] as const;
}

/** Width and height are in device pixels. */
export type Paint = (
  pen: CanvasRenderingContext2D,
  width: number,
  height: number,
  colors: Theme,
) => void;

/** A picture that fills its box, and is painted anew whenever `paint` is another function. */
export function Canvas({
  paint,
  label,
  ...rest
}: { paint: Paint; label: string } & ComponentProps<"div">) {
  const [box, size] = useSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const colors = useStore(theme);
  const width = Math.round(size.width * devicePixelRatio);
  const height = Math.round(size.height * devicePixelRatio);
  useLayoutEffect(() => {
    const pen = canvas.current?.getContext("2d");
    if (!pen || width === 0 || height === 0) return;
    pen.clearRect(0, 0, width, height);
    pen.save();
    paint(pen, width, height, colors);
    pen.restore();
  }, [paint, width, height, colors]);
  return (
    <div ref={box} className="canvas" {...rest}>
      <canvas ref={canvas} width={width} height={height} role="img" aria-label={label} />
    </div>
  );
}

/** Which of `columns` × `rows` equal cells of its element a pointer is over, from the top left. */
export function cellAt(event: React.MouseEvent, columns: number, rows: number) {
  const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
  const cell = (share: number, cells: number) =>
    Math.min(cells - 1, Math.max(0, Math.floor(share * cells)));
  return {
    column: cell((event.clientX - left) / width, columns),
    row: cell((event.clientY - top) / height, rows),
  };
}
