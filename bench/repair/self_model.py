"""The self-model in the config `resilience` and in Gymnasium's tasks, and what it costs."""

import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import fmean, median
from typing import Any

from bench.common import CORES, ONE_CORE, report, run
from bench.learning.rehearsal_goals import GYMNASIUM_TICKS, Goal
from bench.result import Figure, Row, Table, Target, figure

Sample = dict[str, Any]

SEEDS = range(101, 111)
GYMNASIUM_SEEDS = SEEDS[:3]
TIMED = (
    ("rehearsal", Goal("grid3", 100_000)),
    ("rehearsal", Goal("soccer", 100_000)),
    ("actor_critic", Goal("grid3", 100_000)),
    ("actor_critic", Goal("soccer", 100_000)),
    ("policy_gradient", Goal("grid3", 100_000)),
    ("policy_gradient", Goal("soccer", 100_000)),
)
TASKS = (
    Goal("CartPole-v1", 50_000),
    Goal("Acrobot-v1", 50_000),
    Goal("MountainCar-v0", 50_000),
    Goal("Pendulum-v1", 50_000),
    Goal("FrozenLake-v1", 50_000),
    Goal("CliffWalking-v1", 50_000),
    Goal("MountainCarContinuous-v0", 50_000),
)
FAULTS: dict[str, Sample] = {
    "permute": {"target": "actuator"},
    "stuck": {"target": "sensor", "share": 0.1},
    "noise": {"target": "sensor", "probability": 0.1},
    "dead": {"target": "sensor", "share": 0.3},
    "delay": {"target": "sensor", "ticks": 40},
    "drop": {"target": "actuator", "probability": 0.7},
}
FAULT_FRAMES = 3000
"""Each fault lasts this long, and so does the healthy time after it."""
MOST_TIME = 1.5
MOST_LOST = 0.005


def _switch(self_model: bool) -> list[str]:
    return ["--set", f"agent.self_model={json.dumps(self_model)}", "--checkpoint-every", "0"]


def cost_of(rule: str, goal: Goal) -> Sample:
    """The two runs of a seed follow each other on one core."""
    pairs = [
        [goal.play(seed, *_switch(on), rule=rule, prefix=ONE_CORE).summary for on in (False, True)]
        for seed in SEEDS
    ]
    return {
        "rule": rule,
        "body": goal.body,
        "seconds": [[each["loop_seconds"] / goal.frames for each in pair] for pair in pairs],
        "scores": [[each["phases"][-1]["score"] for each in pair] for pair in pairs],
        "same": sum(plain["digest"] == watchful["digest"] for plain, watchful in pairs),
        "findings": sum(len(watchful["findings"]) for _, watchful in pairs),
    }


def faults_in(goal: Goal, seed: int, self_model: bool) -> Sample:
    """A fault counts as named if a finding in its phase has its kind and its line."""
    start, ticks = goal.frames * GYMNASIUM_TICKS, FAULT_FRAMES * GYMNASIUM_TICKS
    timeline: list[Sample] = [{"phase": "healthy", "ticks": start}]
    for kind, fault in FAULTS.items():
        timeline += [
            {"phase": kind, "ticks": ticks, "events": [{"fault": {"kind": kind, **fault}}]},
            {"phase": f"after_{kind}", "ticks": ticks, "events": [{"clear": "all"}]},
        ]
    flags = [*_switch(self_model), "--set", f"timeline={json.dumps(timeline)}"]
    summary = goal.play(seed, *flags).summary
    findings = summary["findings"]
    named = [
        kind
        for index, (kind, fault) in enumerate(FAULTS.items())
        if any(
            (found["tick"] - start) // ticks == 2 * index
            and (found["kind"], found["target"].partition("/")[0]) == (kind, fault["target"])
            for found in findings
        )
    ]
    return {
        "false_alarms": sum(found["tick"] < start for found in findings),
        "named": named,
        "returns": {phase["name"]: phase["metrics"]["return"] for phase in summary["phases"]},
    }


def resilience_scores(seed: int, self_model: bool) -> dict[str, float]:
    flags = ["--seed", str(seed), "--transport", "embedded", *_switch(self_model)]
    return {phase["name"]: phase["score"] for phase in run("resilience", *flags).summary["phases"]}


def _resilience_table(both: Sequence[Sequence[dict[str, float]]]) -> Table:
    table: list[Row] = [["Phase", "Without the self-model", "With it"]]
    for phase in both[0][0]:
        scores = ([each[phase] for each in runs] for runs in both)
        cells = (figure("{:.2f} ({:.2f} to {:.2f})", median(x), min(x), max(x)) for x in scores)
        table.append([f"`{phase}`", *cells])
    return table


def _cost_table(costs: Sequence[Sample]) -> tuple[Table, list[Target]]:
    header = ["Rule", "Body", "A frame without", "A frame with", "Ratio"]
    table: list[Row] = [[*header, "Same digest", "Score lost", "False alarms"]]
    targets = []
    for cost in costs:
        ratio = median(watchful / plain for plain, watchful in cost["seconds"])
        lost = fmean(plain - watchful for plain, watchful in cost["scores"])
        table.append(
            [
                f"`{cost['rule']}`",
                f"`{cost['body']}`",
                *(figure("{:time}", median(each)) for each in zip(*cost["seconds"], strict=True)),
                figure("{:.2f}", ratio),
                figure("{} of {}", cost["same"], len(cost["seconds"])),
                figure("{:.3f}", round(lost, 3) or 0),
                figure("{}", cost["findings"]),
            ]
        )
        if cost["rule"] == "rehearsal":
            subject = f"{cost['body']}: the self-model"
            targets += [
                Target(f"{subject} takes at most {MOST_TIME} times the time", ratio <= MOST_TIME),
                Target(f"{subject} costs at most {MOST_LOST} of score", lost <= MOST_LOST),
            ]
    return table, targets


def _returns(task: str, phase: str, both: Sequence[Sequence[Sample]]) -> Figure:
    """The means with and without the self-model. A run in which no episode ended is left out."""
    values = [[x for each in runs if (x := each["returns"][phase]) is not None] for runs in both]
    number = "{:.2f}" if task.startswith("Frozen") else "{:.0f}"
    plain, watchful = (number if each else "none" for each in values)
    return figure(f"{watchful} ({plain})", *(fmean(each) for each in reversed(values) if each))


def report_on(samples: Sample) -> None:
    costs, targets = _cost_table(samples["costs"])
    kinds = [f"`{kind}`" for kind in FAULTS]
    named: list[Row] = [["Task", "False alarms", *kinds]]
    returns: list[Row] = [["Task", "Healthy", *kinds]]
    for task, (plain, watchful) in samples["tasks"].items():
        counts = [sum(kind in each["named"] for each in watchful) for kind in FAULTS]
        alarms = sum(each["false_alarms"] for each in watchful)
        named.append([f"`{task}`", *(figure("{}", count) for count in (alarms, *counts))])
        cells = [_returns(task, phase, (plain, watchful)) for phase in ("healthy", *FAULTS)]
        returns.append([f"`{task}`", *cells])
    resilience = _resilience_table(samples["resilience"])
    report("self_model", samples, resilience, costs, named, returns, targets=targets)


def main() -> None:
    costs = [cost_of(rule, goal) for rule, goal in TIMED]
    with ThreadPoolExecutor(len(CORES)) as pool:
        runs = {
            goal.body: [
                [pool.submit(faults_in, goal, s, on) for s in GYMNASIUM_SEEDS]
                for on in (False, True)
            ]
            for goal in TASKS
        }
        resilience = [
            list(pool.map(partial(resilience_scores, self_model=on), SEEDS)) for on in (False, True)
        ]
    tasks = {task: [[job.result() for job in each] for each in both] for task, both in runs.items()}
    report_on({"resilience": resilience, "costs": costs, "tasks": tasks})


if __name__ == "__main__":
    main()
