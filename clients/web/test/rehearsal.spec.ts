// A rule that outlines a network of its own has all the panels.
import { part } from "./support/editor";
import { band, button, card, expect, test } from "./support/fixtures";

test("rehearsal shows its network, its weights and its neurons' charges", async ({
  page,
  watching: lab,
}) => {
  await page.getByRole("link", { name: "Network" }).click();
  const tuning = card(page, "Tuning");
  await tuning.getByLabel("rule", { exact: true }).selectOption("rehearsal");
  const names = page.locator(".board .part b");
  await expect(names).toHaveText(["sensors", "memory", "hidden1", "hidden2", "motor", "value"]);
  await expect(page.locator(".react-flow__edge")).toHaveCount(5);
  await expect(tuning.locator("fieldset .field:visible")).toHaveCount(4);
  const neurons = tuning.getByLabel("neurons", { exact: true });
  await neurons.fill("20");
  await neurons.press("Enter");
  await expect(page.getByRole("alert")).toContainText("not a multiple of 16");
  await neurons.fill("32");
  await neurons.press("Enter");
  await expect(part(page, "hidden2")).toContainText("32 neurons");

  await page.getByRole("link", { name: "Live" }).click();
  await button(page, "Probe hidden1").click();
  const potential = page.getByRole("figure", { name: "Potential" });
  await expect(potential).toContainText(/hidden1\/0 \d/);
  await expect(page.getByRole("figure", { name: "Firing probability" })).toHaveCount(0);
  await expect(band(page, "hidden2").locator(".count")).toHaveText(/^[1-9]/);
  const weights = card(page, "Weights");
  await weights.getByRole("combobox").selectOption({ label: "hidden2 → motor, long horizon" });
  await expect(async () => {
    await weights.locator("canvas").hover({ position: { x: 1, y: 1 } });
    await expect(weights).toContainText(/hidden2\/0 → left\S*: -?\d/, { timeout: 1000 });
  }).toPass();

  await lab.apply({ case: "editAgent", value: { settings: { rule: "actor_critic" } } });
  await expect(potential).toContainText(/motor\/0 -?\d/);
  await expect(weights.getByRole("combobox", { name: "Kernel" })).toBeVisible();
  await expect(page.getByRole("alert")).toHaveCount(0);
});
