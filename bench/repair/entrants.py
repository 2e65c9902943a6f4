"""The agents that are entered in the benchmark, and the part of it that each one plays."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from spikeloop.study._planning.study_file import Selection

BODIES = ("grid", "soccer")
PLAIN, SELF_MODEL = "rehearsal", "rehearsal_self_model"
"""The two agents that play everything."""


@dataclass(frozen=True)
class Entrant:
    title: str
    choice: Mapping[str, Any]
    """Its entry on a study's axis `agent`."""
    parts: Mapping[tuple[str, str], Selection]
    """For each study and body that it plays, the conditions that it keeps."""
    healthy_frames: Mapping[str, int] = field(default_factory=dict)
    """By body, if it needs more than the study gives."""

    @property
    def is_peer(self) -> bool:
        return "command" in self.choice


def _rule(rule: str, self_model: bool, **healthy_frames: int) -> Entrant:
    """The older rules play only the crossed wires of the study `relapse`."""
    parts: dict[tuple[str, str], Selection] = {
        (study, body): {} if rule == "rehearsal" else {"fault": ["crossed", "rotated"]}
        for study in (("repair", "relapse") if rule == "rehearsal" else ("relapse",))
        for body in BODIES
    }
    choice = {"agent.rule": rule} | ({"agent.self_model": True} if self_model else {})
    return Entrant(f"`{rule}`" + " with self-model" * self_model, choice, parts, healthy_frames)


def _peer(name: str, robot_frames: int) -> Entrant:
    """A peer's frame takes about 25 times as long as `rehearsal`'s, so it plays few faults."""
    command = ["{python}", "-m", "bench.peers.online.study_agent", name]
    parts: dict[tuple[str, str], Selection] = {
        ("repair", "grid"): {"strength": "medium"},
        ("repair", "soccer"): {"strength": "medium", "fault": ["stuck", "permute"]},
    }
    choice = {"command": [*command, "{address}", "{session}", "{seed}", "{weights}"]}
    return Entrant(name.upper(), choice, parts, {"grid": 50_000, "soccer": robot_frames})


_HEALTHY_FRAMES: dict[str, dict[str, int]] = {
    "rehearsal": {},
    "actor_critic": {"grid": 200_000, "soccer": 500_000},
    "policy_gradient": {"grid": 500_000, "soccer": 2_500_000},
}
ENTRANTS = {
    rule + "_self_model" * self_model: _rule(rule, self_model, **frames)
    for rule, frames in _HEALTHY_FRAMES.items()
    for self_model in (False, True)
} | {"ppo": _peer("ppo", 600_000), "dqn": _peer("dqn", 300_000)}
GROUPS = {
    "plain": list(_HEALTHY_FRAMES),
    "self_model": [f"{rule}_self_model" for rule in _HEALTHY_FRAMES],
    "peers": [name for name, entrant in ENTRANTS.items() if entrant.is_peer],
}
