"""The session link, through which an agent sends its actions and receives its observations."""

import contextlib
import logging
import math
import secrets
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from spikeloop._base import checks
from spikeloop._base.closing import Closing
from spikeloop._convert.notes import write_finding, write_surprisal
from spikeloop._convert.spikes import observation_in, read_observation, write_counts, write_spikes
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.connection import (
    Connection,
    Conversation,
    chunks_of,
    error_of,
    is_host_away,
)
from spikeloop._transport.outage import Outage
from spikeloop.errors import (
    InvalidArgumentError,
    NotFoundError,
    StepTimeoutError,
    UnavailableError,
    WrongStateError,
)
from spikeloop.observation import Observation
from spikeloop.spikes import Spikes
from spikeloop.status import Finding

if TYPE_CHECKING:
    from spikeloop_engine._native import Lane

DEFAULT_RETRY_SECONDS = 30.0
# However short its timeout, a step gives the server this long to reply, and may overrun by this.
_LEAST_PATIENCE_SECONDS = 1.0
_GRACE_SECONDS = 0.25
_SENT_BY_LANE = pb.AgentMessage()

_log = logging.getLogger("spikeloop")
_stepping = threading.local()  # Its `links` are those with a `save_state` that this thread steps.


@dataclass
class _Stream:
    """One call of Attach. What a step leaves unfinished here, the next call takes up."""

    conversation: Conversation[pb.ServerMessage]
    welcomed: bool = False
    asked: pb.AgentMessage | None = None  # Its reply has not been read yet.
    upload: Iterator[pb.Chunk] | None = None  # The rest of the agent's state.


class SessionLink(Closing):
    """An agent's connection to its session. Get one from `Session.attach`.

    Only one thread may step it at a time. Another thread may close it, which ends a step that is
    waiting.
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
        self._retry_for = checks.seconds("retry_for", retry_for)
        self._hello = pb.Hello(
            session=session,
            agent_id=secrets.token_hex(16),
            can_save=save_state is not None,
            wants_waits=True,
        )
        self._stream: _Stream | None = None
        self._outage: Outage | None = None
        self._closed = threading.Event()
        self._busy = threading.Lock()
        self._thread: int | None = None
        self._takes_notes = False  # An older server takes none.
        self._arrived: Observation | None = None  # A frame that is yet to be handed over.
        # It takes a step only while no exchange is unfinished. An environment steps it directly,
        # and it is then ahead of `_observation`.
        self._lane: Lane | None = None
        self._transport = ""
        self._observation = self._attach()
        self._claim()
        self._open_lane()

    @property
    def transport(self) -> str:
        """How the spikes travel: "grpc", "shm" for shared memory, or "embedded"."""
        return self._transport

    @property
    def observation(self) -> Observation:
        """The newest frame that the agent has received. The next `step` answers this frame."""
        self._catch_up()
        return self._observation

    def step(
        self,
        action: Spikes | ArrayLike | None = None,
        *,
        timeout: float | None = None,
        surprisal: ArrayLike | Sequence[float | None] | None = None,
    ) -> Observation:
        """Sends the agent's action for the newest frame, and returns the next frame.

        The action is a `Spikes` object, or None for no spikes, or an array with the number of
        spikes on each actuator channel. That array has the shape (channels,) or (replicas,
        channels). If the server refuses the action, nothing has changed.

        `surprisal` says how unlikely the agent found the frame that it answers, in nats, and goes
        into the session's history. With several replicas, give a number or None for each.

        The call waits while the session is paused, while the host of its body is absent, while the
        session link reconnects, and while it uploads the agent's state. It raises StepTimeoutError
        after about `timeout` seconds in all, and by default waits for ever.

        No frame is ever lost, and no action is applied twice. This also holds after a timeout or a
        KeyboardInterrupt: if the interrupted step's action had been applied, the next call returns
        the resulting frame and does not send its own action.
        """
        notes = [] if surprisal is None else write_surprisal(surprisal, self._observation.replicas)
        patience = math.inf if timeout is None else checks.seconds("timeout", timeout)
        began = time.monotonic()
        if (lane := self._lane) is not None:
            pairs = [(note.replica, note.surprisal) for note in notes] if notes else ()
            if (
                lane.step_spikes(action, pairs)
                if isinstance(action, Spikes)
                else lane.step_counts(action, pairs)
            ):
                self._claim()
                # No KeyboardInterrupt can come between the end of this call and the return.
                self._observation = observation_in(lane, self._observation)
                lane.ahead = False
                return self._observation

        request = self._encode(action)
        request.action.notes.extend(notes)
        with self._alone():
            cutoff = began + max(patience + _GRACE_SECONDS, _LEAST_PATIENCE_SECONDS)
            while self._arrived is None:
                held = self._turn(request, cutoff) == "wait"
                deadline = began + patience if held else cutoff
                if self._arrived is None and time.monotonic() >= deadline:
                    raise StepTimeoutError(
                        f"session {self._hello.session!r} made no frame in {timeout} s: "
                        + self._hindrance(held)
                    )
            self._observation, self._arrived = self._arrived, None
            return self._observation

    def report_finding(
        self,
        kind: str,
        target: str = "",
        *,
        response: str = "",
        noticed_tick: int | None = None,
        replica: int = 0,
    ) -> None:
        """Enters into the session's history the agent's conclusion that its body has changed.

        An example is `report_finding("permute", "actuator/left,right", response="rewired")`.
        `Finding` describes the arguments. The finding's tick is that of `observation`, which is
        also the default for `noticed_tick`. The call returns once the server has the finding.
        Repeating it within one frame changes nothing.
        """
        tick = self.observation.tick
        noticed = tick if noticed_tick is None else noticed_tick
        note = write_finding(Finding(tick, noticed, kind, target, response, replica))
        with self._alone():
            while self._takes_notes:
                newest = self._arrived or self._observation
                if newest.tick < tick:  # A crash has taken the session back to before that frame.
                    return
                request = pb.AgentMessage(notes=pb.AgentNotes(frame=newest.frame, notes=[note]))
                due = self._is_idle()
                if self._turn(request, math.inf) == "done" and due:
                    return
        _log.warning("the server is too old to keep findings, so this one is lost")

    def save_state(self, state: bytes) -> None:
        """Stores the agent's state in the session, whose checkpoints and forks then include it."""
        _check_state(state)
        with self._alone():
            carrier = None
            while True:
                stream = self._stream
                if stream and self._is_idle():
                    if stream is carrier:
                        return
                    # A new stream starts from the first chunk.
                    carrier, stream.upload = stream, chunks_of(state)
                self._turn(None, math.inf)

    def close(self) -> None:
        """Disconnects the agent. The session stays on the server.

        If `Session.attach` was given `save_state`, the agent's state is first stored in the
        session.
        """
        if self._closed.is_set():
            return
        self._retry_for = 0
        try:
            with contextlib.suppress(UnavailableError, NotFoundError, WrongStateError):
                self._offer_state()
        finally:
            self._closed.set()
            if (stream := self._stream) is not None:
                stream.conversation.close()

    def _is_idle(self) -> bool:
        """Whether no earlier exchange is unfinished, so that the next turn starts a new one."""
        stream = self._stream
        return stream is not None and stream.welcomed and not (stream.asked or stream.upload)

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
        lane = self._lane
        if self._busy.locked() or (lane is not None and lane.busy):
            raise WrongStateError(
                "the session link is in the middle of a step; use it from one thread"
            )
        with self._busy:
            self._claim()
            try:
                if lane is not None:
                    lane.block()
                    self._catch_up()
                    if lane.pending and self._stream and not self._stream.asked:
                        self._stream.asked = _SENT_BY_LANE
                yield
            except KeyboardInterrupt:
                # It may have come between a reply and its reading. The next welcome will tell.
                self._drop_stream()
                raise
            self._open_lane()

    def _catch_up(self) -> None:
        if (lane := self._lane) is not None and lane.ahead and not lane.busy:
            self._observation = observation_in(lane, self._observation)
            lane.ahead = False

    def _open_lane(self) -> None:
        """Lets the next step take the lane, if the stream has one and nothing else is due."""
        if self._stream is None or not self._is_idle() or self._arrived is not None:
            return
        conversation, newest = self._stream.conversation, self._observation
        self._lane, self._transport = conversation.lane, conversation.transport
        if self._lane is not None:
            body = newest.body
            sensors, actuators = len(body.sensor_names), len(body.actuator_names)
            self._lane.open(newest.replicas, newest.epoch, sensors, actuators, body.frame_ticks)

    def _encode(self, action: Spikes | ArrayLike | None) -> pb.AgentMessage:
        answered = self.observation
        request = pb.AgentMessage()
        request.action.frame = answered.frame
        if isinstance(action, Spikes):
            write_spikes(action, "actuator", request.action.actuators, answered.replicas)
        elif action is not None:
            counts = checks.integers("spike counts", action)
            shape = (answered.replicas, len(answered.body.actuator_names))
            if shape not in (counts.shape, (1, *counts.shape)):
                raise InvalidArgumentError(
                    f"the action has the shape {counts.shape}, but this {answered.body.kind} takes "
                    f"{shape}: a count for each replica and actuator channel"
                )
            write_counts(counts.reshape(shape), request.action.actuators)
        return request

    def _turn(self, action: pb.AgentMessage | None, cutoff: float) -> str | None:
        """Makes the exchange that is due, and returns the kind of its reply.

        That is None if the connection has broken, or if the time is `cutoff`.
        """
        self._check_open()
        stream = self._stream or self._open_stream(cutoff)
        if stream is None:
            return None
        try:
            if stream.asked is None:
                stream.asked = self._next_message(stream, action)
                stream.conversation.send(stream.asked)
            reply = stream.conversation.receive(cutoff)
        except BaseException as failure:
            self._drop_stream()
            self._check_open()
            if not isinstance(failure, UnavailableError):
                raise
            self._note_failure(
                failure, f"lost session {self._hello.session!r}; trying to reconnect"
            )
            return None
        if reply is None:
            return None

        asked, stream.asked = stream.asked, None
        kind: str | None = reply.WhichOneof("message")
        if kind == "welcome":
            self._rejoin(read_observation(reply.welcome.observation))
            stream.welcomed, self._takes_notes = True, reply.welcome.takes_notes
            return kind
        self._outage = None
        if kind == "observation":
            self._arrived = read_observation(reply.observation, self._observation)
        elif kind == "save_request" and self._save_state is not None:
            stream.upload = chunks_of(_check_state(self._save_state()))
        elif kind == "done" and asked.agent_state.last:
            stream.upload = None
        # The refusal of an action whose step has timed out is of no concern to this one.
        elif kind == "error" and (asked is action or stream.upload):
            stream.upload = None
            raise error_of(reply.error.code, reply.error.message)
        return kind

    def _next_message(self, stream: _Stream, action: pb.AgentMessage | None) -> pb.AgentMessage:
        if not stream.welcomed:
            return pb.AgentMessage(hello=self._hello)
        if stream.upload:
            return pb.AgentMessage(agent_state=next(stream.upload))
        assert action is not None
        return action

    def _hindrance(self, held: bool) -> str:
        if held:
            return "it is paused, keeps real time, or waits for its body's host"
        if self._stream and self._stream.upload:
            return "the agent's state is still on its way to the server; step again to go on"
        if self._outage:
            return f"the link is still reconnecting, because {self._outage.cause}"
        return "the server's reply has not arrived yet; step again to go on"

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise WrongStateError(f"the link to session {self._hello.session!r} has been closed")

    def _attach(self) -> Observation:
        """Waits for a host that is away. A server that is away from the start is an error."""
        while True:
            conversation = self._connection.attach()
            try:
                welcome = conversation.exchange(pb.AgentMessage(hello=self._hello)).welcome
                break
            except UnavailableError as failure:
                if not (self._outage or is_host_away(failure)):
                    raise
                time.sleep(self._note_failure(failure, f"{failure}; waiting for the host").pause())
        self._hello.server_id, self._hello.session_id = welcome.server_id, welcome.session_id
        self._stream, self._outage = _Stream(conversation, welcomed=True), None
        self._takes_notes = welcome.takes_notes
        return read_observation(welcome.observation)

    def _open_stream(self, cutoff: float) -> _Stream | None:
        """None if the next attempt is not due before `cutoff`."""
        if self._outage:
            self._closed.wait(min(self._outage.pause(), cutoff - time.monotonic()))
            self._check_open()
            if self._outage.pause() > 0:
                return None
        self._stream = stream = _Stream(self._connection.attach())
        if self._closed.is_set():
            stream.conversation.cancel()
        return stream

    def _drop_stream(self) -> None:
        if (stream := self._stream) is not None:
            self._stream = self._lane = None
            stream.conversation.cancel()

    def _note_failure(self, failure: UnavailableError, warning: str) -> Outage:
        """Raises unless there is time for another attempt. The next call then starts afresh."""
        outage, self._outage = self._outage, None
        if outage:
            outage.note(failure, self._retry_for)
        elif self._retry_for == 0:
            raise failure
        else:
            _log.warning("%s", warning)
        self._outage = outage or Outage(failure)
        return self._outage

    def _rejoin(self, newest: Observation) -> None:
        ahead = newest.frame - self._observation.frame
        self._arrived = None if ahead == 0 else newest
        if ahead != 0:
            self._outage = None
        if ahead not in (0, 1):
            _log.warning(
                "reconnected to session %r at frame %d, %d frames %s where the agent was",
                self._hello.session,
                newest.frame,
                abs(ahead),
                "before" if ahead < 0 else "after",
            )


Link = SessionLink
"""An older name for `SessionLink`, which programs may still use."""


def _check_state(state: bytes) -> bytes:
    if not isinstance(state, bytes):
        raise InvalidArgumentError(f"an agent's state is bytes, not {type(state).__name__}")
    return state


def offer_state(connection: Connection, session: str) -> None:
    """Stores the state of each agent that this thread steps in the session.

    Call it before a save or a fork, because a thread that waits for one of those cannot answer the
    server's request for its state.
    """
    wanted = connection.address, session
    for link in list(_own_links()):
        if (link._connection.address, link._hello.session) == wanted:
            link._offer_state()


def _own_links() -> weakref.WeakSet[SessionLink]:
    links: weakref.WeakSet[SessionLink] = vars(_stepping).setdefault("links", weakref.WeakSet())
    return links
