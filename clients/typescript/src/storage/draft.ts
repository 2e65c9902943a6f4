// Writes files so that a crash or a full disk leaves either the whole old one or the whole new one.
import { randomBytes } from "node:crypto";
import type { Stats } from "node:fs";
import { type FileHandle, lstat, open, readlink, realpath, rename, rm } from "node:fs/promises";
import { basename, dirname, isAbsolute, join } from "node:path";

import { InvalidArgumentError } from "../errors.js";

const MOST_LINKS = 40; // As in Linux.

/** Makes each error of the system name `path`. Node's would name the draft, or no file at all. */
export async function naming<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code, errno, syscall, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    const named = new Error(`${path}: ${message.replace(/, .*/s, "")}`, { cause: error });
    throw Object.assign(named, { code, errno, syscall, path });
  }
}

/** Returns a handler that swallows the errors of the system which have one of these codes. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  };
}

/** The regular file that `path` leads to through any symbolic links, whether or not it exists. */
async function targetOf(path: string): Promise<{ target: string; earlier: Stats | undefined }> {
  let target = path;
  for (let links = 0; links < MOST_LINKS && !target.endsWith("/"); links++) {
    const folder = await realpath(dirname(target));
    // /dev/stdout leads there, and on to any file that the shell has opened for this process.
    if (/^\/proc\/.*\/fd$/.test(folder)) break;
    target = join(folder, basename(target));
    const earlier = await lstat(target).catch(ignoring("ENOENT"));
    if (!earlier || earlier.isFile()) return { target, earlier };
    if (!earlier.isSymbolicLink()) break;
    const next = await readlink(target);
    target = isAbsolute(next) ? next : `${folder}/${next}`;
  }
  throw notRegular(path);
}

export function notRegular(path: string): Error {
  return new InvalidArgumentError(`${path} is not a regular file; name one`);
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** New contents for a path. Until `publish`, they go to a hidden file beside it. */
export class Draft {
  readonly #path: string;
  readonly #target: string;
  readonly #earlier: Stats | undefined;
  readonly #file: FileHandle;
  #hidden: string | undefined;

  static open(path: string): Promise<Draft> {
    return naming(path, async () => {
      const { target, earlier } = await targetOf(path);
      const hidden = join(dirname(target), `.${randomBytes(8).toString("hex")}.draft`);
      // Nobody else may read the draft of a file that may be private.
      const file = await open(hidden, "wx", earlier ? 0o600 : 0o666);
      return new Draft(path, target, earlier, hidden, file);
    });
  }

  private constructor(
    path: string,
    target: string,
    earlier: Stats | undefined,
    hidden: string,
    file: FileHandle,
  ) {
    this.#path = path;
    this.#target = target;
    this.#earlier = earlier;
    this.#hidden = hidden;
    this.#file = file;
  }

  append(bytes: Uint8Array): Promise<void> {
    return naming(this.#path, () => this.#file.appendFile(bytes));
  }

  /** Puts all that is written so far on the disk, under its name. Writing may go on. */
  publish(): Promise<void> {
    return naming(this.#path, async () => {
      if (this.#hidden === undefined) return this.#file.sync();
      if (this.#earlier) await this.#copyAccess(this.#earlier);
      await this.#file.sync();
      await rename(this.#hidden, this.#target);
      this.#hidden = undefined;
      await syncFolder(dirname(this.#target)).catch(
        ignoring("EACCES", "EPERM", "EINVAL", "ENOTSUP"),
      );
    });
  }

  /** Drops a draft that was never published. A failure here would repeat that of a write. */
  async close(): Promise<void> {
    await Promise.allSettled([this.#file.close(), this.#hidden && rm(this.#hidden)]);
  }

  /** As far as our rights and the file system allow. Only root may give a file away. */
  async #copyAccess({ uid, gid, mode }: Stats): Promise<void> {
    await Promise.allSettled([this.#file.chown(-1, gid), this.#file.chown(uid, -1)]);
    await this.#file.chmod(mode).catch(ignoring("EPERM", "ENOTSUP"));
  }
}
