"""Best known scores: how a study states them, and the measures against them."""

import math
from dataclasses import replace

import pytest

from spikeloop import UserError
from spikeloop.local_server import find_program
from spikeloop.study import Results, sweep
from spikeloop.study._analysis.measures import against_best
from spikeloop.study._planning.plan import make_plan
from spikeloop.study._planning.study_file import narrowed, read_study
from spikeloop.study._records.columns import TABLES
from spikeloop.study._records.job import PhaseCurve, Window
from study_support import records, write_study

HEAD = """
base: grid3
seeds: 1-2
set: {timeline: [{phase: early, ticks: 2000}, {phase: late, ticks: 40000}]}
grid:
  size: {"3": {}, big: {body.size: 4, grid: {agent.kappa: [0.1, 0.2]}}}
"""


def plan_of(study, only=None):
    return make_plan(narrowed(read_study(study), None, only or {}), find_program())


def test_the_measures_against_a_best_known_score():
    scores = {100: 0.1, 200: None, 300: 0.25, 400: 0.6, 500: 0.6}
    windows = tuple(Window(end, score, 0, 0) for end, score in scores.items())
    phase = PhaseCurve("fault", 0.6, windows, frame_ticks=20)
    assert against_best(0.5, phase, 0.9) == pytest.approx(
        {"best_known": 0.5, "share_of_best": 1.2, "regret": 0.14, "frames_to_recover": 15}
    )
    assert against_best(0.7, phase, 0.9)["frames_to_recover"] == math.inf
    assert against_best(0, replace(phase, score=0), 0.9).keys() == {"best_known", "regret"}


def test_stating_scores_later_adds_columns_and_repeats_no_run(tmp_path):
    out = tmp_path / "out"
    plain = sweep(write_study(tmp_path, HEAD), out, report=False)
    for table, columns in TABLES.items():
        assert plain.table(table).column_names == ["condition", *plain.axes, *columns]
    before = records(out)

    (tmp_path / "best.yaml").write_text(
        "- {where: {size: big, agent.kappa: .20}, seed: 2, score: 0.25, source: An agent}\n"
        "- {score: 0.5}\n"
        "- {where: {size: 3}, score: 1}\n"
        "- {where: {size: 3}, phase: early, score: 0.75}\n"
    )
    sweep(write_study(tmp_path, HEAD + "best_known: best.yaml"), out, report=False)
    assert records(out) == before
    events = Results(out).rows("events")
    best = [0.75, 1, 0.75, 1, None, 0.5, None, 0.5, None, 0.5, None, 0.25]
    assert [row["best_known"] for row in events] == best
    assert events[-1]["share_of_best"] == 4 * events[-1]["score_after"] > 0


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("0.9", "best_known: there is no file"),
        ("{score: 0.9}", "best_known: expected a list"),
        ("[phase: late]", "best_known.0: the key 'score' is missing"),
        ("[score: 90]", "best_known.0.score: 90 is out of range"),
        ("[{score: 1, size: big}]", "best_known.0.size: unknown key 'size'"),
        ("[{score: 1, where: {sice: big}}]", "unknown axis 'sice'; did you mean 'size'"),
        ("[{score: 1, where: {size: 4}}]", "unknown value of size '4'"),
        ("[{score: 1, where: {size: 3, agent.kappa: 0.1}}]", "no condition has all of these"),
        ("[{score: 1, phase: lat}]", "best_known.0.phase: unknown phase 'lat'"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, says):
    with pytest.raises(UserError, match=f"study.yaml:7: .*{says}"):
        plan_of(write_study(tmp_path, f"{HEAD}best_known: {text}"))


def test_only_takes_several_values_of_an_axis():
    plan = plan_of("recovery", {"agent": "actor_critic", "fault": ["gain", "none"]})
    assert [each["fault"] for each in plan.manifest.conditions] == ["none", *["gain"] * 3] * 2
    with pytest.raises(UserError, match="unknown value of fault 'stuk'"):
        plan_of("recovery", {"fault": ["gain", "stuk"]})
