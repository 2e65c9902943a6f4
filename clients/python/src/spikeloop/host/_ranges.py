"""Between the values of a Box, whatever its bounds, and the fixed range that spikes can carry."""

import numpy as np
from numpy.typing import NDArray

from spikeloop.host.encoders import Floats

UNBOUNDED = 1e30
"""Some spaces give float32's largest number for "no bound"."""
_WIDEST_LINEAR = 1e6
"""Bounds further apart than this seldom say where the values lie."""
_FLAT_TANH = 5.0
_ACTION_REACH = 100.0


class Scale:
    """Brings the values of an observation into the range from -1 to 1.

    `squash` is the coding's setting. `trusted` says that the user has chosen the bounds.
    """

    def __init__(self, low: Floats, high: Floats, squash: str, *, trusted: bool) -> None:
        bounded = (low > -UNBOUNDED) & (high < UNBOUNDED)
        least, greatest = np.where(bounded, low, -1), np.where(bounded, high, 1)
        self._middle = least / 2 + greatest / 2
        self._reach = np.where(greatest > self._middle, greatest - self._middle, 1)

        linear = bounded & (trusted | (greatest - least <= _WIDEST_LINEAR))
        by_default = np.isinf(low) & np.isinf(high) & (squash == "auto")
        tanh = ~bounded & (by_default | (squash == "tanh"))
        self._tanh = tanh.nonzero()[0]
        self._tanh_centre = _nearest_zero(low[tanh], high[tanh])
        self._log = (~linear & ~tanh).nonzero()[0]
        self._curve = _LogCurve(low[self._log], high[self._log])

    def __call__(self, raw: Floats) -> Floats:
        scaled: Floats = (raw - self._middle) / self._reach
        if len(self._tanh):
            scaled[self._tanh] = np.tanh(raw[self._tanh] - self._tanh_centre)
        if len(self._log):
            scaled[self._log] = self._curve(raw[self._log])
        return scaled.clip(-1, 1)

    def lost_value(self, raw: Floats) -> float | None:
        """A value so large that tanh cannot tell it from a larger one, if there is any."""
        if not len(self._tanh):
            return None
        values = raw[self._tanh]
        lost = values[np.abs(values - self._tanh_centre) > _FLAT_TANH]
        return float(lost[0]) if len(lost) else None


class _LogCurve:
    """Rises from -1 to 1 between the bounds, most steeply near zero and near a lone bound."""

    def __init__(self, low: Floats, high: Floats) -> None:
        self._low = np.where(low > -UNBOUNDED, low, -np.inf)
        self._high = np.where(high < UNBOUNDED, high, np.inf)
        self._centre = _nearest_zero(low, high)
        near_low = self._centre - self._low <= _WIDEST_LINEAR
        near_high = self._high - self._centre <= _WIDEST_LINEAR
        self._edge = np.where(near_low, low, np.where(near_high, high, self._centre))
        self._bounded: NDArray[np.bool_] = np.isfinite(self._low) & np.isfinite(self._high)
        self._width = self._high - self._low
        self._bottom = self._height(self._low)
        self._rise = self._height(self._high) - self._bottom

    def __call__(self, raw: Floats) -> Floats:
        height = self._height(raw.clip(self._low, self._high))
        scaled: Floats = 2 * (height - self._bottom) / self._rise - 1
        return scaled

    def _height(self, raw: Floats) -> Floats:
        # The linear term serves values that do fill a wide range.
        linear: Floats = np.where(self._bounded, raw, 0) / self._width
        return _magnitude(raw - self._centre) + _magnitude(raw - self._edge) + linear


def _magnitude(distance: Floats) -> Floats:
    """0.1 at 0.1, 0.29 at 1, 0.53 at 100, 0.73 at a million, and 1 at infinity; with the sign."""
    with np.errstate(over="ignore"):
        magnitude: Floats = np.sign(distance) * (1 - 6 / (6 + np.log1p(10 * np.abs(distance))))
    return magnitude


def _nearest_zero(low: Floats, high: Floats) -> Floats:
    return np.zeros_like(low).clip(low, high)


class Span:
    """Turns shares from 0 to 1 into the values of an action.

    A value that lacks a bound gets one, and is spaced logarithmically so that it can also be small.
    """

    def __init__(self, low: Floats, high: Floats) -> None:
        self._centre = _nearest_zero(low, high)
        reach = np.maximum(np.abs(self._centre), _ACTION_REACH)
        self.open: NDArray[np.bool_] = (low <= -UNBOUNDED) | (high >= UNBOUNDED)
        self.low = np.where(low > -UNBOUNDED, low, np.maximum(low, self._centre - reach))
        self.high = np.where(high < UNBOUNDED, high, np.minimum(high, self._centre + reach))
        self._log_low = -np.log1p(self._centre - self.low)
        self._log_high = np.log1p(self.high - self._centre)

    def __call__(self, shares: Floats) -> Floats:
        values: Floats = self.low + shares * (self.high - self.low)
        if self.open.any():
            logs = self._log_low + shares * (self._log_high - self._log_low)
            spaced = self._centre + np.sign(logs) * np.expm1(np.abs(logs))
            values = np.where(self.open, spaced, values)
        return values.clip(self.low, self.high)
