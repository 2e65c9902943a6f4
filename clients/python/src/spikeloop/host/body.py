"""What a hosted body implements."""

import abc
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spikeloop.bodies import Settings, Shape
from spikeloop.spikes import Spikes


@dataclass
class Frame:
    """What a body sends in one control period. The spikes may be in any order."""

    sensors: Spikes = field(default_factory=Spikes)
    stimulation: Spikes = field(default_factory=Spikes)
    rewards: Spikes = field(default_factory=Spikes)
    punishments: Spikes = field(default_factory=Spikes)
    terminated: bool = False
    """The action has ended an episode. Begin the next, and let the sensors show it."""
    truncated: bool = False
    """The same, for an episode that was cut off."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """A sample of some of the body's metrics, 0 or more. The server reports their means."""


class Body(abc.ABC):
    """One instance of a hosted body. Its host calls all its instances from one thread."""

    @abc.abstractmethod
    def start(self, seed: int) -> Frame:
        """The first frame. For runs that repeat, draw all chance from the seed."""

    @abc.abstractmethod
    def step(self, actuators: Spikes) -> Frame:
        """Applies one frame's actuator spikes, and returns the next frame."""

    def configure(self, settings: Settings) -> None:
        """Gets all its settings, before `start` and whenever a fault changes a live one."""
        if settings:
            raise NotImplementedError("a body with settings must implement `configure`")

    def limit_spikes(self, most: int) -> None:  # noqa: B027
        """Hears, before `start`, how many spikes it may send on one line in a frame.

        The replicas of a session share the server's limit evenly.
        """

    def draw(self) -> Sequence[Shape]:
        """Its picture, back to front, beginning with the outline. Called only for a watcher."""
        return ()

    def close(self) -> None:  # noqa: B027
        """Its session has ended or has another body, or the server is lost. Stop the motors."""
