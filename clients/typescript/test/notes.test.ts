import assert from "node:assert/strict";
import { test } from "node:test";

import { FailedPreconditionError, InvalidArgumentError, NotFoundError } from "spikeloop";

import { eventually, fails, Lab } from "./support/lab.js";
import { Relay } from "./support/relay.js";

const UP = [{ tick: 1, channel: 2 }];
const CROSSED = { kind: "permute", target: "actuator/left,right", response: "rewired" };
const notes = [{ surprisal: 2, findings: [CROSSED] }];

test("notes reach the history of their replica, and change no digest", async (t) => {
  const { client } = await new Lab(t).grid();
  const noted = await client.createSession("noted", "grid", { replicas: 2, seed: 1 });
  const silent = await noted.fork("silent");
  const [link, control] = [await noted.attach(), await silent.attach()];
  for (const surprisal of [1, 7, 1]) {
    await link.stepReplicas([UP, []], { notes: [{ surprisal }] });
    await control.stepReplicas([UP, []]);
  }
  await link.sendNotes([{ replica: 1, findings: [{ ...CROSSED, noticedTick: 20 }] }]);

  const finding = { ...CROSSED, tick: link.observation.tick, noticedTick: 20, replica: 1 };
  const [info, quiet] = [await noted.info(), await silent.info()];
  assert(link.takesNotes);
  assert.deepEqual([info.findingCount, info.recentFindings, info.surprisal], [1, [finding], 1]);
  assert.deepEqual([quiet.findingCount, quiet.surprisal], [undefined, undefined]);
  assert.deepEqual(info.digests, quiet.digests);
  assert.deepEqual((await noted.history({ replica: 1 })).findings, [finding]);

  const { phases, findings } = await noted.history();
  const stretches = phases[0]?.samples.flatMap(({ surprisal }) => surprisal ?? []) ?? [];
  const sum = stretches.reduce((total, { frames, mean }) => total + frames * mean, 0);
  assert.deepEqual([sum, Math.max(...stretches.map(({ peak }) => peak)), findings], [9, 7, []]);
});

test("a bad note is refused with its spikes, and the link goes on", async (t) => {
  const { session } = await new Lab(t).grid();
  const link = await session.attach({ onReconnect: () => assert.fail("the stream broke") });
  for (const [note, says] of [
    [{ surprisal: NaN }, /surprisal/],
    [{ surprisal: "2" }, /a surprisal must be a number/],
    [{ surprise: 2 }, /no field 'surprise'/],
    [{ findings: CROSSED }, /must be an array/],
    [{ findings: [{}] }, /kind must be a string/],
    [{ findings: [{ ...CROSSED, tick: 0.5 }] }, /tick must be an integer/],
    [{ findings: [{ ...CROSSED, tick: 1e6 }] }, /tick/],
    [null, /a note must be a plain object/],
  ] as const) {
    await fails(link.step(UP, { notes: [note as never] }), InvalidArgumentError, says);
    await fails(link.sendNotes([note as never]), InvalidArgumentError, says);
  }
  assert.equal((await link.step(UP)).frame, 1);
  assert.equal((await session.info()).findingCount, undefined);
  await link.detach();
  await fails(link.sendNotes(notes), FailedPreconditionError, /detached/);
});

for (const [losing, realTime, frames] of [
  ["requests", 0, 1],
  ["replies", 0, 2],
  ["requests", 1, 5],
] as const) {
  test(`a finding is kept once when ${losing} are lost, at the speed ${realTime}`, async (t) => {
    const lab = new Lab(t);
    const { server, session } = await lab.grid();
    const relay = await Relay.to(lab, server);
    const link = await lab.connect(relay).session("s").attach();
    relay.losing = losing;
    await session.setPace({ realTime });
    const step = link.step(UP, { notes });
    await eventually(async () => relay.lostBytes > 0 && (await session.info()).frames >= frames);
    relay.cut();
    await step;
    const { findings } = await session.history();
    assert.deepEqual(findings, [{ ...CROSSED, tick: 0, noticedTick: 0, replica: 0 }]);
  });
}

test("notes sent after an aborted step do not make its action count twice", async (t) => {
  const lab = new Lab(t);
  const { server, session } = await lab.grid();
  const relay = await Relay.to(lab, server);
  const link = await lab.connect(relay).session("s").attach();
  const controller = new AbortController();
  relay.losing = "replies";
  const step = link.step(UP, { signal: controller.signal });
  await eventually(async () => (await session.info()).frames === 2);
  controller.abort();
  await assert.rejects(step, { name: "AbortError" });
  relay.cut();
  await link.sendNotes(notes);
  assert.equal((await link.step(UP)).frame, 1);
  const { frames, findingCount } = await session.info();
  assert.deepEqual([frames, findingCount], [2, 1]);
});

test("a crash takes with it the findings of the frames that it undoes", async (t) => {
  const lab = new Lab(t);
  const flags = ["--state", lab.path("state"), "--save-every", "1000"];
  const { server, session } = await lab.grid(`unix:${lab.path("socket")}`, ...flags);
  const link = await session.attach();
  await server.stop();
  const second = await lab.serve(server.address, ...flags);
  await link.step(UP);
  await second.stop("SIGKILL");
  await lab.serve(server.address, ...flags);
  assert.equal((await link.step(UP, { notes })).frame, 0);
  assert.deepEqual((await session.history()).findings, []);
});

test("a watcher gets each finding of its replica once, until the session closes", async (t) => {
  const { client } = await new Lab(t).grid();
  const session = await client.createSession("two", "grid", { replicas: 2 });
  const link = await session.attach();
  const sent = Array.from({ length: 13 }, (_, channel) => `sensor/${channel}`);
  const find = (targets: string[]) => {
    const findings = targets.map((target) => ({ kind: "dead", target }));
    return link.stepReplicas([[], []], { notes: [...notes, { replica: 1, findings }] });
  };
  await find(sent.slice(0, 1));
  const seen = [];
  for await (const { target } of session.watchFindings({ replica: 1, intervalSeconds: 0.01 })) {
    seen.push(target);
    if (seen.length === 1) await find(sent.slice(1)); // More than a view holds.
    if (seen.length === sent.length) await session.close();
  }
  assert.deepEqual(seen, sent);
  await fails(session.watchFindings().next(), NotFoundError, /'two'/);
});
