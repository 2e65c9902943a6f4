"""Chooses each damaged body's best known score, and writes the list of them for the study."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from bench.repair.damage import Case
from bench.repair.ledger import Record
from bench.repair.runs import Fault, repair_runs

_NOTHING = 0.01
"""A lower score comes from the lucky start of a body that then gets nowhere, and counts as 0."""
_HEADING = """\
# The best known scores of the study `repair`. bench/results/repair.json says how each was obtained.
# `bench/run.sh publish repair` writes this file.
"""


class Best(NamedTuple):
    score: float
    source: str


class BestKnown:
    """A damaged body has a best known score only once some agent has been trained on it at length.

    An entrant raises that score with its mean over all the seeds that have this very damage.
    """

    def __init__(self, samples: Record) -> None:
        self.cases: dict[tuple[str, Fault], dict[int | None, str]] = defaultdict(dict)
        """For each body and fault, the damage by seed. None stands for every seed."""
        for case in (Case(**each) for each in samples["cases"]):
            self.cases[case.body, (case.fault, case.strength)][case.seed] = case.damage
        self.trained: dict[str, dict[str, float]] = defaultdict(dict)
        """For each damage, the highest score of each agent that was trained at length."""
        found = defaultdict(list)
        for each in samples["trainings"]:
            damage, agent, score = each["damage"], each["agent"], each["score"]
            self.trained[damage][agent] = max(score, self.trained[damage].get(agent, 0))
            found[damage].append(Best(score, f"{agent} at length"))
        for damage, best in self._of_entrants(samples["entries"]):
            if damage in found:
                found[damage].append(best)
        self._best = {damage: max(candidates) for damage, candidates in found.items()}

    def by_seed(self, body: str, fault: Fault) -> dict[int | None, Best]:
        known = {s: self._best[d] for s, d in self.cases[body, fault].items() if d in self._best}
        return {
            seed: Best(round(score, 3) if score >= _NOTHING else 0, source)
            for seed, (score, source) in known.items()
        }

    def score(self, body: str, fault: Fault, seed: int | None = None) -> float | None:
        """For a seed that the benchmark does not use, it is the mean over those that it does."""
        known = self.by_seed(body, fault)
        if seed is not None and seed in self.cases[body, fault]:
            return known[seed].score if seed in known else None
        return round(fmean(best.score for best in known.values()), 3) if known else None

    def as_yaml(self) -> str:
        return _HEADING + "".join(f"- {{{statement}}}\n" for statement in self._statements())

    def _statements(self) -> Iterator[str]:
        for body, fault in self.cases:
            labels = zip(("body", "fault", "strength"), (body, *fault), strict=True)
            where = ", ".join(f"{axis}: {label}" for axis, label in labels if label)
            known = self.by_seed(body, fault)
            if known and None not in known:
                known = {None: Best(self.score(body, fault) or 0, "mean of the seeds"), **known}
            for seed, (score, source) in known.items():
                rest = f"score: {score}, source: {json.dumps(source)}"
                yield f"where: {{{where}}}, {'' if seed is None else f'seed: {seed}, '}{rest}"
                if fault == ("none", None):
                    yield f"where: {{body: {body}}}, phase: healthy, {rest}"

    def _of_entrants(self, entries: Sequence[Record]) -> Iterator[tuple[str, Best]]:
        for entry in (each for each in entries if each["study"] == "repair"):
            scores = defaultdict(list)
            for run in repair_runs(entry):
                damages = self.cases[entry["body"], (run.fault, run.strength)]
                damage = damages.get(run.seed, damages.get(None))
                if damage and not run.fault.startswith("slow_"):  # It may not be at full strength.
                    scores[damage].append(run.after)
            for damage, own in scores.items():
                yield damage, Best(fmean(own), f"{entry['agent']} in the benchmark")
