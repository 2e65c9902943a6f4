// Replies that today's server never gives: those of a newer one, and of a broken one.
import assert from "node:assert/strict";
import { test } from "node:test";

import { SpikeloopError } from "spikeloop";

import { readInfo, readObservation } from "../src/convert.js";
import * as wire from "../src/generated/spikeloop/v1/spikeloop.js";
import { fails } from "./support/lab.js";

const { EPISODE_END_NONE: NONE, EPISODE_END_TRUNCATED: TRUNCATED } = wire.EpisodeEnd;
const body = wire.BodyDescription.create();
const observation = { ...wire.Observation.create(), body, ends: [NONE, NONE] };

test("values from a newer server read as unknown", () => {
  const future = 99 as never;
  const info = readInfo({ ...wire.SessionInfo.create(), body, hostStatus: future });
  assert.equal(info.hostStatus, "unknown");
  const { replicas } = readObservation({ ...observation, ends: [TRUNCATED, future] });
  assert.deepEqual(
    replicas.map(({ end }) => end),
    ["truncated", "unknown"],
  );
});

test("columns that do not fit each other are not guessed at", async () => {
  const sound = wire.Spikes.create({ ticks: [1, 2], channels: [3, 4], counts: [0, 2] });
  assert.equal(readObservation({ ...observation, sensors: sound }).replicas[1]?.sensors.length, 2);
  for (const flaw of [
    { channels: [3] },
    { weights: [1] },
    { counts: [] },
    { counts: [2] },
    { counts: [1, 2] },
    { counts: [3, -1] },
  ]) {
    const sensors = { ...sound, ...flaw };
    await fails(() => readObservation({ ...observation, sensors }), SpikeloopError, /do not fit/);
  }
  await fails(
    () => readObservation({ ...observation, ends: [] }),
    SpikeloopError,
    /lacks a replica/,
  );
  await fails(
    () => readObservation({ ...observation, body: undefined }),
    SpikeloopError,
    /lacks a body/,
  );
});
