"""Calls to a server over gRPC, with the token, and with our errors in place of gRPC's."""

import contextlib
import functools
import math
import os
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any

import grpc
from google.protobuf.message import Message

from spikeloop import _engine, errors
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport import diagnosis
from spikeloop._transport.address import Address
from spikeloop._transport.connection import (
    HOST_AWAY,
    SERVICE,
    Connection,
    Conversation,
    Reply,
    check_process,
    error_of,
)
from spikeloop._transport.forking import fork_safe
from spikeloop._transport.pulse import Pulse
from spikeloop._transport.shared_memory import SharedConversation

_WINDOW_BYTES = 64 << 10
_PING_MS = 2500
_SILENCE_MS = 4000  # For a ping's answer, and for connecting.
_LONGEST_CALL_SECONDS = 600  # Time for the largest request and the largest reply at 128 kbit/s.
_PACED = ("spikeloop-chunks", "paced")  # Asks for a checkpoint in chunks that suit the connection.
_OPTIONS = (
    # A fixed window: sizing it costs a slow stream two pings with each frame. gRPC widens it for
    # the message that is being read, so no more than that and this is ever ahead of a ping.
    ("grpc.http2.bdp_probe", 0),
    ("grpc.http2.lookahead_bytes", _WINDOW_BYTES),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_retries", 0),
    ("grpc.keepalive_time_ms", _PING_MS),
    ("grpc.keepalive_timeout_ms", _SILENCE_MS),
    ("grpc.http2.ping_timeout_ms", _SILENCE_MS),  # Takes the place of the last in newer versions.
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.dns_ares_query_timeout", _SILENCE_MS),
    ("grpc.min_reconnect_backoff_ms", _SILENCE_MS),  # gRPC's time limit for connecting.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
)
# gRPC does not say who gave a status. The server's own UNAVAILABLE messages start with these.
_SERVERS_OWN = (HOST_AWAY, "the server is ")
_TROUBLE = (
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.UNKNOWN,  # Some broken sockets.
)


@functools.cache
def _keep_grpc_running() -> grpc.Channel:
    """A channel that never connects and never closes.

    When its last channel goes, gRPC shuts itself down on a thread of its own. A child that is
    forked just then inherits a held lock, and waits for it forever.
    """
    return grpc.insecure_channel("unix:unused")


@dataclass(frozen=True)
class Endpoint:
    """Where a server is, and how to get in."""

    address: Address
    tls: bool
    roots: bytes | None
    token: str

    def __repr__(self) -> str:
        return f"Endpoint({self.address.text!r})"

    @fork_safe
    def open_channel(self) -> grpc.Channel:
        _keep_grpc_running()
        options: list[tuple[str, Any]] = list(_OPTIONS)
        if self.address.is_local:  # http_proxy would capture even 127.0.0.1.
            options.append(("grpc.enable_http_proxy", 0))
        if self.address.is_unix:
            options.append(("grpc.default_authority", "localhost"))
        if not self.tls:
            return grpc.insecure_channel(self.address.target, options)
        credentials = grpc.ssl_channel_credentials(self.roots)
        return grpc.secure_channel(self.address.target, credentials, options)

    @property
    def metadata(self) -> tuple[tuple[str, str], ...]:
        return (("authorization", f"Bearer {self.token}"),) if self.token else ()

    def explain(self, failure: grpc.RpcError) -> errors.SpikeloopError:
        code, details = failure.code(), failure.details() or ""
        was_reset = code == grpc.StatusCode.INTERNAL and "RST_STREAM" in details
        if details.startswith(_SERVERS_OWN) or (code not in _TROUBLE and not was_reset):
            return error_of(code.value[0], details)
        return errors.UnavailableError(diagnosis.describe(self.address.text, self.tls, details))


class RemoteConnection(Connection):
    """Connects at the first call, and anew in each process that it is forked or pickled into."""

    def __init__(self, endpoint: Endpoint, shared_memory: bool) -> None:
        self.endpoint = endpoint
        self.address = endpoint.address.text
        self._shared_memory = shared_memory
        self._channels: dict[int, grpc.Channel] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return RemoteConnection, (self.endpoint, self._shared_memory)

    def call(self, method: str, request: Message, reply: type[Reply]) -> Reply:
        # A fork waits for the agent's state, which may be large.
        limit = None if method == "ForkSession" else _LONGEST_CALL_SECONDS
        with self._calling() as (channel, pulse):
            start: Callable[..., Reply] = channel.unary_unary(*_signature(method, reply))
            return start(_outgoing(pulse, request), limit, self.endpoint.metadata)

    def upload(self, method: str, requests: Iterator[Message], reply: type[Reply]) -> Reply:
        with self._calling() as (channel, pulse):
            start: Callable[..., Reply] = channel.stream_unary(*_signature(method, reply))
            return start((_outgoing(pulse, r) for r in requests), None, self.endpoint.metadata)

    def stream(
        self, method: str, request: Message, reply: type[Reply]
    ) -> Generator[Reply, None, None]:
        with self._calling() as (channel, pulse):
            start = channel.unary_stream(*_signature(method, reply))
            replies = start(_outgoing(pulse, request), None, (*self.endpoint.metadata, _PACED))
            try:
                yield from replies
            finally:
                replies.cancel()

    def converse(self, method: str, reply: type[Reply]) -> Conversation[Reply]:
        return _Stream(self.endpoint, method, reply)

    def attach(self) -> Conversation[pb.ServerMessage]:
        stream = super().attach()
        if self._shared_memory and self.endpoint.address.is_local and _engine.is_usable():
            return SharedConversation(stream)
        return stream

    def close(self) -> None:
        """The channel closes once the calls that other threads are making on it have ended."""
        self._channels.pop(os.getpid(), None)

    @contextlib.contextmanager
    def _calling(self) -> Iterator[tuple[grpc.Channel, Pulse]]:
        pid = os.getpid()
        channel = self._channels.get(pid) or self._channels.setdefault(
            pid, self.endpoint.open_channel()
        )
        try:
            with Pulse(channel, self.endpoint.metadata) as pulse:
                yield channel, pulse
        except grpc.RpcError as failure:
            error = self.endpoint.explain(failure)
            if isinstance(error, errors.UnavailableError):
                # A failed channel refuses calls for a while, even once the server is back.
                self._channels.pop(pid, None)
            raise error from None


class _Stream(Conversation[Reply]):
    """A gRPC stream, on a connection of its own.

    The caller touches only two queues, and a thread does the rest: a KeyboardInterrupt in the
    midst of gRPC's own waiting can leave its locks held for good.
    """

    def __init__(self, endpoint: Endpoint, method: str, reply: type[Reply]) -> None:
        self._pid = os.getpid()
        self._outbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[Reply | Exception] = queue.SimpleQueue()
        self._channel = endpoint.open_channel()
        self._reader = threading.Thread(
            target=_carry,
            args=(endpoint, self._channel, _signature(method, reply), self._outbox, self._inbox),
            name=f"spikeloop {method}",
            daemon=True,
        )
        self._reader.start()

    def send(self, request: Message) -> None:
        check_process(self._pid)
        self._outbox.put(request)

    def receive(self, deadline: float = math.inf) -> Reply | None:
        check_process(self._pid)
        left = max(deadline - time.monotonic(), 0)
        try:
            reply = self._inbox.get(timeout=left if left < threading.TIMEOUT_MAX / 2 else None)
        except queue.Empty:
            return None
        if isinstance(reply, Exception):
            self._inbox.put(reply)  # For any later call.
            raise reply
        return reply

    def close(self) -> None:
        if os.getpid() == self._pid:
            self._outbox.put(None)
            self._reader.join(1)
            self.cancel()

    def cancel(self) -> None:
        if os.getpid() == self._pid:
            self._outbox.put(None)
            self._channel.close()

    def __del__(self) -> None:
        # Lets gRPC's sending thread end, and with it the stream.
        self._outbox.put(None)


def _carry(
    endpoint: Endpoint,
    channel: grpc.Channel,
    signature: tuple[str, Any, Any],
    outbox: queue.SimpleQueue[Message | None],
    inbox: queue.SimpleQueue[Any],
) -> None:
    """Passes on each reply of a stream, and then why it has ended."""
    end: Exception = errors.UnavailableError(f"the stream to {endpoint.address.text} has ended")
    try:
        start = channel.stream_stream(*signature)
        with Pulse(channel, endpoint.metadata) as pulse:
            requests = (_outgoing(pulse, request) for request in iter(outbox.get, None))
            for reply in start(requests, None, endpoint.metadata):
                pulse.replied()
                inbox.put(reply)
    except grpc.RpcError as failure:
        end = endpoint.explain(failure)
    except ValueError:
        pass  # The channel was closed before the call began.
    finally:
        inbox.put(end)
        outbox.put(None)


def _signature(method: str, reply: type[Reply]) -> tuple[str, Any, Any]:
    return f"/{SERVICE.full_name}/{method}", None, reply.FromString


def _outgoing(pulse: Pulse, message: Message) -> bytes:
    data = message.SerializeToString()
    pulse.sending(len(data))
    return data
