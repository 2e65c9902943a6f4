"""Sums up an entry of the study `repair`, fault by fault."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, median

from bench.repair.best_known import BestKnown
from bench.repair.ledger import Record
from bench.repair.runs import RECOVERED_AT, Fault, RepairRun, repair_runs

HEALTHY: Fault = ("none", None)
NOTICE_FRAMES = {"grid": 200, "soccer": 1000}
NAMEABLE = ("dead", "stuck", "noise", "drop", "delay", "permute")
LEAST_COST = 0.1
LEAST_HARM = 0.05


def mean(values: Iterable[float | None]) -> float | None:
    """Of the values that there are."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


class Cell:
    """One agent under one fault, over the seeds. A figure that was not measured is None."""

    def __init__(
        self, runs: Sequence[RepairRun], best: Sequence[float | None], frames: int
    ) -> None:
        self.runs = runs
        self.score = fmean(run.after for run in runs)
        self.frozen = mean(run.frozen for run in runs)
        self.harmed = self.frozen is not None and self.frozen - self.score >= LEAST_HARM
        self.named = mean(run.named for run in runs)
        self.false_alarms = mean(run.false_alarms for run in runs)
        self.frames_to_notice = _median(run.frames_to_notice for run in runs)

        judged = [(run, each) for run, each in zip(runs, best, strict=True) if each is not None]
        rows = [run.against(each, frames) for run, each in judged]
        reached, possible = sum(run.after for run, _ in judged), sum(each for _, each in judged)
        self.share = reached / possible if possible else None
        self.near_best = bool(judged) and reached >= RECOVERED_AT * possible
        self.regret = mean(row["regret"] for row in rows)
        self.frames_to_recover = _median(row.get("frames_to_recover") for row in rows)


class Standing:
    """One agent on one body."""

    def __init__(self, entry: Record, best_known: BestKnown) -> None:
        self.agent, self.body, self.seeds = entry["agent"], entry["body"], entry["seeds"]
        self.frames = entry["frames"]
        by_fault: dict[Fault, list[RepairRun]] = defaultdict(list)
        for run in repair_runs(entry):
            by_fault[run.fault, run.strength].append(run)
        self.cells = {
            fault: Cell(
                runs,
                [best_known.score(self.body, fault, run.seed) for run in runs],
                self.frames["fault"],
            )
            for fault, runs in by_fault.items()
        }
        self.graded = [cell for (_, strength), cell in self.cells.items() if strength]
        """Of the faults that have a strength, which are the 27 of the study `recovery`."""
        self.reports = any(cell.false_alarms is not None for cell in self.cells.values())
        costly = [
            run
            for cell in self.graded
            for run in cell.runs
            if run.frozen is not None and run.before - run.frozen >= LEAST_COST
        ]
        noticed = [run for run in costly if self._is_soon(run.frames_to_notice)]
        self.noticed = len(noticed) / len(costly) if costly and self.reports else None
        """The share of the runs with a costly fault in which the agent noticed it in time."""
        self.named = mean(run.named for run in noticed if run.fault in NAMEABLE)

    def healthy_alarms(self) -> tuple[int, int]:
        """The false alarms on the healthy body, and the frames in which they were counted."""
        runs = self.cells[HEALTHY].runs
        alarms = sum((run.early_false_alarms or 0) + (run.false_alarms or 0) for run in runs)
        return alarms, len(runs) * sum(self.frames.values())

    def _is_soon(self, frames: float | None) -> bool:
        return (math.inf if frames is None else frames) <= NOTICE_FRAMES[self.body]


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None
