// Trains the agent of agent.ts on the grid, and prints its score.
//
//   node dist/examples/learn.js [--connect ADDR] [--seed N] [--frames N] [--random]
import { randomUUID } from "node:crypto";
import { parseArgs } from "node:util";

import { Client } from "spikeloop";

import { Agent } from "./agent.js";

const LEARNING_RATE = 0.5;

function whole(flag: string, text: string): bigint {
  if (!/^\d+$/.test(text)) throw new Error(`${flag} takes a whole number, not '${text}'`);
  return BigInt(text);
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      connect: { type: "string" },
      seed: { type: "string" },
      frames: { type: "string" },
      random: { type: "boolean" },
    },
  });
  const seed = whole("--seed", values.seed ?? "1");
  const frames = whole("--frames", values.frames ?? "3000");

  const client = new Client(values.connect);
  try {
    const session = await client.createSession(`learn-${randomUUID()}`, "grid", { seed });
    const link = await session.attach();
    const agent = new Agent(link.observation.body, seed, values.random ? 0 : LEARNING_RATE);
    while (link.observation.frame < frames) {
      await link.step(agent.act(link.observation.replicas[0]));
    }
    const { score = 0 } = await session.close();
    console.log(`score ${score.toFixed(3)}`);
  } finally {
    client.close();
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
