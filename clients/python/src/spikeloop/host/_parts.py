"""Takes a nested Gymnasium space apart, and puts a value of it together."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from gymnasium import Space, spaces

from spikeloop.bodies import Port
from spikeloop.errors import InvalidArgumentError
from spikeloop.host.coding import Numbers
from spikeloop.host.encoders import Floats

_SIMPLE = (spaces.Box, spaces.Discrete, spaces.MultiDiscrete, spaces.MultiBinary)


@dataclass(frozen=True)
class Part:
    """A space inside the Tuples and Dicts of another, or a space that stands alone."""

    path: tuple[Any, ...]
    """The keys and indices that lead to it."""
    space: Space[Any]

    @property
    def name(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def size(self) -> int:
        """How many values it has."""
        return int(np.prod(self.space.shape or ()))

    def called(self, whole: str) -> str:
        """How a message speaks of it."""
        return f"the part {self.name!r} of the {whole}" if self.path else f"the {whole}"

    def ports(self, ports: Sequence[Port], stem: str) -> list[Port]:
        """Names these ports after the part. `stem` goes before a name that starts with no word."""
        if not self.path:
            return list(ports)
        name = self.name if self.name[:1].isidentifier() else stem + self.name
        if len(ports) == 1:
            return [replace(ports[0], name=name)]
        return [replace(port, name=f"{name}.{index}") for index, port in enumerate(ports)]


def parts_of(space: Space[Any], whole: str, ignore: Sequence[str] = ()) -> list[Part]:
    """The parts that have values, in the space's order. `whole` is "observation" or "action"."""
    parts, names = [], []

    def visit(part: Part) -> None:
        if part.path:
            names.append(part.name)
            if part.name in ignore:
                return
        if isinstance(part.space, spaces.Dict | spaces.Tuple):
            inner = part.space.spaces
            for key, child in inner.items() if isinstance(inner, dict) else enumerate(inner):
                visit(Part((*part.path, key), child))
        else:
            parts.append(part)

    visit(Part((), space))
    for name in ignore:
        if name not in names:
            known = ", ".join(names) or "none"
            raise InvalidArgumentError(f"ignore: the {whole} has no part {name!r}; it has: {known}")
    unfit = [part for part in parts if not isinstance(part.space, _SIMPLE)]
    if unfit:
        ignorable = whole == "observation" and len(unfit) < len(parts)
        raise _refusal(unfit[0], whole, [*ignore, *(p.name for p in unfit)] if ignorable else [])
    parts = [part for part in parts if part.size]
    if not parts:
        raise InvalidArgumentError(f"the {whole} has no values, and a body needs at least one")
    return parts


def _refusal(part: Part, whole: str, ignore: Sequence[str]) -> InvalidArgumentError:
    advice = (
        "convert it to a Box, Discrete, MultiDiscrete or MultiBinary with a wrapper of your own: "
        "--wrapper MODULE:CLASS"
    )
    if ignore:
        advice = f"leave it out with --set {shlex.quote('ignore=' + ','.join(ignore))}, or {advice}"
    elif whole == "observation" and _can_be_flattened(part.space):
        advice = "convert it with --wrapper gymnasium.wrappers:FlattenObservation"
    kind = type(part.space).__name__
    return InvalidArgumentError(f"{part.called(whole)} is a {kind}, which has no coding; {advice}")


def _can_be_flattened(space: Space[Any]) -> bool:
    return isinstance(space, spaces.Text | spaces.OneOf) and space.is_np_flattenable


def assembled(space: Space[Any], values: Iterator[Any]) -> Any:
    """A value of the space, from one value for each of its parts."""
    if isinstance(space, spaces.Dict):
        return {key: assembled(child, values) for key, child in space.spaces.items()}
    if isinstance(space, spaces.Tuple):
        return tuple(assembled(child, values) for child in space.spaces)
    return np.zeros(space.shape, space.dtype) if space.shape and 0 in space.shape else next(values)


def choices_of(space: Space[Any]) -> tuple[list[int], list[int]]:
    """For each value of a space other than a Box: its least choice, and the number of choices."""
    if isinstance(space, spaces.Discrete):
        return [int(space.start)], [int(space.n)]
    if isinstance(space, spaces.MultiDiscrete):
        return space.start.ravel().tolist(), space.nvec.ravel().tolist()
    size = int(np.prod(space.shape or ()))
    return [0] * size, [2] * size


def bounds_of(
    parts: Sequence[Part], whole: str, low: Numbers, high: Numbers
) -> Iterator[tuple[Floats, Floats]]:
    """The flat bounds of each Box among the parts. `low` and `high` replace the spaces' own."""
    boxes = [part.space for part in parts if isinstance(part.space, spaces.Box)]
    if not boxes:
        return iter(())
    prefix = "action_" if whole == "action" else ""
    lows = _ends(f"{prefix}low", whole, low, [box.low for box in boxes])
    highs = _ends(f"{prefix}high", whole, high, [box.high for box in boxes])
    if (low or high) and any((a >= b).any() for a, b in zip(lows, highs, strict=True)):
        raise InvalidArgumentError(f"{prefix}low must lie below {prefix}high for every value")
    return zip(lows, highs, strict=True)


def _ends(setting: str, whole: str, given: Numbers, own: Sequence[Any]) -> list[Floats]:
    sizes = [end.size for end in own]
    if not given:
        return [end.astype(np.float64).ravel() for end in own]
    if len(given) == sum(sizes):
        flat = np.array(given, np.float64)
    elif len(given) in (1, len(own)):
        flat = np.broadcast_to(np.array(given, np.float64), len(own)).repeat(sizes)
    else:
        boxes = f" in {len(own)} Boxes" if len(own) > 1 else ""
        raise InvalidArgumentError(
            f"{setting}: the {whole} has {sum(sizes)} values{boxes}, and not {len(given)}"
        )
    return np.split(flat, np.cumsum(sizes)[:-1])
