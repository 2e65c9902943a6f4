"""How the walker gets over damage: runs the shipped study `injuries`, and makes its tables.

Usage: python -m bench.learning.injuries [--anew]
The best known scores carry over from the published results. Use --anew if the walker has changed.
The studies stay in out/bench/, so an interrupted benchmark goes on where it was.
"""

import argparse
import json
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean, median
from typing import Any, NamedTuple

from bench.common import PROGRAM, RESULTS, ROOT, report
from bench.publish import PUBLISHED, read
from bench.result import Row, Table, Target, figure
from spikeloop.study import Results, sweep
from spikeloop.study._analysis.measures import ticks_to_recover
from spikeloop.study._records.job import PhaseCurve, Window

AGENTS = {
    "rehearsal_self_model": "`rehearsal` with the self-model",
    "rehearsal": "`rehearsal` alone",
    "frozen": "Frozen",
}
OURS = "rehearsal_self_model"
TICK_SECONDS = 0.004
FRAME_SECONDS = 0.04
RECOVERED_AT = 0.9
FIRST_SECONDS, AGAIN_SECONDS = 600, 30
"""The targets for the time to recover."""
_HEADING = """\
# The best known scores of the study `injuries`. `bench/run.sh publish injuries` writes this file.
"""
Samples = dict[str, Any]


class Phase(NamedTuple):
    ticks: int
    score: float
    percents: str
    """The score of each window."""
    frames_to_notice: float | None

    def scores(self) -> list[float]:
        return [int(text) / 100 for text in self.percents.split()]

    def seconds_to(self, score: float) -> float:
        """Until the agent has recovered, given the score to regain."""
        scores = self.scores()
        ends = (self.ticks * k // len(scores) for k in range(1, len(scores) + 1))
        windows = tuple(Window(end, each, 0, 0) for end, each in zip(ends, scores, strict=True))
        curve = PhaseCurve("", self.score, windows)
        return ticks_to_recover(RECOVERED_AT * score, curve) * TICK_SECONDS

    def score_at(self, seconds: float) -> float:
        """Over the last fifth of that time."""
        end = round(seconds / TICK_SECONDS / self.ticks * len(self.scores()))
        return fmean(self.scores()[4 * end // 5 : end])


class Run(NamedTuple):
    agent: str
    damage: str
    seed: int
    before: float
    fault: Phase
    again: Phase


def condensed(results: Results) -> list[Run]:
    if results.failed:
        raise SystemExit(f"runs of the study failed: {results.failed}")
    events = {(row["condition"], row["seed"], row["phase"]): row for row in results.rows("events")}
    runs = []
    for played in results._analysis.played:
        phases = {}
        for each in played.phases:
            row = events[played.run.condition, played.run.seed, each.name]
            percents = " ".join(f"{100 * (window.score or 0):.0f}" for window in each.windows)
            phases[each.name] = Phase(
                each.ticks, round(each.score, 4), percents, row.get("frames_to_notice")
            )
        labels = row["agent"], row["damage"], row["seed"]
        runs.append(Run(*labels, phases["healthy"].score, phases["fault"], phases["again"]))
    return runs


def runs_in(samples: Samples) -> list[Run]:
    return [
        Run(agent, damage, seed, before, Phase(*fault), Phase(*again))
        for agent, damage, seed, before, fault, again in samples["runs"]
    ]


def best_known(samples: Samples) -> dict[str, tuple[float, str]]:
    """An agent of the benchmark raises a score with its mean over the seeds. No score falls."""
    runs, best = runs_in(samples), {}
    for damage, score in samples["at_length"].items():
        earlier, source = samples.get("earlier", {}).get(damage, (0, ""))
        candidates = [(earlier, source), (score, "rehearsal at length")]
        for agent in AGENTS:
            own = [run.fault.score for run in runs if (run.agent, run.damage) == (agent, damage)]
            candidates.append((round(fmean(own), 4), f"{agent} in the benchmark"))
        best[damage] = max(candidates)
    return best


def median_of(runs: Iterable[Run], measure: Callable[[Run], float | None]) -> float:
    return median(math.inf if each is None else each for each in map(measure, runs))


def overview(runs: list[Run], best: dict[str, float]) -> Table:
    table: list[Row] = [
        [
            "Agent",
            "Score before",
            "Share after 10 min",
            "Share after 50 min",
            "Recovered in 10 min",
            "Recovered in 50 min",
            "Second time: recovered in 30 s",
            "Second time: own level in 30 s",
        ]
    ]
    for agent, name in AGENTS.items():
        own = [run for run in runs if run.agent == agent]
        first = [run.fault.seconds_to(best[run.damage]) for run in own]
        counts = (
            sum(each <= FIRST_SECONDS for each in first),
            sum(map(math.isfinite, first)),
            sum(run.again.seconds_to(best[run.damage]) <= AGAIN_SECONDS for run in own),
            sum(run.again.seconds_to(run.fault.score) <= AGAIN_SECONDS for run in own),
        )
        scores = (
            median(run.before for run in own),
            median(run.fault.score_at(FIRST_SECONDS) / best[run.damage] for run in own),
            median(run.fault.score / best[run.damage] for run in own),
        )
        table.append(
            [
                name,
                *(figure("{:.2f}", score) for score in scores),
                *(figure("{} of {}", count, len(own)) for count in counts),
            ]
        )
    return table


def report_on(samples: Samples) -> None:
    runs, sources = runs_in(samples), best_known(samples)
    best = {damage: score for damage, (score, _) in sources.items()}
    details: list[Row] = [
        [
            "Damage",
            "Best known",
            "Frozen",
            "After 10 min",
            "After 50 min",
            "Seconds to notice",
            "Seconds to recover",
            "The second time",
        ]
    ]
    targets = []
    for damage, score in best.items():
        own, frozen = (
            [run for run in runs if (run.agent, run.damage) == (agent, damage)]
            for agent in (OURS, "frozen")
        )
        scores = (
            score,
            median(run.fault.score for run in frozen),
            median(run.fault.score_at(FIRST_SECONDS) for run in own),
            median(run.fault.score for run in own),
        )
        noticed = median_of(own, lambda run: run.fault.frames_to_notice) * FRAME_SECONDS
        first = median(run.fault.seconds_to(score) for run in own)
        again = median(run.again.seconds_to(score) for run in own)
        details.append(
            [
                f"`{damage}`",
                *(figure("{:.2f}", each) for each in scores),
                *(figure("{:,.0f}", each) for each in (noticed, first, again)),
            ]
        )
        targets += [
            Target(f"{damage}: 90% of the best known in 10 minutes", first <= FIRST_SECONDS),
            Target(f"{damage}: the same in 30 s, if met before", again <= AGAIN_SECONDS),
        ]
    report("injuries", samples, overview(runs, best), details, targets=targets)
    statements = (
        f"- {{where: {{damage: {damage}}}, phase: {phase}, score: {score}, "
        f"source: {json.dumps(source)}}}\n"
        for damage, (score, source) in sources.items()
        for phase in ("fault", "again")
    )
    (RESULTS / "injuries.yaml").write_text(_HEADING + "".join(statements))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--anew", action="store_true", help="drop the published best known scores")
    anew = parser.parse_args().anew
    runs = condensed(sweep("injuries", RESULTS / "injuries", binary=PROGRAM))
    study = Path(__file__).with_name("injuries_at_length.yaml")
    trained = condensed(sweep(study, RESULTS / study.stem, binary=PROGRAM))
    at_length = {run.damage: run.fault.score for run in trained}
    earlier = best_known(read(ROOT / PUBLISHED / "injuries.json").samples)
    report_on({"runs": runs, "at_length": at_length, "earlier": {} if anew else earlier})


if __name__ == "__main__":
    main()
