"""The damaged bodies that the study `repair` contains. Each has one best known score."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bench.common import PROGRAM
from spikeloop import BodyDescription, Client, Fault, FaultKind
from spikeloop.study._planning import configs
from spikeloop.study._planning.study_file import narrowed, read_study
from spikeloop.study._records.job import Config
from spikeloop.study._truth import channels

SEEDS = range(101, 111)
CONFIGS = {"grid": "grid3", "soccer": "soccer"}
FRAME_TICKS = {"grid": 20, "soccer": 10}


@dataclass(frozen=True)
class Damage:
    """A body with faults at their full strength, each on the channels that it really strikes."""

    body: str
    faults: tuple[Fault, ...] = ()

    def __str__(self) -> str:
        faults = (
            " ".join([fault.kind, fault.target, *(f"{k}={v}" for k, v in fault.settings.items())])
            for fault in self.faults
        )
        return f"{self.body}: {'; '.join(faults) or 'healthy'}"


@dataclass(frozen=True)
class Case:
    """The damage that one condition of the study `repair` ends with."""

    body: str
    fault: str
    strength: str | None
    seed: int | None
    """None if every seed has the same damage."""
    damage: str


def read_cases(client: Client) -> tuple[list[Case], dict[str, Damage]]:
    """Every case, and the damaged bodies by their names."""
    kinds = client.catalog().fault_kinds
    cases, damages = [], {}
    for labels, config in conditions_of("repair"):
        body = client.describe(config["body"]["kind"])
        faults = [event["fault"] for event in config["timeline"][-1]["events"]]
        varies = any(fault["share"] != "1" for fault in faults)
        for seed in SEEDS if varies else [None]:
            damage = Damage(
                body.kind, tuple(_aimed(f, kinds[f["kind"]], body, seed) for f in faults)
            )
            damages[str(damage)] = damage
            cases.append(
                Case(body.kind, labels["fault"], labels.get("strength"), seed, str(damage))
            )
    return cases, damages


def conditions_of(name: str) -> list[tuple[Mapping[str, Any], Config]]:
    """The labels and the config of each condition of a shipped study, for one of its agents."""
    study = narrowed(read_study(name, str(PROGRAM)), None, {"agent": "rehearsal"})
    resolved = configs.resolve(study.conditions, configs.Checker(str(PROGRAM), [], {}))
    return list(zip((condition.labels for condition in study.conditions), resolved, strict=True))


def _aimed(
    fault: dict[str, str], kind: FaultKind, body: BodyDescription, seed: int | None
) -> Fault:
    """Without its schedule, and with its share of channels spelled out."""
    target = fault["target"]
    if seed is not None and fault["share"] != "1":
        numbers = (name.partition("/")[2] for name in channels.struck_by(fault, body, seed, 0))
        target = f"{target.partition('/')[0]}/{','.join(numbers)}"
    return Fault(fault["kind"], target, {spec.name: fault[spec.name] for spec in kind.specs})
