import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { type Host, type Spike, UnavailableError } from "spikeloop";

import { fails, Lab } from "./support/lab.js";

/** Offers a lamp, whose sensor repeats its actuator. */
function hostLamp(lab: Lab, address: string): Promise<Host> {
  const offer = {
    kind: "lamp",
    sensors: [{ name: "light" }],
    actuators: [{ name: "switch", exclusive: true }],
    punishmentCost: 0,
    frameTicks: 5,
  };
  const lamp = { start: () => ({}), step: (sensors: readonly Spike[]) => ({ sensors }) };
  return lab.connect({ address }).host(offer, () => lamp);
}

test("a hosted body steps like any other, and its session shows when the host is away", async (t) => {
  const lab = new Lab(t);
  const { server, client } = await lab.grid();
  const host = await hostLamp(lab, server.address);
  const hosted = (await client.catalog()).bodies.filter((body) => body.hosted);
  assert.deepEqual(
    hosted.map((body) => body.kind),
    ["lamp"],
  );

  const session = await client.createSession("lamp", "lamp");
  const link = await session.attach();
  const { replicas } = await link.step([{ tick: 3, channel: 0 }]);
  assert.deepEqual(replicas[0].sensors, [{ tick: 3, channel: 0, weight: 1 }]);
  assert.equal((await session.info()).hostStatus, "ready");

  await host.stop();
  assert.equal((await session.info()).hostStatus, "absent");
  const [back] = await Promise.all([link.step([]), hostLamp(lab, server.address)]);
  assert.deepEqual([back.frame, back.replicas[0].end], [2, "truncated"]);
});

test("a description has exclusive ports, and tells a cost of zero from none", async (t) => {
  const lab = new Lab(t);
  const { server, client } = await lab.grid();
  await hostLamp(lab, server.address);
  const lamp = await client.describeBody("lamp");
  assert.deepEqual(lamp.sensors, [{ name: "light", size: 1 }]);
  assert.deepEqual(lamp.actuators, [{ name: "switch", size: 1, exclusive: true }]);
  assert.equal(lamp.punishmentCost, 0);
  assert.equal((await client.describeBody("grid")).punishmentCost, undefined);
});

test("attaching waits for a host that left before the first frame", async (t) => {
  const lab = new Lab(t);
  const { server, client } = await lab.grid();
  const host = await hostLamp(lab, server.address);
  const session = await client.createSession("lamp", "lamp");
  await host.stop();
  assert.equal((await session.info()).hostStatus, "absent");
  const says = /^session .* host is not connected$/;
  await fails(session.attach({ retrySeconds: 0 }), UnavailableError, says);

  const hosting = sleep(300).then(() => hostLamp(lab, server.address));
  const [link] = await Promise.all([session.attach(), hosting]);
  assert.equal((await link.step([])).frame, 1);
});
