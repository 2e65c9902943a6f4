import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "test",
  // Each test has a server and an agent of its own, on free ports.
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  // These only bound a failure. No test measures speed.
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 30_000,
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      args: ["--no-proxy-server", "--disable-gpu"],
    },
  },
});
