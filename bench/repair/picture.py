"""The benchmark's picture: each agent's score under each fault, against the best known score."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bench.repair.best_known import BestKnown
from bench.repair.entrants import BODIES, ENTRANTS, PLAIN, SELF_MODEL
from bench.repair.runs import Fault
from bench.repair.standings import Standing
from bench.repair.tables import faults_of, name_of
from spikeloop.study._output.drawing import WIDTH, render, styled

_TITLES = {"grid": "The grid", "soccer": "The robot"}
_FROZEN: dict[str, Any] = {"marker": "|", "color": "#d55e00", "markersize": 7}
_STYLES: dict[str, dict[str, Any]] = {
    PLAIN: {"marker": "o", "color": "#0072b2", "markerfacecolor": "white", "markersize": 4.5},
    SELF_MODEL: {"marker": "o", "color": "#0072b2", "markersize": 4.5, "zorder": 4},
    "ppo": {"marker": "^", "color": "#009e73"},
    "dqn": {"marker": "v", "color": "#cc79a7"},
}


def picture(standings: Sequence[Standing], best_known: BestKnown, format: str = "svg") -> bytes:
    with styled():
        chart = Figure(figsize=(WIDTH, 6.4), layout="constrained")
        keys: dict[str, Any] = {}
        for axes, body in zip(chart.subplots(1, len(BODIES), sharey=True), BODIES, strict=True):
            _draw_body(axes, body, [each for each in standings if each.body == body], best_known)
            handles, labels = axes.get_legend_handles_labels()
            keys |= dict(zip(labels, handles, strict=True))
        chart.legend(
            handles=list(keys.values()), loc="outside lower center", ncols=len(keys), fontsize=7
        )
        return render(chart, format)


def _draw_body(axes: Axes, body: str, standings: list[Standing], best_known: BestKnown) -> None:
    rows = _rows_of(faults_of(body, best_known))
    best = [best_known.score(body, fault) or 0 for fault in rows]
    axes.barh(list(rows.values()), best, 0.8, color="#dddddd", label="best known")
    for each in standings:
        label = ENTRANTS[each.agent].title.replace("`", "")
        places, cells = [rows[fault] for fault in each.cells], each.cells.values()
        if each.agent == SELF_MODEL:
            frozen = [cell.frozen or 0 for cell in cells]
            axes.plot(frozen, places, linestyle="", label="frozen control", **_FROZEN)
        scores = [cell.score for cell in cells]
        axes.plot(scores, places, linestyle="", label=label, **_STYLES[each.agent])
    after = f" {standings[0].frames['fault']:,} frames after the fault" if standings else ""
    axes.set(title=_TITLES[body], xlim=(-0.02, 1.02), xlabel=f"mean score{after}")
    axes.set_yticks(list(rows.values()), map(name_of, rows), fontsize=7)
    axes.set_ylim(max(rows.values()) + 0.8, -0.8)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def _rows_of(faults: Sequence[Fault]) -> dict[Fault, float]:
    """The faults come in threes after the healthy body, and a gap sets each three apart."""
    return {fault: row + 0.5 * ((row + 2) // 3) for row, fault in enumerate(faults)}
