"""The interface that a hosted body implements."""

import abc
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spikeloop.bodies import Settings, Shape
from spikeloop.spikes import Spikes


@dataclass
class Frame:
    """What a body sends to the agent in one step. The spikes may be in any order."""

    sensors: Spikes = field(default_factory=Spikes)
    stimulation: Spikes = field(default_factory=Spikes)
    rewards: Spikes = field(default_factory=Spikes)
    punishments: Spikes = field(default_factory=Spikes)
    terminated: bool = False
    """Set it if the action ended an episode. The sensors must then show the next
    episode's start.
    """
    truncated: bool = False
    """Set it instead of `terminated` if the episode was cut off, as by a time limit."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    """New values for any of the body's metrics. The server reports their means."""


class Body(abc.ABC):
    """One instance of a hosted body. Subclass it, and implement `start` and `step`.

    A host makes an instance for each replica, and calls all its instances from one thread.
    """

    @abc.abstractmethod
    def start(self, seed: int) -> Frame:
        """Returns the first frame. To make runs repeatable, derive all randomness from `seed`."""

    @abc.abstractmethod
    def step(self, actuators: Spikes) -> Frame:
        """Applies one frame's actuator spikes, and returns the next frame."""

    def configure(self, settings: Settings) -> None:
        """Receives all the body's settings.

        The host calls it before `start`, and again whenever a fault changes a live setting.
        """
        if settings:
            raise NotImplementedError("a body with settings must implement `configure`")

    def limit_spikes(self, most: int) -> None:  # noqa: B027
        """Receives, before `start`, the most spikes that a frame may have on one line.

        The number depends on the session, because its replicas share the server's limit evenly.
        """

    def save_state(self) -> bytes:
        """Returns all that another instance needs to go on from this frame, except the settings.

        With this and `restore_state`, forks and checkpoints go on bit for bit. The host
        calls it after every frame, so it should be quick.
        """
        return b""

    def restore_state(self, state: bytes) -> None:
        """Takes over a result of `save_state`. The host calls it in place of `start`.

        The state may come from anyone's checkpoint, so do not unpickle it. If this raises a
        ValueError, a new instance begins a new episode.
        """
        raise ValueError("this body cannot restore a state")

    def draw(self) -> Sequence[Shape]:
        """Returns the body's picture from back to front, beginning with the picture's outline.

        The host calls it only while a client watches the session.
        """
        return ()

    def close(self) -> None:  # noqa: B027
        """Releases what the body holds. A real machine should stop its motors here.

        The host calls it when the session ends or swaps its body, and when the server is lost.
        """
