"""Trains one of Spikeloop's own rules at length on a damaged body."""

import json
from dataclasses import dataclass
from typing import Any

from bench.common import PROGRAM, output_of, run
from bench.repair.damage import CONFIGS, FRAME_TICKS, Damage
from spikeloop.study._playing.worker import program_id

SEED = 2001
"""Of every training. No study uses it, since a damaged body's channels are spelled out."""
_FRAMES = {
    "rehearsal": {"grid": (0, 300_000), "soccer": (30_000, 1_000_000)},
    "actor_critic": {"grid": (0, 2_000_000), "soccer": (500_000, 4_000_000)},
}
"""On the healthy body, and then on the damaged one. An untrained robot is seldom rewarded."""


@dataclass(frozen=True)
class Training:
    """A score on a damaged body, with how it was obtained."""

    damage: str
    agent: str
    length: float
    """The frames on the damaged body that it was allowed, as a multiple of the usual number."""
    seed: int
    healthy_frames: int
    frames: int
    scored_frames: int
    score: float
    settings: dict[str, Any]
    versions: dict[str, str]


def program_versions() -> dict[str, str]:
    """`program` is the start of the SHA-256 of its file, as in a study's runs.csv."""
    release = output_of([PROGRAM, "--version"]).split()[-1]
    return {"spikeloop": release, "program": program_id(str(PROGRAM))}


def train_rule(rule: str, damage: Damage, length: float) -> Training:
    """The score is that of the last fifth, in which the agent goes on learning and exploring."""
    healthy, usual = _FRAMES[rule][damage.body]
    frames, ticks = round(length * usual), FRAME_TICKS[damage.body]
    events = [{"fault": {"kind": f.kind, "target": f.target, **f.settings}} for f in damage.faults]
    timeline = [{"phase": "healthy", "ticks": healthy * ticks}] if healthy else []
    timeline.append({"phase": "damaged", "ticks": frames * ticks, "events": events})
    config = CONFIGS[damage.body]
    flags = ["--set", f"agent.rule={rule}", "--set", f"timeline={json.dumps(timeline)}"]
    flags += ["--seed", str(SEED), "--transport", "embedded", "--checkpoint-every", "0"]
    score = round(run(config, *flags).score(), 4)
    settings, versions = {"config": config}, program_versions()
    return Training(
        str(damage), rule, length, SEED, healthy, frames, frames // 5, score, settings, versions
    )
