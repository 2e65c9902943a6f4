"""A server of a job's own."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path

from spikeloop.bodies import BodyDescription
from spikeloop.client import Client
from spikeloop.study._gymnasium_hosts import has_gymnasium_body, host_variables, import_flags
from spikeloop.study._playing.process import POLL_SECONDS, ChildProcess, Deadline, write_scratch
from spikeloop.study._program import NO_TOKEN, ask
from spikeloop.study._records.job import Job, JobError
from spikeloop.study._truth.timeline import bodies_of


@contextlib.contextmanager
def job_server(
    job: Job, program: str, plugins: list[str], config: Path, deadline: Deadline
) -> Iterator[tuple[ChildProcess, str]]:
    """Gives a server that has the job's bodies, and its address."""
    scratch = config.parent
    socket = scratch / "socket"
    socket.unlink(missing_ok=True)
    words = [program, "serve", "--listen", f"unix:{socket}", *plugins]
    if has_gymnasium_body(job.config):
        words += ["--host", str(config), *import_flags(job.modules)]
    with ChildProcess(words, scratch, scratch, host_variables(job.modules) | NO_TOKEN) as server:
        while not socket.exists():
            if server.wait(POLL_SECONDS / 5) is not None:
                raise JobError(f"spikeloop serve {server.last_words()}")
            deadline.check()
        yield server, f"unix:{socket}"


def describe_bodies(
    job: Job, program: str, plugins: list[str], config: Path, deadline: Deadline
) -> list[BodyDescription]:
    """The job's first body, and the one after each swap."""
    alone = config.with_name("body.yaml")
    descriptions = []
    with (
        job_server(job, program, plugins, config, deadline) as (_, address),
        Client(address, token="") as client,
    ):
        for body in bodies_of(job.config):
            timeline = [{"phase": "any", "ticks": 1}]
            write_scratch(alone, json.dumps({"body": body, "timeline": timeline}).encode())
            flags = "--session", "body", "--json", "--connect", address, *plugins
            ask(program, "create", str(alone), *flags)
            descriptions.append(client.session("body").close().body)
    return descriptions
