import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { Lab } from "./support/lab.js";
import { Relay } from "./support/relay.js";

async function slowGrid(lab: Lab) {
  const { server, session } = await lab.grid();
  const relay = await Relay.to(lab, server);
  relay.bytesASecond = 100_000;
  return { session, attach: () => lab.connect(relay).session("s").attach({ retrySeconds: 0 }) };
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
});
