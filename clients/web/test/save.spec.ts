import { readFile, stat } from "node:fs/promises";
import {
  band,
  button,
  card,
  downloaded,
  expect,
  expectTicksToAdvance,
  test,
} from "./support/fixtures";
import { detain } from "./support/lag";

/** The nearest double is one less. */
const SEED = 2n ** 53n + 1n;

test("saves a checkpoint that restores and loads, with the newest edit and the exact seed", async ({
  page,
  lab,
}, info) => {
  await lab.serve();
  await lab.create({ seed: SEED });
  lab.attach();
  await page.goto(lab.url);
  await expect(band(page, "motor")).toBeVisible();
  await expectTicksToAdvance(page);
  await button(page, "Pause").click();
  await page.getByRole("link", { name: "Network" }).click();
  const release = await detain(page, "ApplyEvent");
  // Large enough for several chunks.
  await page.getByRole("group", { name: "motor", exact: true }).press("Enter");
  await card(page, "Selected part").getByLabel("neurons").fill("4096");
  await button(page, "Apply").click();
  const saved = await downloaded(page, () => button(page, "Save").click().then(release));
  expect(saved).toMatch(/s1\.checkpoint$/);
  expect((await stat(saved)).size).toBeGreaterThan(2 ** 20);

  await lab.run("restore", "s2", saved, "--connect", lab.address);
  const { digests } = await lab.client.getSession({ name: "s1" });
  const restored = await lab.client.getSession({ name: "s2" });
  expect(restored).toMatchObject({ seed: SEED, digests, hasSavedAgent: true });

  const config = await downloaded(page, () => button(page, "Export").click());
  expect(await readFile(config, "utf8")).toContain(`seed: ${SEED.toString()}\n`);
  const run = (...flags: string[]) =>
    lab.run("run", config, "--ticks", "200", "--out", info.outputPath("out"), ...flags);
  const digestOf = (report: string) => /digest (\w+)/.exec(report)?.[1];
  expect(digestOf(await run("--load", saved))).not.toBe(digestOf(await run()));
});

test("says if a checkpoint has no agent", async ({ page, lab }) => {
  await lab.serve();
  await lab.create();
  await page.goto(lab.url);
  const saved = await downloaded(page, () => button(page, "Save").click());
  await expect(page.getByRole("alert")).toContainText("s1.checkpoint holds only the session");
  await lab.run("restore", "s2", saved, "--connect", lab.address);
});
