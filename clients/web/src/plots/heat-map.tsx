import { useCallback, useState } from "react";
import { Canvas, cellAt, type Paint } from "./canvas";

interface Props {
  label: string;
  columns: number;
  rows: number;
  /** As [column][row]. */
  values: number[];
  nameOf: (column: number, row: number) => string;
  /** Named runs of columns, to write below. */
  runs: { name: string; size: number }[];
}

const channelsOf = (hex: string) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** Values around zero, on a scale that the largest sets. */
export function HeatMap({ label, columns, rows, values, nameOf, runs }: Props) {
  const [pointed, setPointed] = useState<{ column: number; row: number }>();
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const paint = useCallback<Paint>(
    (pen, width, height, colors) => {
      if (columns === 0 || rows === 0) return;
      const [zero, above, below] = [
        channelsOf(colors.well),
        channelsOf(colors.actuator),
        channelsOf(colors.sensor),
      ];
      const image = new ImageData(columns, rows);
      values.forEach((value, index) => {
        const share = largest > 0 ? (Math.abs(value) / largest) ** 0.75 : 0;
        const pixel = 4 * ((index % rows) * columns + Math.floor(index / rows));
        const full = value > 0 ? above : below;
        zero.forEach((from, c) => (image.data[pixel + c] = from + share * ((full[c] ?? 0) - from)));
        image.data[pixel + 3] = 255;
      });
      const small = new OffscreenCanvas(columns, rows);
      small.getContext("2d")?.putImageData(image, 0, 0);
      pen.imageSmoothingEnabled = columns > width || rows > height;
      pen.drawImage(small, 0, 0, width, height);
    },
    [columns, rows, values, largest],
  );
  const value = pointed && values[pointed.column * rows + pointed.row];
  return (
    <figure className="heat-map">
      <Canvas
        paint={paint}
        label={label}
        onPointerMove={(event) => setPointed(cellAt(event, columns, rows))}
        onPointerLeave={() => setPointed(undefined)}
      />
      <div className="runs">
        {runs.map(({ name, size }, index) => (
          <span key={index} style={{ flexGrow: size }} title={name}>
            {name}
          </span>
        ))}
      </div>
      <figcaption>
        {pointed && value !== undefined ? (
          `${nameOf(pointed.column, pointed.row)}: ${value.toPrecision(3)}`
        ) : (
          <>
            −{largest.toPrecision(2)} <i /> +{largest.toPrecision(2)}
          </>
        )}
      </figcaption>
    </figure>
  );
}
