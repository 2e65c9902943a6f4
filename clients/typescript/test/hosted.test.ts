import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { credentials } from "@grpc/grpc-js";
import { UnavailableError } from "spikeloop";

import * as wire from "../src/generated/spikeloop/v1/spikeloop.js";
import { eventually, fails, Lab } from "./support/lab.js";

/** Offers a lamp, whose sensor repeats its actuator. Returns the way to leave. */
async function hostLamp(lab: Lab, address: string): Promise<() => void> {
  const stub = new wire.SpikeloopClient(address, credentials.createInsecure(), {
    "grpc.enable_http_proxy": 0,
  });
  lab.defer(() => stub.close());
  const call = stub.host().on("error", () => undefined);
  const body = {
    kind: "lamp",
    sensors: [{ name: "light", size: 1 }],
    actuators: [{ name: "switch", size: 1, exclusive: true }],
    punishmentCost: 0,
    frameTicks: 5,
    metrics: [{ name: "score" }],
  };
  call.on("data", ({ steps }: wire.HostRequest) => {
    const frames = steps.map((step) => ({ sensors: step.actuators }));
    call.write(wire.HostMessage.create({ answer: { frames } }));
  });
  call.write(wire.HostMessage.create({ offer: { body } }));
  await once(call, "data");
  return () => call.cancel();
}

test("a hosted body steps like any other, and its session shows when the host is away", async (t) => {
  const lab = new Lab(t);
  const { server, client } = await lab.grid();
  const leave = await hostLamp(lab, server.address);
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

  leave();
  await eventually(async () => (await session.info()).hostStatus === "absent");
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
  const leave = await hostLamp(lab, server.address);
  const session = await client.createSession("lamp", "lamp");
  leave();
  await eventually(async () => (await session.info()).hostStatus === "absent");
  const says = /^session .* host is not connected$/;
  await fails(session.attach({ retrySeconds: 0 }), UnavailableError, says);

  const hosting = sleep(300).then(() => hostLamp(lab, server.address));
  const [link] = await Promise.all([session.attach(), hosting]);
  assert.equal((await link.step([])).frame, 1);
});
