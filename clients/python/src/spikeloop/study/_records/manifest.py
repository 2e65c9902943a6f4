"""What a study consists of: all that is needed, beside its jobs' outcomes, to make its tables."""

from dataclasses import dataclass, field
from typing import NamedTuple

from spikeloop.study._records.columns import Label


class Run(NamedTuple):
    condition: int
    control: str
    frozen_at: str | None
    seed: int
    jobs: tuple[str, ...]
    """The ids of its pretraining, if it has one, and of its own job."""


class BestKnown(NamedTuple):
    condition: int
    phase: str
    seed: int | None
    """None stands for every seed that has no score of its own."""
    score: float


@dataclass(frozen=True)
class Manifest:
    title: str
    sources: dict[str, str]
    recovered_at: float
    conditions: list[dict[str, Label]]
    runs: list[Run]
    best_known: list[BestKnown] = field(default_factory=list)

    @property
    def job_ids(self) -> set[str]:
        return {job for run in self.runs for job in run.jobs}
