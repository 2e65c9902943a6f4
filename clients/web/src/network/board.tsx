import {
  Background,
  Controls,
  Position,
  ReactFlow,
  useReactFlow,
  type Edge,
  type EdgeChange,
  type NodeChange,
  type XYPosition,
} from "@xyflow/react";
import { useMemo, useState } from "react";
import { channelCount } from "../model/ports";
import type { AgentDescription, BodyDescription } from "../protocol";
import { plural } from "../ui/format";
import { useStore } from "../ui/store";
import { theme } from "../ui/theme";
import { DetourEdge, detourOf } from "./detour";
import {
  loopsOf,
  nameOf,
  partOf,
  without,
  withWire,
  type Graph,
  type Part,
  type Wire,
} from "./graph";
import { PartNode, type PartNodeType } from "./part-node";
import type { Draft } from "./use-draft";

export const NODE_TYPES = { part: PartNode };
export const EDGE_TYPES = { detour: DetourEdge };
export const FIT = { padding: 0.12, maxZoom: 1.15 };
/** The type under which the palette drags a template's label. */
export const DRAGGED = "application/x-spikeloop-part";

export function wireName(graph: Graph, { from, to, settings }: Wire): string {
  const [source, target] = [from, to].map((id) => partOf(graph, id));
  return `${source ? nameOf(source) : from} → ${target ? nameOf(target) : to} (${settings.input})`;
}

interface Props {
  draft: Draft;
  description: AgentDescription;
  body: BodyDescription;
  selected: string | undefined;
  onSelect: (update: (id: string | undefined) => string | undefined) => void;
  onDrop: (label: string, centre: XYPosition) => void;
  onRefusal: (reason: string) => void;
}

/** The graph, to be dragged and wired. */
export function Board({ draft, description, body, selected, onSelect, onDrop, onRefusal }: Props) {
  const { graph, places, wiring, problems } = draft;
  const flow = useReactFlow();
  const { dark } = useStore(theme);
  const [sizes, setSizes] = useState(new Map<string, PartNodeType["measured"]>());

  const loops = useMemo(() => loopsOf(graph), [graph]);
  const nodes = useMemo(() => {
    const captionOf = (part: Part) => {
      const { neurons = description.settings.neurons, channels, kind } = part.settings;
      if (part.kind === "sensors")
        return `${plural(channelCount(body.sensors), "channel")} · ${body.kind}`;
      if (part.kind === "component") return `${channels ?? ""} × ${kind ?? ""}`;
      return `${neurons ?? ""} × ${wiring.ruleOf(part) ?? ""}`;
    };
    return graph.parts.map((part): PartNodeType => ({
      id: part.id,
      type: "part",
      position: places.get(part.id) ?? { x: 0, y: 0 },
      sourcePosition: loops.has(part.id) ? Position.Left : Position.Right,
      targetPosition: loops.has(part.id) ? Position.Right : Position.Left,
      measured: sizes.get(part.id),
      selected: part.id === selected,
      deletable: part.kind !== "sensors" && part.kind !== "motor",
      ariaLabel: nameOf(part),
      data: {
        part,
        caption: captionOf(part),
        pins: wiring.inputsOf(part).map((input) => ({ input, closed: wiring.closed(part, input) })),
        troubled: problems.some(({ id }) => id === part.id),
      },
    }));
  }, [graph, loops, places, sizes, selected, wiring, problems, description, body]);

  const edges = useMemo(
    () =>
      graph.wires.map((wire): Edge => {
        const { input, channels, pattern } = wire.settings;
        const detour = detourOf(graph, places, wire);
        const looping = loops.has(wire.from) || loops.has(wire.to);
        return {
          id: wire.id,
          type: looping ? "smoothstep" : detour ? "detour" : "default",
          data: detour,
          source: wire.from,
          sourceHandle: "out",
          target: wire.to,
          targetHandle: input,
          className: input,
          selected: wire.id === selected,
          label: [channels, pattern !== "all_to_all" && pattern].filter(Boolean).join(" · "),
          ariaLabel: wireName(graph, wire),
        };
      }),
    [graph, loops, places, selected],
  );

  const follow = (changes: (NodeChange | EdgeChange)[]) => {
    for (const change of changes) {
      if (change.type === "select") {
        onSelect((id) => (change.selected ? change.id : id === change.id ? undefined : id));
      } else if (change.type === "position" && change.position) {
        draft.move(change.id, change.position);
      } else if (change.type === "dimensions") {
        setSizes((old) => new Map([...old, [change.id, change.dimensions]]));
      }
    }
  };

  return (
    <div className="board">
      <ReactFlow
        nodes={nodes}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        colorMode={dark ? "dark" : "light"}
        fitView
        fitViewOptions={FIT}
        minZoom={0.2}
        connectionRadius={14}
        deleteKeyCode={["Delete", "Backspace"]}
        selectionKeyCode={null}
        multiSelectionKeyCode={null}
        onNodesChange={follow}
        onEdgesChange={follow}
        onDelete={(gone) =>
          draft.change(
            without(
              graph,
              [...gone.nodes, ...gone.edges].map(({ id }) => id),
            ),
          )
        }
        isValidConnection={({ source, target, targetHandle }) =>
          !wiring.refusal(source, target, targetHandle ?? "")
        }
        onConnectStart={() => onRefusal("")}
        onConnect={({ source, target, targetHandle }) =>
          draft.change(withWire(graph, source, target, targetHandle ?? ""))
        }
        onConnectEnd={(_, { isValid, fromHandle, toHandle }) => {
          if (isValid || !fromHandle || !toHandle) return;
          if (fromHandle.nodeId === toHandle.nodeId && fromHandle.id === toHandle.id) return;
          const [source, target] =
            fromHandle.type === "source" ? [fromHandle, toHandle] : [toHandle, fromHandle];
          onRefusal(
            source.type === target.type
              ? "A wire goes from an output to an input."
              : (wiring.refusal(source.nodeId, target.nodeId, target.id ?? "") ?? ""),
          );
        }}
        onDragOver={(event) => {
          if (event.dataTransfer.types.includes(DRAGGED)) event.preventDefault();
        }}
        onDrop={(event) => {
          event.preventDefault();
          onDrop(
            event.dataTransfer.getData(DRAGGED),
            flow.screenToFlowPosition({ x: event.clientX, y: event.clientY }),
          );
        }}
      >
        <Background gap={20} size={1.6} />
        <Controls showInteractive={false} fitViewOptions={FIT} />
      </ReactFlow>
    </div>
  );
}
