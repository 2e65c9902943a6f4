"""A real Ray cluster on this machine's loopback, for the benchmark and the tests of studies."""

import contextlib
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

_MARK = "SPIKELOOP_RAY_NODE"
_ONE_MACHINE = "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"
_START_SECONDS = 180
# The command `ray`. Left to itself, it exchanges 127.0.0.1 for the machine's outward address, and
# then listens on every interface.
_RAY = """
from ray._private import services
from ray.scripts.scripts import main
services.get_node_ip_address = lambda address=None: "127.0.0.1"
main()
"""

# Drivers need these too.
ENVIRONMENT = {
    _ONE_MACHINE: "0",  # Keeps the head and the drivers on 127.0.0.1.
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_AUTH_MODE": "token",
    "RAY_AUTH_TOKEN": secrets.token_hex(32),
}


class Node:
    """One `ray start`. Its processes are known by a mark in the environment that they inherit."""

    def __init__(self, home: Path, flags: Sequence[str]) -> None:
        self.mark = secrets.token_hex(8)
        self._log = home / f"{self.mark}.log"
        command = [sys.executable, "-c", _RAY, "start", "--block", *flags]
        command += ["--disable-usage-stats", "--num-gpus=0"]
        command += [f"--object-store-memory={100 << 20}", "--dashboard-agent-listen-port=0"]
        command += ["--min-worker-port=0", "--max-worker-port=0"]
        environment = {**os.environ, **ENVIRONMENT, _MARK: self.mark}
        environment |= {"HOME": str(home), "TMPDIR": str(home), "PYTHONUNBUFFERED": "1"}
        # Ray's workers would overwrite the environment that /proc shows with their titles.
        environment["SPT_NOENV"] = "1"
        environment["RAY_worker_niceness"] = "0"  # As the local workers that they are compared to.
        # A node gives its agent 15 s to start, too little to compile Ray again on a busy machine.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        environment.pop("SPIKELOOP_BINARY", None)
        if "--head" not in flags:
            del environment[_ONE_MACHINE]  # No node joins with it set.
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                command, env=environment, cwd=home, stdout=log, stderr=subprocess.STDOUT
            )

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while "Ray runtime started" not in self._log.read_text():
            if self._process.poll() is not None or time.monotonic() > deadline:
                logs = [self._log, *self._log.parent.glob("session_latest/logs/raylet*.err")]
                raise RuntimeError("Ray did not start:\n" + "".join(map(Path.read_text, logs)))
            time.sleep(0.1)

    def processes(self) -> dict[int, list[str]]:
        """The command line of each, by its id."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if f"{_MARK}={self.mark}".encode() in (folder / "environ").read_bytes():
                    words = (folder / "cmdline").read_bytes().decode(errors="replace")
                    found[int(folder.name)] = words.split("\0")
        return found

    def kill(self) -> None:
        """As a power cut would: all are stopped first, so that none sees another go."""
        while ids := self.processes():
            for sent in (signal.SIGSTOP, signal.SIGKILL):
                for pid in ids:
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(pid, sent)
        self._process.wait()


@dataclass
class Cluster:
    address: str
    head: Node
    second: Node


@contextlib.contextmanager
def two_nodes() -> Iterator[Cluster]:
    """With one CPU each."""
    with contextlib.ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ray")))
        # Without this file, a head asks the metadata services of three clouds where it is running,
        # even with its dashboard and its usage statistics off.
        (home / "ray_bootstrap_config.yaml").write_text("{}\n")
        port, client_port = _free_ports(2)
        address = f"127.0.0.1:{port}"
        head = ["--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={home}"]
        head += [f"--ray-client-server-port={client_port}", "--no-monitor"]
        nodes = []
        for flags in (head, [f"--address={address}"]):
            nodes.append(Node(home, [*flags, "--num-cpus=1"]))
            stack.callback(nodes[-1].kill)
            nodes[-1].wait_until_ready()
        yield Cluster(address, *nodes)


def _free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [each.getsockname()[1] for each in held]
