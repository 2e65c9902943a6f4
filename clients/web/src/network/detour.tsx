import { BaseEdge, type Edge, type EdgeProps } from "@xyflow/react";
import { partOf, type Graph, type Wire } from "./graph";
import { sizeOf, type Places } from "./layout";

/** A level stretch below some parts. */
export type Detour = Record<"left" | "right" | "y", number>;

/** How a wire passes the parts between its ends. Behind one, it would seem to start there. */
export function detourOf(graph: Graph, places: Places, wire: Wire): Detour | undefined {
  const boxOf = (id: string) => {
    const { x, y } = places.get(id) ?? { x: 0, y: 0 };
    const { width, height } = sizeOf(partOf(graph, id)?.kind ?? "layer");
    return { left: x, right: x + width, top: y, bottom: y + height };
  };
  const [from, to] = [boxOf(wire.from), boxOf(wire.to)];
  // An output is at the top of its part, and the inputs are at the bottom.
  const heights = [from.top + 15, Math.max(to.top + 15, to.bottom - 80), to.bottom - 15];
  const obstacles = graph.parts
    .map(({ id }) => boxOf(id))
    .filter(({ left, right }) => left > from.right && right < to.left)
    .filter(({ top, bottom }) => top < Math.max(...heights) && bottom > Math.min(...heights));
  if (obstacles.length === 0) return undefined;
  return {
    left: Math.min(...obstacles.map(({ left }) => left)),
    right: Math.max(...obstacles.map(({ right }) => right)),
    y: Math.max(...obstacles.map(({ bottom }) => bottom)) + 16,
  };
}

export function DetourEdge(props: EdgeProps<Edge<Detour>>) {
  const { sourceX, sourceY, targetX, targetY, label, data } = props;
  const { left = sourceX, right = targetX, y = sourceY } = data ?? {};
  const bend = (x0: number, y0: number, x1: number, y1: number) =>
    `C ${(x0 + x1) / 2} ${y0} ${(x0 + x1) / 2} ${y1} ${x1} ${y1}`;
  const path = `M ${sourceX} ${sourceY} ${bend(sourceX, sourceY, left, y)} H ${right} ${bend(right, y, targetX, targetY)}`;
  return <BaseEdge path={path} label={label} labelX={(left + right) / 2} labelY={y} />;
}
