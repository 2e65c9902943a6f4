"""The measures of an agent's findings."""

import math

import pytest

from spikeloop.study import sweep
from spikeloop.study._analysis.findings import Record
from spikeloop.study._records.job import Claim, FaultSpan, Outcome
from study_support import write_study

DEAD = FaultSpan(1000, 1000, 2000, "dead", tuple("abcd"))
NOISE = FaultSpan(1000, 1000, 2000, "noise", tuple("xy"))

# It reports the sensors that fire on every tick, in the third frame after their set has changed.
WATCHER = """
import contextlib, sys
import spikeloop

link = spikeloop.Client(sys.argv[1]).session(sys.argv[2]).attach()
seen = [[]] * 4
with contextlib.suppress(spikeloop.NotFoundError):
    while True:
        frame = link.observation
        seen.append((frame.sensor_counts()[0] == frame.body.frame_ticks).nonzero()[0].tolist())
        if seen[-4] != seen[-3]:
            target = "sensor/" + ",".join(map(str, seen[-3]))
            claim = ("stuck", "sensor" if sys.argv[3] == "vague" else target)
            link.report_finding(*(claim if seen[-3] else ["mended"]))
        link.step()
open(sys.argv[4], "w").close()
"""


def claim(tick, kind="unknown", channels=""):
    return Claim(tick + 50, tick, kind, "", tuple(channels))


def judged(findings, faults=(DEAD,), start=1000, swaps=()):
    outcome = Outcome(findings=tuple(findings), faults=tuple(faults), swaps=swaps)
    return Record([outcome]).judged(start, start + 1000, 10)


def test_the_time_to_notice_runs_to_the_first_alarm_after_the_change():
    assert judged([claim(990), claim(1070), claim(1500)])["frames_to_notice"] == 7
    assert judged([claim(990), claim(2000)])["frames_to_notice"] == math.inf
    assert judged([claim(1570)], [DEAD._replace(start=1500)])["frames_to_notice"] == 7
    assert judged([claim(500)], start=0) == {"false_alarms": 1}


@pytest.mark.parametrize(
    ("claims", "faults", "named"),
    [
        ([("dead", "abce")], [DEAD], True),
        ([("dead", "ab"), ("unknown", ""), ("dead", "c")], [DEAD], True),
        ([("drop", "abcd"), ("dead", "abcd")], [DEAD], True),
        ([("dead", "abcd"), ("noise", "xy")], [DEAD, NOISE], True),
        ([("dead", "abcdwxyz")], [DEAD, FaultSpan(0, 0, 2000, "dead", tuple("wxyz"))], True),
        ([("dead", "ab")], [DEAD], False),
        ([("dead", "abcdefgh")], [DEAD], False),
        ([("dead", "")], [DEAD], False),
        ([("drop", "abcd")], [DEAD], False),
        ([("drop", "abcd"), ("gain", "abcd"), ("dead", "abcd")], [DEAD], False),
        ([("dead", "abcd")], [DEAD, NOISE], False),
    ],
    ids=[
        *("most", "in parts", "corrected", "a pair", "with an older fault", "only half"),
        *("too many channels", "no channel", "another kind", "every kind", "half a pair"),
    ],
)
def test_naming_needs_the_kind_and_most_channels_in_both_directions(claims, faults, named):
    assert judged([claim(1100, *each) for each in claims], faults)["named"] is named


def test_the_end_of_a_fault_is_named_mended_and_a_swap_has_no_name():
    assert judged([claim(2100, "mended")], start=2000)["named"] is True
    assert judged([claim(2100)], start=2000)["named"] is False
    assert "named" not in judged([claim(2100)], start=2000, swaps=(2000,))


@pytest.mark.parametrize(
    ("alarms", "faults", "false"),
    [
        ([1100, 1100], [DEAD], 0),
        ([1100, 1200, 1300], [DEAD], 2),
        ([1100, 1200, 1300], [DEAD, NOISE], 1),
        ([1100, 1200, 1600, 1700], [DEAD._replace(steady=1500)], 1),
        ([1100, 1200], [DEAD, NOISE._replace(start=0, steady=0)], 1),
    ],
    ids=["two findings of one alarm", "repeated", "a pair", "a ramp", "an older fault"],
)
def test_each_change_excuses_one_alarm(alarms, faults, false):
    assert judged(map(claim, alarms), faults)["false_alarms"] == false


def test_a_users_agent_is_judged_on_the_channels_that_its_seed_picks(tmp_path):
    (tmp_path / "watcher.py").write_text(WATCHER)
    stuck = {"fault": {"kind": "stuck", "target": "sensor", "share": 0.2, "after": 100}}
    phases = [
        {"phase": "healthy", "ticks": 210},
        {"phase": "stuck", "ticks": 400, "events": [stuck]},
        {"phase": "mended", "ticks": 400, "events": [{"clear": "all"}]},
        {"phase": "robot", "ticks": 400, "events": [{"swap": {"kind": "soccer"}}, stuck]},
    ]
    phases[-1]["events"][0]["swap"]["sensor_rate"] = 0
    agents = {
        name: {"command": ["{python}", "watcher.py", "{address}", "{session}", name, "{weights}"]}
        for name in ("exact", "vague")
    }
    study = write_study(
        tmp_path,
        settings={"timeline": phases},
        grid={"agent": {**agents, "silent": {}}},
        files=["watcher.py"],
        pretrain="healthy",
        best_known=[{"phase": "stuck", "score": 0.5}],
    )
    results = sweep(study, tmp_path / "out", workers=2)
    measured = [
        (row["frames_to_notice"], row["named"], row["false_alarms"])
        for row in results.rows("events")
    ]
    assert measured[:4] == [(None, None, 0), (2, True, 0), (2, True, 0), (12, True, 0)]
    assert [named for _, named, _ in measured[4:8]] == [None, False, True, False]
    assert measured[9] == (math.inf, False, 0)
    named = [row["mean"] for row in results.rows("summary") if row["measure"] == "named"]
    assert named == [1, 1, 1, 0, 1, 0, 0, 0, 0]
    report = (tmp_path / "out/report.html").read_text()
    assert '">frames to notice</th>' in report and '">share of best</th>' in report
