"""Runs a study from its file to its report."""

import contextlib
import logging
import os
from collections.abc import Iterable
from pathlib import Path

from spikeloop._base import checks
from spikeloop.errors import InvalidArgumentError, WrongStateError
from spikeloop.local_server import find_program
from spikeloop.study._analysis.tables import Analysis
from spikeloop.study._libraries import require
from spikeloop.study._planning.plan import Plan, make_plan
from spikeloop.study._planning.study_file import Selection, narrowed, read_study
from spikeloop.study._playing.dispatch import play_jobs
from spikeloop.study._playing.local import Submit, local_workers
from spikeloop.study._playing.progress import Progress
from spikeloop.study._playing.worker import program_id
from spikeloop.study._records.job import Job
from spikeloop.study._records.manifest import Manifest
from spikeloop.study._records.store import Store
from spikeloop.study._results import Results

_log = logging.getLogger("spikeloop")


def sweep(
    study: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    seeds: Iterable[int] | None = None,
    only: Selection | None = None,
    workers: int | None = None,
    ray: str | None = None,
    binary: str | os.PathLike[str] | None = None,
    worker_binary: str | None = None,
    plugins: Iterable[str | os.PathLike[str]] = (),
    imports: Iterable[str] = (),
    allow_change: bool = False,
    tensorboard: bool = False,
    report: bool = True,
    progress: bool = True,
) -> Results:
    """Runs a study, and writes its tables and its report to the directory `out`.

    `study` is a file, or the name of a shipped study. Runs that have already finished in `out` are
    not repeated. The other arguments correspond to the flags of `python -m spikeloop sweep`, and
    `only` may also give a list of values for an axis. A run that fails raises no error, and is
    listed in `Results.failed`.
    """
    require("study")
    if ray is not None:
        require("ray")
    if tensorboard:
        require("tensorboard")
    if workers is not None:
        checks.integer("workers", workers, 1, 4096)
        if ray is not None:
            raise InvalidArgumentError("Ray uses all of its cluster; give workers or ray, not both")
    if worker_binary is not None and ray is None:
        raise InvalidArgumentError("a workers' binary is for a Ray cluster; give its address too")

    if isinstance(plugins, str | os.PathLike):
        raise InvalidArgumentError("plugins is a list of files, even if there is only one")
    if isinstance(imports, str):
        raise InvalidArgumentError("imports is a list of modules, even if there is only one")

    program = find_program(binary)
    plan = make_plan(
        narrowed(read_study(study, program), seeds, only or {}),
        program,
        list(plugins),
        list(imports),
    )
    store = Store(Path(out))
    with store.locked():
        earlier = store.read_manifest() if store.has_manifest() else None
        displaces = _displaces(plan.manifest, earlier, store, allow_change)
        jobs = _unfinished(plan, store, None if worker_binary else program_id(program))
        store.write_manifest(plan.manifest, keep_earlier=displaces)
        if jobs or earlier != plan.manifest:
            store.withdraw_tables()
        _log.info("%s; %d to play", plan.describe(), len(jobs))
        if jobs:
            with _workers(workers, ray, program, worker_binary) as submit:
                play_jobs(jobs, submit, store, Progress(jobs, progress))
        results = Results(store.directory)
        if report:
            _publish(results._analysis)
        if tensorboard:
            from spikeloop.study._output.tensorboard import write_scalars

            write_scalars(results._analysis)
    return results


def _displaces(manifest: Manifest, earlier: Manifest | None, store: Store, allowed: bool) -> bool:
    """Whether results in the directory, if it has any, are not this study's."""
    if earlier is None:
        return True
    if earlier == manifest:
        return False
    left_out = sum(map(store.has_finished, earlier.job_ids - manifest.job_ids))
    if left_out and not allowed:
        raise WrongStateError(
            f"{store.directory} holds another study, or this one before a change: {left_out} of "
            "its finished jobs would leave the results. Choose another directory, or go on with "
            "--allow-change, which moves the earlier results aside"
        )
    _log.warning("the study has changed; the finished jobs that still belong to it are kept")
    return left_out > 0


def _unfinished(plan: Plan, store: Store, program: str | None) -> list[Job]:
    jobs = []
    by_other_programs = 0
    for job in plan.jobs.values():
        outcome = store.read_outcome(job.id)
        if outcome is None or outcome.error is not None:
            jobs.append(job)
        elif program not in (None, outcome.program):
            by_other_programs += 1
    if by_other_programs:
        _log.warning(
            "%d finished jobs were played by another build of the program, and are kept; the "
            "column 'program' of runs.csv tells them apart",
            by_other_programs,
        )
    return jobs


def _workers(
    count: int | None, address: str | None, program: str, worker_binary: str | None
) -> contextlib.AbstractContextManager[Submit]:
    if address is None:
        return local_workers(count, program)
    from spikeloop.study._playing.ray import ray_workers

    return ray_workers(address, program, worker_binary)


def _publish(study: Analysis) -> None:
    from spikeloop.study._output.report import write_report
    from spikeloop.study._output.table_files import write_tables

    write_tables(study)
    write_report(study)
