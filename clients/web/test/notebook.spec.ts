import { expect, test } from "@playwright/test";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createInterface } from "node:readline";

const PYTHON = process.env.SPIKELOOP_PYTHON ?? "../../.venv/bin/python";
const KERNEL = `
import spikeloop
session = spikeloop.Client("embedded").create_session("soccer", name="robot", seed=1)
print(session.lab()._repr_html_(), flush=True)
session.set_real_time(1)
spikeloop.Controller({"rule": "rehearsal"}).run(session, 10**9)
`;

test("a notebook's cell shows and steers a session inside Python", async ({ page }) => {
  const kernel = spawn(PYTHON, ["-c", KERNEL], { stdio: ["ignore", "pipe", "inherit"] });
  const notebook = createServer().listen(0, "127.0.0.1");
  try {
    const [cell] = (await once(createInterface(kernel.stdout), "line")) as [string];
    notebook.on("request", (_, response) => {
      response.setHeader("content-type", "text/html").end(cell);
    });
    await page.goto(`http://localhost:${String((notebook.address() as AddressInfo).port)}/`);
    const lab = page.frameLocator("iframe");
    await expect(lab.getByText("hidden1").first()).toBeVisible();
    await lab.getByRole("button", { name: "Pause" }).click();
    await expect(lab.getByRole("button", { name: "Resume" })).toBeVisible();

    const address = new URL(page.frames()[1]?.url() ?? "");
    expect(address.hash).toBe("#/sessions/robot");
    const stranger = await fetch(new URL("/spikeloop.v1.Spikeloop/GetCatalog", address));
    expect(stranger.status).toBe(401);
  } finally {
    kernel.kill();
    notebook.close();
  }
});
