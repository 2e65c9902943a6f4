"""Asks the `spikeloop` program a question, which it answers in JSON.

docs/reference/config.md describes the answers.
"""

import json
import os
import subprocess
from collections.abc import Iterable, Mapping
from typing import Any

from spikeloop._base.extras import INSTALL_ENGINE
from spikeloop._transport.access import TOKEN_VARIABLE
from spikeloop.errors import InvalidArgumentError, SpikeloopError, WrongStateError

Answer = dict[str, Any]

STDIN = "/dev/stdin"
"""The file name under which the program reads what `ask` sends it."""

NO_TOKEN = {TOKEN_VARIABLE: ""}
"""A study's own servers take none."""

_VERSION = 1
_SECONDS = 600


def plugin_flags(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """The flags that make the program load these plug-ins, whatever its working directory."""
    return [word for path in paths for word in ("--plugin", os.path.abspath(path))]


def ask(
    program: str,
    *words: str,
    send: object = None,
    folder: str | None = None,
    variables: Mapping[str, str] | None = None,
) -> Answer:
    """Runs the program with these arguments in `folder`, and returns its answer.

    `send` goes to its standard input as JSON, and `variables` into its environment. An answer that
    has the key "error" is returned too.
    """
    done = _run(program, words, send, folder, variables or {})
    answer = _answer_in(done)
    if answer is None:
        if _answer_in(_run(program, ("parse", os.devnull), None, None, {})) is None:
            raise WrongStateError(
                f"{program} does not answer in JSON, so it is too old for this package or does not "
                f"work ({_how_it_ended(done)}); use a program of the same version as the package: "
                f"{INSTALL_ENGINE}"
            )
        error = InvalidArgumentError if done.returncode == 2 else SpikeloopError
        raise error(f"{program} {words[0]} failed ({_how_it_ended(done)})")
    if answer["version"] > _VERSION:
        raise WrongStateError(
            f"{program} answers in version {answer['version']}, and this package reads up to "
            f"{_VERSION}; upgrade it"
        )
    return answer


def _run(
    program: str,
    words: tuple[str, ...],
    send: object,
    folder: str | None,
    variables: Mapping[str, str],
) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            [program, *words],
            input=None if send is None else json.dumps(send).encode(),
            capture_output=True,
            timeout=_SECONDS,
            cwd=folder,
            env={**os.environ, **variables, **NO_TOKEN},
            close_fds=False,  # A study may come from a shell's pipe, such as /dev/fd/63.
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise SpikeloopError(f"{program} {words[0]} gave no answer in {_SECONDS} s") from None


def _answer_in(done: subprocess.CompletedProcess[bytes]) -> Answer | None:
    try:
        answer = json.loads(done.stdout)
    except ValueError:
        return None
    return answer if isinstance(answer, dict) and "version" in answer else None


def _how_it_ended(done: subprocess.CompletedProcess[bytes]) -> str:
    # A Gymnasium environment may have printed much before the program gave its reason.
    said = done.stderr.decode(errors="replace").rpartition("\nspikeloop: ")[2].strip()
    return f"it ended with status {done.returncode}" + (f": {said[:300]}" if said else "")
