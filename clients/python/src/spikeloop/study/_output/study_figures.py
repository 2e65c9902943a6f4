"""Draws a study: its curves, the measures of each event, and the score against each setting."""

import itertools
import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spikeloop.study._analysis.tables import Analysis, FinishedRun
from spikeloop.study._output import drawing
from spikeloop.study._output.drawing import COLORS, LINES, MARKERS, WIDTH, shortened
from spikeloop.study._records.columns import (
    LEARNING,
    TIMES,
    Label,
    Row,
    axes_of,
    describe,
    label_text,
)

PANELS_ON_A_PAGE = 12
ROWS_ON_A_PAGE = 28

Figures = Iterator[tuple[str, Figure]]
_Item = TypeVar("_Item")
_Rows = list[Row]
_GROUP_STYLES = list(
    zip(("#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"), "oDvP<X", strict=True)
)
_TITLES = {
    "score_after": "score after",
    "drop": "drop",
    "ticks_to_recover": "ticks to recover",
    "gain": "gain over frozen",
}
_FURTHER_TITLES = {
    "share_of_best": "share of best known",
    "regret": "regret",
    "frames_to_recover": "frames to recover",
    "frames_to_notice": "frames to notice",
}


def study_figures(study: Analysis) -> Figures:
    return itertools.chain(event_figures(study), setting_figures(study), curve_figures(study))


def curve_figures(study: Analysis) -> Figures:
    """A panel for each condition. It shows the return if every phase has one, or else the score."""
    returns = all(phase.returns for played in study.played for phase in played.phases)
    by_condition: dict[int, list[FinishedRun]] = defaultdict(list)
    for played in study.played:
        by_condition[played.run.condition].append(played)
    for name, page in _pages("curves", list(by_condition), PANELS_ON_A_PAGE):
        figure, panels = drawing.panels(len(page), 1 if len(page) < 3 else 3)
        for axes, condition in zip(panels, page, strict=True):
            _draw_curves(axes, by_condition[condition], returns)
            labels = shortened(describe(_short_labels(study, condition)), 120)
            axes.set_xlabel(textwrap.fill(labels, 36 if len(page) > 2 else 120), fontsize=7)
        controls = (played.run.control for each in page for played in by_condition[each])
        keys = _control_keys(controls, lines=True)
        _add_legend(figure, keys, "median and quartiles of the seeds, against ticks")
        figure.supylabel("return" if returns else "score", fontsize=8)
        yield name, figure


def _draw_curves(axes: Axes, runs: list[FinishedRun], returns: bool) -> None:
    curves = defaultdict(list)
    for played in runs:
        for start, phase in played.spans():
            ticks = [start + window.end for window in phase.windows]
            values = phase.returns if returns else [window.score for window in phase.windows]
            curves[played.run.control, start].append((ticks, values))
    for (control, _), each in reversed(curves.items()):
        drawing.draw_band(axes, each, control)
    longest = max(runs, key=lambda played: len(played.phases))
    rest = sum(phase.ticks for phase in longest.phases) - longest.pretrained_ticks
    left = max(longest.pretrained_ticks - rest / 3, 0)  # Of a pretraining, only the end matters.
    drawing.mark_phases(axes, longest.phases, left, named=True)
    if not returns:
        axes.set_ylim(-0.02, 1.02)


def event_figures(study: Analysis) -> Figures:
    """A row for each condition and event, and a panel for each measure."""
    yield from _measure_figures(study, "events", _TITLES)
    yield from _measure_figures(study, "repair", _FURTHER_TITLES)


def _measure_figures(study: Analysis, stem: str, titles: dict[str, str]) -> Figures:
    rows: dict[tuple[int, str], _Rows] = defaultdict(list)
    for row in study.rows("summary"):
        rows[row["condition"], row["phase"]].append(row)
    events = {key for key, each in rows.items() if any(r["measure"] == "drop" for r in each)}
    with_events = {condition for condition, _ in events}
    keys = [key for key in rows if key in events or key[0] not in with_events]
    keys = [key for key in keys if any(row["measure"] in titles for row in rows[key])]
    one_phase = len({phase for _, phase in keys}) == 1

    for name, page in _pages(stem, keys, ROWS_ON_A_PAGE):
        labels = [_short_labels(study, condition) for condition, _ in page]
        shared = {a: v for a, v in labels[0].items() if all(e.get(a) == v for e in labels)}
        axes_shown = [axis for axis in axes_of(labels) if axis not in shared]
        names = [
            [label_text(each[a]) for a in axes_shown if a in each] + ([] if one_phase else [phase])
            for each, (_, phase) in zip(labels, page, strict=True)
        ]
        figure = _event_page(
            [rows[key] for key in page],
            [shortened(", ".join(words) or page[0][1], 44) for words in names],
            ", ".join([*axes_shown, *([] if one_phase else ["phase"])]),
            titles,
        )
        if shared:
            figure.suptitle(shortened(describe(shared), 120), fontsize=8)
        yield name, figure


def _event_page(
    rows: list[_Rows], names: list[str], heading: str, titles: dict[str, str]
) -> Figure:
    present = {row["measure"] for each in rows for row in each}
    measures = [measure for measure in titles if measure in present]
    controls = list(dict.fromkeys(row["control"] for each in rows for row in each))
    figure = Figure(figsize=(WIDTH, 1.3 + 0.26 * len(rows)), layout="constrained")
    panels = figure.subplots(1, len(measures), sharey=True, squeeze=False)[0]
    for axes, measure in zip(panels, measures, strict=True):
        points = [
            (y + 0.25 * (controls.index(row["control"]) - (len(controls) - 1) / 2), row)
            for y, each in enumerate(rows)
            for row in each
            if row["measure"] == measure
        ]
        _draw_estimates(axes, points, measure)
        axes.set_title(titles[measure])
        axes.tick_params(axis="y", length=0)
        for y in range(0, len(rows), 2):
            axes.axhspan(y - 0.5, y + 0.5, color="#f2f2f2", linewidth=0, zorder=0)
    marks_before = "score_before" in present and "score_after" in titles
    for y, each in enumerate(rows if marks_before else ()):
        for row in each:
            if (row["measure"], row["control"]) == ("score_before", LEARNING):
                panels[0].plot([row["median"]] * 2, [y - 0.4, y + 0.4], color="k", linewidth=0.8)
    panels[0].set_yticks(range(len(rows)), names, fontsize=7)
    panels[0].set_ylim(len(rows) - 0.5, -0.5)
    panels[0].set_ylabel(shortened(heading, 18 + 4 * len(rows)), fontsize=7)
    note = "; the black line is the score before" if marks_before else ""
    _add_legend(figure, _control_keys(controls, lines=False), f"medians with 95% intervals{note}")
    return figure


def _draw_estimates(axes: Axes, points: list[tuple[float, Row]], measure: str) -> None:
    ends = ("median", "median_low", "median_high")
    values = [row[end] for _, row in points for end in ends if row[end] is not None]
    never = math.inf
    if measure in TIMES:
        longest = max(filter(math.isfinite, values), default=0) or 1
        never = 1.5 * longest
        axes.set_xlim(0, longest)
        drawing.tick_axis(axes, bins=2)
        marks = [tick for tick in axes.get_xticks() if 0 <= tick <= longest * 1.05]
        texts = axes.xaxis.get_major_formatter().format_ticks(marks)
        axes.set_xticks([*marks, never], [*texts, "never"])
        axes.set_xlim(-0.08 * longest, 1.65 * longest)
        axes.axvline(1.25 * longest, color="#999999", linewidth=0.5, linestyle=":")
    elif measure in ("gain", "regret"):
        axes.axvline(0, color="#999999", linewidth=0.5)
        axes.set_xlim(min(*values, 0) - 0.05, max(*values, 0.1) + 0.05)
    else:
        axes.set_xlim(-0.05, max(*values, 1) + 0.05)
    for y, row in points:
        middle, *interval = (min(row[end], never) for end in ends if row[end] is not None)
        color = COLORS[row["control"]]
        axes.plot(interval, [y] * len(interval), color=color, linewidth=0.9)
        axes.plot([middle], [y], MARKERS[row["control"]], color=color)


def setting_figures(study: Analysis) -> Figures:
    """A panel for each setting that takes three numbers or more: the score at the very end."""
    finals = {
        row["condition"]: row
        for row in study.rows("summary")
        if (row["control"], row["measure"]) == (LEARNING, "score_after")
    }.values()
    numeric = [
        axis
        for axis in study.axes
        if axis != "sample"
        and study.axis_types[axis] != "string"
        and len({row[axis] for row in finals} - {None}) > 2
    ]
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in finals:
        labels = study.manifest.conditions[row["condition"]]
        others = [label_text(labels[a]) for a in labels if a not in (*numeric, "sample")]
        groups[shortened(", ".join(others), 36)].append(row)
    if len(groups) > len(_GROUP_STYLES):
        groups = {"": list(finals)}

    for name, page in _pages("settings", numeric, PANELS_ON_A_PAGE):
        figure, panels = drawing.panels(len(page), 3)
        for axes, axis in zip(panels, page, strict=True):
            for (label, rows), style in zip(groups.items(), _GROUP_STYLES, strict=False):
                _draw_setting(axes, axis, [r for r in rows if r[axis] is not None], label, *style)
            values = [row[axis] for row in finals if row[axis] is not None]
            if 0 < 20 * min(values) <= max(values):
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
                axes.xaxis.set_minor_formatter("")
            axes.set(xlabel=shortened(axis, 40), ylim=(-0.02, 1.02))
        figure.supylabel("final score", fontsize=8)
        handles = [line for line in panels[0].lines if line.get_marker() != "None"]
        _add_legend(figure, handles, "medians with 95% intervals, one for each condition")
        yield name, figure


def _draw_setting(
    axes: Axes, axis: str, rows: list[Row], label: str, color: str, marker: str
) -> None:
    for row in rows:
        if row["median_low"] is not None:
            ends = [row["median_low"], row["median_high"]]
            axes.plot([row[axis]] * 2, ends, color=color, linewidth=0.9)
    points = [row[axis] for row in rows], [row["median"] for row in rows]
    axes.plot(*points, marker, color=color, label=label or LEARNING)


def _short_labels(study: Analysis, condition: int) -> dict[str, Label]:
    """An axis goes by the last word of its path, unless another ends the same."""
    last_words = {axis: axis.rpartition(".")[2] for axis in study.axes}
    counts = Counter(last_words.values())
    return {
        last_words[axis] if counts[last_words[axis]] == 1 else axis: label
        for axis, label in study.manifest.conditions[condition].items()
    }


def _control_keys(controls: Iterable[str], lines: bool) -> list[Line2D]:
    return [
        Line2D(
            [],
            [],
            color=COLORS[control],
            linestyle=LINES[control] if lines else "-",
            marker="" if lines else MARKERS[control],
            label=control.replace("_", " "),
        )
        for control in dict.fromkeys(controls)
    ]


def _add_legend(figure: Figure, keys: list[Line2D], title: str) -> None:
    figure.legend(handles=keys, loc="outside lower center", ncols=3, title=title, title_fontsize=7)


def _pages(name: str, items: Sequence[_Item], size: int) -> Iterator[tuple[str, Sequence[_Item]]]:
    for start in range(0, len(items), size):
        suffix = f"-{start // size + 1}" if len(items) > size else ""
        yield name + suffix, items[start : start + size]
