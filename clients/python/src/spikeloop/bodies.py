"""The descriptions that a server gives of its bodies and of its kinds of fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from spikeloop.errors import NotFoundError

SettingType = Literal["flag", "integer", "number", "choice", "text"]
Settings = Mapping[str, str | int | float | bool]
"""Settings by their names. You may give any of these types, and the server returns them as text. A
map may also be given as a list of its rows.
"""


@dataclass(frozen=True)
class Port:
    """A named group of channels.

    The channels are called NAME/0, NAME/1 and so on. The channel of a port of size 1 is called
    NAME.
    """

    name: str
    size: int = 1
    exclusive: bool = field(default=False, compare=False)
    """Whether the channels of an actuator port are alternatives, of which the body obeys one in
    each frame. It is only advice to the agent, so ports with the same name and size are equal
    whatever it says.
    """
    graded: bool = field(default=False, compare=False)
    """Whether the channels of an actuator port stand for evenly spaced levels of one quantity, from
    the lowest to the highest. No spike must mean the middle level. This too is only advice.
    """


@dataclass(frozen=True)
class MetricSpec:
    """Declares a quantity that a body measures, such as its score."""

    name: str
    unit: str = ""
    help: str = ""


@dataclass(frozen=True)
class SettingSpec:
    """Declares one setting: its type, its default and the values that it allows."""

    name: str
    type: SettingType
    default: str = ""
    unit: str = ""
    min: float = 0
    max: float = 0
    """An integer or a number must lie from `min` to `max`, both included."""
    choices: tuple[str, ...] = ()
    help: str = ""
    live: bool = False
    """Whether a fault of the kind "setting" can change this setting while the body runs."""


@dataclass(frozen=True)
class BodyDescription:
    """The channels, timing, metrics and settings of a body."""

    kind: str
    sensors: tuple[Port, ...]
    actuators: tuple[Port, ...]
    frame_ticks: int
    """The number of ticks in one frame, which is one step of the body."""
    tick_seconds: float = 0.001
    """The seconds that pass in the body during one tick. For the network, a tick is always 1 ms."""
    summary: str = ""
    metrics: tuple[MetricSpec, ...] = ()
    """The quantities that the body measures. The first is its score, which lies from 0 to 1."""
    specs: tuple[SettingSpec, ...] = field(default=(), repr=False)
    settings: Mapping[str, str] = field(default_factory=dict)
    """The value of every setting when the body was made. Changes by faults do not show here."""
    hosted: bool = False
    """Whether the body runs in a client's process (its host) and not in the server."""
    punishment_cost: float | None = None
    """What a punishment costs the task, in rewards of the same weight, from 0 to 1e6. It is 1 if
    the task is to maximise rewards minus punishments. With None, the agent's settings decide.
    """

    @cached_property
    def sensor_names(self) -> tuple[str, ...]:
        """The names of the sensor channels, in the order of their numbers."""
        return _channel_names(self.sensors)

    @cached_property
    def actuator_names(self) -> tuple[str, ...]:
        """The names of the actuator channels, in the order of their numbers."""
        return _channel_names(self.actuators)

    def sensor_slice(self, port: str) -> slice:
        """Returns the slice that selects this port's channels from all sensor channels."""
        return _slice_of(self.sensors, port)

    def actuator_slice(self, port: str) -> slice:
        """Returns the slice that selects this port's channels from all actuator channels."""
        return _slice_of(self.actuators, port)


@dataclass(frozen=True)
class FaultKind:
    """Describes one kind of fault, such as "drop", and declares its settings."""

    name: str
    summary: str
    specs: tuple[SettingSpec, ...]


@dataclass(frozen=True)
class Catalog:
    """The kinds of body and of fault that a server offers."""

    bodies: Mapping[str, BodyDescription]
    """The description of each kind of body with its default settings."""
    fault_kinds: Mapping[str, FaultKind]
    common_fault_specs: tuple[SettingSpec, ...]
    """The settings that every kind of fault takes in addition to its own."""


@dataclass(frozen=True)
class Shape:
    """A part of a body's picture. Its centre is at (`x`, `y`), and y points upward."""

    kind: Literal["rectangle", "ellipse"]
    x: float
    y: float
    width: float
    height: float
    angle: float = 0
    """The rotation in radians, anticlockwise."""
    color: int = 0
    """The colour as the integer 0xRRGGBB."""
    targets: tuple[str, ...] = ()
    """The settings and ports of the part that the shape shows, each written as a fault's target.
    The lab offers to break them when the shape is clicked, and suggests the first.
    """


def _channel_names(ports: Sequence[Port]) -> tuple[str, ...]:
    return tuple(
        port.name if port.size == 1 else f"{port.name}/{index}"
        for port in ports
        for index in range(port.size)
    )


def _slice_of(ports: Sequence[Port], name: str) -> slice:
    start = 0
    for port in ports:
        if port.name == name:
            return slice(start, start + port.size)
        start += port.size
    raise NotFoundError(f"there is no port {name!r}; there are: {', '.join(p.name for p in ports)}")
