import { DEFAULT_ADDRESS } from "./address.js";
import * as check from "./checks.js";
import { Connection } from "./connection.js";
import { readBody, readCatalog, readInfo } from "./convert.js";
import * as wire from "./generated/spikeloop/v1/spikeloop.js";
import type { BodyOffer, MakeBody } from "./host/body.js";
import { Host } from "./host/host.js";
import type {
  BodyOptions,
  CallOptions,
  ClientOptions,
  HostOptions,
  SessionOptions,
} from "./options.js";
import { bodySpec, Session } from "./session.js";
import { type Checkpoint, readCheckpoint } from "./storage/checkpoint.js";
import { removeLocalAgents } from "./storage/local-agents.js";
import { upload } from "./storage/transfer.js";
import type { BodyDescription, Catalog, SessionInfo } from "./types.js";

/**
 * A client of one server. It connects on first use, and connects again if the connection breaks.
 */
export class Client {
  readonly #connection: Connection;

  /** @param address HOST:PORT or unix:PATH; by default 127.0.0.1:7457. */
  constructor(address: string = DEFAULT_ADDRESS, options: ClientOptions = {}) {
    this.#connection = new Connection(check.text("an address", address), options);
  }

  /** Lists the server's bodies and kinds of fault, with their settings. */
  async catalog(options: CallOptions = {}): Promise<Catalog> {
    check.keys(options, "signal");
    return readCatalog(
      await this.#connection.ask(options.signal, (stub, ...rest) =>
        stub.getCatalog(wire.GetCatalogRequest.create(), ...rest),
      ),
    );
  }

  /** Describes the body that these settings would make, without making a session. */
  async describeBody(kind: string, options: BodyOptions = {}): Promise<BodyDescription> {
    check.keys(options, "settings", "signal");
    const body = bodySpec(kind, options.settings);
    return readBody(
      await this.#connection.ask(options.signal, (stub, ...rest) =>
        stub.describeBody(body, ...rest),
      ),
    );
  }

  /** Makes a session with a body of this kind. It stays on the server until it is closed. */
  async createSession(name: string, kind: string, options: SessionOptions = {}): Promise<Session> {
    check.keys(options, "settings", "seed", "replicas", "signal");
    const session = this.session(name);
    const spec = wire.SessionSpec.fromPartial({
      name,
      body: bodySpec(kind, options.settings),
      seed: check.optional(check.seed, "seed", options.seed),
      replicas: check.int32("replicas", options.replicas ?? 1),
    });
    // The server would read 0 as 1.
    if (spec.replicas < 1) check.refuse("replicas", "at least 1", spec.replicas);
    await this.#connection.ask(options.signal, (stub, ...rest) =>
      stub.createSession(spec, ...rest),
    );
    return session;
  }

  /**
   * Makes a session from a checkpoint, which is given as an object or as a file's path. The session
   * has no agent attached, and is not paused.
   */
  async restore(
    name: string,
    checkpoint: Checkpoint | string,
    options: CallOptions = {},
  ): Promise<Session> {
    check.keys(options, "signal");
    const session = this.session(name);
    const saved = typeof checkpoint === "string" ? await readCheckpoint(checkpoint) : checkpoint;
    await upload(this.#connection, name, saved, options.signal);
    return session;
  }

  /**
   * Offers a kind of body to the server, and returns once it is in the catalog. In the background,
   * the host then calls `make` for each replica that needs an instance of the body.
   */
  async host(offer: BodyOffer, make: MakeBody, options: HostOptions = {}): Promise<Host> {
    return Host.open(this.#connection, offer, make, options);
  }

  /** Returns a handle to an existing session. It does not check that the session exists. */
  session(name: string): Session {
    return new Session(this.#connection, name);
  }

  /** Lists the server's sessions in the order of their names. */
  async listSessions(options: CallOptions = {}): Promise<SessionInfo[]> {
    check.keys(options, "signal");
    const sessions = [];
    const replies = this.#connection.read(options.signal, (stub, metadata) =>
      stub.listSessions(wire.ListSessionsRequest.create(), metadata),
    );
    for await (const info of replies) sessions.push(readInfo(info));
    return sessions;
  }

  /**
   * Ends this client's calls, session links, watchers, recorders and hosts, which would otherwise
   * keep Node running. The sessions stay on the server.
   */
  close(): void {
    removeLocalAgents((agent) => agent.connection === this.#connection);
    this.#connection.close();
  }
}
