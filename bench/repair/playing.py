"""Plays an entrant's part of a shipped study, and condenses its runs into a ledger's entry."""

import json
import shutil
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from bench.common import PROGRAM, ROOT
from bench.repair.damage import FRAME_TICKS, conditions_of
from bench.repair.entrants import ENTRANTS
from bench.repair.ledger import Record
from bench.repair.runs import condensed
from bench.repair.training import program_versions
from spikeloop.study import sweep

_PEER_FILES = ("bench/__init__.py", "bench/peers/__init__.py", "bench/peers/online/*.py")
_PEER_SECONDS = 36_000


def play(
    agent: str,
    study: str,
    body: str,
    seeds: Sequence[int],
    folder: Path,
    scale: float = 1,
    workers: int | None = None,
) -> Record:
    """Each build of the program has a folder of its own, so the runs of two are never mixed."""
    entrant, versions = ENTRANTS[agent], program_versions()
    folder /= f"{agent}-{study}-{body}-{versions['program']}"
    folder.mkdir(parents=True, exist_ok=True)
    config = next(config for labels, config in conditions_of(study) if labels["body"] == body)
    frames = {each["phase"]: int(each["ticks"]) // FRAME_TICKS[body] for each in config["timeline"]}
    frames["healthy"] = entrant.healthy_frames.get(body, frames["healthy"])
    frames = {phase: round(scale * count) for phase, count in frames.items()}
    lengths = {f"timeline.{phase}.ticks": n * FRAME_TICKS[body] for phase, n in frames.items()}
    text: Record = {"extends": study, "grid": {"agent": {agent: {**entrant.choice, **lengths}}}}
    if entrant.is_peer:
        text |= {"files": _copy_peers(folder), "controls": [], "time_limit": _PEER_SECONDS}
        versions |= {name: version(name) for name in ("stable_baselines3", "torch")}
    (folder / "study.yaml").write_text(json.dumps(text, indent=1))

    results = sweep(
        folder / "study.yaml",
        folder / "results",
        seeds=seeds,
        only={"body": body, **entrant.parts[study, body]},
        workers=workers,
        binary=PROGRAM,
        allow_change=True,
        report=False,
    )
    if results.failed:
        raise SystemExit(f"runs in {results.directory} failed: {results.failed[0]['error']}")
    head = {"agent": agent, "study": study, "body": body, "seeds": list(seeds), "frames": frames}
    return head | {"versions": versions, "runs": condensed(results, study)}


def _copy_peers(folder: Path) -> list[str]:
    """A study takes files only from its own folder."""
    names = sorted(path.relative_to(ROOT) for each in _PEER_FILES for path in ROOT.glob(each))
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / name)
    return list(map(str, names))
