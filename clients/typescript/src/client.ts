import { DEFAULT_ADDRESS } from "./address.js";
import * as check from "./checks.js";
import { Connection } from "./connection.js";
import { readBody, readCatalog, readInfo } from "./convert.js";
import * as wire from "./generated/spikeloop/v1/spikeloop.js";
import type { BodyOptions, CallOptions, ClientOptions, SessionOptions } from "./options.js";
import { bodySpec, Session } from "./session.js";
import type { BodyDescription, Catalog, SessionInfo } from "./types.js";

/** The way to one server. It connects on first use, and again after trouble. */
export class Client {
  readonly #connection: Connection;

  /** @param address HOST:PORT or unix:PATH; by default 127.0.0.1:7457. */
  constructor(address: string = DEFAULT_ADDRESS, options: ClientOptions = {}) {
    this.#connection = new Connection(check.text("an address", address), options);
  }

  /** The server's bodies and kinds of fault, with their settings. */
  async catalog(options: CallOptions = {}): Promise<Catalog> {
    check.keys(options, "signal");
    return readCatalog(
      await this.#connection.ask(options.signal, (stub, ...rest) =>
        stub.getCatalog(wire.GetCatalogRequest.create(), ...rest),
      ),
    );
  }

  /** What a body would be like with these settings. */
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

  /** A session that exists already. This asks the server nothing. */
  session(name: string): Session {
    return new Session(this.#connection, name);
  }

  /** In the order of their names. */
  async listSessions(options: CallOptions = {}): Promise<SessionInfo[]> {
    check.keys(options, "signal");
    const sessions = [];
    const replies = this.#connection.read(options.signal, (stub, metadata) =>
      stub.listSessions(wire.ListSessionsRequest.create(), metadata),
    );
    for await (const info of replies) sessions.push(readInfo(info));
    return sessions;
  }

  /** Ends this client's calls, links and watchers, which would keep Node running. Sessions stay. */
  close(): void {
    this.#connection.close();
  }
}
