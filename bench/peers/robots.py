"""Registers the walker and the hexapod with real numbers for observations and actions.

That is the form for which PPO's published settings were found. An observation has one number for
each sensor port, which is the mean place of its spikes. An action has one for each actuator port,
and becomes the spikes that come nearest to it. The rewards are the bodies' own, so an episode's
return is the metres that the robot has gained, less 1 if the walker fell.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box
from gymnasium.wrappers import TransformAction, TransformObservation
from numpy.typing import NDArray

from spikeloop.gym import BodyEnv

WALKER = "WalkerInNumbers-v0"
HEXAPOD = "HexapodInNumbers-v0"

Numbers = NDArray[np.float32]
Coding = Callable[[Numbers, int], NDArray[np.floating[Any]]]
"""Turns an action into a row of spike counts for each port, given the most spikes on a channel."""


def opposed(action: Numbers, most: int) -> NDArray[np.floating[Any]]:
    return np.asarray(most * np.stack([-action, action], axis=1).clip(0))


def five_levels(action: Numbers, most: int) -> NDArray[np.floating[Any]]:
    distances = np.abs(2 * action[:, None] - np.arange(-2, 3))
    return np.asarray(most * (1 - distances).clip(0))


def make(body: str, coding: Coding, max_spikes: int) -> gymnasium.Env[Any, Any]:
    env = gymnasium.make(body, address="embedded", max_spikes=max_spikes)
    assert isinstance(env.unwrapped, BodyEnv)
    described = env.unwrapped.session.info().body
    sensors, actuators = described.sensors, described.actuators
    places = np.concatenate([np.linspace(-1, 1, port.size) for port in sensors])
    firsts = np.cumsum([0, *(port.size for port in sensors)])[:-1]
    numbers = TransformObservation(
        env,
        lambda rates: np.add.reduceat(rates * places, firsts).astype(np.float32),
        Box(-np.inf, np.inf, (len(sensors),)),
    )
    return TransformAction(
        numbers,
        lambda action: np.rint(coding(action, max_spikes)).astype(np.int64).ravel(),
        Box(-1, 1, (len(actuators),)),
    )


gymnasium.register(WALKER, partial(make, "spikeloop/Walker-v0", opposed, 3))
gymnasium.register(HEXAPOD, partial(make, "spikeloop/Hexapod-v0", five_levels, 20))
