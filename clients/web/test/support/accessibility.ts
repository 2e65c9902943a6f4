import { expect, type Page } from "@playwright/test";
import axe from "axe-core";

/** Fails if the page breaks a rule of WCAG 2 at the level AA, or is wider than `width`. */
export async function expectAccessibleWithin(page: Page, width: number) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    (window as unknown as { axe: typeof axe }).axe.run({
      runOnly: ["wcag2a", "wcag2aa"],
      resultTypes: ["violations"],
    }),
  );
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual(
    [],
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    width,
  );
}
