"""The benchmark's runs, in a form that is small enough to publish.

A run of `repair` keeps its curve, so that it can be measured against a later best known score.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from bench.repair.ledger import Record
from spikeloop.study import Results
from spikeloop.study._analysis import measures
from spikeloop.study._analysis.tables import FinishedRun
from spikeloop.study._records.columns import LEARNING, Row
from spikeloop.study._records.job import PhaseCurve, Window

RECOVERED_AT = 0.9
Fault = tuple[str, str | None]
"""Its labels on the axes `fault` and `strength`."""


class RepairRun(NamedTuple):
    fault: str
    strength: str | None
    seed: int
    before: float
    after: float
    frozen: float | None
    frames_to_notice: float | None
    """This and `named` are None if the agent never reports anything, or if nothing broke."""
    named: bool | None
    early_false_alarms: int | None
    """In the healthy phase, which all runs with this seed share."""
    false_alarms: int | None
    percents: str
    """The score of each window."""

    def against(self, best: float, frames: int) -> Row:
        """The study's measures. A tick of the curve stands for a frame."""
        percents = self.percents.split()
        windows = (
            Window(frames * k // len(percents), None if text == "-" else int(text) / 100, 0, 0)
            for k, text in enumerate(percents, 1)
        )
        curve = PhaseCurve("fault", self.after, tuple(windows), frame_ticks=1)
        return measures.against_best(best, curve, RECOVERED_AT)


class RelapseRun(NamedTuple):
    """The last three fields are the frames to recover in the phases of those names."""

    kind: str
    seed: int
    healthy: float
    lasting: float
    fault: float
    mended: float
    again: float


def condensed(results: Results, study: str) -> list[Sequence[Any]]:
    runs = _repair_runs(results) if study == "repair" else _relapse_runs(results)
    return [list(run) for run in runs]


def repair_runs(entry: Record) -> list[RepairRun]:
    return list(map(RepairRun._make, entry["runs"]))


def relapse_runs(entry: Record) -> list[RelapseRun]:
    return list(map(RelapseRun._make, entry["runs"]))


def _learning(results: Results) -> list[FinishedRun]:
    return [played for played in results._analysis.played if played.run.control == LEARNING]


def _repair_runs(results: Results) -> Iterator[RepairRun]:
    events = {
        (row["condition"], row["seed"], row["phase"]): row
        for row in results.rows("events")
        if row["control"] == LEARNING
    }
    for played in _learning(results):
        healthy, fault = (
            events[played.run.condition, played.run.seed, p.name] for p in played.phases
        )
        scores = (window.score for window in played.phases[-1].windows)
        yield RepairRun(
            fault["fault"],
            fault.get("strength"),
            fault["seed"],
            round(fault["score_before"], 4),
            round(fault["score_after"], 4),
            None if fault["gain"] is None else round(fault["score_after"] - fault["gain"], 4),
            fault.get("frames_to_notice"),
            fault.get("named"),
            healthy.get("false_alarms"),
            fault.get("false_alarms"),
            " ".join("-" if score is None else f"{100 * score:.0f}" for score in scores),
        )


def _relapse_runs(results: Results) -> Iterator[RelapseRun]:
    """Stuck sensors may put the healthy score out of reach, so their return has its own target."""
    for played in _learning(results):
        healthy, fault, lasting, mended, again = played.phases
        kind = str(results._analysis.manifest.conditions[played.run.condition]["fault"])
        yield RelapseRun(
            kind,
            played.run.seed,
            round(healthy.score, 4),
            round(lasting.score, 4),
            _frames_to_regain(healthy, fault),
            _frames_to_regain(healthy, mended),
            _frames_to_regain(lasting if kind == "stuck" else healthy, again),
        )


def _frames_to_regain(earlier: PhaseCurve, phase: PhaseCurve) -> float:
    assert phase.frame_ticks is not None
    if earlier.score == 0:
        return math.inf
    return measures.ticks_to_recover(RECOVERED_AT * earlier.score, phase) / phase.frame_ticks
