// The network as the editor shows it. Unlike the agent's settings it may be half wired, and a link
// with a delay is two wires with a delay element between them.
import { groupOf, itemsOf, type Settings } from "../model/agent";
import type { AgentDescription } from "../protocol";

export interface Part {
  id: string;
  kind: "sensors" | "component" | "layer" | "motor" | "delay";
  /** An item of the agent's lists. For `motor`, only what differs from the agent's top level. */
  settings: Settings;
}

export interface Wire {
  id: string;
  from: string;
  to: string;
  /** A link's settings but for its ends and delay. */
  settings: Settings & { input: string };
}

export interface Graph {
  parts: Part[];
  wires: Wire[];
}

export const RUNNING_ORDER: Part["kind"][] = ["sensors", "component", "layer", "motor"];

export function nameOf(part: Part): string {
  if (part.kind === "delay") return `delay ${part.settings.delay ?? ""}`;
  return part.kind === "sensors" || part.kind === "motor" ? part.kind : (part.settings.name ?? "");
}

export const partOf = (graph: Graph, id: string) => graph.parts.find((part) => part.id === id);

/** The part whose spikes leave `id`: for a delay element, the one that feeds it. */
export function sourceOf(graph: Graph, id: string): Part | undefined {
  const part = partOf(graph, id);
  if (part?.kind !== "delay") return part;
  const feed = graph.wires.find((wire) => wire.to === id);
  return feed && partOf(graph, feed.from);
}

/** The id that a part will have once the agent has taken the graph. */
export function lastingId(graph: Graph, part: Part): string {
  const source = sourceOf(graph, part.id) ?? part;
  return part.kind === "delay" ? `${nameOf(source)}+${Number(part.settings.delay)}` : nameOf(part);
}

let serial = 0;
/** No name has this character. */
export const freshId = () => `#${++serial}`;

export function graphOf(description: AgentDescription): Graph {
  const listed = (list: string, kind: Part["kind"]) =>
    itemsOf(description, list).map((settings) => ({ id: settings.name ?? "", kind, settings }));
  const parts: Part[] = [
    { id: "sensors", kind: "sensors", settings: {} },
    ...listed("components", "component"),
    ...listed("layers", "layer"),
    { id: "motor", kind: "motor", settings: {} },
  ];
  const wires: Wire[] = [];
  itemsOf(description, "links").forEach(({ from = "", to = "", delay = "0", ...rest }, index) => {
    const source = Number(delay) > 0 ? `${from}+${Number(delay)}` : from;
    if (source !== from && !parts.some((part) => part.id === source)) {
      parts.push({ id: source, kind: "delay", settings: { delay } });
      wires.push({ id: `>${source}`, from, to: source, settings: { input: "sensory" } });
    }
    wires.push({ id: `>${index}`, from: source, to, settings: { input: "sensory", ...rest } });
  });
  return { parts, wires };
}

/** The parts of one kind, each after those that feed it without a delay. */
function inRunningOrder(graph: Graph, kind: Part["kind"]): Part[] {
  const seen = new Set<Part>();
  const order: Part[] = [];
  const place = (part: Part | undefined) => {
    if (part?.kind !== kind || seen.has(part)) return;
    seen.add(part);
    for (const wire of graph.wires) if (wire.to === part.id) place(partOf(graph, wire.from));
    order.push(part);
  };
  graph.parts.forEach(place);
  return order;
}

/** The delay elements that lead back to the same or an earlier part, each with those two ends. */
export function loopsOf(graph: Graph): Map<string, { from: string; to: string }> {
  const order = RUNNING_ORDER.flatMap((kind) => inRunningOrder(graph, kind).map(({ id }) => id));
  const loops = new Map<string, { from: string; to: string }>();
  for (const wire of graph.wires) {
    const from = sourceOf(graph, wire.from)?.id;
    if (from === undefined || from === wire.from) continue;
    if (order.indexOf(wire.to) <= order.indexOf(from)) loops.set(wire.from, { from, to: wire.to });
  }
  return loops;
}

/** The settings of an EditAgent that makes the agent's network this graph. */
export function editOf(graph: Graph): Settings {
  const list = (kind: Part["kind"]) =>
    JSON.stringify(inRunningOrder(graph, kind).map((part) => part.settings));
  const links = graph.wires.flatMap((wire) => {
    const [from, to] = [sourceOf(graph, wire.from), partOf(graph, wire.to)];
    if (!from || !to || to.kind === "delay") return [];
    const delay = wire.from === from.id ? "0" : partOf(graph, wire.from)?.settings.delay;
    return [{ from: nameOf(from), to: nameOf(to), delay, ...wire.settings }];
  });
  return {
    ...partOf(graph, "motor")?.settings,
    components: list("component"),
    layers: list("layer"),
    links: JSON.stringify(links),
  };
}

/** A kind of part that the palette offers. */
export interface Template {
  label: string;
  summary: string;
  kind: Part["kind"];
  settings: Settings;
}

export function templatesOf(description: AgentDescription): Template[] {
  const defaults = (path: string, kind?: string) =>
    Object.fromEntries(
      groupOf(description, path, kind)?.specs.map((spec) => [spec.name, spec.defaultValue]) ?? [],
    );
  return [
    {
      label: "layer",
      summary: "A layer of neurons that learn.",
      kind: "layer",
      settings: { ...defaults("layers.*"), name: "hidden" },
    },
    {
      label: "delay",
      summary: "Passes spikes on some ticks later.",
      kind: "delay",
      settings: { delay: "5" },
    },
    ...description.groups
      .filter((group) => group.path === "components.*")
      .map(({ path, kind, summary }): Template => ({
        label: kind,
        summary,
        kind: "component",
        settings: { ...defaults(path, kind), name: kind, kind },
      })),
  ];
}

export function newPart(
  graph: Graph,
  { kind, settings }: Pick<Template, "kind" | "settings">,
): Part {
  if (settings.name === undefined) return { id: freshId(), kind, settings };
  const taken = new Set(graph.parts.map(nameOf));
  let name = settings.name;
  for (let number = 2; taken.has(name); ++number) name = `${settings.name}${number}`;
  return { id: freshId(), kind, settings: { ...settings, name } };
}

/** Without these parts and wires, and the wires that then hang loose. */
export function without(graph: Graph, ids: string[]): Graph {
  return {
    parts: graph.parts.filter((part) => !ids.includes(part.id)),
    wires: graph.wires.filter(
      (wire) => ![wire.id, wire.from, wire.to].some((id) => ids.includes(id)),
    ),
  };
}

export function withSettings(graph: Graph, id: string, settings: Settings): Graph {
  const change = <T extends Part | Wire>(item: T) =>
    item.id === id ? { ...item, settings: { ...item.settings, ...settings } } : item;
  return { parts: graph.parts.map(change), wires: graph.wires.map(change) };
}

export function withWire(graph: Graph, from: string, to: string, input: string): Graph {
  return { ...graph, wires: [...graph.wires, { id: freshId(), from, to, settings: { input } }] };
}
