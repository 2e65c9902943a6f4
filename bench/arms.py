"""Tunes the arms of the thesis's comparisons. Each arm tries the same candidates on the same seeds.

It prints the best candidate of each arm, which is what configs/thesis holds.
Usage: python -m bench.arms [EXPERIMENT]...
"""

import json
import math
import random
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from bench.common import PROGRAM, ROOT, output_of, report

Measures = dict[str, list[float]]
Candidate = dict[str, float]

KAPPA = "kappa"
STIMULATION = "stimulation_weight"
TRACE = "policy_gradient.trace_ticks"
RATE = "policy_gradient.learning_rate"
PUNISHMENT = "policy_gradient.punishment_ratio"


def final_score(measures: Measures, arm: str) -> float:
    return mean(measures[f"{arm}_score"])


def score_and_pace(measures: Measures, arm: str) -> float:
    """A million ticks to a score of 0.6 cost as much as 0.1 of the final score."""
    return final_score(measures, arm) - 0.1 * mean(measures[f"{arm}_time"])


def reinforcement(measures: Measures, arm: str) -> float:
    return mean(measures[f"{arm}_reinforcement"])


@dataclass
class Search:
    arms: list[str]
    merit: Callable[[Measures, str], float]
    candidates: int
    seeds: int
    ranges: dict[str, tuple[float, float]]


SEARCHES = {
    "grid_neurons": Search(
        ["four", "eight"],
        score_and_pace,
        candidates=30,
        seeds=4,
        ranges={KAPPA: (0.12, 0.28), RATE: (0.004, 0.03), PUNISHMENT: (0.05, 0.6)},
    ),
    "sparse_sensors": Search(
        ["flat", "recurrent"],
        final_score,
        candidates=16,
        seeds=2,
        ranges={
            KAPPA: (0.16, 0.28),
            STIMULATION: (0.01, 0.06),
            RATE: (0.08, 0.6),
            PUNISHMENT: (0.01, 0.1),
        },
    ),
    "stochasticity": Search(
        ["low", "high"],
        final_score,
        candidates=10,
        seeds=2,
        ranges={TRACE: (40, 120), RATE: (0.002, 0.03), PUNISHMENT: (0.02, 0.5)},
    ),
    "soccer_layers": Search(
        ["one_layer", "two_layers", "three_layers"],
        reinforcement,
        candidates=10,
        seeds=1,
        ranges={KAPPA: (0.18, 0.35), RATE: (0.002, 0.03), PUNISHMENT: (0.05, 0.4)},
    ),
}


def draw(search: Search) -> list[Candidate]:
    """Each setting is uniform in its logarithm, and has two digits."""
    source = random.Random(1)
    return [
        {
            key: float(f"{math.exp(source.uniform(math.log(low), math.log(high))):.2g}")
            for key, (low, high) in search.ranges.items()
        }
        for _ in range(search.candidates)
    ]


def measure(name: str, search: Search, candidate: Candidate) -> Measures:
    changes = [f"seeds={search.seeds}"] + [
        f"arms.{arm}.agent.{key}={value:g}"
        for arm in search.arms
        for key, value in candidate.items()
    ]
    config = ROOT / "configs" / "thesis" / f"{name}.yaml"
    flags = [word for change in changes for word in ("--set", change)]
    with tempfile.TemporaryDirectory() as out:
        output_of([PROGRAM, "reproduce", config, "--seed", "1", "--out", out, *flags])
        measures: Measures = json.loads(Path(out, "reproduction.json").read_text())[0]["by_seed"]
    return measures


def main() -> None:
    table = [["Experiment", "Arm", "Merit", "Best candidate"]]
    figures = {}
    for name in sys.argv[1:] or SEARCHES:
        search = SEARCHES[name]
        figures[name] = tried = [(each, measure(name, search, each)) for each in draw(search)]
        for arm in search.arms:
            merits = [search.merit(measures, arm) for _, measures in tried]
            best = tried[merits.index(max(merits))][0]
            settings = ", ".join(f"{key} {value:g}" for key, value in best.items())
            table.append([f"`{name}`", f"`{arm}`", f"{max(merits):.4g}", settings])
    report("arms", figures, table)


if __name__ == "__main__":
    main()
