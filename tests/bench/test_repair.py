"""The repair benchmark: its best known scores, its targets, and a tiny run of it."""

import math

import pytest

from bench import common, publish
from bench.repair.best_known import BestKnown
from bench.repair.damage import SEEDS, Case, read_cases
from bench.repair.entrants import BODIES, GROUPS, PLAIN, SELF_MODEL
from bench.repair.ledger import Ledger
from bench.repair.playing import play
from bench.repair.runs import RelapseRun, RepairRun, relapse_runs
from bench.repair.standings import Standing
from bench.repair.targets import targets_of
from bench.repair.train import queue
from spikeloop import Client, LocalServer

PUBLISHED = publish.read(common.ROOT / publish.PUBLISHED / "repair.json").samples
CASES = PUBLISHED["cases"]
FAULTS = list(dict.fromkeys((case["fault"], case["strength"]) for case in CASES))
GOOD = RepairRun("", None, 0, 1, 0.95, 0.5, 100, True, 0, 0, "50 - 95 95 95")
QUICK = RelapseRun("", 0, 1, 1, 200, 200, 200)


def training(damage, score, agent="ppo", length=1):
    return {"damage": damage, "agent": agent, "length": length, "score": score}


def entry(agent, study, body, runs):
    frames = {"healthy": 50_000, "fault": 50_000}
    head = {"agent": agent, "study": study, "body": body, "frames": frames}
    return head | {"seeds": list(dict.fromkeys(run.seed for run in runs)), "runs": runs}


def missed(change=None, faults=(), seeds=SEEDS, relapse=None):
    """The targets that a good agent misses if these of its runs are changed."""
    entries = []
    for body in BODIES:
        good = [GOOD._replace(fault=f, strength=s, seed=k) for f, s in FAULTS for k in seeds]
        own = [run._replace(**change) if run.fault in faults else run for run in good]
        entries.append(entry(SELF_MODEL, "repair", body, own))
        quick = [QUICK._replace(kind="crossed", seed=k, **(relapse or {})) for k in seeds]
        entries += [entry(agent, "relapse", body, quick) for agent in GROUPS["self_model"]]
    trainings = [training(case["damage"], 1) for case in CASES]
    best_known = BestKnown({"cases": CASES, "trainings": trainings, "entries": entries})
    standings = {
        (each["agent"], each["body"]): Standing(each, best_known)
        for each in entries
        if each["study"] == "repair"
    }
    return [t.aim for t in targets_of(standings, entries, best_known) if not t.holds]


@pytest.mark.parametrize(
    ("flaw", "aims"),
    [
        ({}, []),
        ({"change": {"frames_to_notice": 500}, "faults": ["gain"]}, ["noticed within 200"]),
        ({"change": {"frames_to_notice": math.inf, "frozen": 0.95}, "faults": ["gain"]}, []),
        ({"change": {"named": False}, "faults": ["dead", "drop"]}, ["named"] * 2),
        ({"change": {"named": False}, "faults": ["gain", "jitter"]}, []),
        ({"change": {"early_false_alarms": 1}, "faults": ["none"]}, ["False alarms"]),
        ({"change": {"after": 0.85, "frozen": 0.91}, "faults": ["gain"]}, ["below the frozen"]),
        ({"change": {"after": 0.5}, "faults": ["gain", "dead"]}, ["90% of the best"]),
        (
            {"change": {"after": 0.5}, "faults": ["gain", "dead", "drop", "delay"]},
            ["mean score", "mean score", "90% of the best"],
        ),
        ({"relapse": {"fault": 500}}, ["crossed actuators ≤ 300"] * 3),
        ({"relapse": {"again": math.inf}}, ["met before"] * 6),
        ({"seeds": SEEDS[:9]}, ["only 9 of 10 seeds"] * 21),
    ],
)
def test_each_flaw_misses_its_own_target(flaw, aims):
    found = missed(**flaw)
    assert len(found) == len(aims), found
    assert all(part in aim for part, aim in zip(aims, found, strict=True)), found


def test_an_entrant_raises_a_best_known_score_by_its_mean_on_the_same_channels():
    cases = [Case("grid", "drop", "mild", None, "lossy")]
    cases += [Case("grid", "dead", "mild", seed, f"dead {seed}") for seed in (1, 2, 3)]
    trainings = [training("lossy", 0.6), training("dead 1", 0.3), training("dead 2", 0.9)]
    runs = [
        GOOD._replace(fault=fault, strength="mild", seed=seed, after=after)
        for fault in ("drop", "dead")
        for seed, after in ((1, 0.5), (2, 0.7), (3, 0.9))
    ]
    entries = [entry(PLAIN, "repair", "grid", runs)]
    best = BestKnown({"cases": map(vars, cases), "trainings": trainings, "entries": entries})
    assert best.score("grid", ("drop", "mild"), 3) == 0.7
    assert [best.score("grid", ("dead", "mild"), k) for k in (1, 2, 3, 4)] == [0.5, 0.9, None, 0.7]


def test_the_shipped_study_has_the_published_damages_and_their_scores():
    with LocalServer(binary=common.PROGRAM) as server:
        assert list(map(vars, read_cases(Client(server.address))[0])) == CASES
    shipped = (common.ROOT / publish.SHIPPED["repair"]).read_text(encoding="utf-8")
    assert shipped == BestKnown(PUBLISHED).as_yaml()


def test_training_goes_on_with_what_is_left(tmp_path):
    cases = [Case("grid", "dead", None, seed, name) for seed, name in enumerate("abcd")][::-1]
    ledger = Ledger(tmp_path, published=None)
    for each in (training("a", 0.1), training("a", 0.5), training("b", 1, "rehearsal")):
        ledger.add("trainings", each)
    done = ledger.records("trainings")
    assert [each["score"] for each in done] == [0.5, 1]
    assert queue(cases, done, "ppo", length=1, below=0.99) == ["c", "d"]
    assert queue(cases, done, "ppo", length=2, below=0.99) == ["a", "c", "d"]


def test_a_part_of_a_study_is_played_at_a_small_scale(tmp_path):
    played = play("actor_critic", "relapse", "grid", [1000], tmp_path, scale=0.2)
    assert played["frames"]["healthy"] == 40_000
    crossed, rotated = relapse_runs(played)
    assert (crossed.kind, rotated.kind) == ("crossed", "rotated")
    assert crossed.healthy > 0.5 > crossed.lasting and crossed.fault == math.inf
