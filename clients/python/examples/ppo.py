"""Stable-Baselines3's PPO learns the remote grid, and then meets crossed wires.

    pip install "clients/python[sb3]"
    python clients/python/examples/ppo.py

Each line is a round of training, with the score that PPO made while it explored.
"""

import argparse
import contextlib
import functools
import statistics
import time
from collections.abc import Sequence

import gymnasium
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv

import spikeloop
import spikeloop.gym

BODIES = 8
ROUND_FRAMES = 2048


def score_since(session: spikeloop.Session, tick: int) -> float:
    """Over several phases, since each reset in mid-episode opens one."""
    phases = [phase for phase in session.history().phases if phase.ticks[0] >= tick]
    needed = sum(phase.sums[-1, 0] - phase.sums[0, 0] for phase in phases)
    spent = sum(phase.counts[-1, 0] - phase.counts[0, 0] for phase in phases)
    return float(needed / spent)


def train(
    model: PPO, sessions: Sequence[spikeloop.Session], phase: str, goal: float, most: int
) -> None:
    """Until a round has the score `goal`, or for `most` frames."""
    start, score, frames = time.perf_counter(), 0.0, 0
    while score < goal and frames < most:
        starts = [session.begin_phase(phase).tick for session in sessions]
        model.learn(ROUND_FRAMES, reset_num_timesteps=False)
        frames += ROUND_FRAMES
        score = statistics.fmean(map(score_since, sessions, starts))
        seconds = time.perf_counter() - start
        print(f"{phase:8} {frames:7} frames {seconds:6.1f} s   score {score:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--connect", metavar="ADDR", help="by default it starts a server")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--goal", type=float, default=0.8, help="the score that ends a phase")
    parser.add_argument("--frames", type=int, default=50_000, help="the most before the fault")
    parser.add_argument("--frames-after", type=int, default=50_000, help="the most after it")
    parser.add_argument("--learning-rate", type=float, default=3e-3, help="0 is the control")
    flags = parser.parse_args()
    torch.set_num_threads(1)  # The network is far too small for more.

    with contextlib.ExitStack() as stack:
        address = flags.connect or stack.enter_context(spikeloop.LocalServer()).address
        make = functools.partial(gymnasium.make, "spikeloop/Grid-v0", address=address)
        envs = stack.enter_context(contextlib.closing(DummyVecEnv([make] * BODIES)))
        sessions = envs.get_attr("session")
        model = PPO(
            "MlpPolicy",
            envs,
            n_steps=64,
            batch_size=256,
            gamma=0.7,  # Food is never more than two moves away.
            learning_rate=flags.learning_rate,
            ent_coef=0.05,
            # Without it the policy saturates, and stays at a score of 0 once the wires are crossed.
            policy_kwargs={"optimizer_kwargs": {"weight_decay": 3e-3, "eps": 1e-5}},
            seed=flags.seed * BODIES,  # Body k gets this seed plus k.
            device="cpu",
        )
        train(model, sessions, "healthy", flags.goal, flags.frames)
        for session in sessions:
            session.add_fault("permute", "actuator/left,right")
        train(model, sessions, "crossed", flags.goal, flags.frames_after)


if __name__ == "__main__":
    main()
