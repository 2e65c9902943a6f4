"""Turns actuator spikes into actions."""

import logging
from typing import Any

import numpy as np
from gymnasium import spaces

from spikeloop._base import limits
from spikeloop.bodies import Port
from spikeloop.errors import InvalidArgumentError
from spikeloop.host._parts import Part, assembled, bounds_of, choices_of, parts_of
from spikeloop.host._ranges import Span
from spikeloop.host.coding import Coding
from spikeloop.host.decoders import DECODERS, Decoder
from spikeloop.host.encoders import Floats
from spikeloop.spikes import Spikes

_log = logging.getLogger(__name__)


class ActionDecoder:
    """Each value of the action has a port, which is decoded by itself."""

    def __init__(self, space: spaces.Space[Any], coding: Coding, decoder: Decoder | None) -> None:
        self._space = space
        parts = parts_of(space, "action")
        bounds = bounds_of(parts, "action", coding.action_low, coding.action_high)
        self._writers = [
            _Numbers(part, *next(bounds), coding)
            if isinstance(part.space, spaces.Box)
            else _Choices(part)
            for part in parts
        ]
        channels = sum(sum(writer.sizes) for writer in self._writers)
        if channels > limits.CHANNELS:
            fewer = "lower levels with --set, or " if coding.levels > 2 else ""
            raise InvalidArgumentError(
                f"{channels} actuator channels are too many for the limit of {limits.CHANNELS}; "
                f"{fewer}shrink the action with --wrapper MODULE:CLASS"
            )
        self.ports: list[Port] = []
        for part, writer in zip(parts, self._writers, strict=True):
            lone = isinstance(part.space, spaces.Discrete)
            graded = (
                isinstance(writer, _Numbers)
                and decoder is None
                and coding.decoder in ("auto", writer.decoder)
            )
            own = [
                Port("action" if lone else f"action{index}", size, exclusive=True, graded=graded)
                for index, size in enumerate(writer.sizes)
            ]
            self.ports += part.ports(own, "action")
        self._decoders = [
            decoder or DECODERS[writer.decoder if coding.decoder == "auto" else coding.decoder]
            for writer in self._writers
        ]

    def action(self, spikes: Spikes, random: np.random.Generator) -> Any:
        values, first = [], 0
        for writer, decode in zip(self._writers, self._decoders, strict=True):
            places = []
            for size in writer.sizes:
                own = (spikes.channels >= first) & (spikes.channels < first + size)
                places.append(decode(spikes.ticks[own], spikes.channels[own] - first, size, random))
                first += size
            values.append(writer.value(places))
        return assembled(self._space, iter(values))


class _Choices:
    """A Discrete, a MultiDiscrete or a MultiBinary."""

    decoder = "most"

    def __init__(self, part: Part) -> None:
        self._space = part.space
        self._starts, self.sizes = choices_of(part.space)

    def value(self, places: list[float]) -> Any:
        choices = [start + round(place) for start, place in zip(self._starts, places, strict=True)]
        if isinstance(self._space, spaces.Discrete):
            return choices[0]
        return np.array(choices, self._space.dtype).reshape(self._space.shape or ())


class _Numbers:
    """A Box."""

    decoder = "mean"

    def __init__(self, part: Part, low: Floats, high: Floats, coding: Coding) -> None:
        box = self._box = part.space
        assert isinstance(box, spaces.Box)
        # A Box of integers stores an infinite bound as the largest integer.
        if not coding.action_low:
            low = np.where(box.bounded_below.ravel(), low, -np.inf)
        if not coding.action_high:
            high = np.where(box.bounded_above.ravel(), high, np.inf)
        if (np.isinf(low) & np.isinf(high)).any():
            raise InvalidArgumentError(
                f"{part.called('action')}, {box!s:.200}, has no bounds; set action_low and "
                "action_high, as in --set action_low=-1 --set action_high=1"
            )
        self.sizes = [coding.levels] * part.size
        self._span = span = Span(low, high)
        if span.open.any():
            index = span.open.argmax()
            _log.warning(
                f"value {index} of {part.called('action')} lacks a bound, so it is kept from "
                f"{span.low[index]:g} to {span.high[index]:g}; see action_low and action_high"
            )

    def value(self, places: list[float]) -> Any:
        dtype: np.dtype[Any] = np.dtype(self._box.dtype)
        values: Any = self._span(np.array(places) / (self.sizes[0] - 1))
        if dtype.kind in "iu":
            # As a float, the largest integer of 64 bits is rounded up, out of its type's range.
            ends = np.iinfo(dtype)
            values = [min(max(round(value), ends.min), ends.max) for value in values.tolist()]
        elif dtype.kind == "b":
            values = values.round()
        return np.array(values, dtype).reshape(self._box.shape or ())
