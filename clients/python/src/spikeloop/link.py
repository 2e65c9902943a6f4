"""An agent's stream to a session."""

import contextlib
import logging
import math
import secrets
import threading
import time
import weakref
from collections.abc import Callable, Iterator

from numpy.typing import ArrayLike

from spikeloop import _checks
from spikeloop._closing import Closing
from spikeloop._connection import Connection, Conversation, chunks_of, error_of
from spikeloop._convert_spikes import read_observation, write_counts, write_spikes
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.errors import (
    InvalidArgumentError,
    NotFoundError,
    StepTimeoutError,
    UnavailableError,
    WrongStateError,
)
from spikeloop.observation import Observation
from spikeloop.spikes import Spikes

DEFAULT_RETRY_SECONDS = 30.0
_FIRST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 2.0

_log = logging.getLogger("spikeloop")
_stepping = threading.local()  # Its `links` are those with a `save_state` that this thread steps.


class Link(Closing):
    """Steps a session as its agent. `Session.attach` makes one.

    One thread steps it at a time. Another may close it, which ends a step that waits.
    """

    def __init__(
        self,
        connection: Connection,
        session: str,
        save_state: Callable[[], bytes] | None,
        retry_for: float,
    ) -> None:
        self._connection = connection
        self._save_state = save_state
        self._retry_for = _checks.seconds("retry_for", retry_for)
        self._hello = pb.Hello(
            session=session,
            agent_id=secrets.token_hex(16),
            can_save=save_state is not None,
            wants_waits=True,
        )
        self._stream: Conversation[pb.ServerMessage] | None = None
        self._closed = threading.Event()
        self._busy = threading.Lock()
        self._thread: int | None = None
        self._missed: Observation | None = None  # Found on reconnecting, and not yet handed over.
        self._observation = self._greet()
        self._claim()

    @property
    def observation(self) -> Observation:
        """The newest frame received, which the next step answers."""
        return self._observation

    def step(
        self, action: Spikes | ArrayLike | None = None, *, timeout: float | None = None
    ) -> Observation:
        """Answers the newest frame, and returns the next.

        The action is `Spikes`, or a count for each actuator channel, in the shape (channels,) or
        (replicas, channels), or None for no spikes. If it is refused, nothing has changed.

        It waits while the session is paused or lacks its host: for ever, or for about `timeout`
        seconds. If the connection breaks it reconnects; no frame is lost, and no action applied
        twice. The same holds after a KeyboardInterrupt: if that step's action had been applied, the
        next call returns its frame, and does not send its own.
        """
        request = self._encode(action)
        patience = math.inf if timeout is None else _checks.seconds("timeout", timeout)
        with self._alone():
            deadline = time.monotonic() + patience
            while self._missed is None:
                reply = self._exchange(request)
                if reply is None:
                    continue
                if reply.HasField("observation"):
                    self._observation = read_observation(reply.observation, self._observation)
                    return self._observation
                if reply.HasField("save_request") and self._save_state is not None:
                    self._send_state(self._save_state())
                elif time.monotonic() >= deadline:
                    raise StepTimeoutError(
                        f"session {self._hello.session!r} made no frame in {timeout} s: it is "
                        "paused, keeps real time, or waits for its body's host"
                    )
            self._observation, self._missed = self._missed, None
            return self._observation

    def save_state(self, state: bytes) -> None:
        """Leaves the agent's state with the session, for its checkpoints and forks."""
        with self._alone():
            self._send_state(state)

    def close(self) -> None:
        """Detaches, and leaves the state if there is a `save_state`. The session stays."""
        if self._closed.is_set():
            return
        self._retry_for = 0
        try:
            with contextlib.suppress(UnavailableError, NotFoundError, WrongStateError):
                self._offer_state()
        finally:
            self._closed.set()
            if (stream := self._stream) is not None:
                stream.close()

    def _claim(self) -> None:
        """Notes that this thread is the one that steps the link."""
        if self._save_state is not None:
            self._thread = threading.get_ident()
            _own_links().add(self)

    def _offer_state(self) -> None:
        """Sends the state now, if this is the stepping thread and it is between two steps."""
        idle = self._thread == threading.get_ident() and not self._busy.locked()
        if self._save_state is not None and idle and self._stream and not self._closed.is_set():
            self.save_state(self._save_state())

    @contextlib.contextmanager
    def _alone(self) -> Iterator[None]:
        if self._busy.locked():
            raise WrongStateError("the link is in the middle of a step; use it from one thread")
        with self._busy:
            self._claim()
            try:
                yield
            except KeyboardInterrupt:
                # It may have come between a reply and its reading. The next welcome will tell.
                if (stream := self._stream) is not None:
                    self._stream = None
                    stream.cancel()
                raise

    def _encode(self, action: Spikes | ArrayLike | None) -> pb.AgentMessage:
        answered = self._observation
        request = pb.AgentMessage()
        request.action.frame = answered.frame
        if isinstance(action, Spikes):
            write_spikes(action, "actuator", request.action.actuators, answered.replicas)
        elif action is not None:
            counts = _checks.integers("spike counts", action)
            shape = (answered.replicas, len(answered.body.actuator_names))
            if shape not in (counts.shape, (1, *counts.shape)):
                raise InvalidArgumentError(
                    f"the action has the shape {counts.shape}, but this {answered.body.kind} takes "
                    f"{shape}: a count for each replica and actuator channel"
                )
            write_counts(counts.reshape(shape), request.action.actuators)
        return request

    def _send_state(self, state: bytes) -> None:
        if not isinstance(state, bytes):
            raise InvalidArgumentError(f"an agent's state is bytes, not {type(state).__name__}")
        while not all(self._exchange(pb.AgentMessage(agent_state=c)) for c in chunks_of(state)):
            pass  # The new stream starts from the first chunk.

    def _exchange(self, request: pb.AgentMessage) -> pb.ServerMessage | None:
        """None if it had to reconnect instead."""
        self._check_open()
        stream = self._stream
        if stream is None:
            self._reconnect()
            return None
        try:
            reply = stream.exchange(request)
        except BaseException as failure:
            self._stream = None
            self._check_open()
            if not isinstance(failure, UnavailableError) or self._retry_for == 0:
                raise
            _log.warning("lost session %r; trying to reconnect", self._hello.session)
            return None
        if reply.HasField("error"):
            raise error_of(reply.error.code, reply.error.message)
        return reply

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise WrongStateError(f"the link to session {self._hello.session!r} has been closed")

    def _greet(self) -> Observation:
        stream = self._connection.converse("Attach", pb.ServerMessage)
        welcome = stream.exchange(pb.AgentMessage(hello=self._hello)).welcome
        self._hello.server_id, self._hello.session_id = welcome.server_id, welcome.session_id
        observation = read_observation(welcome.observation)
        self._stream = stream
        if self._closed.is_set():
            stream.cancel()
        return observation

    def _reconnect(self) -> None:
        deadline = time.monotonic() + self._retry_for
        pause = _FIRST_PAUSE_SECONDS
        while True:
            try:
                newest = self._greet()
                break
            except UnavailableError as error:
                left = deadline - time.monotonic()
                if left <= 0:
                    raise UnavailableError(
                        f"gave up after {self._retry_for:g} s: {error}"
                    ) from None
            self._closed.wait(min(pause, left))
            self._check_open()
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

        ahead = newest.frame - self._observation.frame
        self._missed = None if ahead == 0 else newest
        if ahead not in (0, 1):
            _log.warning(
                "reconnected to session %r at frame %d, %d frames %s where the agent was",
                self._hello.session,
                newest.frame,
                abs(ahead),
                "before" if ahead < 0 else "after",
            )


def offer_state(connection: Connection, session: str) -> None:
    """Call it before a save or a fork: a thread that waits for one cannot answer its request."""
    wanted = connection.endpoint.address, session
    for link in list(_own_links()):
        if (link._connection.endpoint.address, link._hello.session) == wanted:
            link._offer_state()


def _own_links() -> weakref.WeakSet[Link]:
    links: weakref.WeakSet[Link] = vars(_stepping).setdefault("links", weakref.WeakSet())
    return links
