"""Turns a study into its runs, and the jobs that play them."""

import hashlib
import importlib.machinery
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from spikeloop.errors import InvalidArgumentError
from spikeloop.study._gymnasium_hosts import host_variables, import_flags, model_hashes
from spikeloop.study._planning import best_known, configs, placeholders
from spikeloop.study._planning.conditions import Condition
from spikeloop.study._planning.nodes import Node
from spikeloop.study._planning.study_file import Study
from spikeloop.study._program import plugin_flags
from spikeloop.study._records.columns import FROZEN, LEARNING, NO_LEARNING
from spikeloop.study._records.job import Command, Config, Job, Module, Plugin
from spikeloop.study._records.manifest import Manifest, Run

MAX_RUNS = 100_000
_COMMAND_SECONDS = 3600.0
_PLUGIN_BYTES = 256 << 20


@dataclass(frozen=True)
class Plan:
    manifest: Manifest
    jobs: Mapping[str, Job]
    """By their ids, seed by seed, so that an unfinished study has whole seeds."""

    def describe(self) -> str:
        runs = self.manifest.runs
        return (
            f"conditions: {len(self.manifest.conditions)}, seeds: {len({r.seed for r in runs})}, "
            f"runs: {len(runs)}, jobs: {len(self.jobs)}, "
            f"ticks: {sum(job.ticks for job in self.jobs.values()):,}"
        )


def make_plan(
    study: Study,
    program: str,
    plugins: Sequence[str | os.PathLike[str]] = (),
    imports: Sequence[str] = (),
) -> Plan:
    _check_size(study, len(study.conditions))
    libraries = tuple(map(_read_plugin, plugins))
    modules = tuple(map(_find_module, imports))
    flags = [*plugin_flags(plugins), *import_flags(modules)]
    resolved = configs.resolve(
        study.conditions, configs.Checker(program, flags, host_variables(modules))
    )

    commands: dict[tuple[str, ...], Command] = {}
    variants = []
    for index, (condition, config) in enumerate(zip(study.conditions, resolved, strict=True)):
        command = _command_of(condition, study, commands)
        shared = 0 if study.pretrain is None else _pretrained_phases(study.pretrain, config)
        if command is not None and not placeholders.uses(command.words, "weights"):
            shared = 0
        variants += [(index, command, shared, *each) for each in _controls(study, config)]
    _check_size(study, len(variants))

    runs = []
    models = list(map(model_hashes, resolved))
    jobs: dict[str, Job] = {}
    for seed in study.seeds:
        for index, command, shared, control, frozen_at, config in variants:
            limit = study.time_limit or (_COMMAND_SECONDS if command else None)
            whole = Job(
                {**config, "seed": str(seed)},
                command,
                time_limit=limit,
                plugins=libraries,
                modules=modules,
                models=models[index],
            )
            parts = _jobs_of(whole, shared)
            jobs.update((job.id, job) for job in parts)
            runs.append(Run(index, control, frozen_at, seed, tuple(job.id for job in parts)))
    labels = [dict(condition.labels) for condition in study.conditions]
    best = best_known.scores_for(study.best_known, labels, resolved, study.seeds)
    manifest = Manifest(study.title, dict(study.sources), study.recovered_at, labels, runs, best)
    return Plan(manifest, jobs)


def _read_plugin(path: str | os.PathLike[str]) -> Plugin:
    if not os.path.isfile(path):
        raise InvalidArgumentError(f"the plug-in {os.fspath(path)!r} is not a file")
    if os.path.getsize(path) > _PLUGIN_BYTES:
        raise InvalidArgumentError(
            f"the plug-in {os.fspath(path)!r} is larger than {_PLUGIN_BYTES >> 20} MiB"
        )
    return Plugin(Path(path).read_bytes())


def _find_module(name: str) -> Module:
    """Runs none of its code. If the module is missing, the program says so."""
    spec = importlib.machinery.PathFinder.find_spec(
        name.partition(".")[0], [os.getcwd(), *sys.path]
    )
    files = []
    if spec is not None:
        folders = spec.submodule_search_locations or ()
        files = [file for folder in folders for file in sorted(Path(folder).rglob("*.py"))]
        files += [Path(spec.origin)] if spec.origin else []
    source = hashlib.sha256()
    for file in filter(Path.is_file, files):
        source.update(file.read_bytes())
    return Module(name, source.hexdigest())


def _check_size(study: Study, runs_per_seed: int) -> None:
    if runs_per_seed * len(study.seeds) > MAX_RUNS:
        study.root.entries()["seeds"].fail(
            f"{len(study.seeds)} seeds of {runs_per_seed} runs pass the limit of {MAX_RUNS} runs"
        )


def _command_of(
    condition: Condition, study: Study, known: dict[tuple[str, ...], Command]
) -> Command | None:
    if condition.command is None or condition.command.value is None:
        return None
    words = placeholders.read_command(condition.command)
    return known.setdefault(words, Command(words, study.files))


def _controls(study: Study, config: Config) -> Iterator[tuple[str, str | None, Config]]:
    """Each control's name, the phase at which it is frozen, and its config."""
    yield LEARNING, None, config
    timeline = config["timeline"]
    if FROZEN in study.controls:
        if len(timeline) == 1:
            study.controls[FROZEN].fail(
                "the timeline has one phase, so there is no event to freeze at; use no_learning"
            )
        for index, phase in list(enumerate(timeline))[1:]:
            frozen = configs.frozen_from(config, index)
            yield FROZEN, phase["phase"], configs.phases(frozen, end=index + 1)
    if NO_LEARNING in study.controls:
        yield NO_LEARNING, None, configs.frozen_from(config, 0)


def _pretrained_phases(pretrain: Node, config: Config) -> int:
    timeline = config["timeline"]
    names = [phase["phase"] for phase in timeline]
    count = names.index(pretrain.choice("phase", names)) + 1
    if count == len(timeline):
        pretrain.fail("this is the last phase; name one that another follows")
    for phase in timeline[:count]:
        if phase["events"]:
            pretrain.fail(
                f"only the weights carry over, so the events of the phase {phase['phase']!r} "
                "would be lost; pretrain phases without events"
            )
    return count


def _jobs_of(whole: Job, shared: int) -> list[Job]:
    """The first `shared` phases are a pretraining, unless that is all there is."""
    if not 0 < shared < len(whole.config["timeline"]):
        return [whole]
    first = replace(whole, config=configs.phases(whole.config, end=shared), keeps_weights=True)
    rest = replace(whole, config=configs.phases(whole.config, shared), pretrained_by=first.id)
    return [first, rest]
