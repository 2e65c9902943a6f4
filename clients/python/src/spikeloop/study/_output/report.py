"""Writes a study's report: one HTML file that needs no other, and runs no script."""

import base64
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

from spikeloop._storage.files import write_file
from spikeloop.study._analysis.statistics import RESAMPLES
from spikeloop.study._analysis.tables import Analysis
from spikeloop.study._output import study_figures
from spikeloop.study._output.drawing import render, styled
from spikeloop.study._records.columns import (
    ALL_MEASURES,
    AVERAGED,
    TIMES,
    count_text,
    describe,
    label_text,
)
from spikeloop.study._records.store import REPORT

MAX_PAGES = 10
MAX_ROWS = 2000

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ddd }
img { display: block; width: 100%; max-width: 56rem; margin: 1rem 0 }
.scroll { overflow: auto; max-height: 80vh }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; text-align: left; vertical-align: top }
th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #999 }
tbody tr:nth-child(odd) { background: #f5f5f5 }
small { color: #595959; white-space: nowrap }
summary { cursor: pointer; font-weight: 600; margin: .8rem 0 }
dt { font-weight: 600 }
pre { background: #f5f5f5; padding: 1rem; overflow: auto; font-size: 13px }
.failed { color: #b00020 }
</style>
"""
_BEST_TERMS = """\
<dt>Best known, share of best<dd>The score that the study states for this phase, and the score after
divided by it.
<dt>Regret<dd>The best known score, less the mean score over the whole phase.
<dt>Frames to recover<dd>As ticks to recover, but in frames, and to {} of the best known score.
"""
_FINDING_TERMS = """\
<dt>Frames to notice<dd>From the first change of the body in the phase to the agent's next alarm.
<dt>Named<dd>The share of the seeds in which the agent's findings gave the kind of each new fault,
and most of its channels.
<dt>False alarms<dd>The mean number of alarms that had no change of the body behind them.
"""


def write_report(study: Analysis) -> None:
    with styled():
        page = "\n".join(_page(study)) + "\n"
    write_file(study.directory / REPORT, page.encode())


def _page(study: Analysis) -> Iterator[str]:
    manifest = study.manifest
    runs = list(study.rows("runs"))
    counts = Counter(row["status"] for row in runs)
    yield f"{_HEAD}<title>{escape(manifest.title)}</title>\n<h1>{escape(manifest.title)}</h1>"
    yield (
        f"<p>Conditions: {len(manifest.conditions)}. Seeds: {len({r['seed'] for r in runs})}. "
        f"Runs finished: {counts['done']} of {len(runs)}.</p>"
    )
    if counts["failed"]:
        yield f'<h2 class="failed">Failed runs: {counts["failed"]}</h2>'
        yield "<p>They are in none of the figures below. Another sweep tries them again.</p>"
        yield from _table(
            ["condition", "control", "seed", "job", "error"],
            [
                [escape(describe(manifest.conditions[row["condition"]]))]
                + [escape(str(row[key])) for key in ("control", "seed", "id", "error")]
                for row in runs
                if row["status"] == "failed"
            ],
        )
    if counts["done"]:
        yield "<h2>Measures</h2>"
        yield from _figures(study_figures.event_figures(study), "The table below, as a chart")
        yield from _figures(study_figures.setting_figures(study), "Final score by setting")
        yield "<details open><summary>Medians</summary>"
        yield from _summary(study, "median")
        yield "</details><details><summary>Interquartile means</summary>"
        yield from _summary(study, "iqm")
        yield "</details><h2>Curves</h2>"
        yield from _figures(study_figures.curve_figures(study), "Learning curves")
    yield _method(study)
    for name, text in manifest.sources.items():
        yield f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>"
    yield "</html>"


def _figures(figures: study_figures.Figures, description: str) -> Iterator[str]:
    for _, figure in itertools.islice(figures, MAX_PAGES):
        data = base64.b64encode(render(figure, "svg")).decode()
        yield f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'
    if next(figures, None):
        yield "<p>There are more; <code>python -m spikeloop plot</code> draws them all.</p>"


def _summary(study: Analysis, statistic: str) -> Iterator[str]:
    groups: dict[tuple[int, str, str], dict[str, Any]] = defaultdict(dict)
    for row in study.rows("summary"):
        groups[row["condition"], row["phase"], row["control"]][row["measure"]] = row
    measures = [name for name in ALL_MEASURES if any(name in group for group in groups.values())]
    averaged = () if "mean" in study.axes else AVERAGED
    shown = {name: "mean" if name in averaged else statistic for name in measures}
    has_events = "ticks_to_recover" in measures
    lines = []
    for group in groups.values():
        head = group["score_after"]
        labels = ("" if head[axis] is None else label_text(head[axis]) for axis in study.axes)
        cells = [escape(text) for text in (*labels, head["phase"], head["control"])]
        cells.append(str(head["seeds"]))
        cells += [_estimate(group[name], shown[name]) if name in group else "" for name in measures]
        if has_events:
            cells.append(str(group.get("ticks_to_recover", {}).get("never_recovered", "")))
        lines.append(cells)
    names = [*measures, *["never_recovered"] * has_events]
    header = [*study.axes, "phase", "control", "seeds", *(n.replace("_", " ") for n in names)]
    return _table(header, lines)


def _estimate(row: dict[str, Any], statistic: str) -> str:
    def text(value: float) -> str:
        if row["measure"] not in TIMES:
            return f"{round(value, 3) + 0:.3f}"
        return "never" if math.isinf(value) else count_text(value)

    low, high = row.get(f"{statistic}_low"), row.get(f"{statistic}_high")
    interval = (
        "" if low is None or high is None else f"<br><small>{text(low)} to {text(high)}</small>"
    )
    return text(row[statistic]) + interval


def _table(header: Iterable[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The rows' cells are HTML already."""
    yield '<div class="scroll" tabindex="0"><table><thead><tr>'
    yield "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    yield "</tr></thead><tbody>"
    for cells in rows[:MAX_ROWS]:
        yield "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
    yield "</tbody></table></div>"
    if len(rows) > MAX_ROWS:
        yield f"<p>These are the first {MAX_ROWS} of {len(rows)} rows; the CSV files have all.</p>"


def _method(study: Analysis) -> str:
    percent = f"{100 * study.manifest.recovered_at:g}%"
    further = _BEST_TERMS.format(percent) if study.manifest.best_known else ""
    further += _FINDING_TERMS if study.has_findings else ""
    return f"""<h2>Method</h2>
<p>An event is the start of any phase but the first. A phase's curve has up to 50 windows.</p>
<dl>
<dt>Score before, score after<dd>Over the last fifth of the previous phase, and of this one.
<dt>Return after<dd>A Gymnasium task's mean return over the last fifth of the phase.
<dt>Drop<dd>The score before, less that of the lowest window. Noise alone gives a small one.
<dt>Ticks to recover<dd>From the event to the earliest point from which the score's running mean
never falls below the target: {percent} of the score before. A run whose score after
is below the target never recovered, and counts as slower than all others.
<dt>Gain<dd>The score after, less that of the same seed with learning stopped at the event.
{further}\
<dt>Intervals<dd>95%, by the percentile bootstrap over seeds, with {RESAMPLES:,} resamples. With
few seeds they are too narrow.
</dl>"""
