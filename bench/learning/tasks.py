"""What `rehearsal` learns in the shipped mazes and at scoring goals, beside not learning."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

from bench.common import CORES, report, run
from bench.result import Row, Target, figure

SEEDS = range(101, 104)
CONTROL_TICKS = 400_000


@dataclass(frozen=True)
class Task:
    """The last phase of a shipped config."""

    config: str
    phase: str
    metric: str
    target: float
    start: int = 0
    """The tick at which the phase starts."""

    def result(self, seed: int, frozen: bool) -> float:
        flags = ["--seed", str(seed), "--transport", "embedded"]
        if frozen:
            flags += ["--freeze", self.phase, "--ticks", str(self.start + CONTROL_TICKS)]
        phase = run(self.config, *flags).summary["phases"][-1]
        return float({"score": phase["score"], **phase["metrics"]}[self.metric] or 0)


TASKS = (
    Task("four_rooms", "learning", "score", 0.9),
    Task("detour", "shut", "score", 0.9, start=600_000),
    Task("t_maze", "learning", "success", 0.95),
    Task("goal", "learning", "score", 0.8),
)
Samples = dict[str, dict[str, list[float]]]


def report_on(samples: Samples) -> None:
    rows: list[Row] = [["Config", "Measure", "`rehearsal`", "Its worst and best seed", "Frozen"]]
    targets = []
    for task in TASKS:
        ours, frozen = samples[task.config]["learning"], samples[task.config]["frozen"]
        rows.append(
            [
                f"`{task.config}`",
                f"`{task.metric}`",
                figure("{:.3f}", median(ours)),
                figure("{:.3f} to {:.3f}", min(ours), max(ours)),
                figure("{:.3f}", median(frozen)),
            ]
        )
        aim = f"{task.config}: a median {task.metric} of {task.target}"
        targets.append(Target(aim, median(ours) >= task.target))
    report("tasks", samples, rows, targets=targets)


def main() -> None:
    arms = ("learning", "frozen")
    jobs = [(task, arm, seed) for task in reversed(TASKS) for arm in arms for seed in SEEDS]
    samples: Samples = {}
    with ThreadPoolExecutor(len(CORES)) as pool:
        results = pool.map(lambda job: job[0].result(job[2], job[1] == "frozen"), jobs)
        for (task, arm, _), result in zip(jobs, results, strict=True):
            samples.setdefault(task.config, {}).setdefault(arm, []).append(result)
    report_on(samples)


if __name__ == "__main__":
    main()
