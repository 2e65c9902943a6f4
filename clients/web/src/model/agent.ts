import type { AgentDescription, SettingGroup } from "../protocol";
import { channelCount } from "./ports";
import { ownNetworkRule } from "./rules";

export type Settings = Record<string, string>;

/** The items of a list such as "links", out of the agent's flat settings. */
export function itemsOf(description: AgentDescription, list: string): Settings[] {
  const items = new Map<number, Settings>();
  // A map arrives in any order, and equal items must look alike.
  for (const [path, value] of Object.entries(description.settings).sort()) {
    const [head, index, ...key] = path.split(".");
    if (head !== list || key.length === 0) continue;
    items.set(Number(index), { ...items.get(Number(index)), [key.join(".")]: value });
  }
  return [...items].sort(([a], [b]) => a - b).map(([, item]) => item);
}

export function groupOf(
  description: AgentDescription,
  path: string,
  kind = "",
): SettingGroup | undefined {
  return description.groups.find((group) => group.path === path && group.kind === kind);
}

/** The layers whose neurons can be probed: the hidden ones and `motor`, or a rule's own. */
export function layersOf(description: AgentDescription) {
  if (ownNetworkRule(description)) {
    return (description.outline?.nodes ?? [])
      .filter((node) => node.hasPotential)
      .map(({ name, ports }) => ({ name, size: channelCount(ports) }));
  }
  const motor = { name: "motor", neurons: description.settings.neurons };
  return [...itemsOf(description, "layers"), motor].flatMap(({ name, neurons }) =>
    name && neurons ? [{ name, size: Number(neurons) }] : [],
  );
}

/**
 * The links that have weights: those to a layer's sensory input, or a rule's own. A `label` tells
 * apart links with the same ends.
 */
export function weightedLinks(description: AgentDescription) {
  if (ownNetworkRule(description)) {
    return (description.outline?.links ?? []).map(({ source, target, label }, index) => ({
      index,
      from: source,
      to: target,
      label,
    }));
  }
  const layers = layersOf(description).map((layer) => layer.name);
  return itemsOf(description, "links").flatMap(({ from = "", to = "", input, delay }, index) =>
    input === "sensory" && layers.includes(to)
      ? [{ index, from, to, label: Number(delay) > 0 ? `delay ${Number(delay)}` : "" }]
      : [],
  );
}
