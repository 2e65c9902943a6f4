"""The Gymnasium tasks on which learners are compared, and when a learner has reached a target.

Spikeloop's runs and the peers' are both judged by `reached`. This module does not import PyTorch.
`python -m bench.peers.gym_tasks` measures the returns of random actions again.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

import gymnasium

from bench.peers import hidden_cartpole, robots


@dataclass(frozen=True)
class Task:
    id: str
    """The id for `gymnasium.make`."""
    frames: int
    """The number of frames within which Spikeloop should reach the target."""
    target: float
    """The mean return to reach."""
    random: float
    """The mean return of random actions, as `random_return` measures it with Gymnasium 1.4.0."""
    episodes: int = 10
    """The fewest episodes whose mean return counts. It is higher where luck decides a return."""
    module: str | None = None
    """The module that registers the id, if Gymnasium does not."""


TASKS = {
    task.id: task
    for task in (
        Task("CartPole-v1", 50_000, 475, random=22.1),
        Task(hidden_cartpole.ID, 200_000, 400, random=22.1, module=hidden_cartpole.__name__),
        Task("Acrobot-v1", 100_000, -90, random=-499),
        Task("MountainCar-v0", 150_000, -115, random=-200),
        Task("Pendulum-v1", 50_000, -180, random=-1214),
        Task("LunarLander-v3", 300_000, 200, random=-179),
        Task("FrozenLake-v1", 100_000, 0.6, random=0.013, episodes=100),
        Task("Taxi-v4", 200_000, 5, random=-772),
    )
}

LEGGED_TASKS = {
    task.id: task
    for task in (
        Task("Hopper-v5", 300_000, math.inf, random=17.4),
        Task("HalfCheetah-v5", 300_000, math.inf, random=-281),
    )
}
"""These have no fixed target. A learner is compared with what PPO reaches."""

ROBOT_TASKS = {
    task.id: task
    for task in (
        Task(robots.WALKER, 1_000_000, math.inf, random=1.1, module=robots.__name__),
        Task(robots.HEXAPOD, 1_000_000, math.inf, random=-0.05, module=robots.__name__),
    )
}
"""Likewise. They are Spikeloop's own robots, in the form that the peers play."""

ALL_TASKS = TASKS | LEGGED_TASKS | ROBOT_TASKS


class Episode(NamedTuple):
    frame: int
    """The number of frames played when it ended, summed over all copies of the environment."""
    total_reward: float
    """Its return, in the environment's own rewards."""
    seconds: float
    """The wall time from the start of training to its end."""


class Reached(NamedTuple):
    frames: int
    seconds: float


def reached(task: Task, episodes: Iterable[Episode]) -> Reached | None:
    """Returns the first point at which the episodes meet the task's target, or None.

    The target is met after N frames if at least `task.episodes` episodes end in the frames f with
    0.8 N < f ≤ N, and their mean return is at least `task.target`. Every N at which an episode ends
    is tried, even beyond `task.frames`. Later episodes therefore never change the answer.
    """
    ordered = sorted(episodes, key=lambda episode: episode.frame)
    ends = [episode.frame for episode in ordered]
    sums = [0.0, *accumulate(episode.total_reward for episode in ordered)]
    for frames in dict.fromkeys(ends):
        first, last = bisect_right(ends, 4 * frames // 5), bisect_right(ends, frames)
        count = last - first
        if count >= task.episodes and (sums[last] - sums[first]) / count >= task.target:
            return Reached(frames, ordered[last - 1].seconds)
    return None


def random_return(task: Task, frames: int = 100_000, seed: int = 1) -> float:
    """Returns the mean return of the episodes that uniformly random actions finish in `frames`."""
    with gymnasium.make(task.id) as env:
        env.action_space.seed(seed + 1)  # Apart from the environment's stream.
        env.reset(seed=seed)
        returns = [0.0]
        for _ in range(frames):
            _, reward, terminated, truncated, _ = env.step(env.action_space.sample())
            returns[-1] += float(reward)
            if terminated or truncated:
                returns.append(0.0)
                env.reset()
    return fmean(returns[:-1])


if __name__ == "__main__":
    for each in ALL_TASKS.values():
        print(f"{each.id:<28} {random_return(each):.4g}")
