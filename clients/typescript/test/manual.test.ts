// Follows docs/guide/typescript.md as a user would: in a new project, from a copy of the sources alone.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";

import { CHECKOUT, Lab, program, run } from "./support/lab.js";

const PAGE = readFileSync(join(CHECKOUT, "docs/guide/typescript.md"), "utf8");
const BLOCKS = [...PAGE.matchAll(/^```(\w*)\n(.*?)^```$/gms)];
const TOOLS = join(CHECKOUT, "clients/typescript/node_modules");

test("the manual's commands install the client elsewhere, and its examples print what it says", async (t) => {
  const lab = new Lab(t);
  const [plain, secure] = await Promise.all([lab.serve(), lab.serveSecurely()]);
  assert.deepEqual(new Set(BLOCKS.map(([, language]) => language)), new Set(["sh", "ts"]));
  const code = (language: string) =>
    BLOCKS.flatMap(([, its, text]) => (its === language ? text : []))
      .join("")
      .replaceAll("127.0.0.1:7457", plain.address)
      .replaceAll("lab.example.org:7457", secure.address);

  const copy = lab.path("checkout");
  const filter = (path: string) => !["node_modules", "dist", "generated"].includes(basename(path));
  for (const folder of ["proto/spikeloop", "clients/typescript"]) {
    cpSync(join(CHECKOUT, folder), join(copy, folder), { recursive: true, filter });
  }
  const cwd = lab.path("project");
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
  const env = {
    ...process.env,
    CHECKOUT: copy,
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
  };
  assert.match((await run("bash", ["-euc", code("sh")], { cwd, env })).stdout, /^score 0\.[5-9]/m);
  rmSync(copy, { recursive: true });

  for (const file of ["cert.pem", "token"]) cpSync(lab.path(file), join(cwd, file));
  writeFileSync(join(cwd, "main.ts"), code("ts"));
  const flags = "--strict --module nodenext --target es2022 --lib es2022 --types node --typeRoots";
  await run(join(TOOLS, ".bin/tsc"), [...flags.split(" "), join(TOOLS, "@types"), "main.ts"], {
    cwd,
  });
  const { stdout, stderr } = await run(process.execPath, ["main.js"], { cwd, timeout: 120_000 });
  const promised = [...code("ts").matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line);
  assert.deepEqual({ stdout, stderr }, { stdout: promised.join(""), stderr: "" });
  assert.match(await program("replay", join(cwd, "lesson.recording")), /^all 100 frames match/);
});
