"""Builds a Stable-Baselines3 learner from its settings, and trains it while noting its episodes."""

import copy
import inspect
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import gymnasium
import torch
from stable_baselines3 import DQN, PPO, SAC
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import VecFrameStack, VecNormalize

from bench.peers.gym_tasks import Episode, Task, reached
from bench.peers.zoo_settings import Linear, Peer

_CLASSES = {"ppo": PPO, "dqn": DQN, "sac": SAC}
_CHECK_GROWTH = 1.03
"""A run that stops at the target looks for it whenever its frames have grown by this factor."""


@dataclass
class Outcome:
    episodes: list[Episode] = field(default_factory=list)
    frames: int = 0
    seconds: float = 0
    cpu_seconds: float = 0
    stopped_by: str = "frames"
    """The limit that ended the training: "frames", "seconds" or "target"."""


class Training:
    """One run of at most `frames` frames, rounded up to a step of all the environment's copies.

    The schedules always span the peer's `n_timesteps`. A shorter run is the beginning of the Zoo's
    run, and a longer one goes on with the schedules' last values.
    """

    def __init__(self, task: Task, learner: str, peer: Peer, seed: int, frames: int) -> None:
        torch.set_num_threads(1)
        self._task = task
        self._frames = frames
        self._horizon = max(frames, peer.n_timesteps)
        arguments = _arguments(learner, peer, self._horizon / peer.n_timesteps)
        self.model = _CLASSES[learner](
            "MlpPolicy", _environments(task, peer, seed), seed=seed, device="cpu", **arguments
        )
        self.model.set_logger(Logger(None, []))  # The default one leaves a folder behind.

    def run(self, seconds: float, stop_at_target: bool) -> Outcome:
        """Trains until a limit is met. An update that is under way is finished first."""
        outcome = Outcome()
        next_check = 0.0
        start, cpu_start = time.perf_counter(), time.process_time()

        def goes_on(variables: dict[str, Any], _: object) -> bool:
            nonlocal next_check, start
            frames = outcome.frames = self.model.num_timesteps
            now = outcome.seconds = time.perf_counter() - start
            # Monitor, which adds this key, sees the rewards before they are normalised.
            ended = (info["episode"] for info in variables["infos"] if "episode" in info)
            outcome.episodes += (Episode(frames, float(each["r"]), now) for each in ended)
            if stop_at_target and frames >= next_check:
                next_check = _CHECK_GROWTH * frames
                if reached(self._task, outcome.episodes):
                    outcome.stopped_by = "target"
                    return False
                start = time.perf_counter() - now  # The learner is not charged for the check.
            if now >= seconds:
                outcome.stopped_by = "seconds"
                return False
            return bool(frames < self._frames)

        self.model.learn(self._horizon, callback=goes_on, log_interval=None)
        outcome.cpu_seconds = time.process_time() - cpu_start
        self.model.env.close()
        return outcome


def _environments(task: Task, peer: Peer, seed: int) -> Any:
    """Wraps the copies of the environment in the order in which the Zoo does."""
    envs = make_vec_env(lambda: gymnasium.make(task.id), peer.n_envs, seed)
    if peer.normalize:
        envs = VecNormalize(envs, gamma=peer.arguments["gamma"])
    return VecFrameStack(envs, peer.frame_stack) if peer.frame_stack > 1 else envs


def _arguments(learner: str, peer: Peer, stretch: float) -> dict[str, Any]:
    """Stable-Baselines3 lays its schedules over a run, which is `stretch` times `n_timesteps`."""

    def falling(start: float) -> Callable[[float], float]:
        return lambda remaining: start * max(0.0, 1 - (1 - remaining) * stretch)

    arguments: dict[str, Any] = {
        name: falling(value.start) if isinstance(value, Linear) else copy.deepcopy(value)
        for name, value in peer.arguments.items()
    }
    policy = arguments.get("policy_kwargs", {})
    if "activation_fn" in policy:
        policy["activation_fn"] = getattr(torch.nn, policy["activation_fn"])
    if learner == "dqn":
        name = "exploration_fraction"
        default = inspect.signature(DQN).parameters[name].default
        arguments[name] = arguments.get(name, default) / stretch
    return arguments
