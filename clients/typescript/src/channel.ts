// How a gRPC channel to a server is set up: TLS, the token and proxies.
import { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { checkServerIdentity } from "node:tls";

import { type ChannelCredentials, type ChannelOptions, credentials, Metadata } from "@grpc/grpc-js";

import type { Address } from "./address.js";
import * as check from "./checks.js";
import { InvalidArgumentError } from "./errors.js";
import type { ClientOptions } from "./options.js";

/** For connecting. */
export const SILENCE_MS = 4000;

export interface ChannelSetup {
  readonly credentials: ChannelCredentials;
  readonly options: ChannelOptions;
  readonly metadata: Metadata;
  readonly tls: boolean;
}

export function setUpChannel(address: Address, given: ClientOptions): ChannelSetup {
  check.keys(given, "tls", "tlsRoots", "token", "allowInsecure");
  const roots = given.tlsRoots === undefined ? null : readRoots(given.tlsRoots);
  const tls = check.flag("tls", given.tls ?? false) || roots !== null;
  const safe = check.flag("allowInsecure", given.allowInsecure ?? false) || tls || address.local;

  const metadata = new Metadata();
  const token = given.token === undefined ? "" : readToken(given.token);
  if (token !== "") {
    if (!safe) {
      throw new InvalidArgumentError(
        `the token would travel to ${address.text} unencrypted; ` +
          "set tls or tlsRoots, or allowInsecure to allow it",
      );
    }
    metadata.set("authorization", `Bearer ${token}`);
  }

  const options: ChannelOptions = {
    // http_proxy would capture even 127.0.0.1.
    "grpc.enable_http_proxy": address.local ? 0 : 1,
    "grpc.enable_retries": 0,
    "grpc.enable_channelz": 0,
    "grpc.use_local_subchannel_pool": 1,
    "grpc.service_config_disable_resolution": 1,
  };
  if (!tls) return { credentials: credentials.createInsecure(), options, metadata, tls };

  // gRPC sends the host as TLS's server name, which Node deprecates for an IP address. So it gets
  // another name to send, and the certificate is checked against the real host here.
  if (isIP(address.host) !== 0) options["grpc.ssl_target_name_override"] = "spikeloop";
  const secure = credentials.createSsl(roots, null, null, {
    checkServerIdentity: (_, certificate) => checkServerIdentity(address.host, certificate),
  });
  return { credentials: secure, options, metadata, tls };
}

// These two never show the value, which may be a secret.

function readRoots(pem: string | Uint8Array): Buffer {
  try {
    const bytes = Buffer.from(pem);
    new X509Certificate(bytes.toString());
    return bytes;
  } catch {
    throw new InvalidArgumentError("tlsRoots must be the contents of a file of PEM certificates");
  }
}

function readToken(token: unknown): string {
  if (typeof token === "string" && /^[ -~]*$/.test(token.trim())) return token.trim();
  throw new InvalidArgumentError("a token must be a string of printable ASCII characters");
}
