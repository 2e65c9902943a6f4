import { Handle, Position, type Node, type NodeProps } from "@xyflow/react";
import { Brain, Eye, Layers, Radio, Timer } from "lucide-react";
import { createContext, useContext } from "react";
import { Canvas } from "../plots/canvas";
import { paintSpikes, type Strip } from "../plots/spikes";
import { nameOf, type Part } from "./graph";

export const ICONS = { sensors: Eye, component: Radio, layer: Layers, motor: Brain, delay: Timer };

/** The ticks that a node's own raster shows. */
export const NODE_WINDOW = 300;

/** The latest spikes, by the name of their part. */
export const Activity = createContext<ReadonlyMap<string, Strip>>(new Map());

export type PartNodeType = Node<{
  part: Part;
  caption: string;
  /** What to say in place of the spikes of a part that has none. */
  note?: string;
  pins: { input: string; closed: string | undefined }[];
  troubled: boolean;
}>;

function Spikes({ name, note = "not running yet" }: { name: string; note?: string }) {
  const strip = useContext(Activity).get(name);
  if (!strip) return <div className="canvas">{note}</div>;
  return <Canvas paint={paintSpikes(strip, NODE_WINDOW)} label={`Spikes of ${name}`} />;
}

export function PartNode(props: NodeProps<PartNodeType>) {
  const { data, sourcePosition = Position.Right, targetPosition = Position.Left } = props;
  const { part, caption, note, pins, troubled } = data;
  const Icon = ICONS[part.kind];
  const name = nameOf(part);
  const small = part.kind === "delay";
  return (
    <div className={`part ${part.kind} ${troubled ? "troubled" : ""}`} data-part={name}>
      <header>
        {small && (
          <Handle type="target" id="sensory" position={targetPosition} className="sensory" />
        )}
        <Icon />
        <b>{name}</b>
        <Handle type="source" id="out" position={sourcePosition} className="out" />
      </header>
      {!small && (
        <>
          <p>{caption}</p>
          <Spikes name={name} note={note} />
          {pins.map(({ input, closed }) => (
            <div key={input} className={`pin ${closed ? "closed" : ""}`} title={closed}>
              <Handle type="target" id={input} position={targetPosition} className={input} />
              {input}
            </div>
          ))}
        </>
      )}
    </div>
  );
}
