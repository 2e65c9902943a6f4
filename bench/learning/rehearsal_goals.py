"""The bodies on which `rehearsal` is measured, and how to run it on one of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.common import Run, run
from bench.peers.gym_tasks import TASKS, Task


@dataclass(frozen=True)
class Goal:
    body: str
    """A shipped config, or the id of a Gymnasium task."""
    frames: int
    target: float | None = None
    """The median score or return to reach in the last fifth of the frames."""
    module: str | None = None
    """The module that registers the task, if Gymnasium does not."""

    @property
    def built_in(self) -> bool:
        return self.body in FRAME_TICKS

    @property
    def config(self) -> str:
        return self.body if self.built_in else "gymnasium"

    def overrides(self, rule: str = "rehearsal") -> list[str]:
        ticks = self.frames * FRAME_TICKS.get(self.body, GYMNASIUM_TICKS)
        task = [] if self.built_in else [f"body.id={self.body}"]
        timeline = f"timeline=[{{phase: learning, ticks: {ticks}}}]"
        return [*task, f"agent.rule={rule}", "agent.self_model=false", timeline]

    def flags(self, seed: int, rule: str = "rehearsal") -> list[str]:
        """The flags of `spikeloop run`."""
        sets = [word for each in self.overrides(rule) for word in ("--set", each)]
        imports = ["--import", self.module] if self.module else []
        return ["--seed", str(seed), "--transport", "embedded", *sets, *imports]

    def play(
        self, seed: int, *flags: str, rule: str = "rehearsal", prefix: Sequence[str] = ()
    ) -> Run:
        return run(self.config, *self.flags(seed, rule), *flags, prefix=prefix)

    def result(self, played: Run) -> float | None:
        """The score of a built-in body, or a task's return. It is None if no episode ended."""
        (phase,) = played.summary["phases"]
        result: float | None = phase["score"] if self.built_in else phase["metrics"]["return"]
        return result


GYMNASIUM_TICKS = 20
FRAME_TICKS = {"grid3": 20, "grid5": 20, "grid10": 20, "soccer": 10, "walker": 10, "hexapod": 20}


def goal_of(task: Task) -> Goal:
    return Goal(task.id, task.frames, task.target, task.module)


GOALS = (
    Goal("grid3", 3_000, 0.8),
    Goal("grid3", 30_000, 0.98),
    Goal("grid5", 40_000, 0.95),
    Goal("grid10", 600_000, 0.95),
    Goal("soccer", 30_000, 0.95),
    Goal("soccer", 250_000, 0.995),
    *map(goal_of, TASKS.values()),
)
