"""Plays one job, in a directory of its own. The same code serves a local core and a Ray worker."""

import functools
import hashlib
import json
import tempfile
import threading
from dataclasses import replace
from pathlib import Path

from spikeloop.errors import SpikeloopError
from spikeloop.study._gymnasium_hosts import host_variables, import_flags
from spikeloop.study._playing.job_server import describe_bodies
from spikeloop.study._playing.own_agent import play_command
from spikeloop.study._playing.process import POLL_SECONDS, ChildProcess, Deadline, write_scratch
from spikeloop.study._program import plugin_flags
from spikeloop.study._records.job import Job, JobError, Outcome, check_kept
from spikeloop.study._records.run_files import read_run
from spikeloop.study._truth.timeline import needs_descriptions, with_truth


def play(
    job: Job, weights: bytes | None, program: str | bytes, stop: threading.Event | None = None
) -> Outcome:
    """`program` is a path on this machine, or the file's content."""
    deadline = Deadline(job.time_limit, stop)
    try:
        with tempfile.TemporaryDirectory(prefix="spikeloop-", ignore_cleanup_errors=True) as name:
            scratch = Path(name)
            if isinstance(program, bytes):
                write_scratch(scratch / "spikeloop", program)
                program = str(scratch / "spikeloop")
            config_file, weights_file = scratch / "config.yaml", scratch / "weights"
            write_scratch(config_file, json.dumps(job.config).encode())
            if weights is not None:
                write_scratch(weights_file, weights)
            libraries = [scratch / f"plugin-{index}.so" for index in range(len(job.plugins))]
            for library, plugin in zip(libraries, job.plugins, strict=True):
                write_scratch(library, plugin.content)
            plugins = plugin_flags(libraries)
            player = _play_built_in if job.command is None else play_command
            outcome = player(job, program, plugins, config_file, weights_file, deadline)
            bodies = None
            if needs_descriptions(job.config, outcome):
                bodies = describe_bodies(job, program, plugins, config_file, deadline)
            outcome = with_truth(outcome, job.config, bodies)
            if job.keeps_weights:
                if not weights_file.is_file():
                    raise JobError("the agent wrote nothing to {weights} when its session closed")
                outcome = replace(outcome, weights=weights_file.read_bytes())
            return replace(outcome, seconds=deadline.elapsed, program=program_id(program))
    except (JobError, SpikeloopError, OSError) as error:
        return Outcome(error=str(error), seconds=deadline.elapsed)


def program_id(program: str) -> str:
    return _hash_of(program, Path(program).stat().st_mtime_ns)


@functools.lru_cache(maxsize=4)
def _hash_of(program: str, changed: int) -> str:
    return hashlib.sha256(Path(program).read_bytes()).hexdigest()[:12]


def _play_built_in(
    job: Job, program: str, plugins: list[str], config: Path, weights: Path, deadline: Deadline
) -> Outcome:
    scratch = config.parent
    out = scratch / "out"
    words = [program, "run", config.name, "--out", str(out), "--transport", "embedded"]
    words += ["--threads", "1", "--checkpoint-every", "0", *plugins, *import_flags(job.modules)]
    if job.pretrained_by is not None:
        words += ["--load", weights.name]
    with ChildProcess(words, scratch, scratch, host_variables(job.modules)) as child:
        while (status := child.wait(POLL_SECONDS)) is None:
            deadline.check()
        if status != 0:
            raise JobError(f"spikeloop run {child.last_words()}")
    (out / "run.checkpoint").replace(weights)
    run = read_run(out)
    check_kept(run.dropped_findings)
    return Outcome(digest=run.digest, phases=run.replicas[0], findings=run.findings)
