"""DQN, which chooses one of a list of joint actions."""

from dataclasses import dataclass
from typing import Any

from gymnasium.spaces import Discrete
from stable_baselines3 import DQN
from stable_baselines3.common.utils import polyak_update

from bench.peers.online.coding import Array, joint_actions
from bench.peers.online.learner import Forward, Learner
from spikeloop import Observation, SessionLink


@dataclass(frozen=True)
class DqnSettings:
    """Under Stable-Baselines3's names."""

    learning_rate: float = 1e-3
    batch_size: int = 128
    buffer_size: int = 20_000
    learning_starts: int = 1000
    train_freq: int = 16
    target_update_interval: int = 500
    n_steps: int = 3
    exploration_final_eps: float = 0.05


_EXPLORATION_FRAMES = 20_000
"""The chance of a random action falls from 1 to its final value over so many frames."""


class Dqn(Learner):
    def __init__(self, link: SessionLink, seed: int, settings: DqnSettings | None = None) -> None:
        super().__init__(link, seed)
        self.settings = settings or DqnSettings()
        self._actions = joint_actions(self.body)
        self.make_model(DQN, Discrete(len(self._actions)), **vars(self.settings))
        self._values = Forward(self.model.q_net.q_net)
        self._frames = 0

    def choose(self, inputs: Array) -> tuple[Array, Array]:
        chance = max(1 - self._frames / _EXPLORATION_FRAMES, self.settings.exploration_final_eps)
        if self.random.random() < chance:
            actions = self.random.integers(len(self._actions), size=self.replicas)
        else:
            actions = self._values(inputs).argmax(axis=1)
        return actions, self._actions[actions]

    def learn(
        self, inputs: Array, actions: Array, rewards: Array, frame: Observation, following: Array
    ) -> None:
        # After a time limit the sensors show the next episode, so the last state stands in.
        following = following.copy()
        following[frame.truncated] = inputs[frame.truncated]
        infos = [{"TimeLimit.truncated": each} for each in frame.truncated]
        ended = frame.terminated | frame.truncated
        model, settings = self.model, self.settings
        model.replay_buffer.add(inputs, following, actions, rewards, ended, infos)
        self._frames += 1
        if self._frames >= settings.learning_starts and self._frames % settings.train_freq == 0:
            model.train(gradient_steps=1, batch_size=settings.batch_size)
        if self._frames % settings.target_update_interval == 0:
            polyak_update(model.q_net.parameters(), model.q_net_target.parameters(), model.tau)

    def state(self) -> dict[str, Any]:
        return super().state() | {"frames": self._frames, "buffer": self.model.replay_buffer}

    def load(self, state: dict[str, Any]) -> None:
        super().load(state)
        self._frames, self.model.replay_buffer = state["frames"], state["buffer"]
