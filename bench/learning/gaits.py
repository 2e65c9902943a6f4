"""How soon `rehearsal` and Stable-Baselines3's PPO learn to walk, on the walker and the hexapod.

Usage: python -m bench.learning.gaits [--peers]
PPO takes an hour, and depends only on the bodies. Its published runs are kept without --peers.
With it, each finished run stays in out/bench/gaits, so an interrupted benchmark goes on from there.
"""

import argparse
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from bench.common import CORES, RESULTS, ROOT, output_of, report, run
from bench.learning.rehearsal_goals import FRAME_TICKS
from bench.peers import robots
from bench.peers.gym_tasks import ROBOT_TASKS, Episode
from bench.publish import PUBLISHED, read
from bench.result import Figure, Row, Target, figure

SEEDS = range(101, 104)
FRAMES = {"rehearsal": 250_000, "frozen": 20_000}
WINDOW = 10_000
FRAME_SECONDS = 0.04
EPISODE_FRAMES = 500
SHARE = 0.8
Speeds = list[float]
"""The robot's speed in m/s, in each window of a run."""
Samples = dict[str, dict[str, list[Speeds]]]
"""For each robot and arm, the speeds of each seed."""


@dataclass(frozen=True)
class Robot:
    config: str
    task: str
    column: str
    """The metric that is proportional to its speed."""
    scale: float
    fall_cost: float

    def speeds(self, arm: str, seed: int) -> Speeds:
        if arm == "ppo":
            speeds = self._of_ppo(seed)
        else:
            flags = ["--freeze", "learning"] if arm == "frozen" else []
            speeds = self.walk(FRAMES[arm], seed, *flags)
        return [round(each, 3) for each in speeds]

    def walk(self, frames: int, seed: int, *flags: str) -> Speeds:
        """Plays the robot's config without its damage."""
        timeline = f"timeline=[{{phase: learning, ticks: {frames * FRAME_TICKS[self.config]}}}]"
        played = run(
            self.config, "--seed", str(seed), "--transport", "embedded", "--set", timeline, *flags
        )
        speeds = [float(row[self.column]) * self.scale for row in played.curve]
        rows = len(speeds) * WINDOW // frames
        return [fmean(speeds[first : first + rows]) for first in range(0, len(speeds), rows)]

    def _of_ppo(self, seed: int) -> Speeds:
        kept = RESULTS / "gaits" / f"{self.task}-{seed}.json"
        if not kept.exists():
            command = [sys.executable, "-m", "bench.peers.sb3", self.task, "ppo"]
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_text(output_of([*command, "--seed", str(seed)]).splitlines()[-1])
        episodes = [Episode(*each) for each in json.loads(kept.read_text())["episodes"]]
        return self.speeds_in(episodes, ROBOT_TASKS[self.task].frames)

    def speeds_in(self, episodes: list[Episode], frames: int) -> Speeds:
        """An episode counts in the window in which it ends. A short one has ended with a fall."""
        metres, seconds = ([0.0] * (frames // WINDOW) for _ in range(2))
        for earlier, episode in pairwise([Episode(0, 0, 0), *episodes]):
            window, length = (episode.frame - 1) // WINDOW, episode.frame - earlier.frame
            metres[window] += episode.total_reward + self.fall_cost * (length < EPISODE_FRAMES)
            seconds[window] += length * FRAME_SECONDS
        return [way / time for way, time in zip(metres, seconds, strict=True)]


ROBOTS = (
    Robot("walker", robots.WALKER, "speed", 1, fall_cost=1),
    Robot("hexapod", robots.HEXAPOD, "step_reward", 1 / FRAME_SECONDS, fall_cost=0),
)


def final(speeds: Speeds) -> float:
    return fmean(speeds[4 * len(speeds) // 5 :])


def frames_to(speed: float, speeds: Speeds) -> float:
    return next((WINDOW * k for k, each in enumerate(speeds, 1) if each >= speed), math.inf)


def spread(template: str, values: list[float]) -> Figure:
    return figure(
        f"{template} ({template} to {template})", median(values), min(values), max(values)
    )


def report_on(samples: Samples) -> None:
    speeds: list[Row] = [
        ["Robot", "PPO after 1,000,000 frames", "`rehearsal` after 250,000", "Untrained"]
    ]
    times: list[Row] = [["Robot", "80% of PPO's speed", "PPO", "`rehearsal`", "Share of PPO's"]]
    targets = []
    for name, arms in samples.items():
        finals = {arm: list(map(final, runs)) for arm, runs in arms.items()}
        spreads = (spread("{:.2f}", finals[arm]) for arm in ("ppo", "rehearsal"))
        speeds.append([f"`{name}`", *spreads, figure("{:.2f}", median(finals["frozen"]))])
        wanted = SHARE * median(finals["ppo"])
        theirs, ours = ([frames_to(wanted, each) for each in arms[a]] for a in ("ppo", "rehearsal"))
        share = median(ours) / median(theirs)
        spreads = (spread("{:count}", each) for each in (theirs, ours))
        times.append([f"`{name}`", figure("{:.2f} m/s", wanted), *spreads, figure("{:.2f}", share)])
        targets.append(Target(f"{name}: at most a third of PPO's frames", 3 * share <= 1))
    report("gaits", samples, speeds, times, targets=targets)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peers", action="store_true", help="train PPO again")
    samples: Samples = {robot.config: {} for robot in ROBOTS}
    if not parser.parse_args().peers:
        published = read(ROOT / PUBLISHED / "gaits.json").samples
        samples = {name: {"ppo": published[name]["ppo"]} for name in samples}
    jobs = [
        (robot, arm, seed)
        for arm in ("ppo", *FRAMES)
        for robot in ROBOTS
        for seed in SEEDS
        if arm not in samples[robot.config]
    ]
    with ThreadPoolExecutor(len(CORES)) as pool:
        results = pool.map(lambda job: job[0].speeds(*job[1:]), jobs)
        for (robot, arm, _), result in zip(jobs, results, strict=True):
            samples[robot.config].setdefault(arm, []).append(result)
    report_on(samples)


if __name__ == "__main__":
    main()
