"""Shrinks an image by averaging square blocks of its pixels."""

import math

import numpy as np

from spikeloop.host.encoders import Floats

_SHORTEST_SIDE = 8


class Shrinker:
    """Leaves at most `most` values if it can. Colours and stacked frames stay apart.

    An array that is no image stays whole, as does any array when `most` is 0.
    """

    def __init__(self, shape: tuple[int, ...], most: int) -> None:
        self._whole = self.shape = shape
        self._axes = _image_axes(shape)
        self.block = 1
        longest = max((shape[axis] for axis in self._axes), default=1)
        while 0 < most < math.prod(self.shape) and self.block < longest:
            self.block += 1
            self.shape = tuple(
                math.ceil(side / self.block) if axis in self._axes else side
                for axis, side in enumerate(shape)
            )
        self._pixels = self._sums(np.ones(shape)) if self.block > 1 else None

    def __call__(self, values: Floats) -> Floats:
        """Takes and gives flat arrays."""
        if self._pixels is None:
            return values
        return self._sums(values.reshape(self._whole)) / self._pixels

    def _sums(self, image: Floats) -> Floats:
        for axis in self._axes:
            image = np.add.reduceat(image, np.arange(0, image.shape[axis], self.block), axis)
        return image.ravel()


def _image_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    """The height and width are the two neighbouring axes whose shorter one is longest."""

    def likeness(axis: int) -> tuple[int, int]:
        sides = shape[axis : axis + 2]
        return min(sides), -max(sides)

    first = max(range(len(shape) - 1), key=likeness, default=None)
    return () if first is None or likeness(first)[0] < _SHORTEST_SIDE else (first, first + 1)
