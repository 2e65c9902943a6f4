import dagre from "@dagrejs/dagre";
import type { XYPosition } from "@xyflow/react";
import type { Graph, Part } from "./graph";

export type Places = ReadonlyMap<string, XYPosition>;

/** Near enough to what the style sheet makes of them. */
export function sizeOf(kind: Part["kind"]) {
  if (kind === "delay") return { width: 96, height: 32 };
  return { width: 176, height: kind === "layer" || kind === "motor" ? 200 : 116 };
}

/** Left to right, in the direction of the spikes. */
export function layOut({ parts, wires }: Graph): Places {
  const plan = new dagre.graphlib.Graph<
    object,
    { width: number; height: number } & Partial<XYPosition>,
    object
  >();
  plan.setGraph({ rankdir: "LR", ranksep: 64, nodesep: 36 });
  for (const part of parts) plan.setNode(part.id, sizeOf(part.kind));
  for (const wire of wires) plan.setEdge(wire.from, wire.to, {});
  dagre.layout(plan);
  return new Map(
    parts.map(({ id }) => {
      const { x = 0, y = 0, width, height } = plan.node(id);
      return [id, { x: x - width / 2, y: y - height / 2 }];
    }),
  );
}

/** The nearest place at or below `wanted` where a new part covers no other. */
export function freePlace(
  graph: Graph,
  places: Places,
  kind: Part["kind"],
  wanted: XYPosition,
): XYPosition {
  const { width, height } = sizeOf(kind);
  const place = { ...wanted };
  const covers = (part: Part) => {
    const [other, size] = [places.get(part.id), sizeOf(part.kind)];
    const gap = 24;
    return (
      other &&
      place.x < other.x + size.width + gap &&
      other.x < place.x + width + gap &&
      place.y < other.y + size.height + gap &&
      other.y < place.y + height + gap
    );
  };
  while (graph.parts.some(covers)) place.y += 16;
  return place;
}
