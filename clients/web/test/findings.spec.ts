// The grid's frames have 20 ticks of 1 ms. The first frame that an event affects is the one after
// the agent's present frame, so `run(n)` ends n - 1 frames after the event.
import type { Locator, Page } from "@playwright/test";
import { expectAccessibleWithin } from "./support/accessibility";
import { button, card, expect, look, test } from "./support/fixtures";
import type { Lab } from "./support/lab";
import { ScriptedAgent } from "./support/peers";

const CROSSED = "permute actuator/left,right";

async function begin(page: Page, lab: Lab, replicas = 1) {
  await lab.serve();
  await lab.client.createSession({ name: "s1", body: { kind: "grid" }, seed: 1n, replicas });
  const agent = await ScriptedAgent.attach(lab.address, "s1");
  await page.goto(lab.url);
  const add = (text: string, settings = {}, replica?: number) => {
    const [kind, target] = text.split(" ");
    return lab.apply({ case: "addFault", value: { kind, target, settings, replica } });
  };
  const clear = (id = "") => lab.apply({ case: "clearFaults", value: { id } });
  return { agent, add, clear };
}

/** Compares the table's rows, oldest first. Without `details`, each cell has only its first line. */
async function expectRows(page: Page, rows: string[], details = false) {
  const read = () =>
    card(page, "Findings")
      .locator("tbody tr")
      .evaluateAll((all: HTMLTableRowElement[]) =>
        all.map((row) => Array.from(row.cells, (cell) => cell.innerText.trim().split(/\s*\n/))),
      );
  const text = (cell: string[]) => (details ? cell.join(", ") : cell[0]);
  await expect
    .poll(async () => (await read()).map((row) => row.map(text).join(" | ")).reverse())
    .toEqual(rows);
}

test("lists each finding beside its fault, with the time that it took", async ({ page, lab }) => {
  const { agent, add, clear } = await begin(page, lab);
  await expect(card(page, "Findings")).toContainText("--set agent.self_model=true");
  await expect(page.getByRole("figure", { name: "Surprisal" })).toBeHidden();
  await agent.run(99, 2);
  await expect(card(page, "Findings")).toContainText("no change so far");

  await add(CROSSED);
  await agent.run(14, 9);
  await expectRows(page, [`${CROSSED} | none | – | – | not noticed so far`]);
  agent.notice();
  await agent.run(60, 9);
  await agent.find([`${CROSSED} rewired`]);
  await clear();
  await agent.run(2, 9);
  const first = `${CROSSED}, began at tick 2,000 | ${CROSSED}, rewired at tick 3,460 | 13 frames, 0.26 s | 73 frames, 1.46 s | right kind`;
  const end = `end of ${CROSSED}, cleared at tick 3,480`;
  await expectRows(page, [first, `${end} | none | – | – | not noticed so far`], true);

  await agent.find(["mended  recalled"]);
  await agent.run(1100, 2);
  await agent.find(["unknown  relearning"]);
  await expectRows(
    page,
    [
      first,
      `${end} | mended, recalled at tick 3,500 | 1 frame, 0.02 s | 1 frame, 0.02 s | right kind`,
      "none | unknown, relearning at tick 25,500 | – | – | false alarm",
    ],
    true,
  );
  await expect(card(page, "Findings")).toContainText("3 findings · 1 false alarm");
});

test("gives two faults at once a finding each, and tells wrong names", async ({ page, lab }) => {
  const { agent, add, clear } = await begin(page, lab);
  await add("dead sensor/agent/0-3");
  await add(CROSSED);
  await agent.run(6);
  await agent.find(["unknown", CROSSED]);
  await agent.run(5);
  await agent.find(["dead sensor/agent/4,resource"]);
  await add("delay sensor");
  await agent.run(3);
  await agent.find(["noise sensor"]);
  await clear();
  await agent.run(4);
  await agent.find(["mended"]);
  await agent.run(1100);
  await agent.find(["mended"]);
  await expectRows(page, [
    "dead sensor/agent/0-3 | unknown | 5 frames | 5 frames | not named",
    `${CROSSED} | ${CROSSED} | 5 frames | 5 frames | right kind`,
    "dead sensor/agent/0-3 | dead sensor/agent/4,resource | 10 frames | 10 frames | wrong target",
    "delay sensor | noise sensor | 2 frames | 2 frames | wrong kind",
    "end of dead sensor/agent/0-3 | mended | 3 frames | 3 frames | right kind",
    "none | mended | – | – | false alarm",
  ]);
  await expect(card(page, "Findings").getByText("repeated alarm")).toHaveCount(1);
});

test("credits a finding that names the part whose setting has changed", async ({ page, lab }) => {
  const { agent, add } = await begin(page, lab);
  await add("setting body/left_step", { value: "2" });
  for (const finding of ["dead actuator/up,left", "dead actuator/right", "unknown"]) {
    await agent.run(6);
    await agent.find([finding]);
  }
  await expectRows(page, [
    "setting body/left_step | dead actuator/up,left | 5 frames | 5 frames | right part",
    "setting body/left_step | dead actuator/right | 11 frames | 11 frames | wrong kind",
    "setting body/left_step | unknown | 17 frames | 17 frames | not named",
  ]);
});

test("counts from where a schedule starts, pauses and ends a fault", async ({ page, lab }) => {
  const { agent, add } = await begin(page, lab);
  // Added at tick 20, it acts from the frame at tick 220 to that before tick 620.
  await add("dead sensor/agent", { after: "190", duration: "4e2" });
  await add(CROSSED, { from: "1000", period: "400", duty: "0.25" });
  await add("drop reward", { from: "1e6" });
  await add("drop stimulation", { from: "2000", duration: "20" });
  for (const [frames, finding] of [
    [5, "dead sensor/agent"],
    [8, "dead sensor/agent"],
    [20, "mended"],
    [19, CROSSED],
    [4, "mended"],
    [15, CROSSED],
  ] as const) {
    await agent.run(frames);
    await agent.find([finding]);
  }
  await agent.run(40);
  await expectRows(page, [
    "none | dead sensor/agent | – | – | false alarm",
    "dead sensor/agent | dead sensor/agent | 2 frames | 2 frames | right kind",
    "end of dead sensor/agent | mended | 2 frames | 2 frames | right kind",
    `${CROSSED} | ${CROSSED} | 2 frames | 2 frames | right kind`,
    `end of ${CROSSED} | mended | 1 frame | 1 frame | right kind`,
    `${CROSSED} | ${CROSSED} | 1 frame | 1 frame | right kind`,
    "drop stimulation | none | – | – | not noticed",
  ]);
  for (const when of [
    "began at tick 220",
    "expired at tick 620",
    "paused at tick 1,100",
    "returned at tick 1,400",
  ]) {
    await expect(card(page, "Findings")).toContainText(when);
  }
});

test("a swap ends the faults, and each body has its own frames", async ({ page, lab }) => {
  const { agent, add } = await begin(page, lab);
  await add(CROSSED);
  await add("drop reward");
  await agent.run(4);
  await agent.find([CROSSED]);
  await lab.apply({ case: "swapBody", value: { body: { kind: "soccer" } } });
  await agent.run(6);
  await agent.find(["unknown"]);
  await expectRows(
    page,
    [
      "drop reward, began at tick 20 | none | – | – | not noticed",
      `${CROSSED}, began at tick 20 | ${CROSSED}, at tick 80 | 3 frames, 60 ticks | 3 frames, 60 ticks | right kind`,
      "swap to soccer, at tick 100 | unknown, at tick 150 | 5 frames, 0.2 s | 5 frames, 0.2 s | noticed",
    ],
    true,
  );
});

test("each replica and each fork has its own findings and faults", async ({ page, lab }) => {
  const { agent, add } = await begin(page, lab, 2);
  await add(CROSSED, {}, 1);
  await agent.run(3);
  for (const replica of [0, 1]) await agent.find([CROSSED], replica);
  await expectRows(page, [`none | ${CROSSED} | – | – | false alarm`]);
  await page.getByLabel("Replica", { exact: true }).selectOption("1");
  const found = `${CROSSED} | ${CROSSED} | 2 frames | 2 frames | right kind`;
  await expectRows(page, [found]);

  const events = [{ event: { case: "clearFaults", value: {} } } as const];
  await lab.client.forkSession({ session: "s1", copy: "s1.fork1", events });
  const copy = await ScriptedAgent.attach(lab.address, "s1.fork1");
  await copy.run(5);
  await copy.find(["mended"], 1);
  await page.getByLabel("Findings of").selectOption("s1.fork1");
  await expectRows(page, [found, `end of ${CROSSED} | mended | 4 frames | 4 frames | right kind`]);
  await page.getByLabel("Findings of").selectOption("s1");
  await expectRows(page, [found]);
});

test("plots the surprisal under the score, and keeps a single frame's peak", async ({
  page,
  lab,
}) => {
  const { agent, add } = await begin(page, lab);
  await agent.run(699, 2);
  await add(CROSSED);
  await agent.run(1, 40);
  await agent.run(700, 3);
  const [score, surprisal] = ["Score", "Surprisal"].map((name) =>
    page.getByRole("figure", { name }),
  ) as [Locator, Locator];
  await expect(surprisal.locator(".key")).toHaveText(["mean 3.00", "peak 3.00"]);
  const [above, below] = [
    await score.locator(".u-over").boundingBox(),
    await surprisal.locator(".u-over").boundingBox(),
  ];
  expect([below?.x, below?.width]).toEqual([above?.x, above?.width]);

  // The surprising frame is at tick 13,980 of 28,020. Its window of 8 frames ends at 14,080.
  await expect(async () => {
    const x = ((below?.width ?? 0) * 14_160) / 28_020;
    await surprisal.locator(".u-over").hover({ position: { x, y: 10 } });
    await expect(surprisal.locator('[data-line="peak"] b')).toHaveText("40.00", { timeout: 2000 });
  }).toPass({ timeout: 30_000 });

  const before = await look(surprisal);
  await agent.find([CROSSED]);
  await expect.poll(async () => (await look(surprisal)).hash).not.toBe(before.hash);

  await page.mouse.move(0, 0);
  await agent.run(30);
  await expect(surprisal.locator(".key")).toHaveText(["mean –", "peak –"]);
});

test("keeps a finding's text as text, folds a long target, and fits any width", async ({
  page,
  lab,
}) => {
  const { agent, add } = await begin(page, lab);
  const long = `sensor/${Array.from({ length: 400 }, (_, i) => 2 * i).join()}`;
  await add("dead sensor");
  await agent.run(3, 1);
  await agent.find(["dead <b/id=made>bold</b>", `dead ${long} ignored`, "mended"]);
  await add(CROSSED);
  await agent.run(1, 1);
  const findings = card(page, "Findings");
  await expect(findings).toContainText("not noticed so far");
  await expect(findings).toContainText("<b/id=made>bold</b>");
  await expect(page.locator("#made")).toHaveCount(0);
  await expect(findings).not.toContainText(long);
  await button(findings, "more").click();
  await expect(findings).toContainText(long);
  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 800],
    ["dark", 360],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 740 });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await expectAccessibleWithin(page, width);
  }
});

test("passes no verdict on what the history has forgotten", async ({ page, lab }) => {
  await lab.serve();
  const event = { event: { case: "tuneAgent", value: { settings: { note: "filler" } } } } as const;
  const timeline = Array.from({ length: 4096 }, () => ({ tick: 6000n, event }));
  await lab.client.createSession({ name: "s1", body: { kind: "grid" }, timeline });
  const agent = await ScriptedAgent.attach(lab.address, "s1");
  const settings = { duration: "20" };
  await lab.apply({ case: "addFault", value: { kind: "dead", target: "sensor", settings } });
  await lab.apply({ case: "addFault", value: { kind: "delay", target: "sensor" } });
  for (let frame = 0; frame < 260; ++frame) {
    await agent.run(1);
    const kind = frame === 0 ? "dead" : "delay";
    await agent.find(Array.from({ length: 16 }, (_, channel) => `${kind} sensor/${channel}`));
  }
  await page.goto(lab.url);
  const findings = card(page, "Findings");
  await expect(findings.locator("header")).toContainText(
    "the last 4,096 of 4,160 findings · 0 false alarms · the newest 200 rows",
  );
  await expect(findings.locator(".tag")).toHaveText(Array<string>(200).fill("right kind"));

  await agent.run(50);
  await expect(findings.locator(".tag")).toHaveText(Array<string>(200).fill("cause not kept"));
});
