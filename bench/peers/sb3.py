"""Trains one Stable-Baselines3 learner on one task and seed, on one thread, and prints JSON.

    python -m bench.peers.sb3 CartPole-v1 ppo --seed 101 --stop-at-target

bench/README.md describes the output.
"""

import argparse
import json
import math
import os
import time
from importlib.metadata import version

from bench.peers.gym_tasks import ALL_TASKS, reached
from bench.peers.zoo_settings import PEERS


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("task", choices=ALL_TASKS)
    add("learner", help="ppo, or else dqn for discrete actions and sac for continuous ones")
    add("--seed", type=int, default=1)
    add("--frames", type=int, help="the most frames (default: the task's or the Zoo's, if more)")
    add("--seconds", type=float, default=math.inf, help="the most seconds of training")
    add("--stop-at-target", action="store_true", help="stop soon after the target is reached")
    flags = parser.parse_args()
    peers = PEERS[flags.task]
    if flags.learner not in peers:
        parser.error(f"{flags.task} has no learner {flags.learner!r}; it has: {', '.join(peers)}")
    if flags.frames is None:
        flags.frames = max(ALL_TASKS[flags.task].frames, peers[flags.learner].n_timesteps)
    if not (flags.frames > 0 and flags.seconds > 0):
        parser.error("--frames and --seconds must be more than 0")
    if not 0 <= flags.seed < 2**31:
        parser.error(f"--seed must be from 0 to {2**31 - 1}")
    return flags


def main() -> None:
    flags = parse()
    task, peer = ALL_TASKS[flags.task], PEERS[flags.task][flags.learner]

    # PyTorch reads these when it is imported, and that import is timed by itself.
    os.environ.update(OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    start = time.perf_counter()
    from bench.peers.sb3_training import Training

    imported = time.perf_counter()
    training = Training(task, flags.learner, peer, flags.seed, flags.frames)
    built = time.perf_counter()
    outcome = training.run(flags.seconds, flags.stop_at_target)

    point = reached(task, outcome.episodes)
    result = {
        "task": task.id,
        "learner": flags.learner,
        "seed": flags.seed,
        "origin": peer.origin,
        "versions": {name: version(name) for name in ("stable-baselines3", "torch", "gymnasium")},
        "import_seconds": imported - start,
        "setup_seconds": built - imported,
        "reached": point._asdict() if point else None,
    }
    print(json.dumps(result | vars(outcome)))


if __name__ == "__main__":
    main()
