import { useRef, useState } from "react";
import { cellAt } from "../plots/canvas";
import { COLUMNS, pixelAt, ROWS } from "./pixels";

/** The pixels in reading order. */
const CELLS = Array.from({ length: ROWS * COLUMNS }, (_, i) => {
  const [x, y] = [i % COLUMNS, ROWS - 1 - Math.floor(i / COLUMNS)];
  return { x, y, pixel: pixelAt(x, y) };
});

const MOVES = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);

/** A canvas that is only looked at. `classOf` says how each pixel is lit. */
export function Picture({ label, classOf }: { label: string; classOf: (pixel: number) => string }) {
  return (
    <span className="pad" role="img" aria-label={label}>
      {CELLS.map(({ pixel }) => (
        <span key={pixel} data-pixel={pixel} className={classOf(pixel)} />
      ))}
    </span>
  );
}

interface Props {
  label: string;
  /** In pen order. */
  pixels: number[];
  /** Shown faintly, to trace. */
  guide?: number[];
  onChange: (update: (pixels: number[]) => number[]) => void;
}

/** A canvas to draw on. A stroke that starts on ink erases. */
export function Pad({ label, pixels, guide = [], onChange }: Props) {
  const [cursor, setCursor] = useState({ x: 0, y: ROWS - 1 });
  const stroke = useRef<{ x: number; y: number; ink: boolean }>(undefined);
  const set = (pixel: number, ink: boolean) =>
    onChange((old) =>
      !ink ? old.filter((other) => other !== pixel) : old.includes(pixel) ? old : [...old, pixel],
    );
  const placeOf = (event: React.PointerEvent) => {
    const { column, row } = cellAt(event, COLUMNS, ROWS);
    return { x: column, y: ROWS - 1 - row };
  };
  return (
    <div
      className="pad drawable"
      role="group"
      aria-label={label}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        const { x, y } = placeOf(event);
        event.currentTarget.setPointerCapture(event.pointerId);
        stroke.current = { x, y, ink: !pixels.includes(pixelAt(x, y)) };
        set(pixelAt(x, y), stroke.current.ink);
      }}
      onPointerMove={(event) => {
        if (!stroke.current) return;
        const [from, to] = [stroke.current, placeOf(event)];
        // A quick pointer skips pixels.
        const steps = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
        for (let step = 1; step <= steps; ++step) {
          const along = (a: number, b: number) => Math.round(a + ((b - a) * step) / steps);
          set(pixelAt(along(from.x, to.x), along(from.y, to.y)), from.ink);
        }
        stroke.current = { ...from, ...to };
      }}
      onLostPointerCapture={() => (stroke.current = undefined)}
      onKeyDown={(event) => {
        const [dx, dy] = MOVES.get(event.key) ?? [];
        if (dx === undefined || dy === undefined) return;
        event.preventDefault();
        const index = CELLS.findIndex(({ x, y }) => x === cursor.x + dx && y === cursor.y + dy);
        const cell = CELLS[index];
        if (!cell) return;
        event.currentTarget.querySelectorAll("button")[index]?.focus();
        if (event.shiftKey) set(cell.pixel, true);
      }}
    >
      {CELLS.map(({ x, y, pixel }) => {
        const order = pixels.indexOf(pixel);
        return (
          <button
            key={pixel}
            className={order >= 0 ? "ink" : guide.includes(pixel) ? "guide" : ""}
            aria-label={`${x}, ${y}`}
            aria-pressed={order >= 0}
            tabIndex={x === cursor.x && y === cursor.y ? 0 : -1}
            onFocus={() => setCursor({ x, y })}
            // A pointer has drawn by now; this is for the keyboard.
            onClick={(event) => event.detail === 0 && set(pixel, order < 0)}
            data-order={order >= 0 ? order + 1 : undefined}
          />
        );
      })}
    </div>
  );
}
