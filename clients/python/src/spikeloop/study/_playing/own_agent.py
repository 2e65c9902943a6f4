"""Plays a job with a user's agent: a command that connects to a session."""

import sys
from pathlib import Path

from spikeloop.client import Client
from spikeloop.session import Session
from spikeloop.status import HostStatus
from spikeloop.study._planning import placeholders
from spikeloop.study._playing.job_server import job_server
from spikeloop.study._playing.process import POLL_SECONDS, ChildProcess, Deadline, write_scratch
from spikeloop.study._program import Answer, ask
from spikeloop.study._records.job import (
    Claim,
    Job,
    JobError,
    Outcome,
    PhaseCurve,
    Window,
    check_kept,
)

SESSION = "run"
_LEAVING_SECONDS = 30


def play_command(
    job: Job, program: str, plugins: list[str], config: Path, weights: Path, deadline: Deadline
) -> Outcome:
    assert job.command is not None
    scratch = config.parent
    folder = scratch / "agent"
    folder.mkdir()
    for name, data in job.command.files.items():
        write_scratch(folder / name, data)

    with (
        job_server(job, program, plugins, config, deadline) as (server, address),
        Client(address, token="") as client,
    ):
        flags = "--json", "--connect", address
        created = ask(program, "create", str(config), "--session", SESSION, *flags, *plugins)
        session = client.session(SESSION)
        values = {
            "address": address,
            "session": SESSION,
            "seed": job.config["seed"],
            "weights": weights,
            "config": config,
            "python": sys.executable,
            "program": program,
        }
        with ChildProcess(placeholders.filled(job.command.words, values), folder, scratch) as agent:
            _wait_for(created["frames"], session, server, agent, deadline)
            (curve,) = ask(program, "curve", SESSION, *flags)["replicas"]
            history = session.history()
            last = session.close()
            leaving = Deadline(None, None)
            while job.keeps_weights and agent.wait(POLL_SECONDS) is None:
                deadline.check()
                if leaving.elapsed > _LEAVING_SECONDS:
                    raise JobError(f"the agent ran on {_LEAVING_SECONDS} s past its session's end")
    if last.frames != created["frames"] or len(history.events) > created["events"]:
        raise JobError("the agent steered its session; it may only step it")
    check_kept(history.dropped_findings)
    return Outcome(
        digest=last.digests[0],
        phases=tuple(map(_curve_of, curve["phases"])),
        findings=tuple(Claim(f.tick, f.noticed_tick, f.kind, f.target) for f in history.findings),
    )


def _wait_for(
    frames: int, session: Session, server: ChildProcess, agent: ChildProcess, deadline: Deadline
) -> None:
    while True:
        status = agent.wait(POLL_SECONDS)
        info = session.info()
        if info.frames >= frames:
            return
        where = f"at tick {info.tick:,}" if info.frames > 1 else "before its first step"
        if status is not None:
            raise JobError(f"{where}, the agent {agent.last_words()}")
        if info.host_status == HostStatus.ABSENT:
            server.wait(10 * POLL_SECONDS)  # Meanwhile it logs the cause.
            raise JobError(f"{where}, the body's host failed: {server.said()}")
        try:
            deadline.check()
        except JobError as error:
            raise JobError(f"{error}, {where}") from None


def _curve_of(phase: Answer) -> PhaseCurve:
    windows = tuple(
        Window(each["tick"] - phase["start"], each["score"], each["rewards"], each["punishments"])
        for each in phase["windows"]
    )
    returns = tuple(each["return"] for each in phase["windows"] if "return" in each)
    return PhaseCurve(phase["name"], phase["score"], windows, returns, phase.get("return"))
