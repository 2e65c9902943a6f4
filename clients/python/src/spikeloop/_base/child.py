"""Runs the program as a child that never outlives this process."""

import contextlib
import os
import select
import signal
import subprocess
import tempfile
import weakref
from collections.abc import Mapping

from spikeloop._base.closing import Closing
from spikeloop.errors import InvalidArgumentError, ServerError

_START_SECONDS = 30
_STOP_SECONDS = 15
# Ends the server if its input ends without a word, which is how it learns that we were killed.
_GUARD = 'read -r _ || { kill -TERM "$0" && kill -CONT "$0"; }'
# Keeps them from being collected, so that `Client(LocalServer().address)` works.
_RUNNING: set["Child"] = set()


class Child(Closing):
    def __init__(
        self, command: list[str], environment: Mapping[str, str], ready: bytes, logs: bool = False
    ) -> None:
        """Returns once the program prints a line that starts with `ready`.

        Its standard error is ours if it `logs`, and otherwise only explains a failure to start.
        """
        with tempfile.TemporaryFile() as log:
            # In sessions of their own: Ctrl-C is for us, and we may still need the server.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=None if logs else log,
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
            if not line.startswith(ready):
                self.close()
                log.seek(0)
                said = log.read(4096).decode(errors="replace").strip()
                status = self._process.returncode
                raise (InvalidArgumentError if status == 2 else ServerError)(
                    f"{command[0]} did not start a server: {said or f'its status is {status}'}"
                )
        self._announced = os.fsdecode(line.removeprefix(ready).rstrip(b"\n"))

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
