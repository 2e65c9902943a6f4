import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { Lab } from "./lab";

export { expect };

export const test = base.extend<{ lab: Lab; watching: Lab }>({
  /** Nothing runs yet. The test fails if the page throws, or breaks its content security policy. */
  lab: async ({ page }, use) => {
    const lab = new Lab();
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) errors.push(message.text());
    });
    await use(lab);
    await page.goto("about:blank");
    await lab.close();
    expect(errors).toEqual([]);
  },

  /** The page shows s1, in which the real agent learns the grid. */
  watching: async ({ lab, page }, use) => {
    await lab.serve();
    await lab.create();
    lab.attach();
    await page.goto(lab.url);
    await expect(band(page, "motor")).toBeVisible();
    await use(lab);
  },
});

export const button = (scope: Page | Locator, name: string) =>
  scope.getByRole("button", { name, exact: true });
export const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const band = (page: Page, id: string) => page.locator(`[data-band="${id}"]`);
export const figure = (page: Page, label: string) => page.locator(`[data-figure="${label}"]`);

/** The path of the file that `act` has the page download. */
export async function downloaded(page: Page, act: () => Promise<unknown>): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export async function tickOf(page: Page): Promise<number> {
  return Number((await figure(page, "Tick").innerText()).replaceAll(",", ""));
}

export async function expectTicksToAdvance(page: Page) {
  const before = await tickOf(page);
  await expect.poll(() => tickOf(page)).toBeGreaterThan(before);
}

/** The colours of a canvas, as "rrggbb", and a hash of where they are. */
export function look(scope: Locator) {
  return scope.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const pixels =
      width * height > 0 ? canvas.getContext("2d")?.getImageData(0, 0, width, height) : undefined;
    const colors = new Set<number>();
    let hash = 0;
    const view = new DataView(pixels?.data.buffer ?? new ArrayBuffer(0));
    for (let at = 0; at < view.byteLength; at += 4) {
      const pixel = view.getUint32(at);
      if ((pixel & 0xff) === 0xff) colors.add(pixel >>> 8);
      hash = (Math.imul(hash, 31) + pixel) | 0;
    }
    return { hash, colors: [...colors].map((color) => color.toString(16).padStart(6, "0")) };
  });
}

export const colorsOf = async (scope: Locator) => (await look(scope)).colors;

/** Colours that only one body has. */
export const GRID_FOOD = "2e9e5b";
export const SOCCER_PITCH = "2f6b4a";

/** Presses Tab until the focus is on `target`, as someone without a pointer would. */
export async function tabTo(target: Locator) {
  await expect(target).toBeVisible();
  for (let presses = 0; presses < 150; ++presses) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await target.page().keyboard.press("Tab");
  }
  throw new Error("Tab does not reach it");
}
