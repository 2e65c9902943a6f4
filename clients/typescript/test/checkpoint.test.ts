import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { describe, test } from "node:test";

import {
  AlreadyExistsError,
  type Checkpoint,
  InvalidArgumentError,
  NotFoundError,
  readCheckpoint,
  ResourceExhaustedError,
  UnavailableError,
  writeCheckpoint,
} from "spikeloop";

import { fails, Lab, program } from "./support/lab.js";
import { Relay } from "./support/relay.js";

const UP = [{ tick: 1, channel: 2 }];
const textOf = ({ agent }: Checkpoint) => Buffer.from(agent).toString();

/** A grid whose agent's state is the text `agent.state`. */
async function savingGrid(lab: Lab) {
  const grid = await lab.grid();
  const agent = { state: "new" };
  const link = await grid.session.attach({ saveState: () => Buffer.from(agent.state) });
  return { ...grid, agent, link };
}

describe("checkpoints", { concurrency: 4 }, () => {
  test("files pass between the client and the program, and go on as the original", async (t) => {
    const lab = new Lab(t);
    const { server, client, session, link } = await savingGrid(lab);
    await session.addFault("noise", "sensor");
    await link.step(UP);
    await writeCheckpoint(lab.path("ours"), await session.save());
    await program("restore", "a", lab.path("ours"), "--connect", server.address);
    await program("save", "a", lab.path("theirs"), "--connect", server.address);
    assert.equal(textOf(await readCheckpoint(lab.path("theirs"))), "new");

    const copy = await client.restore("b", lab.path("theirs"));
    assert.deepEqual(await (await copy.attach()).step(UP), await link.step(UP));
    assert.deepEqual((await copy.info()).digests, (await session.info()).digests);
  });

  test("the code that steps may itself save, fork and detach, with its newest state", async (t) => {
    const lab = new Lab(t);
    const { server, session, agent, link } = await savingGrid(lab);
    assert.equal(textOf(await session.save()), "new");
    agent.state = "changed without a step";
    assert.equal(textOf(await lab.connect(server).session("s").save()), agent.state);
    await link.step(UP);
    agent.state = "forked";
    assert.equal(textOf(await (await session.fork("copy")).save()), "forked");
    agent.state = "left";
    await link.detach();
    agent.state = "too late";
    assert.equal(textOf(await session.save()), "left");
  });

  test("a save and a step may begin together, in either order", async (t) => {
    const { client, session } = await new Lab(t).grid();
    const saveState = (): Buffer => Buffer.from(String(link.observation.frame));
    const link = await session.attach({ saveState });
    const checkpoints = [];
    for (let i = 0; i < 3; i++) {
      const [, late] = await Promise.all([link.step(UP), session.save()]);
      const [early, , last] = await Promise.all([session.save(), link.step(UP), session.save()]);
      checkpoints.push(late, early, last);
    }
    assert.equal(link.observation.frame, 6);
    for (const [i, checkpoint] of checkpoints.entries()) {
      const { frames } = await (await client.restore(`copy${i}`, checkpoint)).info();
      assert.equal(textOf(checkpoint), String(frames - 1));
    }
  });

  test("a stepping agent gives its state to another process", async (t) => {
    const lab = new Lab(t);
    const { server, agent, link } = await savingGrid(lab);
    const saving = { done: false };
    const saved = program("save", "s", lab.path("file"), "--connect", server.address);
    void saved.finally(() => (saving.done = true));
    while (!saving.done) {
      agent.state = String(link.observation.frame);
      await link.step(UP);
    }
    const copy = await lab.connect(server).restore("copy", lab.path("file"));
    assert.equal(textOf(await copy.save()), String((await copy.attach()).observation.frame));
  });

  test("a state of many chunks survives a broken connection, a save and a restore", async (t) => {
    const lab = new Lab(t);
    const { server, client, session } = await lab.grid();
    const relay = await Relay.to(lab, server);
    const link = await lab.connect(relay).session("s").attach();
    const state = new Uint8Array(randomBytes(9 << 20));
    relay.cut();
    await link.saveState(state);
    const copy = await client.restore("copy", await session.save());
    assert(Buffer.from((await copy.save()).agent).equals(state));
    assert.equal((await link.step(UP)).frame, 1);
  });

  test("an error of saveState reaches the caller, and the link goes on", async (t) => {
    const { session } = await new Lab(t).grid();
    const link = await session.attach({ saveState: () => "text" as never });
    await fails(session.save(), InvalidArgumentError, /state must be a Uint8Array/);
    assert.equal((await link.step(UP)).frame, 1);
    await fails(link.detach(), InvalidArgumentError, /state must be a Uint8Array/);
    assert.equal((await session.info()).attached, false);
  });

  test("the link of a closed session is not asked for its successor's state", async (t) => {
    const { client, session, agent } = await savingGrid(new Lab(t));
    const checkpoint = await session.save();
    await session.close();
    agent.state = "stale";
    assert.equal(textOf(await (await client.restore("s", checkpoint)).save()), "new");
  });

  test("refusals name their cause", async (t) => {
    const { server, client, session, link } = await savingGrid(new Lab(t));
    const saved = await session.save();
    const huge = new Uint8Array((512 << 20) + 1);
    const restore = (change: object) => client.restore("copy", { ...saved, ...change });
    await fails(client.session("none").save(), NotFoundError, /'none'/);
    await fails(client.restore("s", saved), AlreadyExistsError, /'s'/);
    await fails(restore({ session: Buffer.from("junk") }), InvalidArgumentError, /damaged/);
    await fails(restore({ agent: "text" }), InvalidArgumentError, /must be a Uint8Array/);
    await fails(restore({ agent: huge }), ResourceExhaustedError, /512 MiB/);
    await fails(link.saveState(huge), ResourceExhaustedError, /512 MiB/);
    await assert.rejects(session.save({ signal: AbortSignal.abort() }), { name: "AbortError" });

    await server.stop("SIGKILL");
    await fails(session.save(), UnavailableError, /127\.0\.0\.1/);
    await fails(restore({ agent: new Uint8Array(1 << 20) }), UnavailableError, /127\.0\.0\.1/);
    await link.detach();
  });
});
