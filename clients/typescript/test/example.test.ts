import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { Lab, run } from "./support/lab.js";

const EXAMPLE = fileURLToPath(new URL("../examples/learn.js", import.meta.url));

test("the example agent scores well above its random control", async (t) => {
  const { address } = await new Lab(t).serve();
  const score = async (...flags: string[]) => {
    const { stdout } = await run(process.execPath, [EXAMPLE, "--connect", address, ...flags]);
    return Number(/^score (\S+)\n$/.exec(stdout)?.[1]);
  };
  for (const seed of ["101", "102", "103"]) {
    const [learned, random] = await Promise.all([
      score("--seed", seed),
      score("--seed", seed, "--random"),
    ]);
    assert(learned > 0.5 && random < 0.2, `seed ${seed}: ${learned} against ${random}`);
  }
});
