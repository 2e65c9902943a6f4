// An agent that knows nothing of its body: one stochastic neuron for each actuator, which learns by
// the policy gradient from sensor, reward and punishment spikes.
import {
  type ActuatorSpike,
  type BodyDescription,
  channelCount,
  type Frame,
  type Spike,
} from "spikeloop";

const RESTING_POTENTIAL = -1; // An untrained neuron fires in about a quarter of the frames.
const TRACE_DECAY = 0.3; // [per frame]
const PUNISHMENT_RATIO = 0.2;
const IDLE_COST = 0.1; // [rewards per frame] Without it, standing still would be safe.

interface Synapse {
  weight: number;
  /** How a larger weight would have changed the log-probability of the recent output. */
  trace: number;
}

export class Agent {
  readonly #neurons: Synapse[][];
  readonly #frameTicks: number;
  readonly #learningRate: number;
  #random: number;

  /** With a learning rate of 0 it acts at random. */
  constructor(body: BodyDescription, seed: bigint, learningRate: number) {
    this.#neurons = Array.from({ length: channelCount(body.actuators) }, () =>
      Array.from({ length: channelCount(body.sensors) }, () => ({ weight: 0, trace: 0 })),
    );
    this.#frameTicks = body.frameTicks;
    this.#learningRate = learningRate;
    this.#random = Number(BigInt.asUintN(32, seed));
  }

  /** Learns from what the last action brought, and fires. */
  act(frame: Frame): ActuatorSpike[] {
    this.#learn(frame);
    const share = 2 / this.#frameTicks; // A channel that fires on half its ticks counts as 1.
    const spikes = [];
    for (const [actuator, synapses] of this.#neurons.entries()) {
      const active = frame.sensors.flatMap((spike) => synapses[spike.channel] ?? []);
      const potential = active.reduce((sum, { weight }) => sum + share * weight, RESTING_POTENTIAL);
      const probability = 1 / (1 + Math.exp(-potential));
      const fires = this.#draw() < probability;
      for (const synapse of active) synapse.trace += share * (Number(fires) - probability);
      if (fires) spikes.push({ tick: this.#frameTicks - 1, channel: actuator });
    }
    return spikes;
  }

  #learn({ rewards, punishments, end }: Frame): void {
    const total = (spikes: readonly Spike[]) => spikes.reduce((sum, { weight }) => sum + weight, 0);
    const outcome = total(rewards) - PUNISHMENT_RATIO * total(punishments) - IDLE_COST;
    for (const synapse of this.#neurons.flat()) {
      synapse.weight += this.#learningRate * outcome * synapse.trace;
      synapse.trace *= end === "none" ? TRACE_DECAY : 0;
    }
  }

  /** Uniform in [0, 1), by a linear congruence, because Math.random takes no seed. */
  #draw(): number {
    this.#random = (Math.imul(this.#random, 1664525) + 1013904223) >>> 0;
    return this.#random / 2 ** 32;
  }
}
