"""What the benchmarks share: running the program, and reporting."""

import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.result import Result, Table, Target, markdown

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PROGRAM = Path(os.environ.get("SPIKELOOP_BINARY") or BUILD / "spikeloop")
RESULTS = ROOT / "out" / "bench"
CORES = sorted(os.sched_getaffinity(0))
ONE_CORE = ["taskset", "--cpu-list", str(CORES[0])]
SEARCH_SEED = 1000
"""The first seed of a search for defaults. The seeds of the published results lie below it."""
# The program and the peers then run the same version of each Gymnasium task.
os.environ.setdefault("SPIKELOOP_PYTHON", sys.executable)


@dataclass
class Run:
    """What one `spikeloop run` wrote."""

    summary: dict[str, Any]
    curve: list[dict[str, str]]

    @property
    def frames_per_second(self) -> float:
        replicas = len(self.summary.get("replicas", [None]))
        return float(replicas * self.summary["frames"] / self.summary["loop_seconds"])

    def score(self, phase: int = -1) -> float:
        return float(self.summary["phases"][phase]["score"])


def run(config: str, *flags: str, prefix: Sequence[str] = ()) -> Run:
    with tempfile.TemporaryDirectory() as out:
        output_of([*prefix, PROGRAM, "run", config, "--out", out, *flags])
        with Path(out, "curve.csv").open() as curve:
            return Run(
                json.loads(Path(out, "summary.json").read_text()), list(csv.DictReader(curve))
            )


def output_of(command: Sequence[str | Path]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def memory_kib(pid: int, field: str = "VmRSS") -> int:
    """A figure from /proc/PID/status, or 0 once the process has ended."""
    try:
        found = re.search(rf"{field}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    except OSError:
        return 0
    return int(found[1]) if found else 0


def peak_memory_kib(command: Sequence[str], processes: int) -> list[int]:
    """Runs a command that has this many processes, and returns its peak and then its children's."""
    peaks: dict[int, int] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as parent:
        while parent.poll() is None:
            children = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text()
            for pid in [parent.pid, *map(int, children.split())]:
                peaks[pid] = max(peaks.get(pid, 0), memory_kib(pid, "VmHWM"))
            time.sleep(0.002)
    if parent.returncode != 0 or len(peaks) != processes:
        raise SystemExit(f"{' '.join(command)} failed")
    return list(peaks.values())


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else 'unknown processor'}, {len(CORES)} cores"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def report(name: str, figures: object, *tables: Table, targets: Sequence[Target] = ()) -> None:
    """Prints the tables and the targets, and writes them with the raw figures to out/bench/."""
    RESULTS.mkdir(parents=True, exist_ok=True)
    Result(hardware(), tables, targets, samples=figures).write(RESULTS / f"{name}.json")
    print(f"\n## {name} ({hardware()})")
    for table in tables:
        print("\n" + markdown(table))
    if targets:
        verdicts = [[target.aim, verdict(target.holds)] for target in targets]
        print("\n" + markdown([["Target", "Verdict"], *verdicts]))
