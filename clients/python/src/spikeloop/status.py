"""What a server reports about a session: its state, its newest frame and its history."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from spikeloop._base import checks
from spikeloop.bodies import BodyDescription, Shape
from spikeloop.errors import NotFoundError
from spikeloop.events import AppliedEvent, Event, Fault
from spikeloop.observation import Observation
from spikeloop.spikes import Spikes


class HostStatus(enum.Enum):
    """The state of the host, which is the client that runs a session's body in its own process.

    In the states STALLED, ABSENT, BUSY and CHANGED, the session stands still until the cause has
    gone or its body is swapped.
    """

    NONE = 0
    """The body runs in the server, and needs no host."""
    READY = 1
    """The host is connected and answers."""
    STALLED = 2
    """The host has not answered a request for over a second."""
    ABSENT = 3
    """No host offers this kind of body at present."""
    BUSY = 4
    """Other sessions use all the instances that the host can run."""
    CHANGED = 5
    """A host offers this kind with other ports, metrics or settings. Swap to that kind to go on."""
    UNKNOWN = -1
    """The server is newer than this package, and has reported a state that it does not know."""

    @classmethod
    def _missing_(cls, value: object) -> "HostStatus":
        return cls.UNKNOWN


@dataclass(frozen=True)
class Finding:
    """An agent's conclusion that its body has changed.

    It is only the agent's opinion. The events of the history say what really happened.
    """

    tick: int
    """The start of the frame in which the agent concluded and responded."""
    noticed_tick: int
    """The start of the frame in which it first noticed the change."""
    kind: str
    """A kind of fault, "mended" or "unknown"."""
    target: str = ""
    """What has changed, written as a fault's target is. It may be empty."""
    response: str = ""
    """What the agent did about it, such as "rewired" or "recalled"."""
    replica: int = 0


@dataclass(frozen=True)
class SessionInfo:
    """The state of a session at one moment."""

    name: str
    id: str
    seed: int
    body: BodyDescription = field(repr=False)
    frames: int
    """The number of frames that the session has made so far."""
    tick: int
    """The tick at which the next frame starts."""
    epoch: int
    """The number of times that the body has been swapped."""
    phase: str
    score: float | None
    """The score of replica 0 over the last fifth of the present phase so far."""
    faults: tuple[Fault, ...]
    agent_settings: Mapping[str, str]
    paused: bool
    real_time: float
    """The session's speed as a multiple of real time, or 0 if the body waits for each action."""
    attached: bool
    has_saved_agent: bool
    missed_deadlines: int
    overflowed_spikes: int
    """The number of spikes that faults added beyond a frame's limit, and that were dropped."""
    digests: tuple[str, ...]
    """For each replica, a hash of every spike that the body and the agent have exchanged."""
    host_status: HostStatus
    agent_takes_requests: bool
    """Whether the attached agent can be probed and edited."""
    finding_count: int = 0
    """The number of findings that agents have reported so far, over all replicas."""
    recent_findings: tuple[Finding, ...] = ()
    """The last 8 of those findings, with the oldest first."""
    surprisal: float | None = None
    """The last surprisal that an agent reported for replica 0, in nats."""

    @property
    def replicas(self) -> int:
        return len(self.digests)

    def findings_since(self, count: int) -> tuple[Finding, ...]:
        """Returns the findings that have come since `finding_count` had this value.

        If more than 8 have come, it returns the last 8. `Session.history` has the others.
        """
        new = self.finding_count - count
        return self.recent_findings[-new:] if new > 0 else ()


@dataclass(frozen=True, eq=False)
class View:
    """The newest frame of one replica, for a client that watches the session."""

    session: SessionInfo
    observation: Observation
    """The frame. Until the session has made one, it is empty and has the number -1."""
    actuators: Spikes
    """The agent's action that led to this frame."""
    shapes: tuple[Shape, ...]
    """The body's picture, from back to front. The first shape is the picture's outline."""


@dataclass(frozen=True, eq=False)
class Phase:
    """A named stretch of one replica's history.

    The arrays hold running totals, which were sampled at the up to 513 ticks in `ticks`. Between
    two samples, a metric's value is the growth of its `sums` divided by the growth of its `counts`.
    """

    name: str
    body: str
    metrics: tuple[str, ...]
    ticks: NDArray[np.int64]
    rewards: NDArray[np.int64]
    punishments: NDArray[np.int64]
    sums: NDArray[np.float64]
    """This array and `counts` have the shape (samples, metrics)."""
    counts: NDArray[np.float64]
    surprisal_frames: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, np.int64))
    """For each sample, how many of the frames since the previous one have a surprisal.

    This array and the next two are not running totals.
    """
    surprisal_mean: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    """The agent's mean surprisal at those frames, in nats. It is NaN where there are none."""
    surprisal_peak: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    """Its highest surprisal at those frames. It is NaN where there are none."""

    def metric(self, name: str = "score", since: float = 0) -> float | None:
        """Returns a metric's value over the last part of the phase.

        That part begins at the fraction `since` of the phase, so 0.8 gives the last fifth. The
        result is None if the body measured nothing there, as when no episode ended.
        """
        column = self._column_of(name)
        ages = self.ticks - self.ticks[0]
        first = min(int(np.abs(ages - since * ages[-1]).argmin()), max(len(ages) - 2, 0))
        count = self.counts[-1, column] - self.counts[first, column]
        if count <= 0:
            return None
        value = float((self.sums[-1, column] - self.sums[first, column]) / count)
        # A short stretch can be credited with work that began before it.
        return min(value, 1.0) if column == 0 else value

    def curve(
        self, name: str = "score", windows: int = 50
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Cuts the phase into up to that many windows, as in `plt.plot(*phase.curve())`.

        Returns the tick at which each window ends, and the metric's value in it. That is NaN if the
        body measured nothing there.
        """
        column = self._column_of(name)
        windows = checks.integer("windows", windows, 1, 10_000)
        ages = self.ticks - self.ticks[0]
        goals = np.arange(windows + 1) / windows * ages[-1]
        edges = np.unique(np.abs(ages - goals[:, None]).argmin(axis=1))
        sums, counts = np.diff(self.sums[edges, column]), np.diff(self.counts[edges, column])
        values = np.divide(sums, counts, out=np.full(len(sums), np.nan), where=counts > 0)
        return self.ticks[edges[1:]], np.minimum(values, 1) if column == 0 else values

    def _column_of(self, name: str) -> int:
        if name not in self.metrics:
            raise NotFoundError(
                f"there is no metric {name!r}; there are: {', '.join(self.metrics)}"
            )
        return self.metrics.index(name)

    @property
    def score(self) -> float | None:
        """The body's own measure of success, from 0 to 1, over the last fifth of the phase."""
        return self.metric(self.metrics[0], since=0.8) if self.metrics else None


@dataclass(frozen=True, eq=False)
class History:
    """The phases and findings of one replica, and the events that were applied to its session."""

    phases: tuple[Phase, ...]
    """The phases, with the oldest first."""
    events: tuple[AppliedEvent[Event], ...]
    findings: tuple[Finding, ...] = ()
    """What the replica's agent has reported, with the oldest first."""
    dropped_findings: int = 0
    """The number of older findings, for which the session had no room."""
