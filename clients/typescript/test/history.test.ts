import assert from "node:assert/strict";
import { test } from "node:test";

import { NotFoundError } from "spikeloop";

import { fails, Lab } from "./support/lab.js";

test("a history has the phases with their totals, and each kind of event", async (t) => {
  const { session } = await new Lab(t).grid();
  const link = await session.attach();
  await link.step([0, 1].map((channel) => ({ tick: 0, channel }))); // Opposites are punished.
  const began = await session.beginPhase("broken");
  const { fault } = await session.addFault("dead", "actuator/left", { replica: 0 });
  await link.step([]);
  const cleared = await session.clearFault(fault.id);
  await session.clearFaults();
  await session.tuneAgent({ frozen: true });
  const swapped = await session.swap("soccer", { seed: 3 });

  const { phases, events, findings, droppedFindings } = await session.history();
  const { settings } = (await session.info()).body;
  assert.deepEqual(events, [
    { ...began, type: "beginPhase", name: "broken" },
    { ...began, type: "addFault", fault },
    { ...cleared, type: "clearFault", id: "f1" },
    { ...cleared, type: "clearFaults" },
    { ...cleared, type: "tuneAgent", settings: { frozen: "true" } },
    { ...swapped, type: "swap", body: "soccer", settings, seed: 3n },
  ]);
  assert.deepEqual(
    phases.map(({ name, body, metrics }) => `${name} ${body} ${metrics[0] ?? ""}`),
    ["grid grid score", "broken grid score", "soccer soccer score"],
  );
  const last = phases[0]?.samples.at(-1);
  assert.deepEqual(
    [last?.tick, last?.punishments, last?.sums.length, last?.surprisal],
    [began.tick, 1, phases[0]?.metrics.length, undefined],
  );
  assert.deepEqual([findings, droppedFindings], [[], 0]);
  await fails(session.history({ replica: 1 }), NotFoundError, /replica 1/);
});
