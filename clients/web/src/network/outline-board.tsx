import { Background, Controls, ReactFlow, ReactFlowProvider, type Edge } from "@xyflow/react";
import { memo } from "react";
import { channelCount } from "../model/ports";
import type { NetworkOutline, OutlineNode } from "../protocol";
import { plural } from "../ui/format";
import { useStore } from "../ui/store";
import { theme } from "../ui/theme";
import { EDGE_TYPES, FIT, NODE_TYPES } from "./board";
import { detourOf } from "./detour";
import type { Graph, Part, Wire } from "./graph";
import { layOut } from "./layout";
import type { PartNodeType } from "./part-node";

function partFor({ name, hasPotential }: OutlineNode): Part {
  const inner = hasPotential ? "layer" : "component";
  const kind = name === "sensors" || name === "motor" ? name : inner;
  return { id: name, kind, settings: { name } };
}

/** Links with the same ends share a wire. */
function wiresOf({ nodes, links }: NetworkOutline): Wire[] {
  const exists = (name: string) => nodes.some((node) => node.name === name);
  const wires = links.map(({ source, target }) => ({
    id: `${source} → ${target}`,
    from: source,
    to: target,
    settings: { input: "sensory" },
  }));
  return [...new Map(wires.map((wire) => [wire.id, wire])).values()].filter(
    ({ from, to }) => exists(from) && exists(to),
  );
}

/** The picture of a network that a rule runs itself. It can be panned and zoomed, but not changed. */
export const OutlineBoard = memo(function OutlineBoard({ outline }: { outline: NetworkOutline }) {
  const { dark } = useStore(theme);
  const graph: Graph = { parts: outline.nodes.map(partFor), wires: wiresOf(outline) };
  const places = layOut(graph);
  const nodes = outline.nodes.map((node): PartNodeType => {
    const { name, summary, ports, hasPotential } = node;
    const fed = graph.wires.some(({ to }) => to === name);
    return {
      id: name,
      type: "part",
      position: places.get(name) ?? { x: 0, y: 0 },
      ariaLabel: `${name}: ${summary}`,
      data: {
        part: partFor(node),
        caption: plural(channelCount(ports), hasPotential ? "neuron" : fed ? "cell" : "channel"),
        note: summary,
        pins: fed ? [{ input: "sensory", closed: undefined }] : [],
        troubled: false,
      },
    };
  });
  const edges = graph.wires.map((wire): Edge => {
    const detour = detourOf(graph, places, wire);
    return {
      id: wire.id,
      type: detour ? "detour" : "default",
      data: detour,
      source: wire.from,
      target: wire.to,
      className: "sensory",
      ariaLabel: wire.id,
    };
  });
  return (
    <div className="board">
      <ReactFlowProvider key={JSON.stringify(outline)}>
        <ReactFlow
          defaultNodes={nodes}
          defaultEdges={edges}
          nodeTypes={NODE_TYPES}
          edgeTypes={EDGE_TYPES}
          colorMode={dark ? "dark" : "light"}
          fitView
          fitViewOptions={FIT}
          minZoom={0.2}
          nodesDraggable={false}
          nodesConnectable={false}
          nodesFocusable={false}
          edgesFocusable={false}
          elementsSelectable={false}
          deleteKeyCode={null}
        >
          <Background gap={20} size={1.6} />
          <Controls showInteractive={false} fitViewOptions={FIT} />
        </ReactFlow>
      </ReactFlowProvider>
    </div>
  );
});
