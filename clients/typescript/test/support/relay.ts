import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

import type { Lab } from "./lab.js";

/** A network between clients and a server on 127.0.0.1, which loses things on request. */
export class Relay {
  address = "";
  connections = 0;
  /** From now until `cut`, these vanish. */
  losing: "requests" | "replies" | undefined;
  lostBytes = 0;
  /** If it is set, all that comes waits in a buffer, and goes on at this rate each way. */
  bytesASecond: number | undefined;
  readonly #clients = new Set<Socket>();

  static async to(lab: Lab, server: { address: string }): Promise<Relay> {
    const relay = new Relay();
    const listener = createServer({ noDelay: true }, (near) => {
      const far = connect({
        port: Number(server.address.split(":")[1]),
        host: "127.0.0.1",
        noDelay: true,
      });
      relay.connections += 1;
      relay.#clients.add(near);
      relay.#pass(near, far, "requests");
      relay.#pass(far, near, "replies");
      far.on("close", () => near.destroy());
      lab.defer(() => far.destroy());
    });
    await once(listener.listen(0, "127.0.0.1"), "listening");
    lab.defer(() => listener.close());
    relay.address = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
    return relay;
  }

  /** Only the clients notice: to the server, their agents still seem attached. */
  cut(): void {
    for (const socket of this.#clients) socket.destroy();
    this.#clients.clear();
    this.losing = undefined;
    this.lostBytes = 0;
  }

  #pass(from: Socket, to: Socket, what: "requests" | "replies"): void {
    from.on("error", () => undefined);
    let queue = Promise.resolve();
    from.on("data", (bytes) => {
      const rate = this.bytesASecond;
      if (this.losing === what) this.lostBytes += bytes.length;
      else if (rate !== undefined) queue = queue.then(() => drip(bytes, to, rate));
      else if (!to.destroyed) to.write(bytes);
    });
  }
}

async function drip(bytes: Buffer, to: Socket, bytesASecond: number): Promise<void> {
  for (let start = 0; start < bytes.length && !to.destroyed; start += 4096) {
    const piece = bytes.subarray(start, start + 4096);
    await sleep((1000 * piece.length) / bytesASecond);
    to.write(piece);
  }
}
