"""What a server says of a session: its state, its newest frame, and its history."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from spikeloop.bodies import BodyDescription, Shape
from spikeloop.errors import NotFoundError
from spikeloop.events import AppliedEvent, Event, Fault
from spikeloop.observation import Observation
from spikeloop.spikes import Spikes


class HostStatus(enum.Enum):
    """Past READY, the session stands still until the cause has gone, or its body is swapped."""

    NONE = 0
    """The body is one of the server's own."""
    READY = 1
    STALLED = 2
    """The host has owed an answer for over a second."""
    ABSENT = 3
    """Nobody offers this kind now."""
    BUSY = 4
    """Other sessions use up the host's capacity."""
    CHANGED = 5
    """The kind is now offered with other ports, metrics or settings. Swap to it to go on."""
    UNKNOWN = -1
    """The server is newer than this package."""

    @classmethod
    def _missing_(cls, value: object) -> "HostStatus":
        return cls.UNKNOWN


@dataclass(frozen=True)
class SessionInfo:
    name: str
    id: str
    seed: int
    body: BodyDescription = field(repr=False)
    frames: int
    """Made so far."""
    tick: int
    """Where the next frame starts."""
    epoch: int
    phase: str
    score: float | None
    """Of replica 0, over the last fifth of the phase so far."""
    faults: tuple[Fault, ...]
    agent_settings: Mapping[str, str]
    paused: bool
    real_time: float
    """The speed against the wall clock, or 0 in lock-step."""
    attached: bool
    has_saved_agent: bool
    missed_deadlines: int
    overflowed_spikes: int
    """Made by faults beyond the limit on one frame, and dropped."""
    digests: tuple[str, ...]
    """One for each replica: a hash of every spike so far, in both directions."""
    host_status: HostStatus
    agent_takes_requests: bool
    """Whether the attached agent can be probed and edited."""

    @property
    def replicas(self) -> int:
        return len(self.digests)


@dataclass(frozen=True, eq=False)
class View:
    """One replica's newest frame, as a watcher sees it."""

    session: SessionInfo
    observation: Observation
    """Its frame is -1, and empty, until the session has made one."""
    actuators: Spikes
    """The action that led to it."""
    shapes: tuple[Shape, ...]
    """Its picture, back to front. The first shape is the outline."""


@dataclass(frozen=True, eq=False)
class Phase:
    """A named stretch of one replica's history, as running totals at up to 513 ticks."""

    name: str
    body: str
    metrics: tuple[str, ...]
    ticks: NDArray[np.int64]
    rewards: NDArray[np.int64]
    punishments: NDArray[np.int64]
    sums: NDArray[np.float64]
    """In the shape (samples, metrics), as are `counts`."""
    counts: NDArray[np.float64]

    def metric(self, name: str = "score", since: float = 0) -> float | None:
        """A metric from the share `since` of the phase to its end, if anything counted there."""
        if name not in self.metrics:
            raise NotFoundError(
                f"there is no metric {name!r}; there are: {', '.join(self.metrics)}"
            )
        column = self.metrics.index(name)
        ages = self.ticks - self.ticks[0]
        first = min(int(np.abs(ages - since * ages[-1]).argmin()), max(len(ages) - 2, 0))
        count = self.counts[-1, column] - self.counts[first, column]
        if count <= 0:
            return None
        value = float((self.sums[-1, column] - self.sums[first, column]) / count)
        # A short stretch can be credited with work that began before it.
        return min(value, 1.0) if column == 0 else value

    @property
    def score(self) -> float | None:
        """The body's own measure, from 0 to 1, over the last fifth of the phase."""
        return self.metric(self.metrics[0], since=0.8) if self.metrics else None


@dataclass(frozen=True, eq=False)
class History:
    phases: tuple[Phase, ...]
    """Oldest first."""
    events: tuple[AppliedEvent[Event], ...]
