import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { FileFormatError, InvalidArgumentError, readCheckpoint, writeCheckpoint } from "spikeloop";

import { writeSingleBlock } from "../src/storage/block-file.js";
import { CHECKOUT, fails, Lab, run, SAMPLES } from "./support/lab.js";

const SAMPLE = join(SAMPLES, "v1.checkpoint");
const WHOLE = fs.readFileSync(SAMPLE);

test("each sample of version 1 restores, and is written again byte for byte", async (t) => {
  const lab = new Lab(t);
  const { client } = await lab.grid();
  const names = fs.readdirSync(SAMPLES).filter((name) => name.endsWith(".checkpoint"));
  assert(names.length >= 5);
  for (const name of names) {
    const checkpoint = await readCheckpoint(join(SAMPLES, name));
    await writeCheckpoint(lab.path(name), checkpoint);
    assert(fs.readFileSync(lab.path(name)).equals(fs.readFileSync(join(SAMPLES, name))), name);
    assert((await (await client.restore(name, checkpoint)).info()).frames > 0);
  }
});

test("a damaged, foreign or newer file is refused by name", async (t) => {
  const path = new Lab(t).path("bad");
  const flipped = (at: number) => WHOLE.map((byte, i) => (i === at ? byte ^ 1 : byte));
  const cases: [Uint8Array | string, string][] = [
    ["", "is not a Spikeloop checkpoint"],
    ["version: 1\n", "is not a Spikeloop checkpoint"],
    [fs.readFileSync(join(SAMPLES, "v1.recording")), "is a Spikeloop recording, not a checkpoint"],
    ["spikeloop checkpoint 2\n", "is a checkpoint of version 2, .* upgrade it"],
    [WHOLE.subarray(0, 30), "is damaged: it is cut off"],
    [WHOLE.subarray(0, -1), "is damaged: it is cut off"],
    [Buffer.concat([WHOLE, Buffer.of(0)]), "is damaged: it goes on past its end"],
    [flipped(25), "is damaged: .* checksum"],
    [flipped(1000), "is damaged: .* checksum"],
  ];
  for (const [contents, says] of cases) {
    fs.writeFileSync(path, contents);
    await fails(readCheckpoint(path), FileFormatError, new RegExp(`^${path} ${says}`));
  }
  await writeSingleBlock(path, "checkpoint", Buffer.from("\n\x7fjunk"));
  await fails(readCheckpoint(path), FileFormatError, /its block is not a checkpoint/);
  await assert.rejects(readCheckpoint(`${path}2`), { code: "ENOENT", message: /bad2: ENOENT/ });
});

test("a write keeps a file's mode and a link to it, and refuses what is not a file", async (t) => {
  const lab = new Lab(t);
  const checkpoint = await readCheckpoint(SAMPLE);
  fs.symlinkSync("target", lab.path("link"));
  await writeCheckpoint(lab.path("link"), { ...checkpoint, config: "" });
  fs.chmodSync(lab.path("target"), 0o640);
  await writeCheckpoint(lab.path("link"), checkpoint);
  assert(fs.readFileSync(lab.path("target")).equals(WHOLE));
  assert.equal(fs.statSync(lab.path("target")).mode & 0o777, 0o640);

  await run("mkfifo", [lab.path("pipe")]);
  for (const path of [lab.directory, lab.path("pipe")]) {
    await fails(writeCheckpoint(path, checkpoint), InvalidArgumentError, /not a regular file/);
    await fails(readCheckpoint(path), InvalidArgumentError, /not a regular file/);
  }
  const homeless = lab.path("none/file");
  await assert.rejects(writeCheckpoint(homeless, checkpoint), { code: "ENOENT", path: homeless });
  assert.deepEqual(fs.readdirSync(lab.directory).sort(), ["link", "pipe", "target"]);
});

test("a write that fails leaves the old file whole, and no draft", async (t) => {
  const lab = new Lab(t);
  fs.writeFileSync(lab.path("file"), "old");
  const code = `
    import { readCheckpoint, writeCheckpoint } from "spikeloop";
    await writeCheckpoint(process.argv[2], await readCheckpoint(process.argv[1]));`;
  const node = [process.execPath, "--input-type=module", "-e", code, SAMPLE, lab.path("file")];
  const cwd = join(CHECKOUT, "clients/typescript");
  await assert.rejects(run("bash", ["-c", 'ulimit -f 8; exec "$@"', "-", ...node], { cwd }), {
    stderr: /file: EFBIG/,
  });
  assert.equal(fs.readFileSync(lab.path("file"), "utf8"), "old");
  assert.deepEqual(fs.readdirSync(lab.directory), ["file"]);
});
