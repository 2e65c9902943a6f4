"""The settings with which Stable-Baselines3's learners are run on each task.

The values are those of RL Baselines3 Zoo 2.9.2 (the package `rl_zoo3`, MIT licence), from its files
`hyperparams/ppo.yml`, `dqn.yml` and `sac.yml`. Each peer's `origin` says whether the Zoo publishes
them for that very task. This module does not import PyTorch.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from bench.peers import hidden_cartpole, robots

PUBLISHED = "RL Baselines3 Zoo 2.9.2"
DEFAULTS = "Stable-Baselines3's defaults, because the Zoo has no settings for this task"
EARLIER_VERSION = "The Zoo's settings for version 4 of this task"
LIKE_ANT = "The Zoo's settings for Ant-v4, which are its defaults for MuJoCo's robots"
STACKED = "The Zoo's settings for CartPole-v1, with a stack of 4 frames that the Zoo does not use"


@dataclass(frozen=True)
class Linear:
    """A value that falls from `start` to 0 over `n_timesteps`. The Zoo writes it as lin_START."""

    start: float


@dataclass(frozen=True)
class Peer:
    """One learner's settings for one task, under the Zoo's names. The policy is `MlpPolicy`."""

    n_timesteps: int
    """The frames over which the schedules run, however long the training really lasts."""
    arguments: Mapping[str, Any] = field(default_factory=dict)
    """The keyword arguments of the learner's class."""
    n_envs: int = 1
    normalize: bool = False
    """Whether `VecNormalize` scales the observations and the rewards that the learner gets."""
    frame_stack: int = 1
    origin: str = PUBLISHED


_DEFAULT = Peer(1_000_000, origin=DEFAULTS)
"""The Zoo's entry `default`, which sets only the length."""

_PPO_CARTPOLE = Peer(
    100_000,
    dict(
        n_steps=32,
        batch_size=256,
        gae_lambda=0.8,
        gamma=0.98,
        n_epochs=20,
        ent_coef=0.0,
        learning_rate=Linear(0.001),
        clip_range=Linear(0.2),
    ),
    n_envs=8,
)
_PPO_ACROBOT = Peer(
    1_000_000,
    dict(n_steps=256, gae_lambda=0.94, gamma=0.99, n_epochs=4, ent_coef=0.0),
    n_envs=16,
    normalize=True,
)
_PPO_MOUNTAIN_CAR = Peer(
    1_000_000,
    dict(n_steps=16, gae_lambda=0.98, gamma=0.99, n_epochs=4, ent_coef=0.0),
    n_envs=16,
    normalize=True,
)
_PPO_PENDULUM = Peer(
    100_000,
    dict(
        n_steps=1024,
        gae_lambda=0.95,
        gamma=0.9,
        n_epochs=10,
        ent_coef=0.0,
        learning_rate=0.001,
        clip_range=0.2,
        use_sde=True,
        sde_sample_freq=4,
    ),
    n_envs=4,
)
_PPO_LUNAR_LANDER = Peer(
    1_000_000,
    dict(n_steps=1024, batch_size=64, gae_lambda=0.98, gamma=0.999, n_epochs=4, ent_coef=0.01),
    n_envs=16,
)

_DQN_CARTPOLE = Peer(
    50_000,
    dict(
        learning_rate=0.0023,
        batch_size=64,
        buffer_size=100_000,
        learning_starts=1000,
        gamma=0.99,
        target_update_interval=10,
        train_freq=256,
        gradient_steps=128,
        exploration_fraction=0.16,
        exploration_final_eps=0.04,
        policy_kwargs=dict(net_arch=[256, 256]),
    ),
)
_DQN_MOUNTAIN_CAR = Peer(
    120_000,
    dict(
        learning_rate=0.004,
        batch_size=128,
        buffer_size=10_000,
        learning_starts=1000,
        gamma=0.98,
        target_update_interval=600,
        train_freq=16,
        gradient_steps=8,
        exploration_fraction=0.2,
        exploration_final_eps=0.07,
        policy_kwargs=dict(net_arch=[256, 256]),
    ),
)
_DQN_ACROBOT_AND_LUNAR_LANDER = Peer(
    100_000,
    dict(
        learning_rate=0.00063,
        batch_size=128,
        buffer_size=50_000,
        learning_starts=0,
        gamma=0.99,
        target_update_interval=250,
        train_freq=4,
        gradient_steps=-1,
        exploration_fraction=0.12,
        exploration_final_eps=0.1,
        policy_kwargs=dict(net_arch=[256, 256]),
    ),
)

_WIDE_POLICY = dict(
    log_std_init=-2,
    ortho_init=False,
    activation_fn="ReLU",
    net_arch=dict(pi=[256, 256], vf=[256, 256]),
)
_PPO_HOPPER = Peer(
    1_000_000,
    dict(
        batch_size=32,
        n_steps=512,
        gamma=0.999,
        learning_rate=9.80828e-05,
        ent_coef=0.00229519,
        clip_range=0.2,
        n_epochs=5,
        gae_lambda=0.99,
        max_grad_norm=0.7,
        vf_coef=0.835671,
        policy_kwargs=_WIDE_POLICY,
    ),
    normalize=True,
    origin=EARLIER_VERSION,
)
_PPO_HALF_CHEETAH = Peer(
    1_000_000,
    dict(
        batch_size=64,
        n_steps=512,
        gamma=0.98,
        learning_rate=2.0633e-05,
        ent_coef=0.000401762,
        clip_range=0.1,
        n_epochs=20,
        gae_lambda=0.92,
        max_grad_norm=0.8,
        vf_coef=0.58096,
        policy_kwargs=_WIDE_POLICY,
    ),
    normalize=True,
    origin=EARLIER_VERSION,
)
_PPO_ANT = Peer(
    1_000_000,
    # These are the default settings of Adam, in PyTorch's faster form.
    dict(gamma=0.99, policy_kwargs=dict(optimizer_kwargs=dict(eps=1e-5, fused=True))),
    normalize=True,
    origin=LIKE_ANT,
)

PEERS: dict[str, dict[str, Peer]] = {
    "CartPole-v1": {"ppo": _PPO_CARTPOLE, "dqn": _DQN_CARTPOLE},
    # For its own CartPoleNoVel-v1, the Zoo publishes only recurrent PPO, which is not part of
    # Stable-Baselines3. A learner without a memory cannot see motion, so these get recent frames.
    hidden_cartpole.ID: {
        "ppo": replace(_PPO_CARTPOLE, frame_stack=4, origin=STACKED),
        "dqn": replace(_DQN_CARTPOLE, frame_stack=4, origin=STACKED),
    },
    "Acrobot-v1": {"ppo": _PPO_ACROBOT, "dqn": _DQN_ACROBOT_AND_LUNAR_LANDER},
    "MountainCar-v0": {"ppo": _PPO_MOUNTAIN_CAR, "dqn": _DQN_MOUNTAIN_CAR},
    "Pendulum-v1": {"ppo": _PPO_PENDULUM, "sac": Peer(20_000, dict(learning_rate=0.001))},
    "LunarLander-v3": {"ppo": _PPO_LUNAR_LANDER, "dqn": _DQN_ACROBOT_AND_LUNAR_LANDER},
    "FrozenLake-v1": {"ppo": _DEFAULT, "dqn": _DEFAULT},
    "Taxi-v4": {"ppo": _DEFAULT, "dqn": _DEFAULT},
    "Hopper-v5": {"ppo": _PPO_HOPPER},
    "HalfCheetah-v5": {"ppo": _PPO_HALF_CHEETAH},
    robots.WALKER: {"ppo": _PPO_ANT},
    robots.HEXAPOD: {"ppo": _PPO_ANT},
}
"""The peers by the task's id, and then by the learner's name."""
