"""Joins Gymnasium's spaces to the encoders and decoders."""

from typing import Any

import numpy as np
from gymnasium import Space, spaces

from spikeloop.bodies import Port
from spikeloop.errors import InvalidArgumentError
from spikeloop.host import encoders
from spikeloop.host.coding import Coding, Numbers
from spikeloop.host.decoders import DECODERS, Decoder
from spikeloop.host.encoders import Encoder, Floats
from spikeloop.spikes import Spikes

_MOST_MIXED_VALUES = 32
_MOST_CHANNELS = 65_536
_MOST_MIXING = 1 << 22
_UNBOUNDED = 1e30
"""Some spaces give float32's largest number for "no bound"."""


class Senses:
    """Turns observations into the activity of each sensor channel."""

    def __init__(self, space: Space[Any], coding: Coding, encoder: Encoder | None) -> None:
        self._space = space
        if isinstance(space, spaces.Discrete):
            size = int(space.n)
            self._encoder = encoder or encoders.Rate(size)
            return
        self._low, self._high = _bounds(space, "observation", "", coding.low, coding.high)
        self._bounded = (self._low > -_UNBOUNDED) & (self._high < _UNBOUNDED)
        for name, given in (("low", coding.low), ("high", coding.high)):
            if given and not self._bounded.all():
                raise InvalidArgumentError(f"{name}: the space lacks the other bound; give both")
        self._middle = np.where(self._bounded, self._low, 0) / 2
        self._middle += np.where(self._bounded, self._high, 0) / 2
        reach = np.where(self._bounded, self._high, 1) - self._middle
        self._reach = np.where(reach > 0, reach, 1)
        self._encoder = encoder or _encoder_for(len(self._low), coding)

    @property
    def ports(self) -> tuple[Port, ...]:
        return self._encoder.ports

    def values(self, observation: Any) -> Floats:
        """From -1 to 1. A value without bounds goes through tanh."""
        if isinstance(self._space, spaces.Discrete):
            if not self._space.contains(int(observation)):
                raise InvalidArgumentError(f"the observation {observation} is not in {self._space}")
            return np.where(np.arange(self._space.n) == observation - self._space.start, 1.0, -1.0)
        raw = np.asarray(observation, np.float64).ravel()
        if raw.shape != self._middle.shape or np.isnan(raw).any():
            raise InvalidArgumentError(f"the observation {raw!r:.80} does not fit {self._space}")
        scaled: Floats = (raw - self._middle) / self._reach
        if not self._bounded.all():
            scaled = np.where(self._bounded, scaled, np.tanh(scaled))
        return scaled.clip(-1, 1)

    def activity(self, values: Floats) -> Floats:
        return self._encoder.activity(values)


class Muscles:
    """Turns actuator spikes into actions."""

    def __init__(self, space: Space[Any], coding: Coding, decoder: Decoder | None) -> None:
        self._space = space
        if isinstance(space, spaces.Discrete):
            self.ports: tuple[Port, ...] = (Port("action", int(space.n)),)
        else:
            self._low, self._high = _bounds(
                space, "action", "action_", coding.action_low, coding.action_high
            )
            if (self._low <= -_UNBOUNDED).any() or (self._high >= _UNBOUNDED).any():
                raise InvalidArgumentError(
                    f"the action space {space} has no bounds; set action_low and action_high"
                )
            self.ports = tuple(Port(f"action{i}", coding.levels) for i in range(len(self._low)))
        usual = "most" if isinstance(space, spaces.Discrete) else "mean"
        self._decode = decoder or DECODERS[usual if coding.decoder == "auto" else coding.decoder]

    def action(self, spikes: Spikes, random: np.random.Generator) -> Any:
        size = self.ports[0].size
        if isinstance(self._space, spaces.Discrete):
            place = self._decode(spikes.ticks, spikes.channels, size, random)
            return int(self._space.start) + round(place)
        ports, channels = np.divmod(spikes.channels, size)
        places = [
            self._decode(spikes.ticks[ports == port], channels[ports == port], size, random)
            for port in range(len(self.ports))
        ]
        values = self._low + np.array(places) / (size - 1) * (self._high - self._low)
        if np.dtype(self._space.dtype).kind != "f":
            values = values.round()
        return values.astype(self._space.dtype).reshape(self._space.shape)


def _bounds(
    space: Space[Any], what: str, prefix: str, low: Numbers, high: Numbers
) -> tuple[Floats, Floats]:
    if not isinstance(space, spaces.Box):
        raise InvalidArgumentError(
            f"the {what} space is a {type(space).__name__}, and only Box and Discrete can be "
            "hosted; a wrapper such as FlattenObservation can convert it"
        )
    ends = []
    for name, given, own in (("low", low, space.low), ("high", high, space.high)):
        if len(given) not in (0, 1, own.size):
            raise InvalidArgumentError(
                f"{prefix}{name}: the {what} has {own.size} values, and not {len(given)}"
            )
        ends.append(np.broadcast_to(np.array(given or own.ravel(), np.float64), own.size))
    if (low or high) and (ends[0] >= ends[1]).any():
        raise InvalidArgumentError(f"{prefix}low must lie below {prefix}high for every value")
    return ends[0], ends[1]


def _encoder_for(size: int, coding: Coding) -> Encoder:
    kind = coding.encoder
    if kind == "auto":
        kind = "mixed" if size <= _MOST_MIXED_VALUES else "rate"
    channels = {"mixed": coding.channels, "population": size * coding.bins, "rate": size}[kind]
    if channels > _MOST_CHANNELS or (kind == "mixed" and size * channels > _MOST_MIXING):
        raise InvalidArgumentError(
            f"{size} values on {channels} channels are too many for the encoder {kind!r}; choose "
            "another, or shrink the observation with a wrapper"
        )
    if kind == "mixed":
        return encoders.Mixed(size, channels, coding.ramp, coding.spread)
    return encoders.Population(size, coding.bins) if kind == "population" else encoders.Rate(size)
