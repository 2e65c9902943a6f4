"""Runs a server as a child of this process."""

import contextlib
import importlib.util
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence

from spikeloop._base.closing import Closing
from spikeloop._base.extras import INSTALL_ENGINE
from spikeloop._transport import access
from spikeloop.errors import InvalidArgumentError, NotFoundError, ServerError

_PROGRAM_VARIABLE = "SPIKELOOP_BINARY"
_PYTHON_VARIABLE = "SPIKELOOP_PYTHON"
_READY = b"listening on "
_START_SECONDS = 30
_STOP_SECONDS = 15
# Ends the server if its input ends without a word, which is how it learns that we were killed.
_GUARD = 'read -r _ || { kill -TERM "$0" && kill -CONT "$0"; }'
# Keeps them from being collected, so that `Client(LocalServer().address)` works.
_RUNNING: set["LocalServer"] = set()


class LocalServer(Closing):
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

        with tempfile.TemporaryFile() as log:
            # In sessions of their own: Ctrl-C is for us, and we may still need the server.
            self._process = subprocess.Popen(
                command if "--log" in command else [*command, "--log", "none"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=None if "--log" in command else log,
                env=environment,
                start_new_session=True,
            )
            self._guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, str(self.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            _RUNNING.add(self)
            self._stop = weakref.finalize(self, _stop, self._process, self._guard, os.getpid())
            try:
                line = self._first_line()
            except BaseException:
                self.close()
                raise
            if not line.startswith(_READY):
                self.close()
                log.seek(0)
                said = log.read(4096).decode(errors="replace").strip()
                status = self._process.returncode
                raise (InvalidArgumentError if status == 2 else ServerError)(
                    f"{command[0]} did not start a server: {said or f'its status is {status}'}"
                )
        self.address = os.fsdecode(line.removeprefix(_READY).rstrip(b"\n"))

    def __repr__(self) -> str:
        return f"LocalServer({self.address!r})"

    @property
    def pid(self) -> int:
        return self._process.pid

    def close(self) -> None:
        """Stops the server, and waits until it has gone."""
        self._stop()
        _RUNNING.discard(self)

    def _first_line(self) -> bytes:
        output = self._process.stdout
        assert output is not None
        waiting = select.poll()
        waiting.register(output, select.POLLIN)
        return output.readline(4096) if waiting.poll(1000 * _START_SECONDS) else b""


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


def _stop(server: subprocess.Popen[bytes], guard: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() != owner:  # A forked child must leave its parent's server alone.
        return
    try:
        server.terminate()
        server.send_signal(signal.SIGCONT)
        with contextlib.suppress(subprocess.TimeoutExpired):
            server.wait(_STOP_SECONDS)
    finally:
        with server:
            server.kill()
        guard.communicate(b"\n")


def _let_go_of_guards() -> None:
    """A forked child that held their input open would keep the servers alive."""
    for server in _RUNNING:
        if server._guard.stdin is not None:
            server._guard.stdin.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go_of_guards)
