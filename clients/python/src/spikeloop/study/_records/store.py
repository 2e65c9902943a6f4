"""A study's directory: its manifest, and a file for each job that has ended."""

import contextlib
import dataclasses
import fcntl
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spikeloop._storage.earlier import keeping_files
from spikeloop._storage.files import make_folder, withdraw, write_file
from spikeloop.errors import FileFormatError, NotFoundError, WrongStateError
from spikeloop.study._records.columns import TABLES
from spikeloop.study._records.job import (
    Claim,
    FaultSpan,
    Job,
    Outcome,
    PhaseCurve,
    Window,
    fingerprint,
)
from spikeloop.study._records.manifest import BestKnown, Manifest, Run

VERSION = 1
MANIFEST = "study.json"
REPORT = "report.html"
_DERIVED = (REPORT, *(f"{table}.{kind}" for table in TABLES for kind in ("csv", "parquet")))
_REPEAT = "delete it, and sweep again to repeat that run"


class Store:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._manifest = directory / MANIFEST
        self._runs = directory / "runs"

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Creates the directory if need be, and keeps other sweeps out of it."""
        if (self.directory / "summary.json").exists():
            raise WrongStateError(f"{self.directory} holds a single run; choose another directory")
        make_folder(self.directory)
        make_folder(self._runs)
        with (self.directory / ".lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise WrongStateError(f"another sweep is writing to {self.directory}") from None
            yield

    def has_manifest(self) -> bool:
        return self._manifest.is_file()

    def read_manifest(self) -> Manifest:
        if not self.has_manifest():
            raise NotFoundError(f"{self.directory} holds no study: it has no {MANIFEST}")
        advice = "delete it, and sweep again; the finished runs are kept"
        with _reading(self._manifest, "study", advice) as content:
            runs = [Run._make([*head, tuple(jobs)]) for *head, jobs in content["runs"]]
            best_known = list(map(BestKnown._make, content.get("best_known", ())))
            return Manifest(**{**content, "runs": runs, "best_known": best_known})

    def write_manifest(self, manifest: Manifest, *, keep_earlier: bool) -> None:
        """With `keep_earlier`, the study that was here stays in a folder, with its tables."""
        names = (MANIFEST, *_DERIVED) if keep_earlier else ()
        with keeping_files(self.directory, names) as earlier:
            if earlier is not None and self.has_manifest():
                with contextlib.suppress(PermissionError):  # Not every file system has links.
                    (earlier / self._runs.name).symlink_to(Path("..", self._runs.name))
            # JavaScript rounds the numbers above 2^53.
            seeds_text = [str(run.seed) for run in manifest.runs]
            content = dict(vars(manifest))
            if not manifest.best_known:  # An earlier version of the package can then read it.
                del content["best_known"]
            _write(self._manifest, "study", content, seeds_text=seeds_text)

    def withdraw_tables(self) -> None:
        """Or the tables and the report of an earlier sweep would pass for this one's."""
        for name in _DERIVED:
            withdraw(self.directory / name)

    def read_outcome(self, job_id: str) -> Outcome | None:
        """None if the job has not ended. The weights stay on the disk."""
        path = self._runs / f"{job_id}.json"
        if not path.is_file():
            return None
        with _reading(path, "study run", _REPEAT) as content:
            if content["id"] != job_id:
                raise ValueError("it is the file of another run")
            phases = tuple(map(_phase_of, content["phases"]))
            scalars = {key: content[key] for key in ("error", "digest", "seconds", "program")}
            findings, faults = (
                [(*head, tuple(channels)) for *head, channels in content.get(key, ())]
                for key in ("findings", "faults")
            )
            return Outcome(
                phases=phases,
                findings=tuple(map(Claim._make, findings)),
                faults=tuple(map(FaultSpan._make, faults)),
                swaps=tuple(content.get("swaps", ())),
                **scalars,
            )

    def has_finished(self, job_id: str) -> bool:
        outcome = self.read_outcome(job_id)
        return outcome is not None and outcome.error is None

    def read_weights(self, job_id: str) -> bytes:
        record = self._runs / f"{job_id}.json"
        path = record.with_suffix(".weights")
        weights = path.read_bytes() if path.is_file() else None
        with _reading(record, "study run", _REPEAT) as content:
            expected = content["weights"]
        if weights is None or hashlib.sha256(weights).hexdigest() != expected:
            raise FileFormatError(
                f"{path} is missing or damaged; delete {record}, and sweep again to repeat that run"
            )
        return weights

    def write_outcome(self, job: Job, outcome: Outcome) -> None:
        """The record comes last: a job has ended only once that is there."""
        record = self._runs / f"{job.id}.json"
        write_file(record.with_suffix(".yaml"), f"{json.dumps(job.config, indent=1)}\n".encode())
        content = {
            **vars(outcome),
            "id": job.id,
            "phases": [dataclasses.asdict(phase) for phase in outcome.phases],
        }
        if outcome.weights is not None:
            write_file(record.with_suffix(".weights"), outcome.weights)
            content["weights"] = hashlib.sha256(outcome.weights).hexdigest()
        _write(record, "study run", content)


def _phase_of(stored: dict[str, Any]) -> PhaseCurve:
    windows = tuple(Window(*window) for window in stored["windows"])
    returns = tuple(stored.get("returns", ()))
    optional = stored.get("final_return"), stored.get("frame_ticks")
    return PhaseCurve(stored["name"], stored["score"], windows, returns, *optional)


def _write(path: Path, kind: str, content: object, **for_others: object) -> None:
    """`for_others` repeats some of the content for other programs. It is never read back."""
    stored = {
        "format": f"spikeloop {kind}",
        "version": VERSION,
        "sha256": fingerprint(content),
        "content": content,
        **for_others,
    }
    write_file(path, json.dumps(stored, separators=(",", ":")).encode() + b"\n")


@contextlib.contextmanager
def _reading(path: Path, kind: str, advice: str) -> Iterator[Any]:
    """Gives the content. If the block finds that malformed, the file is refused as well."""
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] != f"spikeloop {kind}":
            raise FileFormatError(f"{path} is not a spikeloop {kind}")
        if stored["version"] > VERSION:
            raise FileFormatError(
                f"{path} has version {stored['version']}, and this package reads up to {VERSION}; "
                "upgrade it"
            )
        if stored["sha256"] != fingerprint(stored["content"]):
            raise ValueError("its checksum does not match")
        yield stored["content"]
    except FileFormatError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise FileFormatError(f"{path} is damaged ({cause}); {advice}") from None
