"""What the worker needs of a task, whichever library runs it."""

from __future__ import annotations

import enum
from typing import Any, Protocol


class Missing(Exception):
    """This Python lacks a package."""


class Refusal(Exception):
    """The config is to blame."""


class Failure(Exception):
    """The environment has broken its contract."""


class End(enum.IntEnum):
    """How a step has ended the episode. worker.cc has the same numbers."""

    NONE = 0
    TERMINATED = 1
    TRUNCATED = 2
    UNSTABLE = 3
    """The physics has failed."""
    LOST = 4
    """There was no step, because a saved state did not fit."""


class Instance(Protocol):
    """One copy of a task. An observation and an action are the bytes of doubles."""

    def set(self, name: str, text: str) -> None:
        """Changes a live setting."""

    def reset(self, seed: int) -> bytes:
        """Begins the first episode, and returns its observation."""

    def step(self, action: bytes) -> tuple[int, float, bytes]:
        """Returns how the episode ended, the reward, and the observation from which to go on."""

    def save(self) -> bytes:
        """Returns all that `restore` needs, or nothing if the task cannot save its state."""

    def restore(self, state: bytes) -> bool:
        """Returns whether the state fits, which may come from anyone's checkpoint."""

    def draw(self) -> list[list[Any]]:
        """Returns the members of each Shape, or nothing to let the program draw the observation."""

    def close(self) -> None: ...


class Task(Protocol):
    description: bytes
    """A line of JSON, and then the lower and the upper bounds of each part, as doubles."""

    def make(self) -> Instance: ...
