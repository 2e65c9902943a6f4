export interface Port {
  name: string;
  size: number;
}

export type Placed = Port & { first: number };

export const channelCount = (ports: Port[]) => ports.reduce((sum, port) => sum + port.size, 0);

/** Each port with the number of its first channel on the line. */
export function placed(ports: Port[]): Placed[] {
  let next = 0;
  return ports.map(({ name, size }) => ({ name, size, first: (next += size) - size }));
}

export function channelName(ports: Port[], channel: number): string {
  const port = placed(ports).find(({ first, size }) => channel < first + size);
  if (!port) return String(channel);
  return port.size === 1 ? port.name : `${port.name}/${channel - port.first}`;
}

/** The first and last channel of each item of a selection that the server has accepted. */
export function spansOf(ports: Port[], selection: string): [number, number][] {
  const all = placed(ports);
  return selection.split(",").map((item) => {
    const [name, range] = item.split("/");
    const port = all.find((candidate) => candidate.name === name);
    if (port && range === undefined) return [port.first, port.first + port.size - 1];
    const [from = 0, to = from] = (range ?? item).split("-").map(Number);
    const offset = port?.first ?? 0;
    return [offset + from, offset + to];
  });
}
