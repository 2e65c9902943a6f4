import assert from "node:assert/strict";
import { describe, test } from "node:test";

import {
  AlreadyExistsError,
  type Body,
  type BodyFrame,
  type BodyOffer,
  FailedPreconditionError,
  InvalidArgumentError,
  UnavailableError,
} from "spikeloop";

import { eventually, fails, Lab } from "./support/lab.js";
import { Relay } from "./support/relay.js";

const OFFER: BodyOffer = {
  kind: "toy",
  sensors: [{ name: "eye", size: 2 }],
  actuators: [{ name: "hand" }],
  frameTicks: 5,
};
const still = (): Body => ({ start: () => ({}), step: () => ({}) });

describe("a host", { concurrency: 4 }, () => {
  test("outwaits its own offer, which a server keeps until it misses the connection", async (t) => {
    const lab = new Lab(t);
    const { server, client } = await lab.grid();
    const relay = await Relay.to(lab, server);
    const host = await lab.connect(relay).host(OFFER, still);
    const link = await (await client.createSession("t", "toy")).attach();
    relay.cut();
    const observation = await Promise.race([link.step([]), host.done]);
    assert.equal(observation?.replicas[0].end, "truncated");
  });

  for (const fits of [true, false]) {
    test(`gives a fork a saved state that ${fits ? "fits" : "does not fit"}`, async (t) => {
      const { client } = await new Lab(t).grid();
      const host = await client.host(OFFER, (): Body => {
        let steps = 0;
        return {
          start: () => ({}),
          step: () => ({ rewards: [{ tick: 0, weight: ++steps }] }),
          saveState: () => Uint8Array.of(steps),
          restoreState: ([saved = 0]) => ((steps = saved), fits),
        };
      });
      const session = await client.createSession("t", "toy");
      await (await session.attach()).step([]);
      const [frame] = (await (await (await session.fork("u")).attach()).step([])).replicas;
      const outcome = [frame.rewards[0]?.weight, frame.end];
      assert.deepEqual(outcome, fits ? [2, "none"] : [undefined, "truncated"]);
      await host.stop();
    });
  }

  test("makes, configures, draws and closes an instance for each replica", async (t) => {
    const { client } = await new Lab(t).grid();
    const calls: unknown[] = [];
    const specs = [
      { name: "gain", type: "number", defaultValue: "0.5", max: 9, live: true },
      { name: "arms", type: "integer", defaultValue: "2", max: 9 },
      { name: "lit", type: "flag", defaultValue: "false" },
      { name: "mood", type: "choice", defaultValue: "1", choices: ["1", "2"] },
    ] as const;
    const shape = { kind: "ellipse", x: 1, y: 2, width: 3, height: 4, color: 0xff00ff } as const;
    const host = await client.host({ ...OFFER, specs }, () => ({
      ...still(),
      limitSpikes: (most) => void calls.push(most),
      configure: (settings) => void calls.push(settings),
      draw: () => Promise.resolve([shape]),
      close: () => void calls.push("closed"),
    }));
    const session = await client.createSession("t", "toy", {
      replicas: 2,
      settings: { lit: true },
    });
    const link = await session.attach();
    const settings = { gain: 0.5, arms: 2, lit: true, mood: "1" };
    assert.deepEqual(calls.splice(0), [65_536, settings, 65_536, settings]);

    await session.addFault("setting", "body/gain", { settings: { value: 3 }, replica: 1 });
    await link.stepReplicas([[], []]);
    assert.deepEqual(calls.splice(0), [{ ...settings, gain: 3 }]);
    assert.deepEqual((await session.watch().next()).value?.shapes, [{ ...shape, angle: 0 }]);

    await session.swap("toy");
    await link.stepReplicas([[], []]);
    assert.deepEqual(calls.splice(0).slice(0, 3), ["closed", "closed", 65_536]);
    await host.stop();
    assert.deepEqual(calls, ["closed", "closed"]);
  });

  test("reports a body's error or bad frame, and goes on with a new instance", async (t) => {
    const { client } = await new Lab(t).grid();
    const flaws: [() => unknown, RegExp][] = [
      [() => Promise.reject(new Error("the motor burns")), /the motor burns/],
      [() => undefined, /start or step returns must be a plain object/],
      [() => ({ reward: [] }), /no field 'reward'/],
      [() => ({ sensors: [{ tick: 0.5 }] }), /tick must be an integer/],
      [() => ({ sensors: [{ tick: 0, channel: 2 }] }), /the body 'toy'.* channels are 0 to 1/],
      [() => ({ metrics: { luck: 1 } }), /no metric 'luck'. Known: score/],
      [() => ({ rewards: Array(131_073).fill({ tick: 0 }) }), /131073 reward spikes/],
    ];
    const errors: unknown[] = [];
    let [step, open] = [(): unknown => ({}), 0];
    const make = (): Body => ({
      start: () => ((open += 1), {}),
      step: () => step() as BodyFrame,
      close: () => void (open -= 1),
    });
    await client.host(OFFER, make, { capacity: 1, onError: (error) => errors.push(error) });
    const link = await (await client.createSession("t", "toy")).attach();
    for (const [flaw, says] of flaws) {
      step = flaw;
      assert.equal((await link.step([])).replicas[0].end, "truncated");
      assert.match(String(errors.pop()), says);
      assert.deepEqual([errors, open], [[], 1]);
    }
  });

  test("ends with what onError throws, and closes every instance even if one fails to", async (t) => {
    const { client } = await new Lab(t).grid();
    let closed = 0;
    const close = () => Promise.reject(new Error(`stuck ${++closed}`));
    const onError = (error: unknown) => Promise.reject(error as Error);
    const host = await client.host(OFFER, () => ({ ...still(), close }), { onError });
    const session = await client.createSession("t", "toy", { replicas: 2 });
    await session.attach();
    await session.close();
    await assert.rejects(host.done, /stuck 1/);
    await assert.rejects(host.stop(), /stuck 1/);
    assert.equal(closed, 2);
    assert((await client.catalog()).bodies.every(({ hosted }) => !hosted));
  });

  test("offers its body again to a restarted server, or gives up in time", async (t) => {
    const lab = new Lab(t);
    const flags = [`unix:${lab.path("socket")}`, "--state", lab.path("state")] as const;
    const { server, client } = await lab.grid(...flags);
    let closed = 0;
    const patient = await client.host(OFFER, () => ({
      ...still(),
      close: () => void (closed += 1),
    }));
    const hasty = await client.host({ ...OFFER, kind: "hasty" }, still, { retrySeconds: 0.1 });
    const waiting = await client.host({ ...OFFER, kind: "waiting" }, still);
    const link = await (await client.createSession("t", "toy")).attach();
    await server.stop();
    await fails(hasty.done, UnavailableError, /gave up after 0.1 s/);
    await waiting.stop();
    await eventually(() => closed === 1);

    await lab.serve(...flags);
    assert.equal((await link.step([])).replicas[0].end, "truncated");
    client.close();
    await fails(patient.done, FailedPreconditionError, /client has been closed/);
    assert.equal(closed, 2);
  });

  test("is refused for a bad offer, and keeps to its capacity", async (t) => {
    const { client } = await new Lab(t).grid();
    const offer = (change: object) => client.host({ ...OFFER, ...change }, still);
    await fails(offer({ frameTicks: 0 }), InvalidArgumentError, /frame_ticks is 0/);
    await fails(offer({ frame_ticks: 5 }), InvalidArgumentError, /no field 'frame_ticks'/);
    await fails(offer({ specs: [{ name: "a", type: "int" }] }), InvalidArgumentError, /one of fl/);
    await fails(client.host(OFFER, still() as never), InvalidArgumentError, /be a function/);
    await fails(client.host(OFFER, still, { capacity: 0 }), InvalidArgumentError, /at least 1/);

    await client.host(OFFER, still, { capacity: 1 });
    await fails(offer({}), AlreadyExistsError, /has a host already/);
    await (await client.createSession("first", "toy")).attach();
    const second = await client.createSession("second", "toy");
    assert.equal((await second.info()).hostStatus, "busy");
  });
});
