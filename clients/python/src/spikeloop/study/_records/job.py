"""What goes to a worker, and what comes back. Neither names a file of the driver's."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

PROTOCOL = 6
"""Raise it with any change here, or to how a job is played: driver and workers must agree."""

Config = dict[str, Any]
"""A config as `spikeloop check --json` gives it. Every value is text."""

_ADDED_AGENT_SETTINGS = (("self_model", "false"),)
"""Stored studies may be older than these settings, and ran as if they had these values. A job's id
leaves out such a value, so that those studies resume."""
_ADDED_BODY_SETTINGS = {
    "grid": {"map": "", "senses": "position", "cue": "false", "doors_shut": "false"},
    "soccer": {"task": "ball", "keeper": "false", "goal_seconds": "8", "progress_reward": "1"},
}
"""Likewise."""


def fingerprint(content: object) -> str:
    """Of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def bodies_of(config: Config) -> list[dict[str, Any]]:
    """Its first body, and those that it swaps to."""
    events = (event for phase in config["timeline"] for event in phase["events"])
    return [config["body"], *(event["swap"] for event in events if "swap" in event)]


def _without_added_settings(body: dict[str, Any]) -> dict[str, Any]:
    added = _ADDED_BODY_SETTINGS.get(body["kind"], {})
    return {name: value for name, value in body.items() if added.get(name) != value}


def _as_first_released(config: Config) -> Config:
    def event_of(event: dict[str, Any]) -> dict[str, Any]:
        return {"swap": _without_added_settings(event["swap"])} if "swap" in event else event

    return {
        **config,
        "body": _without_added_settings(config["body"]),
        "agent": dict(
            each for each in config["agent"].items() if each not in _ADDED_AGENT_SETTINGS
        ),
        "timeline": [
            {**phase, "events": list(map(event_of, phase["events"]))}
            for phase in config["timeline"]
        ],
    }


@dataclass(frozen=True)
class Command:
    """A user's agent."""

    words: tuple[str, ...]
    files: Mapping[str, bytes] = field(repr=False)

    @cached_property
    def id(self) -> str:
        files = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return fingerprint([self.words, files])


@dataclass(frozen=True)
class Plugin:
    """The content of a shared library for `--plugin`."""

    content: bytes = field(repr=False)

    @cached_property
    def id(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class Module(NamedTuple):
    """A Python module for `--import`. Each worker must have it."""

    name: str
    source: str
    """A hash of its source files, as far as the driver can find them."""


@dataclass(frozen=True)
class Job:
    """One timeline to play: a whole run, a pretraining, or what follows one."""

    config: Config
    command: Command | None = None
    pretrained_by: str | None = None
    """The id of the job whose weights it starts with."""
    keeps_weights: bool = False
    time_limit: float | None = None
    plugins: tuple[Plugin, ...] = ()
    modules: tuple[Module, ...] = ()
    models: tuple[str, ...] = ()
    """The hashes of its MuJoCo models' files."""

    @cached_property
    def id(self) -> str:
        """Follows from all that decides the outcome, so equal jobs are played once."""
        command = self.command and self.command.id
        parts = [
            _as_first_released(self.config),
            command,
            self.pretrained_by,
            self.keeps_weights,
        ]
        plugins = sorted(plugin.id for plugin in self.plugins)
        return fingerprint([*parts, *plugins, *self.modules, *self.models])[:16]

    @property
    def ticks(self) -> int:
        return sum(int(phase["ticks"]) for phase in self.config["timeline"])


class Window(NamedTuple):
    end: int
    """In ticks from the start of its phase."""
    score: float | None
    """None if there was nothing to measure, as when no episode ended."""
    rewards: int
    punishments: int


@dataclass(frozen=True)
class PhaseCurve:
    name: str
    score: float
    """Over its last fifth."""
    windows: tuple[Window, ...]
    returns: tuple[float | None, ...] = ()
    """The mean return in each window, if the body has a return."""
    final_return: float | None = None
    frame_ticks: int | None = None
    """The length of its body's frames. Earlier versions of the package did not store it."""

    @property
    def ticks(self) -> int:
        return self.windows[-1].end if self.windows else 0


class Claim(NamedTuple):
    """One of the agent's findings."""

    tick: int
    noticed_tick: int
    kind: str
    target: str
    channels: tuple[str, ...] = ()
    """Those that the target names."""


class FaultSpan(NamedTuple):
    """A fault that really acted."""

    start: int
    steady: int
    """The tick from which it acted evenly: the end of its ramp, or its own if it comes and goes."""
    end: int
    """The tick at which it ended, or at which the job did."""
    kind: str
    channels: tuple[str, ...] = ()
    """Those that it struck. They are worked out only if the job has findings."""


@dataclass(frozen=True)
class Outcome:
    error: str | None = None
    """Why the job failed, if it did."""
    digest: str | None = None
    phases: tuple[PhaseCurve, ...] = ()
    weights: bytes | None = field(default=None, repr=False)
    seconds: float = 0
    program: str | None = None
    """The start of the SHA-256 of the program that played it."""
    findings: tuple[Claim, ...] = ()
    faults: tuple[FaultSpan, ...] = ()
    swaps: tuple[int, ...] = ()
    """The ticks at which the body was swapped. All ticks count from the start of the job."""


class JobError(Exception):
    """Ends one job, and not the study."""


def check_kept(dropped_findings: int) -> None:
    """A job's measures need all of its findings."""
    if dropped_findings:
        raise JobError(
            f"the agent reported {dropped_findings:,} more findings than a session keeps"
        )
