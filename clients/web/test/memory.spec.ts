import type { Page } from "@playwright/test";
import { FACE, HOUSE, pixelAt } from "../src/memory/pixels";
import { button, expect, tabTo, test } from "./support/fixtures";

const cell = (page: Page, pad: string, x: number, y: number) =>
  button(page.getByRole("group", { name: pad, exact: true }), `${x}, ${y}`);

/** The share of the pixels in either that are in both. */
async function overlapWith(page: Page, drawing: number[]) {
  await expect(page.getByText("The memory added")).toBeVisible();
  const lit = await page
    .locator(".cued, .recalled")
    .evaluateAll((cells) => cells.map((each) => Number(each.dataset.pixel)));
  return lit.filter((pixel) => drawing.includes(pixel)).length / new Set([...lit, ...drawing]).size;
}

test.beforeEach(async ({ page, lab }) => {
  await lab.serve();
  await page.goto(`${lab.url}#/memory`);
});

test("completes the face from its start", async ({ page }) => {
  await button(page, "Complete").click();
  expect(await overlapWith(page, FACE)).toBeGreaterThan(0.8);
});

test("learns a drawing made with the pointer, from a cue made with the keys", async ({ page }) => {
  await button(page, "House").click();
  await button(page, "Drawing 2").click();
  await cell(page, "Drawing", 0, 14).hover();
  await page.mouse.down();
  await cell(page, "Drawing", 7, 14).hover();
  await cell(page, "Drawing", 7, 10).hover();
  await page.mouse.up();
  const drawn = [0, 1, 2, 3, 4, 5, 6, 7]
    .map((x) => pixelAt(x, 14))
    .concat([13, 12, 11, 10].map((y) => pixelAt(7, y)));

  await button(page, "Clear the cue").click();
  await tabTo(cell(page, "Cue", 0, 14));
  for (const key of ["Space", "Shift+ArrowRight", "Shift+ArrowRight"])
    await page.keyboard.press(key);
  const request = page.waitForRequest("**/memory");
  await button(page, "Complete").click();
  expect((await request).postDataJSON()).toMatchObject({
    drawings: [HOUSE, drawn],
    cue: drawn.slice(0, 3),
  });
  expect(await overlapWith(page, drawn)).toBeGreaterThan(0.8);
});

test("says why it cannot recall", async ({ page }) => {
  await button(page, "Clear the cue").click();
  await button(page, "Complete").click();
  await expect(page.getByRole("alert")).toContainText(/cue.*pixel/);
});
