"""What a server says of its bodies and its kinds of fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from spikeloop.errors import NotFoundError

SettingType = Literal["flag", "integer", "number", "choice", "text"]
Settings = Mapping[str, str | int | float | bool]
"""Given as any of these types. They come back from the server as text."""


@dataclass(frozen=True)
class Port:
    """A group of channels, called NAME/0, NAME/1 and so on. A lone one is called NAME."""

    name: str
    size: int = 1


@dataclass(frozen=True)
class MetricSpec:
    name: str
    unit: str = ""
    help: str = ""


@dataclass(frozen=True)
class SettingSpec:
    name: str
    type: SettingType
    default: str = ""
    unit: str = ""
    min: float = 0
    max: float = 0
    """With `min`, the inclusive range of an integer or a number."""
    choices: tuple[str, ...] = ()
    help: str = ""
    live: bool = False
    """Whether a fault of the kind "setting" can change it."""


@dataclass(frozen=True)
class BodyDescription:
    kind: str
    sensors: tuple[Port, ...]
    actuators: tuple[Port, ...]
    frame_ticks: int
    tick_seconds: float = 0.001
    """The body's own time per tick. In the network's time, a tick is always 1 ms."""
    summary: str = ""
    metrics: tuple[MetricSpec, ...] = ()
    """The first is the score, from 0 to 1."""
    specs: tuple[SettingSpec, ...] = field(default=(), repr=False)
    settings: Mapping[str, str] = field(default_factory=dict)
    """All of them, as the body was made. Faults do not show here."""
    hosted: bool = False
    """Whether a client runs it."""

    @cached_property
    def sensor_names(self) -> tuple[str, ...]:
        """The name of each sensor channel, by its number."""
        return _channel_names(self.sensors)

    @cached_property
    def actuator_names(self) -> tuple[str, ...]:
        """The name of each actuator channel, by its number."""
        return _channel_names(self.actuators)

    def sensor_slice(self, port: str) -> slice:
        """Where a port's channels lie among all the sensor channels."""
        return _slice_of(self.sensors, port)

    def actuator_slice(self, port: str) -> slice:
        """Where a port's channels lie among all the actuator channels."""
        return _slice_of(self.actuators, port)


@dataclass(frozen=True)
class FaultKind:
    name: str
    summary: str
    specs: tuple[SettingSpec, ...]


@dataclass(frozen=True)
class Catalog:
    bodies: Mapping[str, BodyDescription]
    """By kind, with their default settings."""
    fault_kinds: Mapping[str, FaultKind]
    common_fault_specs: tuple[SettingSpec, ...]
    """Taken by every kind of fault, beside its own."""


@dataclass(frozen=True)
class Shape:
    """A part of a body's picture. `x` and `y` are its centre, with y upward."""

    kind: Literal["rectangle", "ellipse"]
    x: float
    y: float
    width: float
    height: float
    angle: float = 0
    """In radians, anticlockwise."""
    color: int = 0
    """0xRRGGBB."""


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
