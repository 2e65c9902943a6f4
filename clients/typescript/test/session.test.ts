import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import {
  AlreadyExistsError,
  channelCount,
  channelNames,
  channelOf,
  FailedPreconditionError,
  InvalidArgumentError,
  NotFoundError,
  ResourceExhaustedError,
} from "spikeloop";

import { eventually, fails, Lab } from "./support/lab.js";

test("the catalog and descriptions arrive whole", async (t) => {
  const { client } = await new Lab(t).grid();
  const catalog = await client.catalog();
  const grid = await client.describeBody("grid");
  assert.deepEqual(catalog.bodies[0], grid);
  assert.deepEqual([grid.frameTicks, grid.tickSeconds, grid.hosted], [20, 0.001, false]);
  const size = grid.specs.find((spec) => spec.name === "size");
  assert.deepEqual(
    [size?.type, size?.defaultValue, size?.min, size?.max],
    ["integer", "3", 2, 100],
  );
  const drop = catalog.faultKinds.find((kind) => kind.name === "drop");
  assert.deepEqual(
    drop?.specs.map((spec) => spec.type),
    ["number", "choice", "flag"],
  );
  assert(catalog.commonFaultSpecs.some((spec) => spec.name === "ramp"));
});

test("channels are found by name", async (t) => {
  const { client } = await new Lab(t).grid();
  const { sensors, actuators } = await client.describeBody("grid", { settings: { size: 10 } });
  assert.equal(channelCount(sensors), 200);
  assert.deepEqual(channelNames(actuators), ["left", "right", "up", "down"]);
  assert.equal(channelOf(sensors, "resource/3"), 103);
  await fails(
    () => channelOf(sensors, "agent"),
    NotFoundError,
    /Known: agent\/0-99, resource\/0-99/,
  );
});

test("seeds keep all 64 bits, and 0 is a seed", async (t) => {
  const { client } = await new Lab(t).grid();
  for (const seed of [0n, 2n ** 53n + 1n, 2n ** 64n - 1n]) {
    const session = await client.createSession(`s${seed}`, "grid", { seed });
    assert.equal((await session.info()).seed, seed);
    assert.equal((await session.attach()).seed, seed);
  }
  await client.createSession("a", "grid");
  await client.createSession("b", "grid");
  const [a, b, ...others] = await client.listSessions();
  assert.deepEqual([a?.name, b?.name, others.length], ["a", "b", 4]);
  assert.notEqual(a?.seed, b?.seed);
});

test("each refusal has its own error", async (t) => {
  const { client, session } = await new Lab(t).grid();
  await fails(client.createSession("s", "grid"), AlreadyExistsError, /'s'/);
  await fails(client.createSession("t", "gird"), NotFoundError, /grid, soccer/);
  await fails(
    client.createSession("t", "grid", { replicas: 5000 }),
    ResourceExhaustedError,
    /1024/,
  );
  await fails(session.swap("grid", { settings: { size: 2.5 } }), InvalidArgumentError, /size/);
  await fails(client.session("t").attach(), NotFoundError, /'t'/);
  await fails(client.session("t").watch().next(), NotFoundError, /'t'/);
  await session.attach();
  await fails(session.attach(), FailedPreconditionError, /has an agent already/);
});

test("what the wire would round, wrap or ignore is refused", async (t) => {
  const { client, session } = await new Lab(t).grid();
  const before = await session.info();
  const untyped = (value: unknown) => value as never;
  const create = (options: unknown) => client.createSession("t", "grid", untyped(options));
  for (const seed of [-1, 1.5, 2 ** 53, 2n ** 64n, -1n, NaN, "1", null]) {
    await fails(create({ seed }), InvalidArgumentError, /seed must be/);
    await fails(session.swap("grid", untyped({ seed })), InvalidArgumentError, /seed must be/);
  }
  const cases: [() => Promise<unknown>, RegExp][] = [
    [() => create({ replicas: 2 ** 32 + 2 }), /replicas must be an integer/],
    [() => create({ replicas: 0 }), /at least 1/],
    [() => create({ size: 5 }), /no option 'size'. Known: settings/],
    [() => create({ settings: new Map([["size", 5]]) }), /settings must be a plain object/],
    [() => create({ settings: { size: undefined } }), /the setting 'size'/],
    [() => create({ signal: new AbortController() }), /an AbortSignal/],
    [() => client.createSession(untyped(7), "grid"), /name must be a string/],
    [() => session.addFault("dead", "sensor", { replica: 0.5 }), /replica must be an integer/],
    [() => session.clearFault(""), /id must be a name/],
    [() => session.setPace({ steps: 1.5 }), /steps must be an integer/],
    [() => session.setPace({ paused: untyped("no") }), /true or false/],
    [() => session.setPace({ realTime: NaN }), /realTime must be a number/],
    [() => session.attach({ retrySeconds: -1 }), /retrySeconds must be/],
    [() => session.watch({ replica: 0.5 }).next(), /replica must be an integer/],
  ];
  for (const [work, says] of cases) await fails(work, InvalidArgumentError, says);
  assert.deepEqual(await client.listSessions(), [before]);
});

test("a fault acts from the frame that is reported, until it is cleared", async (t) => {
  const { session } = await new Lab(t).grid();
  const link = await session.attach();
  const senses = async () => (await link.step([])).replicas[0].sensors.length > 0;
  assert(await senses());
  const { fault, ...applied } = await session.addFault("drop", "sensor", {
    settings: { probability: 1 },
  });
  assert.deepEqual(applied, { frame: 2, tick: 40, epoch: 0 });
  assert.deepEqual([fault.settings.per, fault.replica], ["spike", undefined]);
  assert(!(await senses()));

  const other = await session.addFault("dead", "reward", { id: "mine", replica: 0 });
  assert.deepEqual([other.fault.id, other.fault.replica], ["mine", 0]);
  await session.clearFault(fault.id);
  assert(await senses());
  assert.deepEqual(
    (await session.info()).faults.map(({ id }) => id),
    ["mine"],
  );
  await session.clearFaults();
  assert.deepEqual((await session.info()).faults, []);
});

test("a swap and the agent's settings reach the link, and stay", async (t) => {
  const { client, session } = await new Lab(t).grid();
  const link = await session.attach();
  assert.deepEqual(await session.swap("soccer", { seed: 9 }), { frame: 1, tick: 20, epoch: 1 });
  await session.tuneAgent({ frozen: true });
  await session.beginPhase("play");
  const twin = await (await client.createSession("twin", "soccer", { seed: 9 })).attach();
  assert.deepEqual((await link.step([])).replicas, twin.observation.replicas);
  const { epoch, body, agentSettings } = await link.step([]);
  assert.deepEqual([epoch, body.kind, agentSettings], [1, "soccer", { frozen: "true" }]);
  assert.equal((await session.info()).phase, "play");
});

test("a pause holds a step, and real time does not wait for one", async (t) => {
  const { session } = await new Lab(t).grid();
  const link = await session.attach();
  assert.deepEqual((await session.setPace({ paused: true })).pace, { paused: true, realTime: 0 });
  const step = link.step([]);
  assert.equal(await Promise.race([step, sleep(600, "held")]), "held");
  await session.setPace({ steps: 1 });
  assert.equal((await step).frame, 1);

  await session.setPace({ paused: false, realTime: 10 });
  await eventually(async () => (await session.info()).missedDeadlines > 5);
  assert((await link.step([])).frame > 5);
});

test("a fork goes on as its original does, unless it is changed", async (t) => {
  const { session } = await new Lab(t).grid();
  const sessions = [session, await session.fork("same"), await session.fork("broken")];
  await sessions[2]?.addFault("noise", "sensor");
  const [original, same, broken] = await Promise.all(
    sessions.map(async (each) => {
      await (await each.attach()).step([{ tick: 0, channel: 1 }]);
      return (await each.close()).digests;
    }),
  );
  assert.deepEqual(same, original);
  assert.notDeepEqual(broken, original);
});
