"""What PPO and DQN share: the loop over a session's frames, and acting without PyTorch."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np
import torch
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import DummyVecEnv

from bench.peers.online.coding import Array, Inputs, reward_of
from spikeloop import Observation, SessionLink

DISCOUNTS = {"grid": 0.8, "soccer": 0.98}
"""Food is at most two moves away, and the ball about forty frames."""


class Learner(ABC):
    """One agent for all the replicas of a session. `model` is Stable-Baselines3's."""

    model: Any

    def __init__(self, link: SessionLink, seed: int) -> None:
        torch.set_num_threads(1)
        torch.distributions.Distribution.set_default_validate_args(False)
        self._link = link
        self.body, self.replicas = link.observation.body, link.observation.replicas
        self.discount = DISCOUNTS[self.body.kind]
        self.random = np.random.default_rng(seed)
        self._seed = seed
        self._inputs = Inputs(self.body, self.replicas)
        self._now: Array | None = None

    @abstractmethod
    def choose(self, inputs: Array) -> tuple[Array, Array]:
        """Returns each replica's action, and its spike counts."""

    @abstractmethod
    def learn(
        self, inputs: Array, actions: Array, rewards: Array, frame: Observation, following: Array
    ) -> None:
        """Takes in one step: `frame` came after the actions, and gave the inputs `following`."""

    def step(self, frozen: bool = False) -> None:
        """Plays one frame of every replica. The session may freeze the agent too."""
        if self._now is None:
            silence = np.zeros((self.replicas, len(self.body.actuator_names)))
            self._now = self._inputs.add(silence, self._link.observation, learning=False)
        inputs = self._now
        actions, counts = self.choose(inputs)
        frame = self._link.step(counts)
        learning = not frozen and frame.agent_settings.get("frozen") != "true"
        self._now = self._inputs.add(counts, frame, learning)
        if learning:
            self.learn(inputs, actions, reward_of(frame), frame, self._now)

    def state(self) -> dict[str, Any]:
        """All that it has learned, in a form that `torch.save` can write."""
        return {"inputs": self._inputs.state(), "model": self.model.get_parameters()}

    def load(self, state: dict[str, Any]) -> None:
        self._inputs.load(state["inputs"])
        self.model.set_parameters(state["model"])

    def make_model(
        self, kind: Any, actions: gymnasium.Space[Any], weight_decay: float = 0, **settings: Any
    ) -> None:
        inputs = gymnasium.spaces.Box(-np.inf, np.inf, (self._inputs.size,), np.float32)
        spaces = DummyVecEnv([lambda: _Spaces(inputs, actions)] * self.replicas)
        network = {"net_arch": [64, 64], "activation_fn": torch.nn.ReLU}
        adam = {"eps": 1e-5, "weight_decay": weight_decay, "fused": True}
        self.model = kind(
            "MlpPolicy",
            spaces,
            gamma=self.discount,
            policy_kwargs=network | {"optimizer_kwargs": adam},
            seed=self._seed % 2**32,
            device="cpu",
            **settings,
        )
        self.model.set_logger(Logger(None, []))


class Forward:
    """Runs a chain of linear layers and ReLUs in NumPy, on the very memory of PyTorch's weights."""

    def __init__(self, modules: Iterable[Any]) -> None:
        self._layers = [
            (module.weight.detach().numpy().T, module.bias.detach().numpy())
            for module in modules
            if isinstance(module, torch.nn.Linear)
        ]

    def __call__(self, values: Array) -> Array:
        for weights, bias in self._layers[:-1]:
            values = np.maximum(values @ weights + bias, 0)
        weights, bias = self._layers[-1]
        outputs: Array = values @ weights + bias
        return outputs


class _Spaces(gymnasium.Env[Any, Any]):
    """Tells Stable-Baselines3 the spaces. It is never stepped."""

    def __init__(self, inputs: gymnasium.Space[Any], actions: gymnasium.Space[Any]) -> None:
        self.observation_space, self.action_space = inputs, actions
