"""Flattens the observations and actions of a Gymnasium environment."""

from __future__ import annotations

import contextlib
import json
import math
import numbers
import struct
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from gymnasium import spaces

from .task import Failure

MOST_VALUES = 1 << 24
MOST_CHOICES = 1 << 53


class UnfitSpace(Exception):
    """One of the environment's spaces has no coding as spikes."""


class Part:
    """A space that stands alone, or inside the Tuples and Dicts to which `path` has the keys."""

    def __init__(self, path: tuple[Any, ...], space: Any) -> None:
        self.path = path
        self.space = space
        self.name = ".".join(map(str, path))
        self.size = math.prod(space.shape or ())
        self.is_box = isinstance(space, spaces.Box)
        self.is_discrete = isinstance(space, spaces.Discrete)
        self.start: Any = int(space.start) if self.is_discrete else getattr(space, "start", 0)

    def description(self) -> dict[str, Any]:
        shape = [int(side) for side in self.space.shape]
        name = self.name.encode(errors="replace").decode()
        return {"name": name, "box": self.is_box, "shape": shape, "size": self.size}

    def bounds(self) -> bytes:
        space = self.space
        if self.is_box:
            low = np.where(space.bounded_below, space.low.astype(float), -np.inf)
            high = np.where(space.bounded_above, space.high.astype(float), np.inf)
            return low.tobytes() + high.tobytes()
        choices = space.n if self.is_discrete else getattr(space, "nvec", 2)
        if np.max(choices) > MOST_CHOICES:
            raise UnfitSpace(f"{space!s:.200} has more than the limit of {MOST_CHOICES} choices")
        return np.zeros(self.size).tobytes() + np.full(space.shape, choices - 1, float).tobytes()

    def read(self, observation: Any) -> bytes:
        """This part's values, with each choice counted from 0."""
        try:
            value = observation
            for key in self.path:
                value = value[key]
            if value is not None:
                if not self.is_box:
                    value = np.reshape(value, self.size) - np.ravel(self.start)
                data = np.asarray(value, float).tobytes()
                if len(data) == 8 * self.size:
                    return data
        except (TypeError, ValueError, LookupError):
            pass
        where = f" in its part {self.name!r}" if self.path else ""
        raise Failure(f"the observation {observation!r:.200} does not fit {self.space}{where}")

    def write(self, values: Any) -> Any:
        """An action's part, from an array of doubles."""
        space = self.space
        if self.is_discrete:
            return self.start + int(values[0])
        if not self.is_box:
            return values.astype(space.dtype).reshape(space.shape) + self.start
        if space.dtype.kind == "f":
            return values.astype(space.dtype).reshape(space.shape)
        # As a double, a bound of 64 bits may have been rounded out of its range.
        ends = zip(values.tolist(), space.low.ravel().tolist(), space.high.ravel().tolist())  # noqa: B905
        whole = [min(max(round(value), low), high) for value, low, high in ends]
        return np.array(whole, space.dtype).reshape(space.shape)


def children_of(space: Any) -> list[tuple[Any, Any]] | None:
    if isinstance(space, spaces.Dict):
        return list(space.spaces.items())
    return list(enumerate(space.spaces)) if isinstance(space, spaces.Tuple) else None


def leaves_of(space: Any, path: tuple[Any, ...] = ()) -> Iterator[Part]:
    children = children_of(space)
    if children is None:
        yield Part(path, space)
    for key, child in children or ():
        yield from leaves_of(child, (*path, key))


def parts_of(space: Any, whole: str) -> list[Part]:
    """The parts that have values. An observation may lose those that have no coding."""
    coded = (spaces.Box, spaces.Discrete, spaces.MultiDiscrete, spaces.MultiBinary)
    leaves = list(leaves_of(space))
    parts = [part for part in leaves if isinstance(part.space, coded) and part.size]
    for part in leaves:
        if not isinstance(part.space, coded):
            called = f"the part {part.name!r} of the {whole}" if part.path else f"the {whole}"
            flaw = f"{called} is a {type(part.space).__name__}, which has no coding as spikes"
            if whole == "action" or not parts:
                raise UnfitSpace(flaw)
            print(f"{flaw}, so it is left out", file=sys.stderr)
    count = sum(part.size for part in parts)
    if not 0 < count <= MOST_VALUES:
        raise UnfitSpace(
            f"the {whole} has {count} values, and a body needs from 1 to {MOST_VALUES}"
        )
    return parts


def reader_of(parts: list[Part]) -> Callable[[Any], bytes]:
    """Returns the function that flattens an observation."""
    first = parts[0]
    if first.path:
        return lambda observation: b"".join([part.read(observation) for part in parts])
    if not first.is_discrete:
        return first.read
    pack, start = struct.Struct("<d").pack, first.start

    def read_choice(choice: Any) -> bytes:
        return (
            pack(int(choice) - start)
            if isinstance(choice, (int, np.integer))
            else first.read(choice)
        )

    return read_choice


def writer_of(space: Any, parts: list[Part]) -> Callable[[bytes], Any]:
    """Returns the function that builds an action."""
    first = parts[0]
    if not first.path:
        if first.is_discrete:
            unpack, start = struct.Struct("<d").unpack, first.start
            return lambda data: start + int(unpack(data)[0])
        return lambda data: first.write(np.frombuffer(data))
    starts = np.cumsum([part.size for part in parts])[:-1]

    def build(space: Any, values: Iterator[Any]) -> Any:
        children = children_of(space)
        if children is None:
            return np.zeros(space.shape, space.dtype) if 0 in space.shape else next(values)
        built = {key: build(child, values) for key, child in children}
        return built if isinstance(space, spaces.Dict) else tuple(built.values())

    return lambda data: build(space, map(Part.write, parts, np.split(np.frombuffer(data), starts)))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def step_seconds(env: Any) -> float:
    """How long a step lasts in the environment's own time, which paces a session in real time."""
    for name in ("step_dt", "control_dt", "control_timestep", "dt", "tau", "delta_t"):
        with contextlib.suppress(Exception):  # A property may work only after a reset.
            seconds = getattr(env.unwrapped, name)
            if is_number(seconds) and seconds > 0:
                return float(seconds)
    fps = env.metadata.get("render_fps")
    return 1 / float(fps) if is_number(fps) and fps > 0 else 0.02


def single(reward: Any) -> float:
    """Takes an array of one element as that element."""
    with contextlib.suppress(TypeError, ValueError):
        return float(np.asarray(reward).item())
    raise Failure(f"the environment's step returned the reward {reward!r:.80}, and not one number")


class Runner:
    """Steps environments that have the spaces of `env`, and flattens what they answer."""

    def __init__(self, env: Any, **further: Any) -> None:
        """`further` is added to the description."""
        observed = parts_of(env.observation_space, "observation")
        acted = parts_of(env.action_space, "action")
        self.read = reader_of(observed)
        self.write = writer_of(env.action_space, acted)
        threshold = getattr(env.unwrapped.spec, "reward_threshold", None)
        description = {
            "observation": [part.description() for part in observed],
            "action": [part.description() for part in acted],
            "threshold": float(threshold or 0) if is_number(threshold) else None,
            "step_seconds": step_seconds(env),
            **further,
        }
        bounds = [part.bounds() for part in observed + acted]
        self.description = b"".join([json.dumps(description).encode(), b"\n", *bounds])

    def reset(self, env: Any, **options: Any) -> bytes:
        result = env.reset(**options)
        if not isinstance(result, (tuple, list)) or len(result) != 2:
            raise Failure(
                f"the environment's reset returned {result!r:.80}, not (observation, info)"
            )
        return self.read(result[0])

    def step(self, env: Any, action: bytes) -> tuple[int, float, bytes]:
        """Returns how the episode ended, the reward, and the observation from which to go on."""
        observation, reward, terminated, truncated, _ = env.step(self.write(action))
        if not isinstance(reward, (float, int, np.floating)):
            reward = single(reward)
        if terminated or truncated:
            return 1 if terminated else 2, reward, self.reset(env)
        return 0, reward, self.read(observation)
