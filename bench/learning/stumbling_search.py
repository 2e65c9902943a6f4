"""The search for the default of `stumbling`, which keeps a practised gait from collapsing.

Usage: python -m bench.learning.stumbling_search [CHANCE]...

It prints the hexapod's mean and lowest speed after its first 100,000 frames, for each chance and
seed. A collapse shows in the lowest speed, and the price of the stumbles in the mean.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from statistics import fmean

from bench.common import CORES, SEARCH_SEED
from bench.learning.gaits import ROBOTS, WINDOW

HEXAPOD = next(robot for robot in ROBOTS if robot.config == "hexapod")
SEEDS = range(SEARCH_SEED, SEARCH_SEED + 4)
FRAMES = 500_000
LEARNING_FRAMES = 100_000


def line_of(chance: float, seed: int) -> str:
    speeds = HEXAPOD.walk(FRAMES, seed, "--set", f"agent.rehearsal.stumbling={chance}")
    late = speeds[LEARNING_FRAMES // WINDOW :]
    return f"{chance:<8g}seed {seed}: mean {fmean(late):.2f} m/s, lowest {min(late):.2f} m/s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("chances", nargs="*", type=float, default=[0, 0.001, 0.002])
    jobs = product(parser.parse_args().chances, SEEDS)
    with ThreadPoolExecutor(len(CORES)) as pool:
        for line in pool.map(lambda job: line_of(*job), jobs):
            print(line, flush=True)


if __name__ == "__main__":
    main()
