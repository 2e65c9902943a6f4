import { writeFile } from "node:fs/promises";
import { band, button, expect, expectTicksToAdvance, test } from "./support/fixtures";

test("says when the connection is lost, and goes on when the server is back", async ({
  page,
  lab,
}, info) => {
  const state = ["--state", info.outputPath("state")];
  await lab.serve(...state);
  await lab.create();
  lab.attach();
  await page.goto(lab.url);
  await expectTicksToAdvance(page);

  await lab.stopServer();
  await expect(page.getByRole("alert")).toContainText("The connection to the server is lost");
  await expect(page.getByLabel("Connection")).toHaveText("lost");

  await lab.serve(...state);
  await expect(page.getByLabel("Connection")).toHaveText("connected");
  await expect(page.getByRole("alert")).toBeHidden();
  await expect(page.getByText("no agent", { exact: true })).toBeHidden();
  await expectTicksToAdvance(page);
  await expect(band(page, "motor").locator(".count")).toHaveText(/^[1-9]/);
});

test("asks for the token, and keeps it out of addresses", async ({ page, lab }, info) => {
  const token = "a-token-for-this-test";
  await writeFile(info.outputPath("token"), token, { mode: 0o600 });
  await lab.serve("--token-file", info.outputPath("token"));
  const urls: string[] = [];
  page.on("request", (request) => urls.push(request.url()));
  await page.goto(lab.url);

  const enter = async (text: string) => {
    await page.getByLabel("Token", { exact: true }).fill(text);
    await button(page, "Unlock").click();
  };
  await enter("naïve ☃");
  await expect(page.getByRole("alert")).toContainText("ASCII");
  await enter("wrong");
  await expect(page.getByRole("alert")).toHaveText("The server refused that token.");
  await enter(token);
  await expect(page.getByText("no session yet")).toBeVisible();
  await page.reload();
  await expect(page.getByText("no session yet")).toBeVisible();

  await page.getByRole("link", { name: "Memory" }).click();
  await button(page, "Complete").click();
  await expect(page.getByText("The memory added")).toBeVisible();
  expect(urls.filter((url) => url.includes(token) || !url.startsWith(lab.url))).toEqual([]);
  expect(await page.evaluate(() => localStorage.length + document.cookie.length)).toBe(0);
});

test("has one probe in flight, and makes no call while the tab is hidden", async ({
  page,
  watching,
}) => {
  await page.clock.install();
  await page.goto(`${watching.url}?clock#/sessions/s1`);
  await expectTicksToAdvance(page);
  const calls = await page.evaluateHandle(() => {
    const counts = { all: 0, probes: 0, mostProbes: 0 };
    const real = window.fetch.bind(window);
    window.fetch = (url, options) => {
      const probe = Number(typeof url === "string" && url.endsWith("/Probe"));
      ++counts.all;
      counts.mostProbes = Math.max(counts.mostProbes, (counts.probes += probe));
      return real(url, options).finally(() => (counts.probes -= probe));
    };
    return counts;
  });
  const counts = () => calls.jsonValue();
  const hide = (hidden: boolean) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);

  await expect.poll(async () => (await counts()).all).toBeGreaterThan(20);
  await hide(true);
  const { all } = await counts();
  await page.clock.runFor(5000);
  expect((await counts()).all).toBe(all);
  await hide(false);
  await expectTicksToAdvance(page);
  expect((await counts()).mostProbes).toBe(1);
});
