import assert from "node:assert/strict";
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { Client, type ClientOptions, type SpikeloopError } from "spikeloop";

export const CHECKOUT = fileURLToPath(new URL("../../../../..", import.meta.url));
export const TOKEN = "open sesame";
const PROGRAM = process.env.SPIKELOOP_BINARY ?? join(CHECKOUT, "build/spikeloop");

export const run = promisify(execFile);

export const SAMPLES = join(CHECKOUT, "tests/data/formats");

/** Runs the program `spikeloop`, and returns what it printed. */
export async function program(...words: string[]): Promise<string> {
  return (await run(PROGRAM, words)).stdout;
}

export interface Server {
  readonly address: string;
  /** Returns once every thread has stopped. */
  freeze(): Promise<void>;
  thaw(): void;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** A directory, and real servers and clients. All end with the test. */
export class Lab {
  readonly directory = mkdtempSync(join(tmpdir(), "spikeloop-"));
  readonly #cleanups: (() => unknown)[] = [];

  constructor(test: { after(cleanup: () => Promise<void>): void }) {
    test.after(async () => {
      for (const cleanup of this.#cleanups.reverse()) await cleanup();
      rmSync(this.directory, { recursive: true });
    });
  }

  path(name: string): string {
    return join(this.directory, name);
  }

  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  async serve(listen = "127.0.0.1:0", ...flags: string[]): Promise<Server> {
    assert(
      existsSync(PROGRAM),
      `there is no ${PROGRAM}; run scripts/setup.sh, or set SPIKELOOP_BINARY`,
    );
    const child = spawn(PROGRAM, ["serve", "--listen", listen, "--log", "none", ...flags], {
      stdio: ["ignore", "pipe", "inherit"],
      env: { ...process.env, SPIKELOOP_TOKEN: undefined },
    });
    const exited = once(child, "exit");
    const stop = async (signal: NodeJS.Signals = "SIGTERM") => {
      child.kill(signal);
      await exited;
    };
    this.defer(() => stop("SIGKILL"));
    const freeze = () => {
      child.kill("SIGSTOP");
      return eventually(() => isStopped(child));
    };
    return { address: await addressOf(child), freeze, thaw: () => child.kill("SIGCONT"), stop };
  }

  /** Leaves the files cert.pem and token. */
  async serveSecurely(names = "IP:127.0.0.1,DNS:localhost", listen?: string): Promise<Server> {
    const [cert, key, token] = [this.path("cert.pem"), this.path("key.pem"), this.path("token")];
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test";
    const files = ["-keyout", key, "-out", cert];
    await run("openssl", [...request.split(" "), "-addext", `subjectAltName=${names}`, ...files]);
    writeFileSync(token, `${TOKEN}\n`);
    return this.serve(listen, "--tls-cert", cert, "--tls-key", key, "--token-file", token);
  }

  connect({ address }: { address: string }, options?: ClientOptions): Client {
    const client = new Client(address, options);
    this.defer(() => client.close());
    return client;
  }

  /** A new server, with a session "s" of the grid. */
  async grid(listen?: string, ...flags: string[]) {
    const server = await this.serve(listen, ...flags);
    const client = this.connect(server);
    return { server, client, session: await client.createSession("s", "grid", { seed: 1 }) };
  }
}

async function addressOf(server: ChildProcess): Promise<string> {
  assert(server.stdout);
  for await (const line of createInterface(server.stdout)) return line.replace("listening on ", "");
  assert.fail("the server did not start");
}

function isStopped({ pid }: ChildProcess): boolean {
  const threads = `/proc/${String(pid)}/task`;
  try {
    return readdirSync(threads).every((id) =>
      readFileSync(join(threads, id, "stat")).includes(") T "),
    );
  } catch {
    return false; // A thread has just ended.
  }
}

/** Waits for a condition. The limit only keeps a broken test from hanging. */
export async function eventually(holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!(await holds())) {
    assert(Date.now() < deadline, `it never came true: ${holds.toString()}`);
    await sleep(5);
  }
}

export function fails(
  work: Promise<unknown> | (() => unknown),
  kind: new (message: string) => SpikeloopError,
  says: RegExp,
): Promise<void> {
  const outcome = typeof work === "function" ? Promise.resolve().then(work) : work;
  return assert.rejects(outcome, (error) => {
    assert(error instanceof kind, `wanted ${kind.name}, got ${String(error)}`);
    assert.match(error.message, says);
    return true;
  });
}
