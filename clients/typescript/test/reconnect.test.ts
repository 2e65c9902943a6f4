import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { FailedPreconditionError, type Reconnection, UnavailableError } from "spikeloop";

import { Digests } from "./support/digest.js";
import { eventually, fails, Lab } from "./support/lab.js";
import { Relay } from "./support/relay.js";

const UP = [{ tick: 1, channel: 2 }];

describe("a link", { concurrency: true }, () => {
  for (const [losing, newest] of [
    ["requests", 0],
    ["replies", 1],
  ] as const) {
    test(`loses no frame and repeats no action when ${losing} are lost`, async (t) => {
      const lab = new Lab(t);
      const { server, session } = await lab.grid();
      const relay = await Relay.to(lab, server);
      const seen: Reconnection[] = [];
      const link = await lab
        .connect(relay)
        .session("s")
        .attach({ onReconnect: (where) => seen.push(where) });
      const digests = new Digests(link.observation);

      relay.losing = losing;
      const step = link.step(UP);
      await eventually(
        async () => relay.lostBytes > 0 && (await session.info()).frames === newest + 1,
      );
      relay.cut();
      digests.add([UP], await step);
      digests.add([[]], await link.step([]));

      assert.deepEqual(seen, [{ answered: 0, newest }]);
      assert.equal(link.observation.frame, 2);
      assert.deepEqual((await session.info()).digests, digests.hex());
    });
  }

  test("repeats no action that arrived before its step was aborted", async (t) => {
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
    assert.equal((await link.step(UP)).frame, 1);
    assert.equal((await session.info()).frames, 2);
  });

  test("goes on after a restart, and says how far a crash has set it back", async (t) => {
    const lab = new Lab(t);
    const flags = ["--state", lab.path("state"), "--save-every", "1000"];
    const { server, session } = await lab.grid(`unix:${lab.path("socket")}`, ...flags);
    const seen: Reconnection[] = [];
    const link = await session.attach({ onReconnect: (where) => seen.push(where) });
    const digests = new Digests(link.observation);
    digests.add([UP], await link.step(UP));

    await server.stop();
    const [observation, second] = await Promise.all([
      link.step(UP),
      lab.serve(server.address, ...flags),
    ]);
    digests.add([UP], observation);
    assert.deepEqual((await session.info()).digests, digests.hex());

    await link.step(UP);
    await second.stop("SIGKILL");
    await lab.serve(server.address, ...flags);
    assert.equal((await link.step(UP)).frame, 1);
    assert.deepEqual(seen, [
      { answered: 1, newest: 1 },
      { answered: 3, newest: 1 },
    ]);
  });

  test("gives up when told to, and does not take another server for its own", async (t) => {
    const lab = new Lab(t);
    const { server, client, session } = await lab.grid(`unix:${lab.path("socket")}`);
    const link = await session.attach({ retrySeconds: 0.2 });
    const patient = await (
      await client.createSession("t", "grid")
    ).attach({ retrySeconds: Infinity });
    await server.stop("SIGKILL");
    await fails(link.step([]), UnavailableError, /gave up after 0.2 s: no server answers/);
    await assert.rejects(patient.step([], { signal: AbortSignal.timeout(200) }), {
      name: "TimeoutError",
    });
    await lab.grid(server.address);
    await fails(link.step([]), FailedPreconditionError, /a different server/);
  });

  test("notices a frozen server, and goes on when it thaws", async (t) => {
    const lab = new Lab(t);
    const { server, session } = await lab.grid();
    const link = await session.attach({ retrySeconds: 0 });
    await server.freeze();
    const newcomer = lab.connect(server);
    await Promise.all([
      fails(link.step(UP), UnavailableError, /is unavailable/),
      fails(newcomer.catalog(), UnavailableError, /no server answers .*silence for 4 s/),
      assert.rejects(newcomer.catalog({ signal: AbortSignal.timeout(50) }), {
        name: "TimeoutError",
      }),
    ]);
    server.thaw();
    assert.equal((await link.step(UP)).frame, 1);
    assert.equal((await newcomer.session("s").info()).frames, 2);
  });
});
