"""What `rehearsal` costs: spikes, synaptic operations, time on each vector target, and memory."""

import json
import math
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

from bench.common import BUILD, ONE_CORE, PROGRAM, output_of, peak_memory_kib, report
from bench.learning.rehearsal_goals import Goal
from bench.result import Row, Target, figure

SEED = 101
COUNTED = (
    Goal("grid5", 40_000),
    Goal("soccer", 50_000),
    Goal("CartPole-v1", 50_000),
    Goal("LunarLander-v3", 150_000),
)
FILLED = (Goal("grid10", 150_000), Goal("soccer", 150_000))
"""These runs last until the store of 100,000 frames has been full for a while."""
LEAST_SPEED_UP, FLAT, LARGEST_CHECKPOINT = 4, 1.05, 20e6


def cost_of(goal: Goal) -> Any:
    program = BUILD / "bench" / "bench_rehearsal"
    return json.loads(
        output_of([*ONE_CORE, program, goal.config, *goal.overrides(), f"seed={SEED}"])
    )


def sizes_of(goal: Goal) -> dict[str, int]:
    """The peak of the run's resident memory, and the size of its last checkpoint, in bytes."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(PROGRAM), "run", goal.config, *goal.flags(SEED), "--out", out]
        (peak,) = peak_memory_kib(command, processes=1)
        checkpoint = Path(out, "run.checkpoint").stat().st_size
    return {"memory": 1024 * peak, "checkpoint": checkpoint}


def report_on(samples: dict[str, dict[str, Any]]) -> None:
    counted = ("sensor_spikes", "hidden_spikes", "actuator_spikes")
    counts: list[Row] = [
        ["Body", "Sensor spikes", "Hidden spikes", "Actuator spikes", "Synaptic operations"]
    ]
    times: list[Row] = [
        ["Body", "Acting only", "Learning, AVX2", "Learning, scalar", "AVX2's speed-up"]
    ]
    sizes: list[Row] = [["Body", "Memory", "Memory, ten times the frames", "Checkpoint"]]
    targets = []
    for body, cost in samples["costs"].items():
        counts.append(
            [
                f"`{body}`",
                *(figure("{:.1f}", cost[name]) for name in counted),
                figure("{:count}", cost["accumulations"]),
            ]
        )
        avx2, scalar = (
            median(cost["seconds"].get(name, [math.inf])) for name in ("AVX2", "scalar")
        )
        seconds = (figure("{:time}", each) for each in (cost["acting_seconds"], avx2, scalar))
        times.append([f"`{body}`", *seconds, figure("{:.2f}", scalar / avx2)])
        aim = f"{body}: AVX2 is {LEAST_SPEED_UP} times as fast as the scalar passes"
        targets.append(Target(aim, scalar >= LEAST_SPEED_UP * avx2))
    for body, (short, long) in samples["sizes"].items():
        each = (short["memory"], long["memory"], long["checkpoint"])
        sizes.append([f"`{body}`", *(figure("{:.1f} MB", size / 1e6) for size in each)])
        targets += [
            Target(
                f"{body}: the long run needs at most {FLAT - 1:.0%} more",
                long["memory"] <= FLAT * short["memory"],
            ),
            Target(
                f"{body}: the checkpoint is under 20 MB", long["checkpoint"] < LARGEST_CHECKPOINT
            ),
        ]
    report("rehearsal_cost", samples, counts, times, sizes, targets=targets)


def main() -> None:
    costs = {goal.body: cost_of(goal) for goal in COUNTED}
    sizes = {
        goal.body: [sizes_of(replace(goal, frames=scale * goal.frames)) for scale in (1, 10)]
        for goal in FILLED
    }
    report_on({"costs": costs, "sizes": sizes})


if __name__ == "__main__":
    main()
