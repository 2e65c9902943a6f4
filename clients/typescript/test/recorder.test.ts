import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { InvalidArgumentError, NotFoundError, UnavailableError } from "spikeloop";

import { eventually, fails, Lab, program } from "./support/lab.js";

test("a recording replays, whether the recorder or the session is closed", async (t) => {
  const lab = new Lab(t);
  const { session } = await lab.grid();
  const short = await session.record(lab.path("short"));
  const long = await session.record(lab.path("long"), { hold: true });
  const link = await session.attach();
  await session.addFault("noise", "sensor");
  for (let i = 0; i < 9; i++) await link.step([{ tick: i, channel: i % 4 }]);
  await short.close();
  await short.close();
  await link.step([]);
  const [digest = ""] = (await session.close()).digests;
  await long.done;

  assert.match(await program("replay", lab.path("short")), /^all 10 frames match, with 1 ev.*\n$/);
  assert.match(await program("replay", lab.path("long")), new RegExp(`^all 11 .*${digest}\n$`));
});

test("a recording that cannot begin leaves an older file alone", async (t) => {
  const lab = new Lab(t);
  const { client, session } = await lab.grid();
  const path = lab.path("old");
  writeFileSync(path, "old");
  await fails(client.session("none").record(path), NotFoundError, /'none'/);
  await fails(session.record(path, { hold: 1 as never }), InvalidArgumentError, /hold/);
  await fails(session.record(lab.directory), InvalidArgumentError, /not a regular file/);
  await assert.rejects(session.record(lab.path("none/new")), { code: "ENOENT" });
  assert.deepEqual([readdirSync(lab.directory), readFileSync(path, "utf8")], [["old"], "old"]);
});

test("closing reports a lost server, and the file replays up to there", async (t) => {
  const lab = new Lab(t);
  const { server, session } = await lab.grid();
  const recorder = await session.record(lab.path("file"));
  const begun = statSync(lab.path("file")).size;
  await session.attach();
  await eventually(() => statSync(lab.path("file")).size > begun);
  await server.stop("SIGKILL");
  await fails(recorder.close(), UnavailableError, /is unavailable/);
  assert.match(await program("replay", lab.path("file")), /^all 1 frames match.*cut off/s);
});
