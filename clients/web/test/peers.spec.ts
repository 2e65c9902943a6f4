import { writeFile } from "node:fs/promises";
import {
  band,
  button,
  card,
  colorsOf,
  downloaded,
  expect,
  figure,
  GRID_FOOD,
  test,
} from "./support/fixtures";
import { attachPlainAgent, hostLamp, LAMP_COLOR } from "./support/peers";

const MARKUP = "<img src=x><b id=made>bold</b>";

test("an agent that takes no requests still shows its body and spikes", async ({ page, lab }) => {
  await lab.serve();
  await lab.create();
  attachPlainAgent(lab.address, "s1");
  await page.goto(lab.url);
  await expect(band(page, "actuator/left").locator(".count")).toHaveText(/^[1-9]\d* → [1-9]/);
  await expect(band(page, "actuator/right").locator(".count")).toHaveText("0 → 0");
  expect(await colorsOf(card(page, "Body"))).toContain(GRID_FOOD);
  await expect(card(page, "Neuron")).toContainText("This agent does not show its inside.");
  await page.getByRole("link", { name: "Network" }).click();
  await expect(card(page, "Network")).toContainText("This agent does not show its inside.");
});

test("shows a hosted body and the state of its host, and keeps their text as text", async ({
  page,
  watching,
}) => {
  const hangUp = hostLamp(watching.address, MARKUP);
  await expect
    .poll(async () => (await watching.client.getCatalog({})).bodies.map(({ kind }) => kind))
    .toContain("lamp");
  await button(page, "Swap").click();
  await page.getByLabel("lamp").check();
  await expect(page.getByRole("dialog")).toContainText(MARKUP);
  await button(page.getByRole("dialog"), "Swap").click();
  await expect(band(page, "sensor/glow").locator(".count")).toHaveText(/^[1-9]/);
  await expect(page.getByText("hosted", { exact: true })).toBeVisible();
  await expect.poll(() => colorsOf(card(page, "Body"))).toContain(LAMP_COLOR);

  hangUp();
  await expect(page.getByText("Nobody hosts this body now.")).toBeVisible();
  await page.getByRole("link", { name: "Sessions" }).click();
  await expect(page.getByRole("listitem")).toContainText(["host absent"]);
  await expect(page.getByRole("listitem")).toContainText([MARKUP]);
  await expect(page.locator("#made")).toHaveCount(0);
});

test("shows a Gymnasium task's return, and exports a config that runs", async ({ page, lab }) => {
  const task = test.info().outputPath("task.yaml");
  const body = "{kind: gymnasium, id: MountainCar-v0, arguments: {max_episode_steps: 7}}";
  await writeFile(task, `{body: ${body}, timeline: [{phase: learning, ticks: 200}]}`);
  await lab.serve("--host", task);
  lab.attach(task);
  await page.goto(lab.url);
  await expect(figure(page, "Return")).toHaveText("-7.00");
  await expect(page.getByRole("figure", { name: "Return" })).toContainText("-7.00");
  await expect(band(page, "sensor/value0").locator(".count")).toHaveText(/^[1-9]/);

  await page.getByRole("link", { name: "Network" }).click();
  const config = await downloaded(page, () => button(page, "Export").click());
  const out = test.info().outputPath("out");
  expect(await lab.run("run", config, "--ticks", "2000", "--out", out)).toContain("return -7.00");
});

test("keeps an event's text as text", async ({ page, lab }) => {
  await lab.serve();
  await lab.create();
  const value = { settings: { note: MARKUP } };
  await lab.client.applyEvent({ session: "s1", event: { event: { case: "tuneAgent", value } } });
  await page.goto(lab.url);
  await expect(card(page, "Events")).toContainText(`note=${MARKUP}`);
  await expect(page.locator("#made")).toHaveCount(0);
});
