"""Trains an agent at length on the damaged bodies, in search of their best known scores.

Each result is stored as it comes, and the same command goes on with the bodies that are left.
"""

import argparse
import functools
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict

from bench.common import PROGRAM, RESULTS
from bench.repair.damage import Case, Damage, read_cases
from bench.repair.ledger import Ledger, Record
from bench.repair.training import Training, train_rule
from spikeloop import Client, LocalServer

AGENTS = ("ppo", "rehearsal", "actor_critic")


def queue(
    cases: Sequence[Case], trainings: Sequence[Record], agent: str, length: float, below: float
) -> list[str]:
    """The damaged bodies that are left. Each fault has its first seed before any has two."""
    settled = {
        each["damage"]
        for each in trainings
        if each["score"] >= below or (each["agent"] == agent and each["length"] >= length)
    }
    ordered = sorted(cases, key=lambda case: case.seed or 0)
    return [name for name in dict.fromkeys(case.damage for case in ordered) if name not in settled]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("agent", choices=AGENTS)
    add("--length", type=float, default=1, help="multiplies the usual number of frames")
    add("--minutes", type=float, default=math.inf, help="start no training after this long")
    add("--below", type=float, default=0.995, help="leave out bodies that have this score already")
    add("--only", default="", metavar="TEXT", help="keep only bodies with this in their names")
    flags = parser.parse_args()
    ledger, end = Ledger(RESULTS / "repair"), time.monotonic() + 60 * flags.minutes
    with LocalServer(binary=PROGRAM, args=["--threads", "1"]) as server:
        client = Client(server.address)
        cases, damages = read_cases(client)
        train: Callable[[Damage, float], Training] = functools.partial(train_rule, flags.agent)
        if flags.agent == "ppo":
            from bench.repair.ppo_training import PpoTrainer

            train = PpoTrainer(client).train
        left = queue(cases, ledger.records("trainings"), flags.agent, flags.length, flags.below)
        for name in left:
            if flags.only in name and time.monotonic() < end:
                training = train(damages[name], flags.length)
                ledger.add("trainings", asdict(training))
                print(f"{training.score:.3f} after {training.frames:,} frames  {name}", flush=True)


if __name__ == "__main__":
    main()
