"""The results of `Session.probe` and `Agent.describe`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from spikeloop.bodies import Port, SettingSpec
from spikeloop.spikes import Spikes
from spikeloop.status import View


@dataclass(frozen=True, eq=False)
class Raster:
    """The spikes of the last whole frames, which cover `ticks` ticks from `tick` on.

    The tick of each spike counts from `tick`.
    """

    tick: int
    ticks: int
    sensors: Spikes
    stimulation: Spikes
    rewards: Spikes
    punishments: Spikes
    actuators: Spikes
    delivered: Spikes
    """The actuator spikes that reached the body, after the faults had acted on them."""


@dataclass(frozen=True)
class SettingGroup:
    """Declares the settings under one path, such as "actor_critic" or "layers.*"."""

    path: str
    specs: tuple[SettingSpec, ...]
    kind: str = ""
    """If the path is "components.*", the kind of component that has these settings."""


@dataclass(frozen=True)
class RuleDescription:
    """A learning rule that the agent offers."""

    name: str
    summary: str
    sections: tuple[str, ...]
    """The paths of the setting groups that the rule reads."""
    inputs: tuple[str, ...]
    """The inputs of its layers to which a link may lead."""
    required_inputs: tuple[str, ...]
    """The inputs to which a link must lead."""
    own_network: bool
    """Whether the rule runs its own neurons, and ignores the layers and links of the settings."""


@dataclass(frozen=True)
class OutlineNode:
    """One part of a network that a rule runs itself."""

    name: str
    summary: str
    ports: tuple[Port, ...]
    """Names its channels or neurons, in the order in which weights list them."""
    has_potential: bool
    """Whether a probe may ask for the potential of its neurons."""


@dataclass(frozen=True)
class OutlineLink:
    """The weights from one `OutlineNode` to another."""

    source: str
    target: str
    label: str
    """Tells apart links that have the same ends."""


@dataclass(frozen=True)
class NetworkOutline:
    """What a rule shows of a network of its own. `Agent.weights` takes an index into `links`."""

    nodes: tuple[OutlineNode, ...] = ()
    links: tuple[OutlineLink, ...] = ()


@dataclass(frozen=True)
class AgentDescription:
    """The settings of an agent, and their declarations."""

    settings: Mapping[str, str]
    """The value of each setting by its path, such as "kappa" or "links.0.delay"."""
    groups: tuple[SettingGroup, ...] = field(repr=False)
    config: str = field(repr=False)
    """The text of a config for `spikeloop run`, with these settings and the session's
    present body.
    """
    rules: tuple[RuleDescription, ...] = field(default=(), repr=False)
    outline: NetworkOutline | None = field(default=None, repr=False)
    """None unless the rule runs a network of its own. It is empty if the rule shows only spikes."""


@dataclass(frozen=True, eq=False)
class Activity:
    """What the agent's network did during `ticks` ticks from `tick` on.

    The tick of each spike counts from `tick`.
    """

    tick: int
    ticks: int
    spikes: Mapping[str, Spikes]
    """The spikes of each layer and component, by its name."""
    potential: NDArray[np.float32]
    """The chosen neuron's potential at each tick. It is NaN for the ticks before it was chosen."""
    probability: NDArray[np.float32]
    """The chosen neuron's probability of firing at each tick, if it fires by chance."""


@dataclass(frozen=True, eq=False)
class Probe:
    """The recent activity of one replica's body and agent."""

    view: View
    raster: Raster
    activity: Activity | None
    """The activity of the agent's network, or None if the agent does not report it."""
    agent_error: str | None
    """The reason why `activity` is None."""
