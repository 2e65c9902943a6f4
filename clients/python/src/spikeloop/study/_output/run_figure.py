"""Draws one `spikeloop run`."""

from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from spikeloop.study._output.drawing import WIDTH, draw_band, mark_phases
from spikeloop.study._records.columns import LEARNING
from spikeloop.study._records.job import PhaseCurve
from spikeloop.study._records.run_files import RunFiles

_RATES = {
    "rewards": "rewards\nper 1k ticks",
    "punishments": "punishments\nper 1k ticks",
}


def run_figures(run: RunFiles) -> Iterator[tuple[str, Figure]]:
    figure = Figure(figsize=(WIDTH, 4.2), layout="constrained")
    panels = figure.subplots(3, sharex=True, height_ratios=[2.2, 1, 1])
    top = "return" if all(phase.returns for phase in run.replicas[0]) else "score"
    for axes, (name, label) in zip(panels, {top: top, **_RATES}.items(), strict=True):
        start = 0
        for phases in zip(*run.replicas, strict=True):
            draw_band(axes, [_series(phase, start, name) for phase in phases], LEARNING)
            start += phases[0].ticks
        mark_phases(axes, run.replicas[0], 0, named=name == top)
        axes.set_ylabel(label)
        if name != "return":
            axes.set_ylim(0, 1.02 if name == "score" else None)
    count = len(run.replicas)
    seeds = f"seed {run.seed}" if count == 1 else f"median and quartiles of {count} replicas"
    panels[-1].set_xlabel(f"ticks ({seeds})")
    figure.align_ylabels()
    yield "run", figure


def _series(phase: PhaseCurve, start: int, name: str) -> tuple[list[int], list[float | None]]:
    ends = [window.end for window in phase.windows]
    values: list[Any] = (
        list(phase.returns)
        if name == "return"
        else [getattr(window, name) for window in phase.windows]
    )
    if name in _RATES:
        values = [1000 * n / (b - a) for n, a, b in zip(values, [0, *ends], ends, strict=False)]
    return [start + end for end in ends], values
