"""The frames and the time that `rehearsal` and Stable-Baselines3 need for each Gymnasium target.

Usage: python -m bench.speed.rehearsal_peers [--seconds S]
All learners of one task and seed run on the same core, one after the other.
"""

import argparse
import json
import math
import queue
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from bench.common import CORES, RESULTS, output_of, report
from bench.learning.rehearsal_goals import goal_of
from bench.peers.gym_tasks import TASKS, Episode, Task, reached
from bench.peers.zoo_settings import PEERS
from bench.result import Figure as Cell
from bench.result import Row, Target, figure
from spikeloop.recording import Recording
from spikeloop.study._output.drawing import WIDTH, render, styled

SEEDS = range(101, 104)
PROBE_FRAMES = 1000
"""The steps in which a Gymnasium body finds its ranges. They count as frames of `rehearsal`."""
CURVE_POINTS = 30
LEAST_SPEED_UP, LEAST_SHARE = 5, 0.75
OURS = "rehearsal"
STYLES = {
    OURS: ("rehearsal", "#0072b2", "-"),
    "ppo": ("PPO", "#d55e00", "--"),
    "dqn": ("DQN or SAC", "#009e73", ":"),
    "sac": ("DQN or SAC", "#009e73", ":"),
}

Attempt = dict[str, Any]
"""`reached` says whether a learner met the target, and `frames` and `seconds` say when it did or
when it was stopped. `curve` has pairs of a frame and the mean return around it."""
Samples = dict[str, dict[str, list[Attempt]]]


def curve_of(episodes: Sequence[Episode]) -> list[list[float]]:
    parts = np.array_split(np.array(episodes), min(CURVE_POINTS, len(episodes)))
    return [[round(fmean(part[:, 0])), round(fmean(part[:, 1]), 3)] for part in parts]


def our_episodes(task: Task, seed: int, pinned: list[str]) -> list[Episode]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "recording")
        goal_of(task).play(seed, "--record", str(path), prefix=pinned)
        recording = Recording.read(path)
    rewards = np.zeros(len(recording.frames))
    np.add.at(rewards, recording.rewards["frame"], recording.rewards["weight"])
    np.subtract.at(rewards, recording.punishments["frame"], recording.punishments["weight"])
    ends = np.flatnonzero(recording.terminated | recording.truncated)
    returns = np.diff(rewards.cumsum()[ends], prepend=0)
    return [Episode(int(end), float(each), 0) for end, each in zip(ends, returns, strict=True)]


def our_attempt(task: Task, seed: int, pinned: list[str]) -> Attempt:
    """Finds the frame in a recording, and then times the whole command of a run that ends there."""
    episodes = our_episodes(task, seed, pinned)
    point = reached(task, episodes)
    frames = point.frames if point else task.frames
    start = time.perf_counter()
    replace(goal_of(task), frames=frames + 1).play(seed, prefix=pinned)
    return {
        "reached": point is not None,
        "frames": frames + PROBE_FRAMES,
        "seconds": time.perf_counter() - start,
        "curve": curve_of(episodes),
    }


def peer_attempt(task: Task, learner: str, seed: int, seconds: float, pinned: list[str]) -> Attempt:
    flags = ["--seed", str(seed), "--seconds", str(seconds), "--stop-at-target"]
    command = [*pinned, sys.executable, "-m", "bench.peers.sb3", task.id, learner, *flags]
    printed = json.loads(output_of(command).splitlines()[-1])
    point = printed["reached"] or printed
    return {
        "reached": printed["reached"] is not None,
        "frames": point["frames"],
        "seconds": point["seconds"],
        "curve": curve_of(printed["episodes"]),
    }


def compare(task: Task, seed: int, seconds: float, core: int) -> dict[str, Attempt]:
    pinned = ["taskset", "--cpu-list", str(core)]
    attempts = {OURS: our_attempt(task, seed, pinned)}
    for learner in PEERS[task.id]:
        attempts[learner] = peer_attempt(task, learner, seed, seconds, pinned)
    return attempts


def needed(attempts: list[Attempt], measure: str) -> tuple[float, bool]:
    """Returns the median, and whether it is exact. Otherwise the true median is higher."""
    least = median(each[measure] for each in attempts)
    return least, least == median(
        each[measure] if each["reached"] else math.inf for each in attempts
    )


def cell(attempts: list[Attempt], measure: str) -> Cell:
    value, exact = needed(attempts, measure)
    return figure(
        "over " * (not exact) + ("{:count}" if measure == "frames" else "{:.1f} s"), value
    )


def picture(samples: Samples) -> bytes:
    with styled():
        chart = Figure(figsize=(WIDTH, 7), layout="constrained")
        lines = {}
        for axes, (name, learners) in zip(chart.subplots(4, 2).flat, samples.items(), strict=True):
            task = TASKS[name]
            for learner, attempts in reversed(learners.items()):
                label, color, dashes = STYLES[learner]
                for attempt in attempts:
                    frames, returns = zip(*attempt["curve"], strict=True)
                    (lines[label],) = axes.plot(frames, returns, dashes, color=color, linewidth=1)
            lines["target"] = axes.axhline(task.target, color="k", linewidth=0.6)
            margin = task.target - task.random
            axes.set(title=name, xlim=(0, task.frames), ylabel="return")
            axes.set_ylim(task.random - 0.1 * margin, task.target + 0.35 * margin)
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        for axes in chart.axes[-2:]:
            axes.set_xlabel("frames")
        chart.legend(list(lines.values()), list(lines), loc="outside lower center", ncols=4)
        return render(chart, "svg")


def report_on(samples: Samples) -> None:
    frames: list[Row] = [["Task", "Return to reach", "`rehearsal`", "PPO", "DQN or SAC"]]
    times: list[Row] = [
        ["Task", "`rehearsal`", "PPO", "DQN or SAC", "Speed-up over the faster peer"]
    ]
    targets = []
    fewer = 0
    for name, learners in samples.items():
        ours, *peers = learners.values()
        goal = figure("{:g}", TASKS[name].target)
        frames.append([f"`{name}`", goal, *(cell(each, "frames") for each in learners.values())])
        our_seconds, arrived = needed(ours, "seconds")
        fewer += arrived and needed(ours, "frames")[0] < needed(learners["ppo"], "frames")[0]
        their_seconds, exact = min(needed(peer, "seconds") for peer in peers)
        speed_up = their_seconds / our_seconds if arrived else 0
        shown = figure("over " * (not exact) + "{:.1f}", speed_up)
        times.append([f"`{name}`", *(cell(each, "seconds") for each in learners.values()), shown])
        targets.append(
            Target(f"{name}: a fifth of the faster peer's time", speed_up >= LEAST_SPEED_UP)
        )
    targets.append(
        Target(
            "Fewer frames than PPO on three quarters of the tasks",
            fewer >= LEAST_SHARE * len(samples),
        )
    )
    report("rehearsal_peers", samples, frames, times, targets=targets)
    (RESULTS / "rehearsal_peers.svg").write_bytes(picture(samples))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=90, help="a peer's longest training")
    seconds = parser.parse_args().seconds
    free_cores: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in CORES:
        free_cores.put(core)

    def on_a_free_core(job: tuple[Task, int]) -> dict[str, Attempt]:
        core = free_cores.get()
        try:
            return compare(*job, seconds, core)
        finally:
            free_cores.put(core)

    jobs = [(task, seed) for task in TASKS.values() for seed in SEEDS]
    samples: Samples = {}
    with ThreadPoolExecutor(len(CORES)) as pool:
        for (task, _), attempts in zip(jobs, pool.map(on_a_free_core, jobs), strict=True):
            for learner, attempt in attempts.items():
                samples.setdefault(task.id, {}).setdefault(learner, []).append(attempt)
    report_on(samples)


if __name__ == "__main__":
    main()
