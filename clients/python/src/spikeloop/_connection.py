"""Calls to a server over gRPC, with the token, and with our errors in place of gRPC's."""

import contextlib
import functools
import os
import queue
import threading
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import grpc
from google.protobuf.message import Message

from spikeloop import errors
from spikeloop._address import Address
from spikeloop._forking import fork_safe
from spikeloop._proto import spikeloop_pb2 as pb

Reply = TypeVar("Reply", bound=Message)

_SERVICE = pb.DESCRIPTOR.services_by_name["Spikeloop"].full_name
_MESSAGE_BYTES = 4 << 20
_PING_MS = 1000
_SILENCE_MS = 4000  # For a ping's answer, and for connecting.
_LONGEST_CALL_SECONDS = 120
_OPTIONS = (
    # A fixed window of one whole message: sizing it costs a slow stream two pings with each frame.
    ("grpc.http2.bdp_probe", 0),
    ("grpc.http2.lookahead_bytes", _MESSAGE_BYTES),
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
_REFUSALS: dict[int, type[errors.UserError]] = {
    grpc.StatusCode.INVALID_ARGUMENT.value[0]: errors.InvalidArgumentError,
    grpc.StatusCode.NOT_FOUND.value[0]: errors.NotFoundError,
    grpc.StatusCode.ALREADY_EXISTS.value[0]: errors.AlreadyExistsError,
    grpc.StatusCode.FAILED_PRECONDITION.value[0]: errors.WrongStateError,
    grpc.StatusCode.RESOURCE_EXHAUSTED.value[0]: errors.LimitError,
    grpc.StatusCode.UNAUTHENTICATED.value[0]: errors.AuthenticationError,
}
# gRPC does not say who gave a status. The server's own UNAVAILABLE messages start with these.
_SERVERS_OWN = ("session '", "the server is ")
_TROUBLE = (
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.UNKNOWN,  # Some broken sockets.
)


def error_of(code: int, message: str) -> errors.SpikeloopError:
    """For a gRPC status code that the server has sent."""
    if code in _REFUSALS:
        return _REFUSALS[code](message)
    if code == grpc.StatusCode.UNAVAILABLE.value[0]:
        return errors.UnavailableError(message)
    return errors.ServerError(f"the server failed: {message} (gRPC status {code})")


def code_of(error: errors.SpikeloopError) -> int:
    """The gRPC status code that stands for an error."""
    for code, refusal in _REFUSALS.items():
        if isinstance(error, refusal):
            return code
    unavailable = isinstance(error, errors.UnavailableError)
    return int((grpc.StatusCode.UNAVAILABLE if unavailable else grpc.StatusCode.INTERNAL).value[0])


def chunks_of(data: bytes) -> Iterator[pb.Chunk]:
    """At least one, each of which fits in a message."""
    size = _MESSAGE_BYTES // 4
    for start in range(0, max(len(data), 1), size):
        yield pb.Chunk(data=data[start : start + size], last=start + size >= len(data))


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
        # gRPC's message is a chain of causes, and the last is the one that says something.
        return errors.UnavailableError(
            f"no server answers at {self.address.text} ({details.rpartition(': ')[2]}); check the "
            "address and the TLS settings, or start one with 'spikeloop serve'"
        )


class Connection:
    """Connects at the first call, and anew in each process that it is forked or pickled into."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self._channels: dict[int, grpc.Channel] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Connection, (self.endpoint,)

    def call(self, method: str, request: Message, reply: type[Reply]) -> Reply:
        with self._calling() as channel:
            start: Callable[..., Reply] = channel.unary_unary(*_signature(method, reply))
            return start(request, _LONGEST_CALL_SECONDS, self.endpoint.metadata)

    def upload(self, method: str, requests: Iterator[Message], reply: type[Reply]) -> Reply:
        with self._calling() as channel:
            start: Callable[..., Reply] = channel.stream_unary(*_signature(method, reply))
            return start(requests, _LONGEST_CALL_SECONDS, self.endpoint.metadata)

    def stream(
        self, method: str, request: Message, reply: type[Reply]
    ) -> Generator[Reply, None, None]:
        """Closing the generator cancels the call."""
        with self._calling() as channel:
            start = channel.unary_stream(*_signature(method, reply))
            replies = start(request, None, self.endpoint.metadata)
            try:
                yield from replies
            finally:
                replies.cancel()

    def converse(self, method: str, reply: type[Reply]) -> "Conversation[Reply]":
        return Conversation(self.endpoint, method, reply)

    def close(self) -> None:
        """The channel closes once the calls that other threads are making on it have ended."""
        self._channels.pop(os.getpid(), None)

    @contextlib.contextmanager
    def _calling(self) -> Iterator[grpc.Channel]:
        pid = os.getpid()
        channel = self._channels.get(pid) or self._channels.setdefault(
            pid, self.endpoint.open_channel()
        )
        try:
            yield channel
        except grpc.RpcError as failure:
            error = self.endpoint.explain(failure)
            if isinstance(error, errors.UnavailableError):
                # A failed channel refuses calls for a while, even once the server is back.
                self._channels.pop(pid, None)
            raise error from None


class Conversation(Generic[Reply]):
    """A stream, on a connection of its own, in which each message gets one reply.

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

    def exchange(self, request: Message) -> Reply:
        """Any exception, KeyboardInterrupt too, ends the conversation."""
        if os.getpid() != self._pid:
            raise errors.WrongStateError(
                "a stream does not survive a fork; open it in the process that uses it"
            )
        try:
            self._outbox.put(request)
            reply = self._inbox.get()
            if isinstance(reply, Exception):
                self._inbox.put(reply)  # For any later call.
                raise reply
            return reply
        except BaseException:
            self.cancel()
            raise

    def close(self) -> None:
        """Ends the stream, and waits a moment for the server to let go of what it held."""
        if os.getpid() == self._pid:
            self._outbox.put(None)
            self._reader.join(1)
            self.cancel()

    def cancel(self) -> None:
        """Ends the stream at once. Another thread may call it, to wake `exchange`."""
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
        for reply in start(iter(outbox.get, None), None, endpoint.metadata):
            inbox.put(reply)
    except grpc.RpcError as failure:
        end = endpoint.explain(failure)
    except ValueError:
        pass  # The channel was closed before the call began.
    finally:
        inbox.put(end)
        outbox.put(None)


def _signature(method: str, reply: type[Reply]) -> tuple[str, Any, Any]:
    return f"/{_SERVICE}/{method}", _serialize, reply.FromString


def _serialize(message: Message) -> bytes:
    return message.SerializeToString()
