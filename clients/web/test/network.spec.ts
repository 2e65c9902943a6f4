import { readFile } from "node:fs/promises";
import { drop, linksOf, part, wire } from "./support/editor";
import { band, button, card, expect, test } from "./support/fixtures";

test.beforeEach(async ({ page, watching }) => {
  await page.goto(`${watching.url}#/sessions/s1/network`);
  await expect(part(page, "motor")).toBeVisible();
  await button(page, "Zoom Out").click();
  await button(page, "Zoom Out").click();
});

test("rewires by drag and drop, and exports a config that runs", async ({
  page,
  watching,
}, info) => {
  await drop(page, "layer", 0.15, 0.25);
  await card(page, "Selected part").getByLabel("neurons").fill("6");
  await expect(page.getByLabel("Draft")).toContainText(
    "Nothing feeds hidden. hidden leads nowhere.",
  );
  await expect(button(page, "Apply")).toBeDisabled();
  await drop(page, "delay", 0.8, 0.15);
  await drop(page, "poisson", 0.15, 0.8);
  await wire(page, "sensors", "hidden");
  await wire(page, "hidden", "motor");
  await wire(page, "motor", "delay 5");
  await wire(page, "delay 5", "hidden");
  await wire(page, "poisson", "motor", "stimulation");
  await button(page, "Apply").click();
  await expect(page.getByLabel("Draft")).toContainText("This network is running.");
  expect(linksOf(await watching.settingsOfAgent())).toEqual([
    "sensors>motor 0 sensory",
    "sensors>hidden 0 sensory",
    "hidden>motor 0 sensory",
    "motor>hidden 5 sensory",
    "poisson>motor 0 stimulation",
  ]);
  await expect(page.getByRole("img", { name: "Spikes of poisson" })).toBeVisible();

  const download = page.waitForEvent("download");
  await button(page, "Export").click();
  const [config, out] = [info.outputPath("s1.yaml"), info.outputPath("out")];
  await (await download).saveAs(config);
  await watching.run("run", config, "--ticks", "2000", "--out", out);
  expect(JSON.parse(await readFile(`${out}/summary.json`, "utf8"))).toMatchObject({ ticks: 2000 });
  expect(await readFile(`${out}/config.resolved.yaml`, "utf8")).toMatch(
    /name: hidden\W+neurons: 6/,
  );

  await page.getByRole("link", { name: "Live" }).click();
  await button(page, "Probe hidden").click();
  await expect(page.getByRole("figure", { name: "Potential" })).toContainText(/hidden\/0 -?\d/);
  await expect(card(page, "Events")).toContainText("rewire");

  // The layer that is being probed goes.
  await page.getByRole("link", { name: "Network" }).click();
  for (const name of ["hidden", "delay 5"]) {
    await part(page, name).locator("b").click();
    await button(page, "Delete").click();
  }
  await button(page, "Apply").click();
  await page.getByRole("link", { name: "Live" }).click();
  await expect(band(page, "hidden")).toBeHidden();
  await expect(page.getByRole("figure", { name: "Potential" })).toContainText(/motor\/0 -?\d/);
});

test("pins refuse a wrong wire, and the agent a wrong draft", async ({ page, watching }) => {
  const draft = page.getByLabel("Draft");
  await drop(page, "layer", 0.15, 0.25);
  await wire(page, "sensors", "motor", "teaching");
  await expect(draft).toContainText("motor learns by policy_gradient, which has no teaching input");
  await wire(page, "motor", "hidden");
  await expect(draft).toContainText("from motor back to hidden must pass through a delay");
  await wire(page, "hidden", "hidden");
  await expect(draft).toContainText("from hidden back to hidden must pass through a delay");
  await wire(page, "sensors", "motor");
  await expect(draft).toContainText("That wire is there already.");
  await expect(page.locator(".react-flow__edge")).toHaveCount(1);

  await wire(page, "sensors", "hidden");
  await wire(page, "hidden", "motor");
  await part(page, "hidden").locator("b").click();
  await card(page, "Selected part").getByLabel("name").fill("<i>x</i>");
  await expect(part(page, "<i>x</i>").locator("b")).toHaveText("<i>x</i>");
  await button(page, "Apply").click();
  await expect(page.getByRole("alert")).toContainText("is not a valid name");
  await button(page, "Discard").click();
  await expect(page.locator("[data-part]")).toHaveCount(2);
  expect(linksOf(await watching.settingsOfAgent())).toEqual(["sensors>motor 0 sensory"]);
});

test("orders the layers as they are wired", async ({ page, watching }) => {
  await drop(page, "layer", 0.85, 0.25);
  await drop(page, "layer", 0.15, 0.25);
  await wire(page, "sensors", "hidden2");
  await wire(page, "hidden2", "hidden");
  await wire(page, "hidden", "motor");
  await button(page, "Apply").click();
  await expect
    .poll(() => watching.settingsOfAgent())
    .toMatchObject({ "layers.0.name": "hidden2", "layers.1.name": "hidden" });
});

test("changes kappa, a rate and the rule while the agent runs", async ({ page, watching }) => {
  const tuning = card(page, "Tuning");
  const kappa = tuning.getByLabel("kappa", { exact: true });
  await kappa.fill("-1");
  await kappa.press("Enter");
  await expect(tuning.getByRole("alert")).toContainText("kappa");
  await expect(kappa).toHaveValue("0.2");
  await kappa.fill("0.35");
  await kappa.press("Enter");
  await tuning.getByLabel("rule", { exact: true }).selectOption("actor_critic");
  await tuning.getByLabel("Slider for actor_critic.learning_rate").press("Home");
  await expect
    .poll(() => watching.settingsOfAgent())
    .toMatchObject({ kappa: "0.35", rule: "actor_critic", "actor_critic.learning_rate": "0.0013" });
  await expect(part(page, "motor")).toContainText("16 × actor_critic");

  await tuning.getByText("Neurons", { exact: true }).click();
  await tuning.getByLabel("silenced").fill("motor");
  await tuning.getByLabel("silenced").press("Enter");
  await page.getByRole("link", { name: "Live" }).click();
  await expect(card(page, "Events").locator("b")).toHaveText([
    "silenced=motor",
    "actor_critic.learning_rate=0.0013",
    "rule=actor_critic",
    "kappa=0.35",
  ]);
  await expect(band(page, "motor").locator(".count")).toHaveText("0");
});
