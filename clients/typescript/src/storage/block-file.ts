// A file of one block, in the container that docs/reference/formats.md describes.
import { type FileHandle, open, stat } from "node:fs/promises";

import crc32 from "crc-32";

import { FileFormatError } from "../errors.js";
import { checkSize } from "./chunks.js";
import { Draft, naming, notRegular } from "./draft.js";

const VERSION = 1;
const LONGEST_LINE = 64;
const HEAD_BYTES = 12;

const checksum = (bytes: Uint8Array) => crc32.buf(bytes) >>> 0;

export function damaged(path: string, how: string): Error {
  return new FileFormatError(`${path} is damaged: ${how}`);
}

/** Returns the length of the first line. */
function checkFirstLine(path: string, kind: string, start: Buffer): number {
  const text = start.toString("latin1");
  const [line, found, version] = /^spikeloop ([\w-]+) ([1-9]\d*)\n/.exec(text) ?? [];
  if (line === undefined || found === undefined || version === undefined) {
    throw new FileFormatError(`${path} is not a Spikeloop ${kind}, or is damaged`);
  }
  if (found !== kind) throw new FileFormatError(`${path} is a Spikeloop ${found}, not a ${kind}`);
  if (Number(version) > VERSION) {
    throw new FileFormatError(
      `${path} is a ${kind} of version ${version}, and this package reads up to ${VERSION}; ` +
        "upgrade it",
    );
  }
  return line.length;
}

/** Returns fewer bytes than `length` only at the end of the file. */
async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.alloc(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

async function readBlock(file: FileHandle, path: string, kind: string): Promise<Buffer> {
  const start = checkFirstLine(path, kind, await readAt(file, 0, LONGEST_LINE));
  const head = await readAt(file, start, HEAD_BYTES);
  if (head.length < HEAD_BYTES) throw damaged(path, "it is cut off");
  const mismatch = "its block does not match its checksum";
  if (checksum(head.subarray(0, 8)) !== head.readUInt32LE(8)) throw damaged(path, mismatch);
  const size = head.readUInt32LE(0);
  checkSize(path, size);
  const payload = await readAt(file, start + HEAD_BYTES, size + 1);
  if (payload.length < size) throw damaged(path, "it is cut off");
  if (payload.length > size) throw damaged(path, "it goes on past its end");
  if (checksum(payload) !== head.readUInt32LE(4)) throw damaged(path, mismatch);
  return payload;
}

export function readSingleBlock(path: string, kind: string): Promise<Buffer> {
  return naming(path, async () => {
    if (!(await stat(path)).isFile()) throw notRegular(path); // Opening a pipe could hang.
    const file = await open(path);
    return readBlock(file, path, kind).finally(() => file.close());
  });
}

export async function writeSingleBlock(
  path: string,
  kind: string,
  payload: Uint8Array,
): Promise<void> {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(payload.length, 0);
  head.writeUInt32LE(checksum(payload), 4);
  head.writeUInt32LE(checksum(head.subarray(0, 8)), 8);
  const draft = await Draft.open(path);
  try {
    await draft.append(Buffer.concat([Buffer.from(`spikeloop ${kind} ${VERSION}\n`), head]));
    await draft.append(payload);
    await draft.publish();
  } finally {
    await draft.close();
  }
}
