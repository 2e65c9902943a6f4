"""From the spikes on a port of actuators to one of its channels, or a place between them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int32]
Decoder = Callable[[Integers, Integers, int, np.random.Generator], float]
"""Takes the ticks and channels of one port's spikes, and its size. Gives 0 to size - 1."""


def most(ticks: Integers, channels: Integers, size: int, random: np.random.Generator) -> float:
    """The channel with the most spikes. Chance settles a tie, and so also silence."""
    return float((np.bincount(channels, minlength=size) + random.random(size) / 2).argmax())


def first(ticks: Integers, channels: Integers, size: int, random: np.random.Generator) -> float:
    """The channel that fires first. Chance settles a tie, and so also silence."""
    earliest = ticks == ticks.min() if len(ticks) else slice(0)
    return most(ticks[earliest], np.unique(channels[earliest]), size, random)


def mean(ticks: Integers, channels: Integers, size: int, random: np.random.Generator) -> float:
    """The mean of the spikes' channels. Silence gives the middle."""
    return float(channels.mean()) if len(channels) else (size - 1) / 2


DECODERS: dict[str, Decoder] = {"most": most, "first": first, "mean": mean}
