"""The Python grid behind Gymnasium's AsyncVectorEnv: a process for each copy."""

import contextlib
import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from bench.peers.grid import ACTUATORS, OBSERVATION_SIZE, Grid, Step, frames_per_second

Observation = NDArray[np.uint8]


class GridEnv(gym.Env[Observation, NDArray[np.int8]]):
    def __init__(self, seed: int) -> None:
        self.grid = Grid(seed)
        self.observation_space = gym.spaces.Box(0, 255, (OBSERVATION_SIZE,), np.uint8)
        self.action_space = gym.spaces.MultiBinary(ACTUATORS)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        return self.grid.step([0] * ACTUATORS)[0], {}

    def step(
        self, action: NDArray[np.int8]
    ) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        return *self.grid.step(action.tolist()), False, False, {}


@contextlib.contextmanager
def stepping(replicas: int) -> Iterator[Step]:
    envs: Any = gym.vector.AsyncVectorEnv([partial(GridEnv, seed) for seed in range(replicas)])
    with contextlib.closing(envs):
        envs.reset()
        yield envs.step


def measure(replicas: int) -> float:
    with stepping(replicas) as step:
        return frames_per_second(step, replicas)


if __name__ == "__main__":
    print(json.dumps({"gymnasium": measure(1), "gymnasium64": measure(64)}))
