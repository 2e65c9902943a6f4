import type { Page } from "@playwright/test";
import { readFile, truncate, writeFile } from "node:fs/promises";
import {
  band,
  button,
  card,
  colorsOf,
  expect,
  figure,
  GRID_FOOD,
  look,
  SOCCER_PITCH,
  test,
  tickOf,
} from "./support/fixtures";

const SAMPLE = "../../tests/data/formats/v1.recording";

const CONFIG = `
replicas: 2
body: {kind: grid, frame_ticks: 10}
timeline:
  - {phase: first, ticks: 100000}
  - {phase: second, ticks: 5000, events: [{swap: soccer}]}
`;

const open = (page: Page, buffer: Buffer) =>
  page
    .getByLabel("Open a recording")
    .setInputFiles({ name: "a.recording", mimeType: "application/octet-stream", buffer });

async function seek(page: Page, frame: number) {
  await page.getByRole("slider", { name: "Frame" }).fill(String(frame));
  await expect(page.locator(".still")).toHaveAttribute("aria-busy", "false");
}

test.beforeEach(async ({ page, lab }) => {
  await lab.serve();
  await page.goto(`${lab.url}#/recording`);
});

test("scrubs through a recording, with the spikes that `export` finds", async ({
  page,
  lab,
}, info) => {
  const [config, file, csv] = [
    info.outputPath("a.yaml"),
    info.outputPath("a.recording"),
    info.outputPath("a.csv"),
  ];
  await writeFile(config, CONFIG);
  // The run is resumed within the raster whose spikes are counted below.
  const out = info.outputPath("out");
  const run = ["run", config, "--transport", "embedded", "--record", file, "--out", out];
  await lab.run(...run, "--ticks", "103500");
  await lab.run(...run, "--resume", `${out}/run.checkpoint`);
  await lab.run("export", file, "--out", csv);
  await page.getByLabel("Open a recording").setInputFiles(file);

  const body = card(page, "Body");
  await seek(page, 5000);
  const early = await look(body);
  expect(early.colors).toContain(GRID_FOOD);
  await seek(page, 10_400);
  await expect.poll(() => colorsOf(body)).toContain(SOCCER_PITCH);

  const first = await look(body);
  await page.getByLabel("Replica", { exact: true }).selectOption("Replica 1");
  await expect.poll(async () => (await look(body)).hash).not.toBe(first.hash);
  const end = (await tickOf(page)) + 10;
  const rows = (await readFile(csv, "utf8"))
    .split("\n")
    .slice(-100_000)
    .map((row) => row.split(","));
  // The newest frame has not been answered yet.
  for (const [line, port, until] of [
    ["sensor", "ball", end],
    ["actuator", "left_faster", end - 10],
  ] as const) {
    const spikes = rows.filter(
      ([tick, , replica, own, channel]) =>
        Number(tick) >= end - 1000 &&
        Number(tick) < until &&
        replica === "1" &&
        own === line &&
        channel?.startsWith(port),
    );
    expect(spikes.length).toBeGreaterThan(0);
    await expect(band(page, `${line}/${port}`).locator(".count")).toHaveText(String(spikes.length));
  }

  await page.getByLabel("Replica", { exact: true }).selectOption("Replica 0");
  await seek(page, 5000);
  await expect.poll(() => look(body)).toEqual(early);
  await card(page, "Events")
    .getByRole("listitem")
    .filter({ hasText: "swap to soccer" })
    .getByRole("button")
    .click();
  await expect(figure(page, "Tick")).toHaveText("100,000");
  await button(page, "Play").click();
  await expect.poll(() => tickOf(page)).toBeGreaterThan(100_050);

  const whole = await readFile(file);
  await open(page, Buffer.concat([whole, whole.subarray(22, 30)]));
  await expect(page.getByRole("alert")).toContainText("it goes on past its end");
});

test("opens a recording of version 1, also if it is cut off", async ({ page }) => {
  const sample = await readFile(SAMPLE);
  await open(page, sample);
  await seek(page, 3);
  await expect(card(page, "Body").locator("canvas")).toBeVisible();
  await expect(page.getByText("is cut off")).toBeHidden();
  await open(page, sample.subarray(0, -1));
  await expect(page.getByText("is cut off")).toBeVisible();
});

test("names what is wrong with a file", async ({ page }, info) => {
  const sample = await readFile(SAMPLE);
  const flipped = (at: number) =>
    Buffer.from(sample.map((byte, i) => (i === at ? byte ^ 1 : byte)));
  const cases: [Buffer, string][] = [
    [Buffer.from("tick,frame\n"), "a.recording is not a Spikeloop recording"],
    [Buffer.from("spikeloop checkpoint 1\n"), "is a Spikeloop checkpoint, not a recording"],
    [Buffer.alloc(0), "is not a Spikeloop recording"],
    [Buffer.from("spikeloop recording 2\n"), "of version 2, and this lab reads up to 1"],
    [flipped(24), "block 1 does not match its checksum"],
    [sample.subarray(0, 40), "is cut off before its first frame"],
    [flipped(40), "block 1 does not match its checksum"],
  ];
  for (const [bytes, message] of cases) {
    await open(page, bytes);
    await expect(page.getByRole("alert")).toContainText(message);
  }
  const large = info.outputPath("large.recording");
  await writeFile(large, sample);
  await truncate(large, 257 * 2 ** 20);
  await page.getByLabel("Open a recording").setInputFiles(large);
  await expect(page.getByRole("alert")).toContainText("has 257 MiB, and the lab opens up to 256");
});
