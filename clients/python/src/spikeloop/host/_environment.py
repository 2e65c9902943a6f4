"""Calls the user's environment, and checks what it returns."""

import math
import numbers
from collections.abc import Callable
from types import TracebackType
from typing import Any, TypeVar

import gymnasium
import numpy as np

from spikeloop.bodies import SettingSpec
from spikeloop.errors import InvalidArgumentError

Env = gymnasium.Env[Any, Any]
_Result = TypeVar("_Result")

_DURATIONS = ("step_dt", "control_dt", "control_timestep", "dt", "tau", "delta_t")
_DURATIONS_OR_COUNTERS = ("timestep", "time_step")
_USUAL_STEP_SECONDS = 0.02


def call(function: Callable[..., _Result], /, *arguments: Any, **options: Any) -> _Result:
    """Runs the user's code. What it raises passes unchanged, and `users_frames` recognises it."""
    return function(*arguments, **options)


def users_frames(error: BaseException) -> TracebackType | None:
    """The part of the traceback that lies inside `call`, if the error came from there."""
    entry = error.__traceback__
    while entry is not None and entry.tb_frame.f_code is not call.__code__:
        entry = entry.tb_next
    return entry and (entry.tb_next or entry)


def reset(env: Env, **options: Any) -> Any:
    """Gives the first observation."""
    return _fields("reset", call(env.reset, **options), ("observation", "info"))[0]


def step(env: Env, action: Any) -> tuple[Any, float, bool, bool]:
    """Gives the observation, the reward, and whether the episode terminated or was truncated."""
    names = ("observation", "reward", "terminated", "truncated", "info")
    observation, given, terminated, truncated, _ = _fields("step", call(env.step, action), names)
    reward = _single("the reward", given, float)
    if not math.isfinite(reward):
        raise InvalidArgumentError(
            f"the environment's `step` returned the reward {reward}, which is not a finite number"
        )
    ends = _single("terminated =", terminated, bool), _single("truncated =", truncated, bool)
    return observation, reward, *ends


def _fields(method: str, result: Any, names: tuple[str, ...]) -> Any:
    if not isinstance(result, tuple | list) or len(result) != len(names):
        raise InvalidArgumentError(
            f"the environment's `{method}` must return ({', '.join(names)}), not {result!r:.80}"
        )
    return result


def _single(name: str, value: Any, convert: Callable[[Any], _Result]) -> _Result:
    """Takes an array or a tensor of one element as that element."""
    try:
        array = np.asarray(value) if isinstance(value, list | tuple) else value
        return convert(array.item() if hasattr(array, "item") else array)
    except (TypeError, ValueError, OverflowError, RuntimeError):
        raise InvalidArgumentError(
            f"the environment's `step` returned {name} {value!r:.80}, which is not a single number"
        ) from None


def step_seconds(env: Env) -> float:
    """How long a step lasts in the environment's own time. `render_fps` is only the last resort."""
    for name in _DURATIONS + _DURATIONS_OR_COUNTERS:
        value = _attribute(env, name)
        counts = name in _DURATIONS_OR_COUNTERS and isinstance(value, numbers.Integral)
        if _is_positive(value) and not counts:
            return float(value) * _repeats(env)
    fps = env.metadata.get("render_fps")
    return (1 / float(fps or 0) if _is_positive(fps) else _USUAL_STEP_SECONDS) * _repeats(env)


def _attribute(env: Env, name: str) -> Any:
    """That of the outermost wrapper that has it."""
    try:
        value = env.get_wrapper_attr(name)
    except Exception:  # It is absent, or is a property that works only after a reset.
        return None
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def _is_positive(value: Any) -> bool:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return real and 0 < value < math.inf


def _repeats(env: Env) -> int:
    """How many steps of the environment Gymnasium's own wrappers make for each of theirs."""
    counts = {
        "MaxAndSkipObservation": "_skip",
        "AtariPreprocessing": "frame_skip",
        "RepeatAction": "num_repeats",
    }
    repeats = 1
    while isinstance(env, gymnasium.Wrapper):
        repeats *= getattr(env, counts.get(type(env).__name__, ""), 1)
        env = env.env
    return repeats


def setting_of(env: Env, name: str, span: tuple[float, float]) -> SettingSpec:
    """Declares an attribute of the unwrapped environment as a live setting."""
    known = {
        key: value
        for key, value in vars(env.unwrapped).items()
        if isinstance(value, numbers.Real) and not isinstance(value, bool) and key[0] != "_"
    }
    value = known.get(name, getattr(type(env.unwrapped), name, None))
    if not isinstance(value, numbers.Real):
        raise InvalidArgumentError(
            f"the environment has no number called {name!r}; it has: {', '.join(known)}"
        )
    whole = isinstance(value, numbers.Integral)
    return SettingSpec(
        name, "integer" if whole else "number", str(value), min=span[0], max=span[1], live=True
    )
