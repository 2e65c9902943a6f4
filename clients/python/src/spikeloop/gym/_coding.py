"""Between spikes and the arrays of Gymnasium's spaces."""

from typing import Any, Literal, get_args

import numpy as np
from gymnasium import Space, spaces
from numpy.typing import ArrayLike, NDArray

from spikeloop._base import checks
from spikeloop.bodies import BodyDescription
from spikeloop.errors import BodySwappedError, InvalidArgumentError
from spikeloop.observation import Observation

ObservationKind = Literal["rates", "raster"]
Array = NDArray[Any]


class Coding:
    """The spaces of one body, which stay as they are whatever it is swapped for."""

    def __init__(self, body: BodyDescription, kind: ObservationKind, max_spikes: int) -> None:
        if kind not in get_args(ObservationKind):
            raise InvalidArgumentError(f"the observation is 'rates' or 'raster', not {kind!r}")
        if not body.sensors or not body.actuators:
            raise InvalidArgumentError(f"{body.kind} lacks sensors or actuators to make spaces of")
        self._body = body
        self.raster = kind == "raster"
        self.max_spikes = checks.integer("max_spikes", max_spikes, 1, 1000)

        sensors, actuators = len(body.sensor_names), len(body.actuator_names)
        self.observation_space: Space[Array] = (
            spaces.MultiBinary((body.frame_ticks, sensors))
            if self.raster
            else spaces.Box(0, 1, (sensors,), np.float32)
        )
        self.action_space: Space[Array] = (
            spaces.MultiBinary(actuators)
            if self.max_spikes == 1
            else spaces.MultiDiscrete([self.max_spikes + 1] * actuators)
        )

    def check_fit(self, body: BodyDescription, session: str) -> None:
        made_for = self._body
        if (body.sensors, body.actuators) != (made_for.sensors, made_for.actuators) or (
            self.raster and body.frame_ticks != made_for.frame_ticks
        ):
            raise BodySwappedError(
                f"session {session!r} has been swapped to {_outline(body)}, and this environment's "
                f"spaces are those of {_outline(made_for)}; swap it back and reset, or make a new "
                f"environment: gymnasium.make('spikeloop/Body-v0', session={session!r})"
            )

    def observe(self, frame: Observation) -> Array:
        """A new array, with a row for each replica."""
        if self.raster:
            return (frame.sensor_raster() > 0).astype(np.int8)
        rates = frame.sensor_counts().astype(np.float32)
        rates /= frame.body.frame_ticks
        return np.minimum(rates, 1, out=rates)

    def counts_of(self, action: ArrayLike, batch: tuple[int, ...]) -> NDArray[np.int32]:
        counts = checks.integers("the action", action)
        shape = (*batch, len(self._body.actuator_names))
        if counts.shape != shape:
            raise InvalidArgumentError(f"the action has the shape {counts.shape}, not {shape}")
        # As unsigned numbers, the negative ones are too large as well.
        if counts.view(np.uint32).max() > self.max_spikes:
            raise InvalidArgumentError(
                f"the action has counts from {counts.min()} to {counts.max()}; they must be from 0 "
                f"to max_spikes, which is {self.max_spikes}"
            )
        return counts


def _outline(body: BodyDescription) -> str:
    ports = ", ".join(f"{port.name}[{port.size}]" for port in body.sensors + body.actuators)
    return f"a {body.kind} ({ports}; {body.frame_ticks} ticks)"
