"""Plays a config, as `spikeloop run` does."""

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spikeloop._base import checks, limits
from spikeloop._base.long_calls import carry_out
from spikeloop._engine import native
from spikeloop._transport.embedded import EmbeddedConnection
from spikeloop.checkpoint import Checkpoint
from spikeloop.controller import Controller
from spikeloop.errors import InvalidArgumentError
from spikeloop.session import Session
from spikeloop.training._result import SESSION, Result, gather


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class RunResult(Result):
    """The result of `run`."""

    checkpoint: Checkpoint
    """The session and the agent at the end, with the config. `Client.restore` takes it, and so does
    `spikeloop run --resume` once it is written to a file.
    """


def run(
    config: str | os.PathLike[str] | Mapping[str, Any],
    *,
    seed: int | None = None,
    ticks: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    freeze: str | None = None,
    load: Controller | Checkpoint | str | os.PathLike[str] | None = None,
    imports: Iterable[str] = (),
    progress: bool | None = None,
) -> RunResult:
    """Runs an experiment in this process, with the digest of `spikeloop run`. It writes no file.

    `config` is the name of a shipped config, the path of a YAML file, or a dict. `seed` replaces
    its seed, `ticks` ends the run at that tick, and `overrides` changes it by paths, as in
    `{"agent.rule": "rehearsal"}`. `freeze` names the phase from which on nothing is learned. The
    new agent starts with the weights of `load`, if that is given. The host of a Gymnasium body
    first imports the modules `imports`.

    By default the progress is shown in a notebook and on a terminal. Ctrl-C ends the run early, and
    the call then returns what there is so far.
    """
    if isinstance(config, Mapping):
        name, text = "the config", checks.config_text("the config", config)
    elif isinstance(config, str | os.PathLike) and "\0" not in os.fsdecode(config):
        name, text = os.fsdecode(config), None
    else:
        raise InvalidArgumentError(f"a config is a name, a path or a dict, not {config!r:.80}")
    if not isinstance(overrides, Mapping | None):
        raise InvalidArgumentError(f"overrides must map paths to values, not {overrides!r:.80}")
    changes = dict(overrides or {})
    if seed is not None:
        changes["seed"] = checks.seed(seed)
    if ticks is not None:
        changes["ticks"] = checks.integer("ticks", ticks, 1, limits.TICKS)
    if not isinstance(load, Controller | None):
        load = Controller.load(load)

    experiment = native.Experiment(
        os.fsencode(name),
        text,
        [
            f"{checks.text('a path', path)}={checks.config_text(path, v)}"
            for path, v in changes.items()
        ],
        [
            checks.text("a module", module)
            for module in ([imports] if isinstance(imports, str) else imports)
        ],
        None if freeze is None else checks.text("the phase to freeze", freeze),
    )
    controller = Controller._of(experiment.make_controller(load._native if load else None))
    server = experiment.start(SESSION)
    title = checks.text("the title", "run" if text else Path(name).stem)
    end = experiment.end_tick()
    with Session(EmbeddedConnection(server), SESSION) as session:
        with controller._inside(session, until=end) as advance:
            interrupted = carry_out(advance, end, "ticks", title, progress)
        return RunResult(
            controller,
            interrupted=interrupted,
            checkpoint=dataclasses.replace(session.save(), config=experiment.text()),
            **gather(server, session, title),
        )
