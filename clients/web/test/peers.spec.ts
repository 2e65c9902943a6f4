import { band, button, card, colorsOf, expect, GRID_FOOD, test } from "./support/fixtures";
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

test("keeps an event's text as text", async ({ page, lab }) => {
  await lab.serve();
  await lab.create();
  const value = { settings: { note: MARKUP } };
  await lab.client.applyEvent({ session: "s1", event: { event: { case: "tuneAgent", value } } });
  await page.goto(lab.url);
  await expect(card(page, "Events")).toContainText(`note=${MARKUP}`);
  await expect(page.locator("#made")).toHaveCount(0);
});
