"""Shows a session's web lab, in a notebook's cell or in a browser."""

import html
import os
import secrets
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
from google.protobuf import descriptor_pb2

from spikeloop._base import checks
from spikeloop._base.child import Child
from spikeloop._base.closing import Closing
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.access import TOKEN_VARIABLE
from spikeloop._transport.connection import SERVICE, Connection, code_of
from spikeloop.errors import SpikeloopError
from spikeloop.local_server import find_program

_READY = b"web lab at "
_THREADS = 16  # As many as the program's web server has, since a call may wait for an agent.
_STATUS = {status.value[0]: status for status in grpc.StatusCode}

_fronts: dict[tuple[int, str, int], "_Front"] = {}
_lock = threading.Lock()


class Lab(Closing):
    """The web lab of a session. Get one from `Session.lab`, and end a notebook's cell with it.

    The labs of one server share a page, which is served until `close` or the end of this process.
    """

    url: str
    """The page's address. It holds a token, with which anyone on this machine can steer."""

    def __init__(self, connection: Connection, session: str, height: int, port: int) -> None:
        self._height = checks.integer("the height", height, 1, 100_000)
        self._key = os.getpid(), connection.address, checks.integer("the port", port, 0, 65535)
        with _lock:
            if self._key not in _fronts:
                _fronts[self._key] = _Front(connection, self._key[2])
            self._front = front = _fronts[self._key]
        self.url = f"{front.url}#/sessions/{session}?token={front.token}"

    def __repr__(self) -> str:
        return f"Lab({self.url!r})"

    def _repr_html_(self) -> str:
        return (
            f'<iframe src="{html.escape(self.url)}" title="Spikeloop lab" '
            f'style="width: 100%; height: {self._height}px; border: 0"></iframe>'
        )

    def close(self) -> None:
        """Stops serving the page. The session is not affected."""
        with _lock:
            if _fronts.get(self._key) is self._front:
                _fronts.pop(self._key).close()


class _Front(Child):
    """The program's web server, and a private socket through which its calls reach a connection.

    The page thus works for the embedded server too, and for one that has no web server of its own.
    """

    def __init__(self, connection: Connection, port: int) -> None:
        program = find_program()
        self.token = secrets.token_hex(16)
        self._folder = tempfile.TemporaryDirectory(prefix="spikeloop-")
        address = f"unix:{self._folder.name}/socket"
        self._relay = grpc.server(ThreadPoolExecutor(_THREADS), [_handlers(connection)])
        self._relay.add_insecure_port(address)
        self._relay.start()
        flags = ["--connect", address, "--web", f"127.0.0.1:{port}", "--no-browser"]
        super().__init__(
            [program, "lab", *flags], {**os.environ, TOKEN_VARIABLE: self.token}, _READY
        )
        self.url = self._announced

    def close(self) -> None:
        super().close()
        self._relay.stop(None).wait()
        self._folder.cleanup()


def _handlers(connection: Connection) -> grpc.GenericRpcHandler:
    """Passes on the calls that a browser can make, which take one message."""

    def handler(method: Any) -> Any:
        request_type, reply_type = (
            getattr(pb, name.rpartition(".")[2]) for name in (method.input_type, method.output_type)
        )

        def answer(request: Any, context: grpc.ServicerContext) -> Iterator[Any]:
            try:
                if method.server_streaming:
                    yield from connection.stream(method.name, request, reply_type)
                else:
                    yield connection.call(method.name, request, reply_type)
            except SpikeloopError as error:
                context.abort(_STATUS[code_of(error)], str(error))

        return grpc.unary_stream_rpc_method_handler(
            answer, request_type.FromString, reply_type.SerializeToString
        )

    service = descriptor_pb2.FileDescriptorProto.FromString(pb.DESCRIPTOR.serialized_pb).service[0]
    return grpc.method_handlers_generic_handler(
        SERVICE.full_name, {m.name: handler(m) for m in service.method if not m.client_streaming}
    )
