"""What `rehearsal` learns with its defaults, beside `actor_critic` and beside not learning."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import median

from bench.common import CORES, report
from bench.learning.rehearsal_goals import GOALS, Goal
from bench.result import Figure, Row, Table, Target, figure

SEEDS = range(101, 111)
FEWER_SEEDS = range(101, 104)
"""For `actor_critic`, and for the tasks that have no target."""
CONTROL_FRAMES = 20_000
UNTUNED = (
    Goal("Blackjack-v1", 50_000),
    Goal("FrozenLake8x8-v1", 200_000),
    Goal("LunarLanderContinuous-v3", 300_000),
    Goal("Reacher-v5", 100_000),
    Goal("InvertedDoublePendulum-v5", 100_000),
    Goal("Walker2d-v5", 100_000),
)
"""No setting was chosen by its result on these tasks."""
UNSOLVED = (Goal("BipedalWalker-v3", 300_000),)
"""The search included this task, and found no settings that solve it."""
NEAR_RANDOM = 0.25
"""A result is near random if it has come less than this share of the way to the target."""

Results = dict[str, list[float]]
"""For one goal, the results of each arm's seeds."""


def name_of(goal: Goal) -> str:
    return f"{goal.body}@{goal.frames}"


def result_of(goal: Goal, arm: str, seed: int) -> float:
    if arm == "frozen":
        played = replace(goal, frames=CONTROL_FRAMES).play(seed, "--freeze", "learning")
    else:
        played = goal.play(seed, rule=arm)
    result = goal.result(played)
    if result is None:
        raise SystemExit(f"{arm} ended no episode in the last fifth of {name_of(goal)}")
    return result


def shown(goal: Goal, template: str, *values: float) -> Figure:
    """Scores get three decimals, and larger returns one."""
    small = goal.built_in or max(map(abs, values)) <= 1
    return figure(template.replace("{}", "{:.3f}" if small else "{:.1f}"), *values)


def table_of(goals: tuple[Goal, ...], samples: dict[str, Results]) -> Table:
    rows: list[Row] = [
        ["Body", "Frames", "`rehearsal`", "Its worst and best seed", "`actor_critic`", "Untrained"]
    ]
    for goal in goals:
        results = samples[name_of(goal)]
        ours = results["rehearsal"]
        rows.append(
            [
                f"`{goal.body}`",
                figure("{:,}", goal.frames),
                shown(goal, "{}", median(ours)),
                shown(goal, "{} to {}", min(ours), max(ours)),
                *(shown(goal, "{}", median(results[arm])) for arm in ("actor_critic", "frozen")),
            ]
        )
    return rows


def report_on(samples: dict[str, Results]) -> None:
    targets = []
    for goal in GOALS:
        assert goal.target is not None
        ours, (untrained,) = (samples[name_of(goal)][arm] for arm in ("rehearsal", "frozen"))
        name = f"{goal.body} after {goal.frames:,} frames"
        near_random = untrained + NEAR_RANDOM * (goal.target - untrained)
        targets += [
            Target(f"{name}: a median of {goal.target}", median(ours) >= goal.target),
            Target(f"{name}: no seed near random", min(ours) > near_random),
        ]
    tables = (table_of(goals, samples) for goals in (GOALS, UNTUNED, UNSOLVED))
    report("rehearsal", samples, *tables, targets=targets)


def main() -> None:
    jobs = [
        (goal, arm, seed)
        for goal in (*UNSOLVED, *UNTUNED, *GOALS)
        for arm, seeds in (
            ("rehearsal", SEEDS if goal in GOALS else FEWER_SEEDS),
            ("actor_critic", FEWER_SEEDS),
            ("frozen", SEEDS[:1]),
        )
        for seed in seeds
    ]
    samples: dict[str, Results] = {}
    with ThreadPoolExecutor(len(CORES)) as pool:
        for (goal, arm, _), result in zip(
            jobs, pool.map(lambda job: result_of(*job), jobs), strict=True
        ):
            samples.setdefault(name_of(goal), {}).setdefault(arm, []).append(result)
    report_on(samples)


if __name__ == "__main__":
    main()
