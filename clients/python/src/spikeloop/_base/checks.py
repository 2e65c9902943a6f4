"""Turns what callers pass into plain values, or says what is wrong with it."""

import difflib
import json
import numbers
import os
import secrets
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spikeloop.errors import InvalidArgumentError

INT32_MAX = 2**31 - 1
INT64_MAX = 2**63 - 1
_LARGEST_WEIGHT = 1e6


def integer(name: str, value: object, least: int = 0, most: int = INT32_MAX) -> int:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        whole = isinstance(value, numbers.Integral) or float(value).is_integer()
        if whole and least <= (result := int(value)) <= most:  # type: ignore[call-overload]
            return int(result)
    raise InvalidArgumentError(f"{name} must be an integer from {least} to {most}, not {value!r}")


def seed(value: object) -> int | None:
    return None if value is None else integer("the seed", value, 0, 2**64 - 1)


def chosen_seed(value: object) -> int:
    """A random one, if there is none."""
    return secrets.randbits(32) if (given := seed(value)) is None else given


def number(name: str, value: object) -> float:
    if isinstance(value, numbers.Real) and float(value) >= 0:
        return float(value)
    raise InvalidArgumentError(f"{name} must be a number from 0 up, not {value!r}")


def seconds(name: str, value: object) -> float:
    return number(f"{name}, in seconds,", value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InvalidArgumentError(f"{name} must be a string, not {value!r}")
    return value.encode(errors="replace").decode()


def outline(value: object) -> str:
    """Says what kind of thing was passed in place of another."""
    if isinstance(value, np.ndarray):
        return f"an array of dtype {value.dtype} and shape {value.shape}"
    return f"the {type(value).__name__} {value!r:.80}"


def unknown_name(kind: str, name: str, known: Collection[str]) -> str:
    """The message for a name that is not among `known`, with a guess at the one that was meant."""
    near = difflib.get_close_matches(name, known, n=1)
    guess = f"; did you mean {near[0]!r}?" if near else "."
    return f"unknown {kind} {name!r}{guess} Known: {', '.join(known) or 'none'}"


def session_name(name: str | None) -> str:
    """A new one, if there is none."""
    return f"py-{secrets.token_hex(6)}" if name is None else text("the session's name", name)


def settings(values: object) -> dict[str, str]:
    """As they would be typed, which is how they travel."""
    if values is None:
        return {}
    if not isinstance(values, Mapping):
        raise InvalidArgumentError(f"settings must map names to values, and {values!r} does not")
    return {text("a setting's name", name): _setting(name, value) for name, value in values.items()}


def _setting(name: str, value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, str | numbers.Real):
        return text(name, str(value))
    if isinstance(value, list | tuple) and value and all(isinstance(row, str) for row in value):
        return text(name, "\n".join(value))
    raise InvalidArgumentError(
        f"{name}: a setting is a number, a bool or a string, or a list of rows, not {value!r}"
    )


def config_text(name: str, value: object) -> str:
    """A config or a part of one, as JSON, which the engine reads as YAML."""

    def plain(item: object) -> object:
        if isinstance(item, Mapping):
            return dict(item)
        if isinstance(item, np.ndarray | np.generic):
            return item.tolist()
        if isinstance(item, os.PathLike):
            return os.fspath(item)
        raise TypeError(f"it holds {item!r:.80}")

    try:
        return text(name, json.dumps(value, default=plain, ensure_ascii=False))
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidArgumentError(
            f"{name} may hold only dicts, lists, numbers, bools and strings: {error}"
        ) from None


def weights(values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """Broadcast to the shape."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InvalidArgumentError(f"the weights must form an array: {error}") from None
    try:
        if array.dtype.kind == "c":
            raise TypeError
        result = np.broadcast_to(array.astype(np.float64), shape)
    except (TypeError, ValueError):
        raise InvalidArgumentError(
            f"the weights must be numbers that fit {shape}, and these have the dtype {array.dtype} "
            f"and the shape {array.shape}"
        ) from None
    if not (np.abs(result) <= _LARGEST_WEIGHT).all():
        raise InvalidArgumentError(f"a weight must be a number within {_LARGEST_WEIGHT:g} of 0")
    return result


def integers(name: str, values: ArrayLike) -> NDArray[np.int32]:
    """Never rounds and never wraps."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InvalidArgumentError(f"{name} must form an array: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InvalidArgumentError(
            f"{name} must be integers, not {values!r:.80}, of dtype {array.dtype}"
        )
    if array.dtype == np.int32 or (array.itemsize < 4 and array.dtype.kind != "f"):
        return array.astype(np.int32, copy=False)
    with np.errstate(invalid="ignore"):
        result = array.astype(np.int32)
    wrong = result != array
    if wrong.any():
        raise InvalidArgumentError(f"{name} must be 32-bit integers, not {array[wrong].flat[0]}")
    return result
