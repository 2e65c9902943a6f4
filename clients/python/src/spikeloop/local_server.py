"""Runs a server as a child of this process."""

import importlib.util
import os
import shutil
import sys
from collections.abc import Sequence

from spikeloop._base.child import Child
from spikeloop._base.extras import INSTALL_ENGINE
from spikeloop._transport import access
from spikeloop.errors import NotFoundError

_PROGRAM_VARIABLE = "SPIKELOOP_BINARY"
_PYTHON_VARIABLE = "SPIKELOOP_PYTHON"
_READY = b"listening on "


class LocalServer(Child):
    """Starts `spikeloop serve`, by default on a free port, and returns once the server listens.

    `binary` is the path of the program. By default it is taken from the environment variable
    SPIKELOOP_BINARY, or else from the engine's package, or else from the PATH. If `state` names a
    folder, the server keeps its sessions there across restarts. `token` is the access token that
    clients must send, and is by default taken from SPIKELOOP_TOKEN. `args` are further flags for
    the program.

    The server ends when you call `close`. It never outlives this process, even if that is killed.
    """

    address: str
    """The address to give to a `Client`."""

    def __init__(
        self,
        listen: str = "127.0.0.1:0",
        *,
        binary: str | os.PathLike[str] | None = None,
        state: str | os.PathLike[str] | None = None,
        token: str | None = None,
        args: Sequence[str | os.PathLike[str]] = (),
    ) -> None:
        command = [find_program(binary), "serve", "--listen", listen]
        command += [os.fspath(word) for word in args]
        if state is not None:
            command += ["--state", os.fspath(state)]
        environment = {**os.environ, **gymnasium_python()}
        environment[access.TOKEN_VARIABLE] = access.resolve_token(token)

        logs = "--log" in command
        super().__init__(
            command if logs else [*command, "--log", "none"], environment, _READY, logs
        )
        self.address = self._announced

    def __repr__(self) -> str:
        return f"LocalServer({self.address!r})"


def find_program(binary: str | os.PathLike[str] | None = None) -> str:
    """Returns the path of the program.

    That is the first of `binary`, SPIKELOOP_BINARY, the engine's program and `spikeloop` on the
    PATH.
    """
    chosen = os.fspath(binary or os.environ.get(_PROGRAM_VARIABLE) or "")
    found = shutil.which(chosen) if chosen else _engine_program() or shutil.which("spikeloop")
    if found is not None:
        return os.path.abspath(found)
    if binary:
        raise NotFoundError(f"there is no program {chosen!r}")
    if chosen:
        raise NotFoundError(f"there is no program {chosen!r}; correct or unset {_PROGRAM_VARIABLE}")
    raise NotFoundError(
        f"there is no program 'spikeloop'; {INSTALL_ENGINE}. If you have the program already, put "
        f"it on the PATH or name it in {_PROGRAM_VARIABLE}"
    )


def gymnasium_python() -> dict[str, str]:
    """Returns the variable that tells the program which Python runs its Gymnasium bodies.

    That is this Python, unless the user has chosen one or this one lacks Gymnasium.
    """
    chosen = os.environ.get(_PYTHON_VARIABLE, "")
    if os.sep in chosen:
        return {_PYTHON_VARIABLE: os.path.abspath(chosen)}
    if not chosen and importlib.util.find_spec("gymnasium") is not None:
        return {_PYTHON_VARIABLE: sys.executable}
    return {}


def _engine_program() -> str | None:
    try:
        from spikeloop_engine import program_path
    except ImportError:
        return None
    return shutil.which(os.fspath(program_path()))
