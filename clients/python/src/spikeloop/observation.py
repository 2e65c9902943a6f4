"""One frame, as an agent gets it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from spikeloop.bodies import BodyDescription
from spikeloop.spikes import Spikes


@dataclass(eq=False, slots=True)
class Observation:
    """One frame of every replica. The first axis of each array is the replica, even if only one."""

    frame: int
    tick: int
    """Where the frame starts, in the session's ticks."""
    epoch: int
    """The number of swaps so far."""
    sensors: Spikes
    stimulation: Spikes
    """Rises while rewards stay away, and urges the agent to explore."""
    rewards: Spikes
    punishments: Spikes
    terminated: NDArray[np.bool_]
    """Whether the last action ended an episode. The sensors then show the next one already."""
    truncated: NDArray[np.bool_]
    """The same, for an episode that was cut off."""
    body: BodyDescription = field(repr=False)
    agent_settings: Mapping[str, str]
    """What `Session.tune` has set so far."""

    @property
    def replicas(self) -> int:
        return len(self.terminated)

    @property
    def reward(self) -> NDArray[np.float64]:
        """The weight of each replica's reward spikes, less that of its punishment spikes."""
        total = np.zeros(self.replicas)
        if self.rewards:
            total += np.bincount(self.rewards.replicas, self.rewards.weights, len(total))
        if self.punishments:
            total -= np.bincount(self.punishments.replicas, self.punishments.weights, len(total))
        return total

    def sensor_counts(self) -> NDArray[np.int64]:
        """How often each sensor channel fired, in the shape (replicas, channels)."""
        return self._count(self.sensors.replicas, (self.replicas,))

    def sensor_raster(self) -> NDArray[np.int64]:
        """The same for each tick, in the shape (replicas, frame_ticks, channels)."""
        ticks = self.body.frame_ticks
        rows = self.sensors.replicas.astype(np.int64) * ticks + self.sensors.ticks
        return self._count(rows, (self.replicas, ticks))

    def _count(
        self, rows: NDArray[np.int32] | NDArray[np.int64], shape: tuple[int, ...]
    ) -> NDArray[np.int64]:
        channels = len(self.body.sensor_names)
        cells = rows * channels + self.sensors.channels
        return np.bincount(cells, minlength=math.prod(shape) * channels).reshape(*shape, channels)
