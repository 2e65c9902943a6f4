interface Item {
  /** Empty for channels that go by their numbers on the whole line. */
  port: string;
  from: number;
  to: number;
}

function itemOf(text: string): Item {
  const [name = "", range] = /^\d+(-\d+)?$/.test(text) ? ["", text] : text.split("/");
  if (range === undefined) return { port: name, from: 0, to: Infinity };
  const [from = 0, to = from] = range.split("-").map(Number);
  return { port: name, from, to };
}

function parse(target: string) {
  const [line, ...rest] = target.split("/");
  return { line, items: rest.length === 0 ? undefined : rest.join("/").split(",").map(itemOf) };
}

/**
 * False only if two targets are sure to have no channel in common. It goes by their text, because
 * the ports of an earlier body are not known.
 */
export function mayOverlap(one: string, other: string): boolean {
  const [a, b] = [parse(one), parse(other)];
  if (a.line !== b.line) return false;
  if (!a.items || !b.items) return true;
  const meet = (x: Item, y: Item) =>
    x.port === y.port ? x.from <= y.to && y.from <= x.to : x.port === "" || y.port === "";
  return a.items.some((x) => b.items?.some((y) => meet(x, y)));
}

/**
 * Whether a target has a port of the part that a body's setting belongs to. A part is named by the
 * setting without its last word, as `left_knee` is by `body/left_knee_locked`.
 */
export function touchesPartOf(setting: string, target: string): boolean {
  const part = /^body\/(.+_)[^_]+$/.exec(setting)?.[1];
  const { items = [] } = parse(target);
  return part !== undefined && items.some(({ port }) => `${port}_`.startsWith(part));
}
