"""Registers CartPole-v1 with both velocities hidden, a task that needs a memory.

The observation is the cart's position and the pole's angle. Their bounds, the rewards, the time
limit and the reward threshold are those of CartPole-v1. This module needs only Gymnasium, so that
`--import` can load it from any folder.
"""

from typing import Any

import gymnasium
from gymnasium.envs.classic_control import CartPoleEnv
from gymnasium.spaces import Box
from gymnasium.wrappers import TransformObservation

ID = "CartPoleHiddenVelocities-v1"

_SHOWN = [0, 2]
_ORIGINAL = gymnasium.spec("CartPole-v1")


def make(**arguments: Any) -> gymnasium.Env[Any, Any]:
    env = CartPoleEnv(**arguments)
    whole = env.observation_space
    assert isinstance(whole, Box)
    shown = Box(whole.low[_SHOWN], whole.high[_SHOWN])
    return TransformObservation(env, lambda observation: observation[_SHOWN], shown)


gymnasium.register(
    ID,
    f"{__name__}:make",
    max_episode_steps=_ORIGINAL.max_episode_steps,
    reward_threshold=_ORIGINAL.reward_threshold,
)
