import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { test } from "node:test";

import { InvalidArgumentError, metricOf, NotFoundError } from "spikeloop";

import * as wire from "../src/generated/spikeloop/v1/spikeloop.js";
import { readHistory } from "../src/history.js";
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

test("a metric's value covers the chosen part of a phase", async () => {
  const samples = [0, 0, 1, 4].map((sum, i) => ({
    ...{ tick: 100 + 10 * i, rewards: 0, punishments: 0, surprisal: undefined },
    ...{ sums: [sum, sum, 0], counts: [2 * i, 2 * i, 0] },
  }));
  const phase = { name: "p", body: "b", metrics: ["score", "speed", "idle"], samples };
  assert.equal(metricOf(phase, "score"), 4 / 6);
  assert.deepEqual([metricOf(phase, "score", 1), metricOf(phase, "speed", 0.7)], [1, 1.5]);
  assert.equal(metricOf(phase, "idle"), undefined);
  await fails(() => metricOf(phase, "luck"), NotFoundError, /'luck'. Known: score, speed, idle/);
  await fails(() => metricOf(phase, "score", 80), InvalidArgumentError, /from 0 to 1/);
});

test("an edit says whose weights it set", async () => {
  const edits = [{ weights: { link: 0 } }, { settings: { kappa: "1" } }].map((editAgent) =>
    wire.HistoryItem.create({ event: { event: { editAgent } } }),
  );
  const applied = { frame: 0, tick: 0, epoch: 0, type: "editAgent" };
  assert.deepEqual((await readHistory(Readable.from(edits))).events, [
    { ...applied, settings: {}, weightsOf: 0 },
    { ...applied, settings: { kappa: "1" } },
  ]);
});
