"""Runs a job's child process, so that it never outlives the job, nor the worker."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from spikeloop._base.closing import Closing
from spikeloop._storage.files import naming
from spikeloop.study._records.job import JobError

POLL_SECONDS = 0.05
_TAIL_BYTES = 2000
# If its input ends without a word, the worker has been killed, and cannot do this itself.
_GUARD = 'read -r _ || { kill -s KILL -- "-$0"; rm -rf -- "$1"; }'
# A session of its own would also do, but on many kernels that escapes the sweep's `nice`.
_OWN_GROUP: dict[str, Any] = (
    {"process_group": 0} if sys.version_info >= (3, 11) else {"start_new_session": True}
)


def write_scratch(path: Path, data: bytes) -> None:
    """A file that lasts only as long as its job, so it need not reach the disk. It may be run."""
    with naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        path.chmod(0o700)


class Deadline:
    """A job's time limit, and the driver's wish to stop."""

    def __init__(self, seconds: float | None, stop: threading.Event | None) -> None:
        self._seconds = seconds
        self._stop = stop
        self._start = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def check(self) -> None:
        if self._stop is not None and self._stop.is_set():
            raise JobError("the sweep was stopped")
        if self._seconds is not None and self.elapsed > self._seconds:
            raise JobError(f"it passed the time limit of {self._seconds:g} s")


class ChildProcess(Closing):
    """A process, and all that it starts. It works in `folder`, which is inside `scratch`."""

    def __init__(
        self,
        words: Sequence[str],
        folder: Path,
        scratch: Path,
        variables: Mapping[str, str] | None = None,
    ) -> None:
        self._scratch = scratch
        self._output = tempfile.TemporaryFile(dir=scratch)  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                words,
                cwd=folder,
                env={
                    "OMP_NUM_THREADS": "1",
                    **os.environ,
                    **(variables or {}),
                    "TMPDIR": str(scratch),
                },
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=subprocess.STDOUT,
                **_OWN_GROUP,
            )
        except OSError as error:
            self._output.close()
            raise JobError(f"cannot start {words[0]}: {error.strerror}") from None
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, str(self._process.pid), scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **_OWN_GROUP,
        )

    def wait(self, seconds: float) -> int | None:
        """Its exit status, or None if it still runs after that long."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            return self._process.wait(seconds)
        return None

    def said(self) -> str:
        """The end of its output, on one line."""
        size = os.fstat(self._output.fileno()).st_size
        tail = os.pread(self._output.fileno(), _TAIL_BYTES, max(size - _TAIL_BYTES, 0))
        lines = tail.decode(errors="replace").strip().splitlines()[-5:]
        return "".join(c if c.isprintable() else " " for c in " | ".join(map(str.strip, lines)))

    def last_words(self) -> str:
        """How it ended, and the end of its output."""
        status = self._process.returncode
        how = f"status {status}" if status >= 0 else f"signal {-status}"
        said = self.said()
        if shutil.disk_usage(self._scratch).free == 0:  # Then it could not even say so.
            how += f" while {self._scratch.parent} was full (TMPDIR chooses another folder)"
        return f"ended with {how}" + (f": {said}" if said else "")

    def close(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._guard.communicate(b"\n")
        self._output.close()
