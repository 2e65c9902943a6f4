"""A server and its sessions."""

import math
import os
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spikeloop._storage.earlier import keeping_file
from spikeloop.client import Client
from spikeloop.recorder import Recorder
from spikeloop.session import Session
from spikeloop.shell import watching
from spikeloop.shell.live import Live, Table
from spikeloop.shell.network import Network
from spikeloop.status import Finding, HostStatus, SessionInfo

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = str | int | float | bool


class Server(Live):
    """A server. Each of its sessions is an attribute and an item, as in `server.s1`."""

    def __init__(self, client: Client) -> None:
        self._client = client

    @property
    def client(self) -> Client:
        return self._client

    def create(
        self, name: str, body: str, *, seed: int | None = None, **settings: Value
    ) -> "LiveSession":
        """Creates a session. To give it an agent, run `spikeloop agent CONFIG --session NAME`."""
        return LiveSession(self._client.create_session(body, settings, name=name, seed=seed))

    def _title(self) -> str:
        return self._client.address

    def _members(self) -> Mapping[str, Any]:
        names = (info.name for info in self._client.sessions())
        return {name: LiveSession(Session(self._client._connection, name)) for name in names}

    def _tables(self) -> Iterable[Table]:
        yield [_HEADER, *map(_row_of, self._client.sessions())]


class LiveSession(Live):
    """A session, with short methods for use at the prompt."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def api(self) -> Session:
        """The underlying `Session`, which has the operations that this class lacks."""
        return self._session

    @property
    def net(self) -> Network:
        """The network of the agent that is attached to the session."""
        return Network(self._session)

    @property
    def tick(self) -> int:
        return self._session.info().tick

    @property
    def score(self) -> float | None:
        return self._session.info().score

    @property
    def surprisal(self) -> float | None:
        """How unlikely the agent found its last frame, in nats, if it reports that."""
        return self._session.info().surprisal

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the agent has concluded about changes in its body, with the oldest first."""
        return self._session.history().findings

    @property
    def speed(self) -> float:
        """The speed as a multiple of real time. At 0 the session runs as fast as its agent can."""
        return self._session.info().real_time

    @speed.setter
    def speed(self, speed: float) -> None:
        self._session.set_real_time(speed)

    def fault(self, kind: str, target: str, **settings: Value) -> str | None:
        """Adds a fault, and returns the id by which `clear` removes it."""
        return self._session.add_fault(kind, target, settings).event.id

    def clear(self, id: str | None = None) -> None:
        """Removes the fault with this id, or every fault if no id is given."""
        self._session.clear_faults(id)

    mend = clear
    """An older name for `clear`, which scripts may still use."""

    def swap(self, body: str, **settings: Value) -> None:
        """Replaces the body with one of this kind, and clears all faults."""
        self._session.swap(body, settings)

    def pause(self) -> None:
        self._session.pause()

    def resume(self) -> None:
        self._session.resume()

    def step(self, frames: int = 1) -> None:
        """Lets the session make this many more frames, and leaves it paused.

        The call returns only once an agent has stepped through those frames.
        """
        goal = self._session.pause().frames + frames
        self._session.pause(after=frames)
        while self._session.info().frames < goal:
            time.sleep(0.01)

    def fork(self, name: str) -> "LiveSession":
        """Copies the session. Its agent runs the copy as well, if it is able to."""
        run_agent = self._session.info().agent_takes_requests
        return LiveSession(self._session.fork(name, run_agent=run_agent))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint. An earlier file of that name is moved aside."""
        checkpoint = self._session.save()
        with keeping_file(Path(path)):
            checkpoint.write(path)

    def record(self, path: str | os.PathLike[str]) -> Recorder:
        """Records until the result is closed. An earlier file of that name is moved aside."""
        with keeping_file(Path(path)):
            return self._session.record(path)

    def close(self) -> None:
        self._session.close()

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Plots the score and any surprisal against time, and marks the events and findings."""
        from spikeloop.shell import plots

        return plots.finish(plots.curve(self._session.history()), path)

    def plot_spikes(self, path: str | os.PathLike[str] | None = None, ticks: int = 500) -> "Figure":
        """Plots the spikes of the body and the agent over `ticks` ticks."""
        from spikeloop.shell import plots

        return plots.finish(plots.raster(watching.watch(self._session, ticks)), path)

    def _title(self) -> str:
        return self._session.name

    def _tables(self) -> Iterable[Table]:
        info = self._session.info()
        yield [_HEADER, _row_of(info)]
        yield [("fault", "kind", "target"), *((f.id, f.kind, f.target) for f in info.faults)]
        yield [
            ("finding at", "kind", "target", "response"),
            *((f"{f.tick:,}", f.kind, f.target, f.response) for f in info.recent_findings),
        ]

    def _picture(self) -> str:
        shapes = self._session.view().shapes
        if not shapes:
            return ""
        box = shapes[0]
        view = f"{box.x - box.width / 2} {-box.y - box.height / 2} {box.width} {box.height}"
        parts = [
            f'<rect x="{-s.width / 2}" y="{-s.height / 2}" width="{s.width}" height="{s.height}" '
            + (f'rx="{s.width / 2}" ry="{s.height / 2}" ' if s.kind == "ellipse" else "")
            + f'fill="#{s.color:06x}" '
            + f'transform="scale(1 -1) translate({s.x} {s.y}) rotate({math.degrees(s.angle)})"/>'
            for s in shapes
        ]
        return f'<div><svg viewBox="{view}" height="180">{"".join(parts)}</svg></div>'


_HEADER = ("session", "body", "tick", "score", "state", "faults")


def _row_of(info: SessionInfo) -> tuple[object, ...]:
    state = "paused" if info.paused else "running" if info.attached else "no agent"
    if info.host_status not in (HostStatus.NONE, HostStatus.READY):
        state = f"host {info.host_status.name.lower()}"
    score = "-" if info.score is None else f"{info.score:.2f}"
    return info.name, info.body.kind, f"{info.tick:,}", score, state, len(info.faults)
