import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { describe, test } from "node:test";

import { Lab } from "./support/lab.js";
import { Relay } from "./support/relay.js";

async function slowGrid(lab: Lab) {
  const { server, session } = await lab.grid();
  const relay = await Relay.to(lab, server);
  relay.bytesASecond = 100_000;
  const slow = lab.connect(relay);
  return { session, slow, attach: () => slow.session("s").attach({ retrySeconds: 0 }) };
}

describe("a message may take longer than a ping takes to fail", { concurrency: true }, () => {
  test("on its way to the server", async (t) => {
    const link = await (await slowGrid(new Lab(t))).attach();
    const spikes = Array.from({ length: 131_072 }, () => ({ tick: 0, channel: 0 }));
    assert.equal((await link.step(spikes)).frame, 1);
  });

  test("on its way from the server", async (t) => {
    const { session, attach } = await slowGrid(new Lab(t));
    await session.swap("grid", { settings: { size: 11, frame_ticks: 1000 } });
    await session.addFault("stuck", "sensor/agent");
    assert((await attach()).observation.replicas[0].sensors.length >= 121_000);
    assert((await session.info()).attached);
  });

  const state = randomBytes(1_100_000);

  test("as an agent's state, for which a save waits", async (t) => {
    const { session, slow } = await slowGrid(new Lab(t));
    const link = await slow.session("s").attach({ retrySeconds: 0, saveState: () => state });
    await session.setPace({ paused: true });
    const stepping = link.step([]);
    assert(state.equals((await session.save()).agent));
    await session.setPace({ paused: false });
    assert.equal((await stepping).frame, 1);
  });

  test("as a checkpoint that is saved", async (t) => {
    const { session, slow } = await slowGrid(new Lab(t));
    await (await session.attach()).saveState(state);
    assert(state.equals((await slow.session("s").save()).agent));
  });

  test("as a checkpoint that is restored", async (t) => {
    const { session, slow } = await slowGrid(new Lab(t));
    await slow.restore("s2", { ...(await session.save()), agent: state });
    assert((await slow.session("s2").info()).hasSavedAgent);
  });
});
