// The walker and the mazes in the lab.
import type { Page } from "@playwright/test";
import { button, card, colorsOf, expect, test } from "./support/fixtures";
import type { Lab } from "./support/lab";

const DAMAGE = "d6402b";
const SUSPECT = "ffc21a";

/** Clicks on the last shape that has this target. */
async function clickPart(page: Page, lab: Lab, target: string) {
  const { view } = await lab.client.probe({ session: "s1" });
  const [outline] = view?.shapes ?? [];
  const shape = view?.shapes.findLast(({ targets }) => targets.includes(target));
  const box = await card(page, "Body").locator("canvas").boundingBox();
  if (!outline || !shape || !box) throw new Error(`the picture has no ${target}`);
  const scale = Math.min(box.width / outline.width, box.height / outline.height);
  await page.mouse.click(
    box.x + box.width / 2 + (shape.x - outline.x) * scale,
    box.y + box.height / 2 - (shape.y - outline.y) * scale,
  );
}

const faultsOf = async (lab: Lab) =>
  (await lab.client.getSession({ name: "s1" })).faults.map(
    ({ target, settings }) => `${target}=${settings.value}`,
  );

test("a click on a leg breaks it, the picture shows it, and the agent names it", async ({
  page,
  lab,
}) => {
  await lab.serve();
  // It is paused from the start, so that every run has the same frames.
  await lab.client.createSession({ name: "s1", body: { kind: "walker" }, seed: 1n });
  await lab.client.setPace({ session: "s1", paused: true });
  lab.attach("walker");
  await lab.advance("s1", 20_000n);
  await page.goto(lab.url);
  const body = card(page, "Body");
  await expect(body).toContainText("Click a part of the body");
  expect(await colorsOf(body)).not.toContain(DAMAGE);

  await clickPart(page, lab, "body/hind_right_knee_locked");
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByLabel("target")).toHaveValue("body/hind_right_length");
  await expect(dialog.getByLabel("value", { exact: true })).toHaveValue("0.3");
  await dialog.getByLabel("hind_right_knee_locked", { exact: true }).check();
  await button(dialog, "Break").click();
  await expect.poll(() => faultsOf(lab)).toEqual(["body/hind_right_knee_locked=true"]);

  await lab.advance("s1", 1500n);
  await expect(body.getByRole("status")).toContainText(/The agent says: .*hind_right_knee/);
  await expect.poll(() => colorsOf(body)).toEqual(expect.arrayContaining([DAMAGE, SUSPECT]));
});

test("a map can be typed for a swap, and a click on its door shuts it", async ({
  page,
  watching: lab,
}) => {
  await button(page, "Swap").click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("grid", { exact: true }).check();
  await dialog.getByLabel("map", { exact: true }).fill("S.D.F\n..#.");
  await button(dialog, "Swap").click();
  await expect(dialog).toContainText("row 2, column 5");
  await dialog.getByLabel("map", { exact: true }).fill("S.D.F\n..#..");
  await button(dialog, "Swap").click();

  await expect(card(page, "Body")).toContainText("Click a part of the body");
  await clickPart(page, lab, "body/doors_shut");
  await button(dialog, "Break").click();
  await expect.poll(() => faultsOf(lab)).toEqual(["body/doors_shut=true"]);
});
