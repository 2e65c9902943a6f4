"""The 10x10 grid of envs/grid/grid.h, as one would write it in Python, and a stopwatch."""

import statistics
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

SIZE = 10
FRAME_TICKS = 20
ACTUATORS = 4
# The cheapest honest encoding: the agent's cell and the resource's, and then for every tick
# whether each of their two channels, and the stimulation, has fired.
OBSERVATION_SIZE = 2 + 3 * FRAME_TICKS


class Grid:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.rates = np.full((3, FRAME_TICKS), 0.5)
        self.x = self.y = self.hunger = 0
        self.resource = self.place()

    def place(self) -> int:
        other = int(self.random.integers(SIZE * SIZE - 1))
        return other + (other >= self.y * SIZE + self.x)

    def step(self, action: list[int]) -> tuple[NDArray[np.uint8], float]:
        left, right, up, down = action
        reward = -1.0
        if not (left and right) and not (up and down):
            aim = (self.x + right - left, self.y + up - down)
            self.x, self.y = min(max(aim[0], 0), SIZE - 1), min(max(aim[1], 0), SIZE - 1)
            reward = 0.0 if aim == (self.x, self.y) else -1.0
        self.hunger += FRAME_TICKS
        if self.y * SIZE + self.x == self.resource:
            reward += 1
            self.hunger = 0
            self.resource = self.place()

        self.rates[2] = 0.2 * min(self.hunger / 1000, 1)
        observation = np.empty(OBSERVATION_SIZE, np.uint8)
        observation[:2] = self.y * SIZE + self.x, self.resource
        observation[2:] = (self.random.random(self.rates.shape) < self.rates).ravel()
        return observation, reward


Step = Callable[[NDArray[np.int8]], object]
"""Takes a move for each copy."""


def one_round(step: Step, replicas: int) -> float:
    """Frames per second, over 0.3 s of random moves."""
    moves = np.eye(ACTUATORS, dtype=np.int8)[
        np.random.default_rng(1).integers(ACTUATORS, size=(50, replicas))
    ]
    start, frames = time.perf_counter(), 0
    while time.perf_counter() - start < 0.3:
        for actions in moves:
            step(actions)
        frames += len(moves) * replicas
    return frames / (time.perf_counter() - start)


def frames_per_second(step: Step, replicas: int) -> float:
    """The median of nine rounds."""
    return statistics.median(one_round(step, replicas) for _ in range(9))
