"""PPO or DQN as the `command` of a study.

Usage: python -m bench.peers.online.study_agent ppo|dqn ADDRESS SESSION SEED WEIGHTS
"""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path

import torch

from bench.peers.online.dqn import Dqn
from bench.peers.online.learner import Learner
from bench.peers.online.ppo import Ppo
from spikeloop import Client, NotFoundError, SessionLink

LEARNERS: dict[str, Callable[[SessionLink, int], Learner]] = {"ppo": Ppo, "dqn": Dqn}


def main(name: str, address: str, session: str, seed: str, weights: str) -> None:
    learner = LEARNERS[name](Client(address).session(session).attach(), int(seed))
    if Path(weights).exists():  # This program wrote it, at the end of the pretraining.
        learner.load(torch.load(weights, weights_only=False))
    with contextlib.suppress(NotFoundError):  # The study closes the session when the timeline ends.
        while True:
            learner.step()
    torch.save(learner.state(), weights)


if __name__ == "__main__":
    main(*sys.argv[1:])
