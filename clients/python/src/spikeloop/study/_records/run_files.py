"""Reads the directory that `spikeloop run` leaves."""

import csv
import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spikeloop.errors import FileFormatError
from spikeloop.study._records.job import Claim, PhaseCurve, Window

SUMMARY = "summary.json"
_VERSION = 1


@dataclass(frozen=True)
class RunFiles:
    seed: int
    digest: str
    replicas: list[tuple[PhaseCurve, ...]]
    findings: tuple[Claim, ...]
    dropped_findings: int


def read_run(directory: Path) -> RunFiles:
    path = directory / SUMMARY
    try:
        summary = json.loads(path.read_bytes())
        if summary["version"] > _VERSION:
            raise FileFormatError(
                f"{path} has version {summary['version']}, and this package reads up to "
                f"{_VERSION}; upgrade it"
            )
        seed, digest = int(summary["seed"]), str(summary["digest"])
        phases = [
            [
                (
                    str(each["name"]),
                    int(each["ticks"]),
                    float(each["score"]),
                    each.get("metrics", {}),
                )
                for each in k["phases"]
            ]
            for k in summary.get("replicas", [summary])
        ]
        findings = tuple(
            Claim(int(each["tick"]), int(each["noticed_tick"]), each["kind"], each["target"])
            for each in summary.get("findings", ())
        )
        dropped = int(summary.get("dropped_findings", 0))
        path = directory / "curve.csv"
        rows: dict[int, list[dict[str, str]]] = defaultdict(list)
        with path.open(newline="", encoding="utf-8-sig") as file:
            for row in csv.DictReader(file):
                rows[int(row["replica"])].append(row)
        curves = [_curves(each, rows[k]) for k, each in enumerate(phases)]
        return RunFiles(seed, digest, curves, findings, dropped)
    except FileFormatError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise FileFormatError(f"{path} is damaged ({cause}); repeat the run") from None


def _curves(
    phases: list[tuple[str, int, float, dict[str, Any]]], rows: list[dict[str, str]]
) -> tuple[PhaseCurve, ...]:
    """Goes by ticks, since a run that was steered by hand may use a phase's name twice."""
    curves = []
    start = 0
    for name, ticks, score, metrics in phases:
        own = [row for row in rows if start < int(row["tick"]) <= start + ticks]
        windows = tuple(
            Window(
                int(row["tick"]) - start,
                _number_in(row["score"]),
                int(row["rewards"]),
                int(row["punishments"]),
            )
            for row in own
        )
        returns = tuple(_number_in(row["return"]) for row in own if "return" in metrics)
        curves.append(PhaseCurve(name, score, windows, returns, metrics.get("return")))
        if curves[-1].ticks != ticks:
            raise ValueError(f"it does not reach the end of the phase {name!r}")
        start += ticks
    return tuple(curves)


def _number_in(cell: str) -> float | None:
    return float(cell) if cell else None
