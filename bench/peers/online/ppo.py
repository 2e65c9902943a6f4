"""PPO, which chooses a level for each actuator."""

from dataclasses import dataclass

import numpy as np
import torch
from gymnasium.spaces import MultiDiscrete
from stable_baselines3 import PPO

from bench.peers.online.coding import Array, levels
from bench.peers.online.learner import Forward, Learner
from spikeloop import Observation, SessionLink

_SILENCE_LOGIT = 1.0
"""An untrained actuator is then silent in about half of the frames."""


@dataclass(frozen=True)
class PpoSettings:
    """Under Stable-Baselines3's names. The defaults are for one replica of the grid."""

    n_steps: int = 256
    batch_size: int = 128
    n_epochs: int = 4
    learning_rate: float = 3e-3
    ent_coef: float = 0.05
    gae_lambda: float = 0.9
    weight_decay: float = 1e-3
    """Of Adam. Without it the policy saturates, and never gets over crossed wires."""


_SETTINGS = {
    "grid": PpoSettings(),
    "soccer": PpoSettings(n_steps=4096, batch_size=1024, n_epochs=3, ent_coef=0.01, weight_decay=0),
}
"""For one replica. With weight decay, PPO did not learn the robot."""


class Ppo(Learner):
    def __init__(self, link: SessionLink, seed: int, settings: PpoSettings | None = None) -> None:
        super().__init__(link, seed)
        self.settings = settings or _SETTINGS[self.body.kind]
        self.levels = levels(self.body)
        self._shape = (self.replicas, len(self.body.actuator_names), len(self.levels))
        self.make_model(
            PPO, MultiDiscrete([self._shape[2]] * self._shape[1]), **vars(self.settings)
        )
        policy = self.model.policy
        policy.action_net.bias.data[:: len(self.levels)] = _SILENCE_LOGIT
        self._logits = Forward([*policy.mlp_extractor.policy_net, policy.action_net])
        self._steps: list[tuple[Array, ...]] = []

    def cool(self, share: float) -> None:
        """Sets the learning rate and the bonus for entropy to this share of their settings."""
        self.model.lr_schedule = lambda _: share * self.settings.learning_rate
        self.model.ent_coef = share * self.settings.ent_coef

    def choose(self, inputs: Array) -> tuple[Array, Array]:
        logits = self._logits(inputs).reshape(self._shape)
        actions = (logits + self.random.gumbel(size=self._shape)).argmax(axis=2)
        return actions, self.levels[actions]

    def learn(
        self, inputs: Array, actions: Array, rewards: Array, frame: Observation, following: Array
    ) -> None:
        self._steps.append((inputs, actions, rewards, frame.terminated, frame.truncated))
        if len(self._steps) == self.settings.n_steps:
            self._fill_buffer(following)
            self._steps.clear()
            self.model.train()

    def _fill_buffer(self, following: Array) -> None:
        inputs, actions, rewards, terminated, truncated = map(
            np.stack, zip(*self._steps, strict=True)
        )
        with torch.no_grad():
            values, log_probs, _ = self.model.policy.evaluate_actions(
                torch.from_numpy(inputs).flatten(0, 1), torch.from_numpy(actions).flatten(0, 1)
            )
            last_values = self.model.policy.predict_values(torch.from_numpy(following))
        ended = terminated | truncated
        buffer = self.model.rollout_buffer
        buffer.reset()
        buffer.observations, buffer.actions, buffer.full = inputs, actions, True
        buffer.values[:] = values.reshape(ended.shape).numpy()
        buffer.log_probs[:] = log_probs.reshape(ended.shape).numpy()
        # After a time limit the sensors show the next episode, so the last state's value stands in.
        buffer.rewards[:] = rewards + truncated * self.discount * buffer.values
        buffer.episode_starts[1:] = ended[:-1]
        buffer.compute_returns_and_advantage(last_values, ended[-1])
