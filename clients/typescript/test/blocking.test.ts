// This test stops its whole process for a while, so it has a file of its own.
import assert from "node:assert/strict";
import { test } from "node:test";

import { Lab } from "./support/lab.js";

test("an agent may block the event loop for longer than the server waits for a ping", async (t) => {
  const { session } = await new Lab(t).grid();
  let reconnections = 0;
  const link = await session.attach({ onReconnect: () => reconnections++ });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10_000);
  assert.equal((await link.step([])).frame, 1);
  assert.equal((await session.info()).frames, 2);
  assert.equal(reconnections, 1);
});
