"""Judges an agent's findings by what really happened. docs/guide/studies.md has the definitions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from spikeloop.study._records.columns import Row
from spikeloop.study._records.job import Claim, FaultSpan, Outcome

MENDED, UNKNOWN = "mended", "unknown"


class Record:
    """The findings, faults and swaps of a run's jobs, with ticks from the start of the run."""

    def __init__(self, jobs: Sequence[Outcome]) -> None:
        self.findings: list[Claim] = []
        self._faults: list[FaultSpan] = []
        self._swaps: list[int] = []
        offset = 0
        for job in jobs:
            self.findings += (
                each._replace(tick=offset + each.tick, noticed_tick=offset + each.noticed_tick)
                for each in job.findings
            )
            self._faults += (
                FaultSpan(offset + start, offset + steady, offset + end, kind, channels)
                for start, steady, end, kind, channels in job.faults
            )
            self._swaps += (offset + tick for tick in job.swaps)
            offset += sum(phase.ticks for phase in job.phases)

    def judged(self, start: int, end: int, frame_ticks: int) -> Row:
        """The measures of the phase between these ticks."""
        row: Row = {"false_alarms": sum(start <= tick < end for tick in self._false_alarms)}
        change = min((tick for tick in self._changes if start <= tick < end), default=None)
        if change is None:
            return row
        findings = [each for each in self.findings if change <= each.noticed_tick < end]
        delays = ((each.noticed_tick - change) // frame_ticks for each in findings)
        row["frames_to_notice"] = float(min(delays, default=math.inf))
        present = [each for each in self._faults if each.start < end and each.end > start]
        if new := [each for each in present if each.start >= start]:
            row["named"] = _are_named(new, present, findings)
        elif not any(start <= tick < end for tick in self._swaps):
            kinds = {each.kind for each in findings}
            row["named"] = MENDED in kinds and len(_wrong_kinds(kinds, present)) <= 1
        return row

    @cached_property
    def _changes(self) -> Counter[int]:
        """How many things change at each tick."""
        edges = (tick for fault in self._faults for tick in (fault.start, fault.end))
        return Counter([*edges, *self._swaps])

    @cached_property
    def _false_alarms(self) -> list[int]:
        """The latest changes excuse one alarm each, and an unsteady fault excuses all."""
        false = []
        answered: Counter[int] = Counter()
        previous = -1
        for alarm in sorted({each.noticed_tick for each in self.findings}):
            latest = max((tick for tick in self._changes if tick <= alarm), default=-1)
            answered[latest] += 1
            unsteady = any(
                fault.start <= alarm and max(previous, fault.start) < fault.steady
                for fault in self._faults
            )
            if answered[latest] > self._changes[latest] and not unsteady:
                false.append(alarm)
            previous = alarm
        return false


def _are_named(new: list[FaultSpan], present: list[FaultSpan], findings: list[Claim]) -> bool:
    struck, damaged, claimed = _by_kind(new), _by_kind(present), _by_kind(findings)
    return len(_wrong_kinds(set(claimed), present)) <= len(struck) and all(
        _most_of(struck[kind], claimed[kind]) and _most_of(claimed[kind], damaged[kind])
        for kind in struck
    )


def _by_kind(items: Iterable[FaultSpan | Claim]) -> dict[str, set[str]]:
    channels: dict[str, set[str]] = defaultdict(set)
    for item in items:
        channels[item.kind].update(item.channels)
    return channels


def _most_of(these: set[str], are_among: set[str]) -> bool:
    return 2 * len(these & are_among) > len(these)


def _wrong_kinds(kinds: set[str], present: list[FaultSpan]) -> set[str]:
    return kinds - {MENDED, UNKNOWN, *(fault.kind for fault in present)}
