"""A session on a server, and the operations that change, observe, record and copy it."""

import contextlib
import os
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar, cast

from spikeloop import checkpoint
from spikeloop._base import checks
from spikeloop._base.closing import Closing
from spikeloop._convert import messages
from spikeloop._convert.notes import read_finding
from spikeloop._convert.probes import read_probe, read_view
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.connection import Connection
from spikeloop.agent import Agent
from spikeloop.bodies import Settings
from spikeloop.checkpoint import Checkpoint
from spikeloop.errors import InvalidArgumentError, NotFoundError
from spikeloop.events import AppliedEvent, BeginPhase, ClearFaults, Event, Fault, Swap, Tune
from spikeloop.lab import Lab
from spikeloop.link import DEFAULT_RETRY_SECONDS, SessionLink, offer_state
from spikeloop.probe import Probe
from spikeloop.recorder import Recorder
from spikeloop.status import History, SessionInfo, View

_Event = TypeVar("_Event", bound=Event)
_LEAST_INTERVAL, _LONGEST_INTERVAL = 0.01, 3600


class Session(Closing):
    """Refers by name to a session, which is a running simulation of a body on a server.

    Get one from `Client.create_session` or `Client.session`. The session outlives this object and
    this process. It ends when you call `close`, or when a `with` block over this object ends.
    """

    def __init__(self, connection: Connection, name: str) -> None:
        self._connection = connection
        self._name = name

    def __repr__(self) -> str:
        return f"Session({self._name!r} at {self._connection.address})"

    @property
    def name(self) -> str:
        return self._name

    @property
    def agent(self) -> Agent:
        """Gives access to the settings and weights of the agent that is attached to the session."""
        return Agent(self._connection, self._name)

    def info(self) -> SessionInfo:
        """Returns the session's present state."""
        return self._call("GetSession", pb.SessionName(name=self._name))

    def close(self) -> SessionInfo:
        """Ends the session for good, disconnects its agent, and returns its last state."""
        return self._call("CloseSession", pb.SessionName(name=self._name))

    def __exit__(self, *exception: object) -> None:
        with contextlib.suppress(NotFoundError):
            self.close()

    def attach(
        self,
        *,
        save_state: Callable[[], bytes] | None = None,
        retry_for: float = DEFAULT_RETRY_SECONDS,
    ) -> SessionLink:
        """Makes the caller the session's agent, and returns the session link that steps it.

        A session has at most one agent. If you pass `save_state`, the session link calls it between
        two frames whenever a checkpoint or a fork needs the agent's state.

        If the connection breaks, the session link tries to reconnect for `retry_for` seconds. This
        method also waits that long if the session has no frame yet because the host of its body is
        absent.
        """
        return SessionLink(self._connection, self._name, save_state, retry_for)

    def apply(self, event: _Event) -> AppliedEvent[_Event]:
        """Applies an event before the next frame. Returns at once, even if no agent is attached."""
        request = pb.ApplyEventRequest(session=self._name, event=messages.write_event(event))
        reply = self._connection.call("ApplyEvent", request, pb.AppliedEvent)
        return cast("AppliedEvent[_Event]", messages.read_applied_events([reply])[0])

    def swap(
        self, body: str, settings: Settings | None = None, *, seed: int | None = None
    ) -> AppliedEvent[Swap]:
        """Replaces the body with one of this kind, and clears all faults.

        If you give a seed, the new body starts as it would in a new session with that seed.
        """
        return self.apply(Swap(body, checks.settings(settings), seed=seed))

    def add_fault(
        self,
        kind: str,
        target: str,
        settings: Settings | None = None,
        *,
        id: str | None = None,
        replica: int | None = None,
    ) -> AppliedEvent[Fault]:
        """Adds a fault, as in `add_fault("drop", "actuator/left", {"probability": 0.4})`.

        `Fault` describes the arguments.
        """
        return self.apply(Fault(kind, target, checks.settings(settings), id=id, replica=replica))

    def clear_faults(self, id: str | None = None) -> AppliedEvent[ClearFaults]:
        """Removes the fault with this id, or every fault if no id is given."""
        return self.apply(ClearFaults(id))

    @contextlib.contextmanager
    def fault(
        self,
        kind: str,
        target: str,
        settings: Settings | None = None,
        *,
        id: str | None = None,
        replica: int | None = None,
    ) -> Iterator[AppliedEvent[Fault]]:
        """Adds a fault when a `with` block begins, and clears it when the block ends.

        The fault ends sooner if its duration runs out or the body is swapped.
        """
        added = self.add_fault(kind, target, settings, id=id, replica=replica)
        try:
            yield added
        finally:
            with contextlib.suppress(NotFoundError):
                self.clear_faults(added.event.id)

    def begin_phase(self, name: str) -> AppliedEvent[BeginPhase]:
        """Starts a new phase, which is a named stretch of the history with its own score."""
        return self.apply(BeginPhase(name))

    def tune(self, settings: Settings) -> AppliedEvent[Tune]:
        """Sends settings to the agent, which finds them in `Observation.agent_settings`.

        Spikeloop's own agent understands "frozen" and "silenced".
        """
        return self.apply(Tune(settings))

    def pause(self, *, after: int = 0) -> SessionInfo:
        """Pauses the session, either now or once it has made `after` more frames.

        The call waits up to a second for those frames, and then returns the session's state.
        """
        steps = checks.integer("after", after, 0, checks.INT64_MAX)
        return self._call(
            "SetPace", pb.SetPaceRequest(session=self._name, paused=True, steps=steps)
        )

    def resume(self) -> SessionInfo:
        """Lets a paused session go on."""
        return self._call("SetPace", pb.SetPaceRequest(session=self._name, paused=False))

    def set_real_time(self, speed: float = 1) -> SessionInfo:
        """Makes the body follow the wall clock, at `speed` times real time.

        The body then does not wait for a slow agent. A speed of 0 returns to lock-step, in which
        the body waits for each action.
        """
        speed = checks.number("the speed", speed)
        return self._call("SetPace", pb.SetPaceRequest(session=self._name, real_time=speed))

    def view(self, replica: int = 0) -> View:
        """Returns the newest frame of one replica, together with the body's picture."""
        request = pb.WatchRequest(
            session=self._name,
            replica=checks.integer("the replica", replica),
            interval_seconds=_LEAST_INTERVAL,
        )
        with contextlib.closing(self._connection.stream("Watch", request, pb.View)) as views:
            return read_view(next(views))

    def probe(
        self, ticks: int = 500, *, replica: int = 0, neuron: tuple[str, int] | None = None
    ) -> Probe:
        """Returns the spikes that the body and the agent fired in the last `ticks` ticks.

        If `neuron` is a pair (layer, index), the result also has that neuron's potential. The
        session keeps spikes only for two seconds after each probe, so the first probe returns fewer
        ticks than you asked for.
        """
        query = pb.AgentQuery(spikes=True)
        if neuron is not None:
            query.layer = checks.text("the layer", neuron[0])
            query.neuron = checks.integer("the neuron", neuron[1])
        request = pb.ProbeRequest(
            session=self._name,
            replica=checks.integer("the replica", replica),
            ticks=checks.integer("ticks", ticks),
            agent=query,
        )
        return read_probe(self._connection.call("Probe", request, pb.ProbeReply))

    def watch(self, replica: int = 0, *, interval: float = 0.1) -> Iterator[View]:
        """Yields the newest frame every `interval` seconds, until the session closes.

        The session never waits for a watcher, so a watcher misses the frames in between.
        """
        if not _LEAST_INTERVAL <= checks.seconds("the interval", interval) <= _LONGEST_INTERVAL:
            raise InvalidArgumentError(
                f"the interval must be from {_LEAST_INTERVAL} to {_LONGEST_INTERVAL} s"
            )
        # Each view is a call: one stream would buffer minutes of old views for a slow reader.
        view = self.view(replica)
        watched = view.session.id
        while view.session.id == watched:
            due = time.monotonic() + interval
            yield view
            time.sleep(max(due - time.monotonic(), 0))
            try:
                view = self.view(replica)
            except NotFoundError:
                return

    def lab(self, *, height: int = 800, port: int = 0) -> Lab:
        """Returns the web lab for this session, which a notebook shows in a cell.

        The frame is `height` pixels high. The page is served on this machine, by default on a free
        port. It needs the program `spikeloop`, which the package spikeloop-engine has.
        """
        self.info()
        return Lab(self._connection, self._name, height, port)

    def history(self, replica: int = 0) -> History:
        """Returns the phases and findings of one replica so far, and the session's events."""
        request = pb.GetHistoryRequest(
            session=self._name, replica=checks.integer("the replica", replica), wants_findings=True
        )
        items = list(self._connection.stream("GetHistory", request, pb.HistoryItem))
        return History(
            tuple(messages.read_phase(item.phase) for item in items if item.HasField("phase")),
            messages.read_applied_events(item.event for item in items if item.HasField("event")),
            tuple(read_finding(item.finding) for item in items if item.HasField("finding")),
            sum(item.dropped_findings for item in items),
        )

    def record(self, path: str | os.PathLike[str], *, hold: bool = False) -> Recorder:
        """Writes every spike and event from now on to a file, until the recorder is closed.

        If the recorder falls 64 MiB behind the session, the recording ends there. If `hold` is
        true, the session waits for the recorder instead.
        """
        return Recorder(self._connection, self._name, Path(path), hold)

    def save(self) -> Checkpoint:
        """Returns a checkpoint with the state of the session and of its agent at one frame."""
        offer_state(self._connection, self._name)
        chunks = self._connection.stream("SaveSession", pb.SessionName(name=self._name), pb.Chunk)
        return checkpoint.decode(b"".join(chunk.data for chunk in chunks))

    def fork(
        self, name: str | None = None, *, run_agent: bool = False, events: Iterable[Event] = ()
    ) -> "Session":
        """Copies the session and its agent's saved state at the present frame, and returns the
        copy.

        `events` are applied to the copy before its first frame. No agent is attached to the copy,
        unless `run_agent` asks this session's agent to run the copy as well.
        """
        offer_state(self._connection, self._name)
        request = pb.ForkSessionRequest(
            session=self._name,
            copy=checks.session_name(name),
            run_agent=run_agent,
            events=map(messages.write_event, events),
        )
        return Session(self._connection, self._call("ForkSession", request).name)

    def _call(
        self, method: str, request: pb.SessionName | pb.SetPaceRequest | pb.ForkSessionRequest
    ) -> SessionInfo:
        return messages.read_session_info(self._connection.call(method, request, pb.SessionInfo))
