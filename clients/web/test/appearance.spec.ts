import { expectAccessibleWithin } from "./support/accessibility";
import { part } from "./support/editor";
import { band, button, card, colorsOf, expect, test } from "./support/fixtures";

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
] as const) {
  test(`every view fits ${width} pixels, and is accessible in ${colorScheme}`, async ({
    page,
    watching,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 740 });
    await watching.client.setPace({ session: "s1", paused: true });
    const check = () => expectAccessibleWithin(page, width);
    const visit = (name: string) => page.getByRole("link", { name, exact: true }).click();

    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await check();
    await visit("Network");
    await expect(part(page, "motor")).toBeVisible();
    await check();
    await visit("Sessions");
    await expect(page.getByRole("listitem")).toBeVisible();
    await check();
    await visit("Recording");
    await page
      .getByLabel("Open a recording")
      .setInputFiles("../../tests/data/formats/v1.recording");
    await expect(card(page, "Spikes")).toBeVisible();
    await check();
    await visit("Memory");
    await expect(card(page, "2. Cue")).toBeVisible();
    await check();
  });
}

test("the chosen theme reaches the canvases, and lasts", async ({ page, watching }) => {
  const sensors = () => colorsOf(band(page, "sensor/agent"));
  await expect.poll(sensors).toEqual(["0a72ab"]);
  await button(page, "Dark").click();
  await expect.poll(sensors).toEqual(["45c4f7"]);
  await page.goto(watching.url);
  await expect.poll(sensors).toEqual(["45c4f7"]);
});
