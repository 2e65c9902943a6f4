import dagre from "@dagrejs/dagre";
import type { XYPosition } from "@xyflow/react";
import { loopsOf, type Graph, type Part } from "./graph";

export type Places = ReadonlyMap<string, XYPosition>;

/** Near enough to what the style sheet makes of them. */
export function sizeOf(kind: Part["kind"]) {
  if (kind === "delay") return { width: 96, height: 32 };
  return { width: 176, height: kind === "layer" || kind === "motor" ? 200 : 116 };
}

/** Left to right, in the direction of the spikes. Delays that lead back lie above the rest. */
export function layOut(graph: Graph): Places {
  const loops = loopsOf(graph);
  const parts = graph.parts.filter(({ id }) => !loops.has(id));
  const wires = graph.wires.filter(({ from, to }) => !loops.has(from) && !loops.has(to));
  const plan = new dagre.graphlib.Graph<
    object,
    { width: number; height: number } & Partial<XYPosition>,
    object
  >();
  // Between just the sensors and `motor`, there is room for a first layer.
  plan.setGraph({ rankdir: "LR", ranksep: parts.length > 2 ? 72 : 320, nodesep: 36 });
  for (const part of parts) plan.setNode(part.id, sizeOf(part.kind));
  for (const wire of wires) plan.setEdge(wire.from, wire.to, {});
  dagre.layout(plan);
  const places = new Map(
    parts.map(({ id }) => {
      const { x = 0, y = 0, width, height } = plan.node(id);
      return [id, { x: x - width / 2, y: y - height / 2 }];
    }),
  );
  [...loops].forEach(([id, { from, to }], index) => {
    const [right = 0, left = 0] = [places.get(from)?.x, places.get(to)?.x];
    places.set(id, { x: (left + right) / 2 + 40, y: -56 - 44 * index });
  });
  return places;
}

/** The nearest place to `wanted` where a new part covers no other. Boards are wider than tall. */
export function freePlace(
  graph: Graph,
  places: Places,
  kind: Part["kind"],
  wanted: XYPosition,
): XYPosition {
  const { width, height } = sizeOf(kind);
  const gap = 28;
  const covers = ({ x, y }: XYPosition, part: Part) => {
    const [other, size] = [places.get(part.id), sizeOf(part.kind)];
    return (
      other &&
      x < other.x + size.width + gap &&
      other.x < x + width + gap &&
      y < other.y + size.height + gap &&
      other.y < y + height + gap
    );
  };
  for (let turn = 0; ; turn += 0.3) {
    const place = {
      x: wanted.x - 8 * turn * Math.sin(turn),
      y: wanted.y + 4 * turn * Math.cos(turn),
    };
    if (!graph.parts.some((part) => covers(place, part))) return place;
  }
}
