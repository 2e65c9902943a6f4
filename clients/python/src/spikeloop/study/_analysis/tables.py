"""Joins a study's stored jobs into runs, and those into the rows of its tables."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING

from spikeloop._base.checks import unknown_name
from spikeloop.errors import NotFoundError
from spikeloop.study._analysis import measures
from spikeloop.study._analysis.findings import Record
from spikeloop.study._records.columns import (
    ALL_MEASURES,
    BEST_COLUMNS,
    FINDING_COLUMNS,
    FROZEN,
    LEARNING,
    NO_LEARNING,
    RETURN_AFTER,
    RETURN_COLUMNS,
    TABLES,
    Label,
    Row,
    axes_of,
    label_text,
)
from spikeloop.study._records.job import PhaseCurve
from spikeloop.study._records.manifest import Run
from spikeloop.study._records.store import Store

if TYPE_CHECKING:
    import pyarrow


@dataclass(frozen=True)
class FinishedRun:
    """A finished run, with its pretraining and the rest joined."""

    run: Run
    phases: tuple[PhaseCurve, ...]
    pretrained_ticks: int
    record: Record

    def spans(self) -> Iterator[tuple[int, PhaseCurve]]:
        """Its own phases, each with the tick at which it starts.

        Up to its event a frozen control repeats the run that learns, so it owns only one phase.
        """
        start = 0
        for phase in self.phases:
            if self.run.frozen_at in (None, phase.name):
                yield start, phase
            start += phase.ticks


class Analysis:
    """The study in a directory, as far as it has got. It reads the runs, and not the CSV files."""

    def __init__(self, directory: Path) -> None:
        store = Store(directory)
        self.directory = directory
        self.manifest = store.read_manifest()
        self.axes = axes_of(self.manifest.conditions)
        self._outcomes = {job: store.read_outcome(job) for job in self.manifest.job_ids}

    def schema(self, table: str) -> "pyarrow.Schema":
        import pyarrow

        types = {"condition": "int64", **self.axis_types, **self._columns(table)}
        return pyarrow.schema((name, pyarrow.type_for_alias(kind)) for name, kind in types.items())

    def rows(self, table: str) -> Iterator[Row]:
        if table not in TABLES:
            raise NotFoundError(unknown_name("table", table, TABLES))
        makers: dict[str, Callable[[], Iterable[tuple[int, Row]]]] = {
            "runs": self._run_rows,
            "curves": self._curve_rows,
            "events": lambda: self._event_rows,
            "summary": lambda: self._summary_rows,
        }
        heads = [self._head(index) for index in range(len(self.manifest.conditions))]
        columns = self._columns(table)
        for condition, row in makers[table]():
            yield heads[condition] | {column: row.get(column) for column in columns}

    def _columns(self, table: str) -> dict[str, str]:
        has_returns = any(phase.returns for played in self.played for phase in played.phases)
        groups = (
            (RETURN_COLUMNS, has_returns),
            (BEST_COLUMNS, bool(self.manifest.best_known)),
            (FINDING_COLUMNS, self.has_findings),
        )
        further = (each for group, has in groups if has for each in group.get(table, {}).items())
        return TABLES[table] | {name: kind for name, kind in further if name not in self.axes}

    @cached_property
    def has_findings(self) -> bool:
        return any(played.record.findings for played in self.played)

    @cached_property
    def axis_types(self) -> dict[str, str]:
        def type_of(labels: list[Label]) -> str:
            if any(isinstance(label, str) or abs(label) > 2**53 for label in labels):
                return "string"
            return "int64" if all(isinstance(label, int) for label in labels) else "double"

        conditions = self.manifest.conditions
        return {a: type_of([each[a] for each in conditions if a in each]) for a in self.axes}

    def _head(self, condition: int) -> Row:
        head: Row = {"condition": condition, **dict.fromkeys(self.axes)}
        for axis, label in self.manifest.conditions[condition].items():
            head[axis] = label_text(label) if self.axis_types[axis] == "string" else label
        return head

    @cached_property
    def _runs(self) -> list[Run]:
        return sorted(self.manifest.runs, key=lambda run: run.condition)

    @cached_property
    def played(self) -> list[FinishedRun]:
        played = []
        for run in self._runs:
            outcomes = [self._outcomes[job] for job in run.jobs]
            parts = [each for each in outcomes if each is not None and each.error is None]
            if len(parts) == len(outcomes):
                phases = tuple(phase for part in parts for phase in part.phases)
                pretrained = sum(phase.ticks for part in parts[:-1] for phase in part.phases)
                played.append(FinishedRun(run, phases, pretrained, Record(parts)))
        return played

    def _run_rows(self) -> Iterator[tuple[int, Row]]:
        for run in self._runs:
            row = _run_columns(run) | {"id": run.jobs[-1], "status": "waiting"}
            first, own = self._outcomes[run.jobs[0]], self._outcomes[run.jobs[-1]]
            if len(run.jobs) > 1:
                row["pretrained_by"] = run.jobs[0]
            if len(run.jobs) > 1 and first is not None and first.error is not None:
                row |= {"status": "failed", "error": f"in its pretraining, {first.error}"}
            elif own is not None and own.error is not None:
                row |= {"status": "failed", "error": own.error, "seconds": round(own.seconds, 3)}
            elif own is not None and first is not None:
                row |= {"status": "done", "digest": own.digest, "program": own.program}
                row["seconds"] = round(own.seconds, 3)
            yield run.condition, row

    def _curve_rows(self) -> Iterator[tuple[int, Row]]:
        for played in self.played:
            for start, phase in played.spans():
                head = _run_columns(played.run) | {"phase": phase.name}
                for window, mean in zip_longest(phase.windows, phase.returns):
                    row = head | window._asdict() | {"tick": start + window.end, "return": mean}
                    yield played.run.condition, row

    @cached_property
    def _event_rows(self) -> list[tuple[int, Row]]:
        frozen_scores = {
            (played.run.condition, played.run.seed, phase.name): phase.score
            for played in self.played
            if played.run.control == FROZEN
            for _, phase in played.spans()
        }
        best_known = {each[:-1]: each.score for each in self.manifest.best_known}
        rows = []
        for played in self.played:
            run = played.run
            before = {
                phase.name: previous.score
                for previous, phase in zip(played.phases, played.phases[1:], strict=False)
            }
            for start, phase in played.spans():
                row = _run_columns(run) | {"phase": phase.name, "score_after": phase.score}
                if phase.final_return is not None:
                    row[RETURN_AFTER] = phase.final_return
                if phase.name in before and run.control != NO_LEARNING:  # It has nothing to lose.
                    row |= measures.of_event(before[phase.name], phase, self.manifest.recovered_at)
                frozen = frozen_scores.get((run.condition, run.seed, phase.name))
                if run.control == LEARNING and frozen is not None:
                    row["gain"] = phase.score - frozen
                for_any_seed = best_known.get((run.condition, phase.name, None))
                best = best_known.get((run.condition, phase.name, run.seed), for_any_seed)
                if best is not None:
                    row |= measures.against_best(best, phase, self.manifest.recovered_at)
                if self.has_findings and phase.frame_ticks is not None:
                    row |= played.record.judged(start, start + phase.ticks, phase.frame_ticks)
                rows.append((run.condition, row))
        return rows

    @cached_property
    def _summary_rows(self) -> list[tuple[int, Row]]:
        from spikeloop.study._analysis.statistics import summarize

        groups: dict[tuple[int, str, str], list[Row]] = defaultdict(list)
        for condition, row in self._event_rows:
            groups[condition, row["control"], row["phase"]].append(row)
        rows: list[tuple[int, Row]] = []
        for (condition, control, phase), events in groups.items():
            for measure in ALL_MEASURES:
                if not (values := [float(each[measure]) for each in events if measure in each]):
                    continue
                row = {"control": control, "phase": phase, "measure": measure, "seeds": len(values)}
                if measure in ("ticks_to_recover", "frames_to_recover"):
                    row["never_recovered"] = values.count(math.inf)
                row["mean"] = sum(values) / len(values)
                rows.append((condition, {**row, **summarize(values)}))
        return rows


def _run_columns(run: Run) -> Row:
    return {"control": run.control, "frozen_at": run.frozen_at, "seed": run.seed}
