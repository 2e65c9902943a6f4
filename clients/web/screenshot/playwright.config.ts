import { defineConfig } from "@playwright/test";
import tests from "../playwright.config";

export default defineConfig(tests, {
  testDir: ".",
  outputDir: "../test-results",
  timeout: 600_000,
  use: { colorScheme: "dark", deviceScaleFactor: 1.5, viewport: { width: 1440, height: 1000 } },
});
