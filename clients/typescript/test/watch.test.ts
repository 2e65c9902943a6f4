import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { UnavailableError } from "spikeloop";

import { CHECKOUT, fails, Lab, run } from "./support/lab.js";

test("a watcher sees one replica's frame, action and picture, until the session closes", async (t) => {
  const { client } = await new Lab(t).grid();
  const session = await client.createSession("two", "grid", { replicas: 2 });
  const observation = await (await session.attach()).stepReplicas([[], [{ tick: 3, channel: 2 }]]);
  let views = 0;
  for await (const view of session.watch({ replica: 1, intervalSeconds: 0.01 })) {
    assert.deepEqual(view.observation.replicas, [observation.replicas[1]]);
    assert.deepEqual(view.actuators, [{ tick: 3, channel: 2, weight: 1 }]);
    assert.deepEqual(
      [view.shapes[0]?.kind, view.shapes[0]?.width, view.shapes.at(-1)?.kind],
      ["rectangle", 3, "ellipse"],
    );
    assert.deepEqual(
      [view.session.replicas, view.session.attached, view.session.hostStatus],
      [2, true, "none"],
    );
    if (++views === 3) await session.close();
  }
  assert(views >= 3);
});

test("a slow watcher gets the newest view, not a backlog", async (t) => {
  const { session } = await new Lab(t).grid();
  let stale = 0;
  for await (const { observation } of session.watch({ intervalSeconds: 0.01 })) {
    if (observation.frame === 0) break;
    assert.equal(observation.frame, -1);
    if (++stale === 1) {
      await sleep(500);
      await session.attach();
    }
    await sleep(100);
  }
  assert(stale >= 1 && stale < 10, `${stale} stale views`);
});

test("watching ends with its signal's reason, or with the server", async (t) => {
  const { server, session } = await new Lab(t).grid();
  const controller = new AbortController();
  const aborted = session.watch({ intervalSeconds: 3600, signal: controller.signal });
  const orphaned = session.watch({ intervalSeconds: 3600 });
  await Promise.all([aborted.next(), orphaned.next()]);
  const next = aborted.next();
  controller.abort(new RangeError("enough"));
  await assert.rejects(next, RangeError);
  await server.stop("SIGKILL");
  await fails(orphaned.next(), UnavailableError, new RegExp(server.address));
});

test("a program ends by itself once it has detached and aborted its watcher", async (t) => {
  const { server } = await new Lab(t).grid();
  const program = `
    import { Client } from "spikeloop";
    const session = new Client("${server.address}").session("s");
    await (await session.attach()).detach();
    const controller = new AbortController();
    const { value } = await session.watch({ signal: controller.signal }).next();
    controller.abort();
    console.log(value.session.frames);`;
  const options = { cwd: `${CHECKOUT}/clients/typescript`, timeout: 60_000 };
  const { stdout } = await run(
    process.execPath,
    ["--input-type=module", "--eval", program],
    options,
  );
  assert.equal(stdout, "1\n");
});
