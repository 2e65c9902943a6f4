// Remakes docs/guide/lab.png from a real run: a robot with a self-model learns, and then meets a series
// of faults beside a fork whose self-model is turned off.
import { stat } from "node:fs/promises";
import type { EventInit } from "../src/server/client";
import { band, expect, test } from "../test/support/fixtures";

const PICTURE = "../../docs/guide/lab.png";
const SESSIONS = ["robot", "robot.fork1"];
const CHANGES: EventInit[] = [
  { case: "addFault", value: { kind: "permute", target: "actuator/left_faster,left_slower" } },
  { case: "clearFaults", value: {} },
  { case: "addFault", value: { kind: "permute", target: "actuator/right_faster,right_slower" } },
  { case: "addFault", value: { kind: "stuck", target: "sensor/ball/3-5" } },
];

test("docs/guide/lab.png", async ({ page, lab }) => {
  await lab.serve();
  const { client } = lab;
  await client.createSession({ name: "robot", body: { kind: "soccer" }, seed: 1n });
  await client.setPace({ session: "robot", paused: true });
  lab.attach("soccer", "robot", "--set", "agent.rule=rehearsal", "--set", "agent.self_model=true");
  await lab.advance("robot", 40_000n);

  // In real time the copy makes hardly a frame before it is paused.
  await client.setPace({ session: "robot", realTime: 0.01 });
  await client.forkSession({ session: "robot", copy: "robot.fork1", runAgent: true });
  await client.setPace({ session: "robot.fork1", paused: true });
  await lab.settingsOfAgent("robot.fork1");
  await lab.apply(
    { case: "editAgent", value: { settings: { self_model: "false" } } },
    "robot.fork1",
  );
  for (const session of SESSIONS) {
    await client.setPace({ session, realTime: 0 });
    for (const change of CHANGES) {
      await lab.apply(change, session);
      await lab.advance(session, 15_000n);
    }
  }

  await page.goto(`${lab.url}#/sessions/robot`);
  await expect(band(page, "hidden1")).toBeVisible();
  await expect(page.locator('[data-line="robot.fork1"]')).toBeVisible();
  const watch = async (realTime: number, ticks: bigint) => {
    const { tick } = await client.setPace({ session: "robot", paused: false, realTime });
    await expect
      .poll(async () => (await client.getSession({ name: "robot" })).tick, { intervals: [50] })
      .toBeGreaterThan(tick + ticks);
  };
  await watch(1, 850n);
  // Slowly, so that the page sees each frame of the robot's trail.
  await watch(0.25, 330n);
  await page.screenshot({ path: PICTURE });
  expect((await stat(PICTURE)).size).toBeLessThan(400_000);
});
