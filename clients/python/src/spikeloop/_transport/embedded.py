"""Calls to a server inside this process. They pass the protocol's messages to the engine."""

import atexit
import math
import os
from collections.abc import Generator, Iterator
from typing import Any

from google.protobuf.message import Message

from spikeloop._engine import native
from spikeloop._transport.connection import Connection, Conversation, Reply, check_process

EMBEDDED = "embedded"

_servers: dict[int, "native.Server"] = {}


def _common_server() -> "native.Server":
    """A forked child gets a new one, without its parent's sessions."""
    pid = os.getpid()
    return _servers.get(pid) or _servers.setdefault(pid, native.Server())


@atexit.register
def _stop_common_server() -> None:
    """Ends the clocks of sessions in real time, before the program's static objects go."""
    if (server := _servers.get(os.getpid())) is not None:
        server.stop()


class EmbeddedConnection(Connection):
    """Leads to the given server, or by default to the one that the address "embedded" names."""

    address = EMBEDDED

    def __init__(self, server: "native.Server | None" = None) -> None:
        self._own = server
        if server is None:
            _common_server()  # Says at once if the engine is missing.

    def __reduce__(self) -> tuple[Any, ...]:
        return EmbeddedConnection, ()

    @property
    def server(self) -> "native.Server":
        return self._own or _common_server()

    def call(self, method: str, request: Message, reply: type[Reply]) -> Reply:
        return self.upload(method, iter([request]), reply)

    def upload(self, method: str, requests: Iterator[Message], reply: type[Reply]) -> Reply:
        (data,) = self.server.call(method, [request.SerializeToString() for request in requests])
        return reply.FromString(data)

    def stream(
        self, method: str, request: Message, reply: type[Reply]
    ) -> Generator[Reply, None, None]:
        """A call of Watch gives only its first view."""
        yield from map(reply.FromString, self.server.call(method, [request.SerializeToString()]))

    def converse(self, method: str, reply: type[Reply]) -> Conversation[Reply]:
        if method == "Attach":
            return _Turns(native.AttachCall(self.server), reply)
        if method == "Host":
            return _Turns(native.HostCall(self.server), reply)
        assert method == "Record"
        return _Turns(native.RecordCall(self.server), reply)

    def close(self) -> None:
        pass


class _Turns(Conversation[Reply]):
    """The server answers within `receive`, and takes only a moment, so no deadline is needed."""

    transport = EMBEDDED

    def __init__(
        self, call: "native.AttachCall | native.HostCall | native.RecordCall", reply: type[Reply]
    ) -> None:
        self._pid = os.getpid()
        self._call = call
        self._reply = reply
        self._request = b""
        self.lane = call if isinstance(call, native.AttachCall) else None

    def send(self, request: Message) -> None:
        check_process(self._pid)
        self._request = request.SerializeToString()

    def receive(self, deadline: float = math.inf) -> Reply:
        if self.lane is not None and self.lane.pending:
            return self._reply.FromString(self.lane.collect(0) or b"")
        return self._reply.FromString(self._call.answer(self._request))

    def cancel(self) -> None:
        if self.lane is not None:
            self.lane.block()
        self._call.end()
