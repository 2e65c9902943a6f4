"""Makes the Gymnasium environments that a config names."""

from __future__ import annotations

import contextlib
import copy
import importlib
import inspect
import json
import numbers
import os
import random
import sys
from typing import TYPE_CHECKING, Any, NoReturn

import gymnasium
import numpy as np

from .spaces import Runner, UnfitSpace, is_number
from .task import Missing, Refusal

if TYPE_CHECKING:
    from .mujoco_settings import LiveSettings

FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def refuse_for(error: Exception, failure: str) -> NoReturn:
    reason = f"{failure}: {type(error).__name__}: {error}"
    if isinstance(error, (ImportError, gymnasium.error.DependencyNotInstalled)):
        raise Missing(reason)
    if isinstance(error, gymnasium.error.UnregisteredEnv):
        reason += " If a module registers it, pass that module to --import."
    raise Refusal(f"{sys.executable} {reason}")


def attributes_of(env: Any, names: list[str]) -> dict[str, float]:
    """Only plain numbers count, so that setting one calls no code."""
    known = {
        name: int(value) if isinstance(value, numbers.Integral) else float(value)
        for name, value in (vars(env.unwrapped).items() if names else ())
        if is_number(value) and not name.startswith("_")
    }
    for name in names:
        if name not in known:
            raise Refusal(
                f"the environment has no number {name!r}; it has: {', '.join(known) or 'none'}"
            )
    return {name: known[name] for name in names}


def unquoted(env_id: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """Reads text as a flag or a number if the argument's default is one, since "false" is true."""
    defaults: dict[str, Any] = {"max_episode_steps": 1}
    if any(isinstance(value, str) for value in arguments.values()):
        with contextlib.suppress(Exception):  # Making the environment will name the cause.
            spec = gymnasium.spec(env_id)
            maker: Any = spec.entry_point
            if isinstance(maker, str):
                maker = gymnasium.envs.registration.load_env_creator(maker)
            parameters = inspect.signature(maker).parameters
            defaults.update(
                {name: each.default for name, each in parameters.items()}, **spec.kwargs
            )
    read = dict(arguments)
    for name, text in arguments.items():
        if isinstance(text, str) and isinstance(defaults.get(name), (int, float)):
            word = text.lower()
            with contextlib.suppress(ValueError):
                read[name] = FLAGS[word] if word in FLAGS else json.loads(word)
    return read


def seed_globally(seed: int) -> None:
    """Some environments draw from these generators, and not from their own."""
    random.seed(seed)
    np.random.seed(seed)


def live_settings_of(env: Any) -> LiveSettings | None:
    """Returns those of the environment's MuJoCo model, if it has one."""
    mujoco, members = sys.modules.get("mujoco"), vars(env.unwrapped)
    if not (
        mujoco
        and isinstance(members.get("model"), mujoco.MjModel)
        and isinstance(members.get("data"), mujoco.MjData)
    ):
        return None
    from .mujoco_settings import LiveSettings

    return LiveSettings(members["model"])


class OpenTask:
    def __init__(self, request: dict[str, Any]) -> None:
        if request["imports"]:
            sys.path.insert(0, os.getcwd())
        for module in request["imports"]:
            try:
                importlib.import_module(module)
            except Exception as error:
                refuse_for(error, f"cannot --import {module}")
        self.id = request["id"]
        self.arguments = unquoted(self.id, json.loads(request["arguments"]))
        try:
            env = self._make_env()
        except Exception as error:
            refuse_for(error, "cannot make it")
        self.attributes = attributes_of(env, request["attributes"])
        live = live_settings_of(env)
        specs = live.specs(taken=self.attributes) if live else []
        try:
            self.runner = Runner(env, attributes=self.attributes, settings=specs)
        except UnfitSpace as flaw:
            raise Refusal(
                f"{flaw}; wrap the environment in a module of yours, and use --import"
            ) from None
        self.description = self.runner.description
        self._unused = [env]

    def make(self) -> Environment:
        return Environment(self, self._unused.pop() if self._unused else self._make_env())

    def _make_env(self) -> Any:
        seed_globally(0)
        # Each instance gets arguments of its own, because it may change them.
        arguments = {"disable_env_checker": True, **copy.deepcopy(self.arguments)}
        return gymnasium.make(self.id, **arguments)


class Environment:
    """An instance, whose state cannot be saved."""

    def __init__(self, task: OpenTask, env: Any) -> None:
        self._task, self._env = task, env
        self._live = live_settings_of(env)

    def set(self, name: str, text: str) -> None:
        if name in self._task.attributes:
            vars(self._env.unwrapped)[name] = type(self._task.attributes[name])(text)
        elif self._live:
            self._live.set(self._env.unwrapped.model, name, float(text))

    def reset(self, seed: int) -> bytes:
        seed_globally(seed)
        return self._task.runner.reset(self._env, seed=seed)

    def step(self, action: bytes) -> tuple[int, float, bytes]:
        return self._task.runner.step(self._env, action)

    def save(self) -> bytes:
        return b""

    def restore(self, state: bytes) -> bool:
        return False

    def draw(self) -> list[list[Any]]:
        if not self._live:
            return []
        from .mujoco_picture import draw

        return draw(self._env.unwrapped.model, self._env.unwrapped.data, self._live, {})

    def close(self) -> None:
        self._env.close()
