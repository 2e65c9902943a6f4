import { BlockList, isIP, isIPv6 } from "node:net";

import { refuse } from "./checks.js";

export const DEFAULT_ADDRESS = "127.0.0.1:7457";

const LONGEST_SOCKET_PATH = 107; // [bytes]
const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export interface Address {
  readonly text: string;
  /** As gRPC wants it. */
  readonly target: string;
  /** The name that the server's certificate must have. */
  readonly host: string;
  readonly local: boolean;
}

export function parseAddress(text: string): Address {
  if (text.startsWith("unix:")) {
    const path = text.slice("unix:".length).replace(/^\/+/, "/");
    if (!/^.+$/.test(path) || Buffer.byteLength(path) > LONGEST_SOCKET_PATH) {
      refuse("the path of a unix socket", `one line of 1 to ${LONGEST_SOCKET_PATH} bytes`, path);
    }
    return { text, target: `unix:${path}`, host: "localhost", local: true };
  }
  const [, name, bracketed, port] = /^(?:([\w.-]+)|\[(.+)\]):(\d+)$/.exec(text) ?? [];
  const host = bracketed !== undefined && isIPv6(bracketed) ? bracketed : name;
  if (host === undefined || Number(port) < 1 || Number(port) > 65535) {
    refuse("an address", `HOST:PORT, such as ${DEFAULT_ADDRESS}, or unix:PATH`, text);
  }
  const local =
    isIP(host) === 0 ? host === "localhost" : LOOPBACK.check(host, isIPv6(host) ? "ipv6" : "ipv4");
  return { text, target: `dns:${text}`, host, local };
}
