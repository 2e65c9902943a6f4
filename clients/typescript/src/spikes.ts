// Spikes, between the wire's columns and a list for each replica.
import * as check from "./checks.js";
import { InvalidArgumentError, ResourceExhaustedError, SpikeloopError } from "./errors.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import type { Spike } from "./types.js";

/** Far past this limit of the server's, a message would end the stream instead of being refused. */
export const MOST_SPIKES = 131_072;
/** The most that a spike takes on the wire. */
export const SPIKE_BYTES = 8;

export function writeActions(
  actions: readonly (readonly unknown[])[],
  replicas: number,
): Partial<wire.Spikes> {
  const lists = check.list("the actions", actions);
  if (lists.length !== replicas) {
    throw new InvalidArgumentError(
      `the action is for ${lists.length} replicas, and the session has ${replicas}; ` +
        "give stepReplicas one list of spikes for each",
    );
  }
  const columns = { ticks: [] as number[], channels: [] as number[], counts: [] as number[] };
  for (const action of lists) {
    const spikes = check.list("an action", action);
    if (columns.ticks.length + spikes.length > MOST_SPIKES) {
      throw new ResourceExhaustedError(
        `the action has too many spikes: the limit is ${MOST_SPIKES}`,
      );
    }
    if (replicas > 1) columns.counts.push(spikes.length);
    for (const spike of spikes) {
      if (typeof spike !== "object" || spike === null || Array.isArray(spike)) {
        check.refuse("a spike", "{ tick, channel }", spike);
      }
      const { tick, channel, weight = 1 } = spike as Partial<Spike>;
      if (weight !== 1) check.refuse("an actuator spike's weight", "1", weight);
      columns.ticks.push(check.int32("a spike's tick", tick));
      columns.channels.push(check.int32("a spike's channel", channel));
    }
  }
  return columns;
}

/** Returns each replica's spikes. */
export function readLine(line: wire.Spikes | undefined, replicas: number): Spike[][] {
  const { ticks = [], channels = [], weights = [], counts = [] } = line ?? {};
  const fits = (column: number[]) => column.length === 0 || column.length === ticks.length;
  const sizes = counts.length > 0 ? counts : Array<number>(replicas).fill(ticks.length);
  if (
    !fits(channels) ||
    !fits(weights) ||
    sizes.length !== replicas ||
    sizes.some((size) => size < 0) ||
    sizes.reduce((sum, size) => sum + size, 0) !== ticks.length
  ) {
    throw new SpikeloopError("the server sent columns of spikes that do not fit each other");
  }
  const spikes = ticks.map((tick, i) => ({
    tick,
    channel: channels[i] ?? 0,
    weight: weights[i] ?? 1,
  }));
  let end = 0;
  return sizes.map((size) => spikes.slice(end, (end += size)));
}
