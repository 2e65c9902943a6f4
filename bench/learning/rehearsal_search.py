"""One round of the search for the defaults of `rehearsal`.

Usage: python -m bench.learning.rehearsal_search [--runs N] [--seed S] [--legs | --gaits]
           [SETTING[=LOW,HIGH]]...

Each run gives every setting its lower or its higher level, in a balanced design, and learns every
task on a seed of its own. A linear fit then estimates what raising each setting does to the loss.
Move a default towards its better level where that effect is clear and harms no task much, and run
another round. A round with all the settings takes about half an hour on two cores.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bench.common import CORES, SEARCH_SEED
from bench.learning.rehearsal_goals import Goal
from bench.peers import hidden_cartpole

Array = NDArray[np.float64]

LEVELS = {
    "threshold": (-0.25, 0.25),
    "gain": (8, 16),
    "trace_decay": (0.75, 0.9),
    "trace_weight": (0.03, 0.07),
    "maturity_rewards": (600, 3000),
    "run_frames": (5, 7),
    "candidates": (12, 32),
    "punishment_cost": (0.01, 0.03),
    "discount": (0.993, 0.996),
    "short_discount": (0.86, 0.92),
    "short_frames": (18000, 40000),
    "lambda": (0.56, 0.66),
    "doubt": (0.8, 1.4),
    "error_limit": (3, 5),
    "learning_rate": (0.0016, 0.0026),
    "input_rate": (1.4, 2.5),
    "value_rate": (0.6, 1.2),
    "advantage_rate": (0.2, 0.34),
    "value_share": (0.7, 1.3),
    "cooling_steps": (1500, 3500),
    "weight_decay": (0.045, 0.08),
    "settling": (0.02, 0.05),
    "exploration": (0.25, 0.5),
    "exploration_frames": (3000, 5000),
    "exploration_episodes": (80, 200),
    "least_exploration": (0.0015, 0.05),
    "trial_breadth": (0.45, 0.8),
    "hunger": (0.7, 1.2),
    "optimism": (4.5, 30),
    "novelty": (0.5, 1.1),
    "lure": (50, 200),
    "least_wavering": (0.05, 0.25),
    "graded_share": (2, 6),
}
"""The levels that each setting had in the last round that varied it."""


@dataclass(frozen=True)
class Trial:
    """A short run of one task, and the scale on which its results count."""

    goal: Goal
    worst: float
    best: float
    unit: float
    """A shortfall that matters."""

    def loss(self, seed: int, flags: list[str]) -> float:
        """The logarithm of the shortfall in each fifth of the run. Later fifths weigh more."""
        column = "score" if self.goal.built_in else "return"
        rows = self.goal.play(seed, *flags).curve
        results = np.array([float(row[column] or "nan") for row in rows])
        fifths = [part[~np.isnan(part)] for part in np.array_split(results, 5)]
        means = [part.mean() if part.size else self.worst for part in fifths]
        shortfalls = self.best - np.clip(means, self.worst, self.best)
        return float(np.average(np.log1p(shortfalls / self.unit), weights=range(5)))


TRIALS = (
    Trial(Goal("grid3", 15_000), 0, 1, 0.02),
    Trial(Goal("grid5", 25_000), 0, 1, 0.04),
    Trial(Goal("grid10", 110_000), 0, 1, 0.3),
    Trial(Goal("soccer", 16_000), 0, 1, 0.3),
    Trial(Goal("CartPole-v1", 50_000), 20, 500, 25),
    Trial(Goal(hidden_cartpole.ID, 70_000, module=hidden_cartpole.__name__), 20, 500, 80),
    Trial(Goal("Acrobot-v1", 40_000), -500, -75, 15),
    Trial(Goal("MountainCar-v0", 20_000), -200, -98, 15),
    Trial(Goal("MountainCarContinuous-v0", 10_000), 0, 95, 30),
    Trial(Goal("Pendulum-v1", 20_000), -1200, -145, 35),
    Trial(Goal("LunarLander-v3", 100_000), -200, 280, 80),
    Trial(Goal("FrozenLake-v1", 50_000), 0, 0.76, 0.12),
    Trial(Goal("CliffWalking-v1", 6_000), -200, -13, 15),
    Trial(Goal("Taxi-v4", 30_000), -200, 8, 3),
)
LEGGED_TRIALS = (
    Trial(Goal("walker", 50_000), 0, 0.9, 0.2),
    Trial(Goal("Hopper-v5", 100_000), 0, 3000, 1000),
    Trial(Goal("HalfCheetah-v5", 100_000), 0, 5000, 1500),
)
GAIT_TRIALS = (Trial(Goal("walker", 70_000), 0, 1, 0.5), Trial(Goal("hexapod", 30_000), 0, 1, 1))
"""The bodies for which the rule scales its settings."""


def design(runs: int, settings: int, seed: int) -> Array:
    """Returns −1 or 1 for each run and setting, with columns as independent as it can find."""
    chance = np.random.default_rng(seed)
    halves = np.tile(np.resize([-1.0, 1.0], runs)[:, None], settings)
    draws = (chance.permuted(halves, axis=0) for _ in range(3000))
    return max(draws, key=lambda signs: float(np.linalg.slogdet(signs.T @ signs)[1]))


def effects(signs: Array, losses: Array) -> tuple[Array, Array]:
    """Returns what raising each setting adds to each column of losses, and its standard error."""
    terms = np.column_stack([signs, np.ones(len(signs))])
    inverse = np.linalg.inv(terms.T @ terms)
    slopes = inverse @ terms.T @ losses
    variances = np.sum((losses - terms @ slopes) ** 2, axis=0) / (len(terms) - terms.shape[1])
    return 2 * slopes[:-1], 2 * np.sqrt(np.outer(np.diag(inverse), variances))[:-1]


def levels_of(word: str) -> tuple[str, tuple[float, ...]]:
    name, _, given = word.partition("=")
    levels = tuple(map(float, given.split(","))) if given else LEVELS.get(name, ())
    if len(levels) != 2:
        raise argparse.ArgumentTypeError(f"give {name} two levels, as in {name}=0.1,0.3")
    return name, levels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("settings", nargs="*", type=levels_of, metavar="SETTING[=LOW,HIGH]")
    parser.add_argument("--runs", type=int, default=80)
    parser.add_argument("--seed", type=int, default=SEARCH_SEED, help="that of the first run")
    tasks = parser.add_mutually_exclusive_group()
    tasks.add_argument("--legs", action="store_true", help="use the tasks with legged robots")
    tasks.add_argument("--gaits", action="store_true", help="use the walker and the hexapod")
    flags = parser.parse_args()
    trials = LEGGED_TRIALS if flags.legs else GAIT_TRIALS if flags.gaits else TRIALS
    settings = dict(flags.settings) or LEVELS
    if flags.runs < len(settings) + 3 or flags.seed < SEARCH_SEED:
        parser.error(f"give {len(settings) + 3} runs or more, and a seed of {SEARCH_SEED} or more")
    signs = design(flags.runs, len(settings), flags.seed)

    def losses_of(index: int) -> list[float]:
        words = []
        for (name, levels), sign in zip(settings.items(), signs[index], strict=True):
            words += ["--set", f"agent.rehearsal.{name}={levels[int(sign > 0)]}"]
        losses = [trial.loss(flags.seed + index, words) for trial in trials]
        return [float(np.mean(losses)), *losses]

    with ThreadPoolExecutor(len(CORES)) as pool:
        losses = np.array(list(pool.map(losses_of, range(flags.runs))))
    print(f"The mean loss is {losses[:, 0].mean():.3f}. The higher level of a setting adds:")
    for name, added, errors in zip(settings, *effects(signs, losses), strict=True):
        clear = [
            f"{trial.goal.body} {each:+.2f}"
            for trial, each, error in zip(trials, added[1:], errors[1:], strict=True)
            if abs(each) > 2 * error
        ]
        print(f"{name:<22} {added[0]:+.3f} ± {errors[0]:.3f}  {', '.join(clear)}")


if __name__ == "__main__":
    main()
