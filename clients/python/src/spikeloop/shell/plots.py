"""The shell's figures."""

import os
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spikeloop._base import extras
from spikeloop._storage.files import regular_target, replacing
from spikeloop.errors import InvalidArgumentError
from spikeloop.events import BeginPhase
from spikeloop.probe import Probe
from spikeloop.status import History

with extras.needs("plot"):
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIZE = (8, 4)
_WINDOWS = 50


def finish(figure: Figure, path: str | os.PathLike[str] | None) -> Figure:
    """Saves the figure to `path`, or shows it in a window if there is no path.

    In Jupyter it only returns the figure, which the notebook then shows.
    """
    if path is None and figure.canvas.required_interactive_framework:
        pyplot.show(block=False)
        return figure
    pyplot.close(figure)
    if path is not None:
        _save(figure, Path(path))
    elif "ipykernel" not in sys.modules:
        raise InvalidArgumentError(
            "there is no window to plot in; give a file, as in plot('a.png')"
        )
    return figure


def _save(figure: Figure, path: Path) -> None:
    """A name without an extension gets that of Matplotlib's default format."""
    format = path.suffix[1:] or figure.canvas.get_default_filetype()
    if not path.suffix and regular_target(path) is not None:
        path = path.with_name(f"{path.name.rstrip('.')}.{format}")
    with replacing(path) as file:
        figure.savefig(file, format=format)


def curve(history: History) -> Figure:
    figure = pyplot.figure(figsize=_SIZE, layout="constrained")
    if any(phase.surprisal_frames.any() for phase in history.phases):
        axes, lowest = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        _surprisal(lowest, history)
    else:
        axes = lowest = figure.subplots()
    for phase in history.phases:
        ends, scores = phase.curve(phase.metrics[0], _WINDOWS)
        seen = ~np.isnan(scores)
        axes.plot(ends[seen], scores[seen], label=f" {phase.name}")
    for applied in history.events:
        if not isinstance(applied.event, BeginPhase):
            axes.axvline(applied.tick, color="0.6", linewidth=0.8, linestyle=":")
    if history.findings:
        ticks = [finding.tick for finding in history.findings]
        axes.plot(ticks, np.ones(len(ticks)), "kv", clip_on=False, label=" findings")
    axes.set(ylabel="score", ylim=(0, 1.02))
    lowest.set(xlabel="tick")
    axes.legend(frameon=False)
    return figure


def _surprisal(axes: Axes, history: History) -> None:
    ticks = np.concatenate([phase.ticks[1:] for phase in history.phases])
    peaks = np.concatenate([phase.surprisal_peak[1:] for phase in history.phases])
    means = np.concatenate([phase.surprisal_mean[1:] for phase in history.phases])
    axes.plot(ticks, peaks, color="0.7", linewidth=0.8, label="peak")
    axes.plot(ticks, means, color="0.2", linewidth=0.8, label="mean")
    axes.set(ylabel="surprisal, nats")
    axes.legend(frameon=False, ncols=2)


def raster(probe: Probe) -> Figure:
    lines = probe.raster
    rows = [("sensors", lines.sensors, lines.tick, 3.0)]
    if activity := probe.activity:
        rows += [(name, spikes, activity.tick, 2.0) for name, spikes in activity.spikes.items()]
    rows.append(("delivered", lines.delivered, lines.tick, 1))
    modulating = ("rewards", "punishments", "stimulation")
    rows += [(name, getattr(lines, name), lines.tick, 0.3) for name in modulating]
    heights = [row[3] for row in rows]
    figure = pyplot.figure(figsize=(_SIZE[0], 1.5 + 0.6 * sum(heights)), layout="constrained")
    bands = figure.subplots(len(rows), sharex=True, height_ratios=heights)
    for axes, (name, spikes, start, _) in zip(bands, rows, strict=True):
        axes.plot(spikes.ticks + (start - lines.tick), spikes.channels, "|", markersize=4)
        axes.set_ylabel(name, rotation=0, ha="right", va="center")
        axes.set_yticks([0, spikes.channels.max()] if spikes.channels.any() else [])
    bands[-1].set(xlabel=f"ticks after {lines.tick:,}", xlim=(0, max(lines.ticks, 1)))
    return figure


def heat_maps(weights: NDArray[np.float32], title: str) -> Figure:
    figure = pyplot.figure(figsize=_SIZE, layout="constrained")
    panels = figure.subplots(1, weights.shape[1], sharey=True, squeeze=False)[0]
    reach = float(np.abs(weights).max()) or 1
    for kernel, axes in enumerate(panels):
        image = axes.imshow(weights[:, kernel], "RdBu_r", vmin=-reach, vmax=reach, aspect="auto")
        axes.set(title=f"kernel {kernel}", xlabel="neuron")
        axes.locator_params(integer=True)
    panels[0].set_ylabel("channel")
    figure.colorbar(image, label="weight")
    figure.suptitle(title)
    return figure


def potential(values: NDArray[np.float32], title: str) -> Figure:
    figure, axes = pyplot.subplots(figsize=_SIZE, layout="constrained")
    axes.plot(values)
    axes.axhline(1, color="0.6", linestyle="--", label="threshold")
    axes.set(xlabel="tick", ylabel="potential", title=title)
    axes.legend(frameon=False)
    return figure
