import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { Client, InvalidArgumentError, UnauthenticatedError, UnavailableError } from "spikeloop";

import { fails, Lab, TOKEN } from "./support/lab.js";
import { Relay } from "./support/relay.js";

test("TLS and the token guard calls and streams", async (t) => {
  const lab = new Lab(t);
  const warnings: Error[] = [];
  process.on("warning", (warning) => warnings.push(warning));
  const server = await lab.serveSecurely();
  const tlsRoots = readFileSync(lab.path("cert.pem"));
  const session = await lab.connect(server, { tlsRoots, token: TOKEN }).createSession("s", "grid");
  assert.equal((await (await session.attach()).step([])).frame, 1);

  for (const token of [undefined, "wrong"]) {
    const stranger = lab.connect(server, { tlsRoots, token });
    await fails(stranger.listSessions(), UnauthenticatedError, /token/);
    await fails(stranger.session("s").attach(), UnauthenticatedError, /token/);
  }
  await fails(
    lab.connect(server, { tls: true }).catalog(),
    UnavailableError,
    /failed verification .*self.signed certificate/,
  );
  await fails(lab.connect(server).catalog(), UnavailableError, /as one does that wants TLS/);
  await fails(
    lab.connect(await lab.serve(), { tlsRoots }).catalog(),
    UnavailableError,
    /does not use TLS/,
  );
  assert.deepEqual(warnings, []);
});

test("a trusted certificate for another host is refused", async (t) => {
  const lab = new Lab(t);
  const server = await lab.serveSecurely("DNS:spikeloop,DNS:localhost");
  const options = { tlsRoots: readFileSync(lab.path("cert.pem"), "utf8"), token: TOKEN };
  await fails(
    lab.connect(server, options).catalog(),
    UnavailableError,
    /failed verification .*does not match certificate/,
  );
  const address = server.address.replace("127.0.0.1", "localhost");
  assert.deepEqual(await lab.connect({ address }, options).listSessions(), []);
});

// Making a client connects to nothing.
test("a token leaves the machine unencrypted only if that is allowed", async () => {
  const token = TOKEN;
  for (const address of [
    "lab.invalid:1",
    "127.0.0.1.invalid:1",
    "192.0.2.1:1",
    "[2001:db8::1]:1",
  ]) {
    await fails(() => new Client(address, { token }), InvalidArgumentError, /unencrypted/);
    assert.doesNotThrow(() => new Client(address, { token, allowInsecure: true }));
    assert.doesNotThrow(() => new Client(address, { token, tls: true }));
  }
  for (const address of ["localhost:1", "127.3.2.1:1", "[::1]:1", "unix:socket"]) {
    assert.doesNotThrow(() => new Client(address, { token }));
  }
});

test("a malformed address, token or certificate is refused at once", async () => {
  for (const address of [
    "",
    "lab",
    ":1",
    "lab:0",
    "lab:65536",
    "lab:1.5",
    "http://lab:1",
    "::1:1",
    "[lab]:1",
  ]) {
    await fails(() => new Client(address), InvalidArgumentError, /HOST:PORT/);
  }
  for (const address of ["unix:", `unix:${"x".repeat(108)}`]) {
    await fails(() => new Client(address), InvalidArgumentError, /1 to 107 bytes/);
  }
  await fails(
    () => new Client("lab:1", { token: "a\nb" }),
    InvalidArgumentError,
    /ASCII characters$/,
  );
  await fails(
    () => new Client("lab:1", { tlsRoots: "cert.pem" }),
    InvalidArgumentError,
    /contents of a file/,
  );
});

test("a unix socket's path may hold what a URL may not", async (t) => {
  const lab = new Lab(t);
  const path = lab.path("a b%20#?.sock");
  await lab.grid(`unix:${path}`);
  assert.equal(
    (
      await lab
        .connect({ address: `unix://${path}` })
        .session("s")
        .info()
    ).name,
    "s",
  );
});

test("a proxy does not capture local addresses", async (t) => {
  const lab = new Lab(t);
  const server = await lab.serve();
  const proxy = await Relay.to(lab, server);
  const saved = process.env;
  process.env = { grpc_proxy: `http://${proxy.address}` };
  lab.defer(() => (process.env = saved));
  assert.deepEqual(await lab.connect(server).listSessions(), []);
  assert.equal(proxy.connections, 0);
});
