"""What the ways of reaching a server have in common: the calls, their errors and their chunks."""

import abc
import math
import os
import time
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Generic, TypeVar, cast

import grpc
from google.protobuf.message import Message

from spikeloop import errors
from spikeloop._proto import spikeloop_pb2 as pb

if TYPE_CHECKING:
    from spikeloop_engine._native import Lane

Reply = TypeVar("Reply", bound=Message)

SERVICE = pb.DESCRIPTOR.services_by_name["Spikeloop"]
_SMALLEST_CHUNK, _LARGEST_CHUNK = 16 << 10, 1 << 20
_SLOW_CHUNK_SECONDS = 0.75
_REFUSALS: dict[int, type[errors.UserError]] = {
    grpc.StatusCode.INVALID_ARGUMENT.value[0]: errors.InvalidArgumentError,
    grpc.StatusCode.NOT_FOUND.value[0]: errors.NotFoundError,
    grpc.StatusCode.ALREADY_EXISTS.value[0]: errors.AlreadyExistsError,
    grpc.StatusCode.FAILED_PRECONDITION.value[0]: errors.WrongStateError,
    grpc.StatusCode.RESOURCE_EXHAUSTED.value[0]: errors.LimitError,
    grpc.StatusCode.UNAUTHENTICATED.value[0]: errors.AuthenticationError,
}
HOST_AWAY = "session '"
"""The start of the server's message if a session lacks its first frame from the body's host."""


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


def is_host_away(error: errors.UnavailableError) -> bool:
    """Whether the server answers, but has no first frame yet from the body's host."""
    return str(error).startswith(HOST_AWAY)


def chunks_of(data: bytes) -> Iterator[pb.Chunk]:
    """At least one. Ask for each as soon as the last has been sent.

    Each then takes about a second at most, however fast the connection is. A ping never waits long
    behind one, and the receiver sees that the transfer goes on.
    """
    start, size = 0, _SMALLEST_CHUNK
    while start < max(len(data), 1):
        taken = time.monotonic()
        yield pb.Chunk(data=data[start : start + size], last=start + size >= len(data))
        start += size
        slow = time.monotonic() - taken > _SLOW_CHUNK_SECONDS
        size = max(size // 2, _SMALLEST_CHUNK) if slow else min(size + size // 2, _LARGEST_CHUNK)


class Conversation(abc.ABC, Generic[Reply]):
    """A stream in which each message gets one reply."""

    transport = "grpc"
    lane: "Lane | None" = None
    """The engine's short way for the steps of an Attach call. `receive` returns the reply to a step
    that it has left pending."""

    def exchange(self, request: Message) -> Reply:
        """Any exception, KeyboardInterrupt too, ends the conversation."""
        try:
            self.send(request)
            return cast("Reply", self.receive())
        except BaseException:
            self.cancel()
            raise

    @abc.abstractmethod
    def send(self, request: Message) -> None: ...

    @abc.abstractmethod
    def receive(self, deadline: float = math.inf) -> Reply | None:
        """None at the deadline, by `time.monotonic`. The reply may then be awaited again."""

    @abc.abstractmethod
    def cancel(self) -> None:
        """Ends the stream at once. Another thread may call it, to wake `exchange`."""

    def close(self) -> None:
        """Ends the stream, and waits a moment for the server to let go of what it held."""
        self.cancel()


class Connection(abc.ABC):
    """Makes the protocol's calls, and raises our errors. Threads may share it, and it pickles."""

    address: str

    @abc.abstractmethod
    def call(self, method: str, request: Message, reply: type[Reply]) -> Reply: ...

    @abc.abstractmethod
    def upload(self, method: str, requests: Iterator[Message], reply: type[Reply]) -> Reply: ...

    @abc.abstractmethod
    def stream(
        self, method: str, request: Message, reply: type[Reply]
    ) -> Generator[Reply, None, None]:
        """Closing the generator cancels the call."""

    @abc.abstractmethod
    def converse(self, method: str, reply: type[Reply]) -> Conversation[Reply]: ...

    def attach(self) -> Conversation[pb.ServerMessage]:
        return self.converse("Attach", pb.ServerMessage)

    @abc.abstractmethod
    def close(self) -> None:
        """Lets go of what the next call would open again."""


def check_process(owner: int) -> None:
    if os.getpid() != owner:
        raise errors.WrongStateError(
            "a stream does not survive a fork; open it in the process that uses it"
        )
