"""What `rehearsal` and Stable-Baselines3's PPO learn on Gymnasium's legged robots.

Usage: python -m bench.learning.legs [--peers]
PPO takes an hour, and does not depend on Spikeloop. Its published runs are kept without --peers.
"""

import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import fmean, median

from bench.common import CORES, ROOT, output_of, report
from bench.learning.rehearsal_goals import goal_of
from bench.peers.gym_tasks import LEGGED_TASKS, Episode, Task
from bench.publish import PUBLISHED, read
from bench.result import Row, Target, figure

SEEDS = range(101, 104)
CONTROL_FRAMES = 20_000
Samples = dict[str, dict[str, list[float]]]
"""For each task and arm, each seed's mean return in the last fifth of the frames."""


def final_return(episodes: list[Episode], frames: int) -> float:
    return fmean(each.total_reward for each in episodes if 5 * each.frame > 4 * frames)


def result_of(task: Task, arm: str, seed: int) -> float:
    if arm == "ppo":
        flags = ["--seed", str(seed), "--frames", str(task.frames)]
        printed = output_of([sys.executable, "-m", "bench.peers.sb3", task.id, "ppo", *flags])
        episodes = json.loads(printed.splitlines()[-1])["episodes"]
        return final_return([Episode(*each) for each in episodes], task.frames)
    goal = goal_of(task)
    if arm == "frozen":
        played = replace(goal, frames=CONTROL_FRAMES).play(seed, "--freeze", "learning")
    else:
        played = goal.play(seed)
    return float(played.summary["phases"][0]["metrics"]["return"])


def report_on(samples: Samples) -> None:
    rows: list[Row] = [["Task", "Steps", "`rehearsal`", "PPO", "Untrained"]]
    targets = []
    for name, arms in samples.items():
        ours, theirs = arms["rehearsal"], arms["ppo"]
        spans = (
            figure("{:,.0f} ({:,.0f} to {:,.0f})", median(each), min(each), max(each))
            for each in (ours, theirs)
        )
        steps = figure("{:,}", LEGGED_TASKS[name].frames)
        rows.append([f"`{name}`", steps, *spans, figure("{:,.0f}", median(arms["frozen"]))])
        targets.append(Target(f"{name}: at least PPO's return", median(ours) >= median(theirs)))
    report("legs", samples, rows, targets=targets)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peers", action="store_true", help="train PPO again")
    samples: Samples = {name: {} for name in LEGGED_TASKS}
    if not parser.parse_args().peers:
        published = read(ROOT / PUBLISHED / "legs.json").samples
        samples = {name: {"ppo": published[name]["ppo"]} for name in LEGGED_TASKS}
    jobs = [
        (task, arm, seed)
        for arm in ("ppo", "rehearsal", "frozen")
        for task in LEGGED_TASKS.values()
        for seed in SEEDS
        if arm not in samples[task.id]
    ]
    with ThreadPoolExecutor(len(CORES)) as pool:
        results = pool.map(lambda job: result_of(*job), jobs)
        for (task, arm, _), result in zip(jobs, results, strict=True):
            samples[task.id].setdefault(arm, []).append(result)
    report_on(samples)


if __name__ == "__main__":
    main()
