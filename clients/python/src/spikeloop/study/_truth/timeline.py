"""Follows a job's timeline, to find when each fault acted and which body was there."""

import bisect
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from spikeloop.bodies import BodyDescription
from spikeloop.study._records.job import Config, FaultSpan, Outcome
from spikeloop.study._truth import channels


def bodies_of(config: Config) -> list[dict[str, Any]]:
    """The settings of the first body, and of the one after each swap."""
    return [config["body"], *(event["swap"] for _, event in _events(config) if "swap" in event)]


def needs_descriptions(config: Config, outcome: Outcome) -> bool:
    """Only a server knows a body's ports, and the length of a frame if that is no setting."""
    return bool(outcome.findings) or any("frame_ticks" not in body for body in bodies_of(config))


def with_truth(
    outcome: Outcome, config: Config, bodies: Sequence[BodyDescription] | None
) -> Outcome:
    """`bodies` describes each of `bodies_of(config)`, if `needs_descriptions` says so."""
    swaps = tuple(tick for tick, event in _events(config) if "swap" in event)
    if bodies is None:
        frame_ticks = [int(body["frame_ticks"]) for body in bodies_of(config)]
    else:
        frame_ticks = [body.frame_ticks for body in bodies]
    starts = [0, *itertools.accumulate(phase.ticks for phase in outcome.phases)]
    phases = tuple(
        replace(phase, frame_ticks=frame_ticks[bisect.bisect(swaps, start + phase.ticks // 2)])
        for start, phase in zip(starts, outcome.phases, strict=False)
    )

    findings, faults = [], []
    for finding in outcome.findings:
        assert bodies is not None
        named = channels.named_by(finding.target, bodies[bisect.bisect(swaps, finding.tick)])
        findings.append(finding._replace(channels=tuple(named)))
    for fault, added, removed, epoch in _lives(config):
        span = _span_of(fault, added, removed)
        if bodies is not None and findings:
            struck = channels.struck_by(fault, bodies[epoch], int(config["seed"]), epoch)
            span = span._replace(channels=tuple(struck))
        if span.start < span.end:
            faults.append(span)
    return replace(
        outcome, phases=phases, findings=tuple(findings), faults=tuple(faults), swaps=swaps
    )


def _events(config: Config) -> Iterator[tuple[int, dict[str, Any]]]:
    tick = 0
    for phase in config["timeline"]:
        yield from ((tick, event) for event in phase["events"])
        tick += int(phase["ticks"])


def _lives(config: Config) -> Iterator[tuple[Mapping[str, str], int, int, int]]:
    """Each fault, the ticks at which it is added and removed, and the swaps before it."""
    present: dict[str, tuple[Mapping[str, str], int]] = {}
    last = sum(int(phase["ticks"]) for phase in config["timeline"])
    epoch = 0
    for tick, event in [*_events(config), (last, {"clear": "all"})]:
        if "swap" in event or event.get("clear") == "all":
            removed = list(present)
        else:  # A fault that has run its course leaves its id free for a new one.
            removed = [event["fault"]["id"] if "fault" in event else event.get("clear", "")]
        for name in removed:
            if name in present:
                yield *present.pop(name), tick, epoch
        if "fault" in event:
            present[event["fault"]["id"]] = event["fault"], tick
        epoch += "swap" in event


def _span_of(fault: Mapping[str, str], added: int, removed: int) -> FaultSpan:
    def ticks(name: str) -> int:
        return int(float(fault[name]))

    start = max(ticks("from"), added + ticks("after"))
    end = min(start + ticks("duration"), removed) if ticks("duration") else removed
    steady = end if ticks("period") or ticks("burst") else min(start + ticks("ramp"), end)
    return FaultSpan(start, steady, end, fault["kind"])
