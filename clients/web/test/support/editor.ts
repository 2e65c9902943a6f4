import type { Locator, Page } from "@playwright/test";

export const part = (page: Page, name: string) => page.locator(`[data-part="${name}"]`);

async function centreOf(locator: Locator) {
  await locator.hover();
  const { x = 0, y = 0, width = 0, height = 0 } = (await locator.boundingBox()) ?? {};
  return [x + width / 2, y + height / 2] as const;
}

/** Drags a wire from one part's output to an input of another. */
export async function wire(page: Page, from: string, to: string, input = "sensory") {
  const target = await centreOf(part(page, to).locator(`[data-handleid="${input}"]`));
  await part(page, from).locator('[data-handleid="out"]').hover();
  await page.mouse.down();
  await page.mouse.move(...target, { steps: 3 });
  await page.mouse.up();
}

/** Drags a part from the palette to a place on the board, given as shares of its sides. */
export async function drop(page: Page, label: string, x: number, y: number) {
  const board = page.locator(".board");
  const { width = 0, height = 0 } = (await board.boundingBox()) ?? {};
  await page
    .getByRole("button", { name: `Add ${label}` })
    .dragTo(board, { targetPosition: { x: x * width, y: y * height } });
}

/** The agent's links, as "from>to delay input". */
export function linksOf(settings: Record<string, string>): string[] {
  const links = [];
  for (let i = 0; `links.${i}.from` in settings; ++i) {
    const [from, to, delay, input] = ["from", "to", "delay", "input"].map(
      (key) => settings[`links.${i}.${key}`],
    );
    links.push(`${[from, to].join(">")} ${[delay, input].join(" ")}`);
  }
  return links;
}
