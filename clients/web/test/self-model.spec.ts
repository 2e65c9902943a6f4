// The lab with Spikeloop's own self-model. findings.spec.ts has the rules of the list.
import { card, expect, test } from "./support/fixtures";

for (const rule of ["actor_critic", "rehearsal"]) {
  test(`a self-model that is turned on in Tuning names crossed wires, with ${rule}`, async ({
    page,
    lab,
  }) => {
    await lab.serve();
    await lab.create();
    lab.attach("grid3", "s1", "--set", `agent.rule=${rule}`);
    await page.goto(lab.url);
    const findings = card(page, "Findings");
    await expect(findings).toContainText("This agent has no self-model");
    await findings.getByRole("link", { name: "Tuning" }).click();
    await card(page, "Tuning").getByLabel("self_model").check();
    await expect.poll(async () => (await lab.settingsOfAgent()).self_model).toBe("true");
    await page.getByRole("link", { name: "Live" }).click();
    await expect(findings).toContainText("no change so far");

    await lab.client.setPace({ session: "s1", paused: true, realTime: 0 });
    await lab.advance("s1", 20_000n);
    await expect(page.locator('[data-line="mean"] b')).toHaveText(/\d/);
    await lab.apply({
      case: "addFault",
      value: { kind: "permute", target: "actuator/left,right" },
    });
    await lab.advance("s1", 2000n);
    await expect(findings.locator("tbody tr").filter({ hasText: "right kind" })).toContainText(
      /permute actuator\/left,right.*permute actuator\/left,right.*rewired.*\d+ frames/,
    );

    await page.getByRole("link", { name: "Network" }).click();
    await card(page, "Tuning").getByLabel("self_model").uncheck();
    await expect.poll(async () => (await lab.settingsOfAgent()).self_model).toBe("false");
    await expect(page.getByRole("alert")).toHaveCount(0);
  });
}
