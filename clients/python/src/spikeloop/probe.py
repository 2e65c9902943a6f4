"""What a probe sees of a session's last ticks, and of its agent."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from spikeloop.bodies import SettingSpec
from spikeloop.spikes import Spikes
from spikeloop.status import View


@dataclass(frozen=True, eq=False)
class Raster:
    """The last whole frames. The spikes' ticks count from `tick`."""

    tick: int
    ticks: int
    sensors: Spikes
    stimulation: Spikes
    rewards: Spikes
    punishments: Spikes
    actuators: Spikes
    delivered: Spikes
    """What the faults left of the actuators' spikes."""


@dataclass(frozen=True)
class SettingGroup:
    """Declares the settings under one path, such as "actor_critic" or "layers.*"."""

    path: str
    specs: tuple[SettingSpec, ...]
    kind: str = ""
    """For "components.*", the kind that it is about."""


@dataclass(frozen=True)
class AgentDescription:
    settings: Mapping[str, str]
    """By their paths, such as "kappa" or "links.0.delay"."""
    groups: tuple[SettingGroup, ...] = field(repr=False)
    config: str = field(repr=False)
    """A file for `spikeloop run`, with these settings and the present body."""


@dataclass(frozen=True, eq=False)
class Activity:
    """The agent's last ticks. The spikes' ticks count from `tick`."""

    tick: int
    ticks: int
    spikes: Mapping[str, Spikes]
    """Of each component and layer."""
    potential: NDArray[np.float32]
    """Of the chosen neuron, for each tick. NaN before it was chosen."""
    probability: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Probe:
    view: View
    raster: Raster
    activity: Activity | None
    """None if the agent does not say."""
    agent_error: str | None
    """Why it does not."""
