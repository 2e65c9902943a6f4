"""A step of the walker beside one of EnvPool's BipedalWalker, on one core."""

import os
import statistics

import gymnasium

import spikeloop.gym  # noqa: F401
from bench.common import CORES, report
from bench.speed.comparison import Comparison, table_of, targets_of
from bench.speed.engine import Case, draws, episodes, in_turns, vector

WALKER = "spikeloop/Walker-v0"
BIPED = "BipedalWalker-v3"
COPIES = 16


def report_on(frames_per_second: dict[str, list[float]]) -> None:
    rate = {name: statistics.median(rounds) for name, rounds in frames_per_second.items()}
    baseline = f"EnvPool's `{BIPED}`"
    steps = [
        Comparison("One walker", rate["walker"], baseline, rate["biped"], least_speed=1),
        Comparison(f"{COPIES} walkers", rate["walkers"], f"{COPIES} of them", rate["bipeds"], 1),
    ]
    report("walker", frames_per_second, table_of("step", steps), targets=targets_of(steps))


def main() -> None:
    os.sched_setaffinity(0, CORES[:1])
    import envpool  # The tests of `report_on` run without it.

    def bipeds(count: int) -> Case:
        envs = envpool.make_gymnasium(BIPED, num_envs=count, num_threads=1)
        return vector(envs, (draws(3, count, 4) - 1).astype("float32"))

    walkers = gymnasium.make_vec(WALKER, COPIES, address="embedded")
    cases = {
        "walker": episodes(gymnasium.make(WALKER, address="embedded"), draws(4, 16)),
        "biped": bipeds(1),
        "walkers": vector(walkers, draws(4, COPIES, 16)),
        "bipeds": bipeds(COPIES),
    }
    report_on(in_turns(cases))


if __name__ == "__main__":
    main()
