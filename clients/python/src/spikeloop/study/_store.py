"""A study's directory: its manifest, and a file for each job that has ended."""

import contextlib
import dataclasses
import fcntl
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spikeloop._files import replacing
from spikeloop.errors import FileFormatError, NotFoundError, WrongStateError
from spikeloop.study._job import Job, Outcome, PhaseCurve, Window, fingerprint
from spikeloop.study._manifest import Manifest, Run

VERSION = 1
MANIFEST = "study.json"
REPORT = "report.html"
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
        if self.directory.exists() and not self.directory.is_dir():
            raise NotADirectoryError(f"{self.directory} is a file; name a directory")
        self._runs.mkdir(parents=True, exist_ok=True)
        with (self.directory / ".lock").open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise WrongStateError(f"another sweep is writing to {self.directory}") from None
            yield

    def has_manifest(self) -> bool:
        return self._manifest.exists()

    def read_manifest(self) -> Manifest:
        if not self.has_manifest():
            raise NotFoundError(f"{self.directory} holds no study: it has no {MANIFEST}")
        mend = "delete it, and sweep again; the finished runs are kept"
        with _reading(self._manifest, "study", mend) as content:
            runs = [Run._make([*head, tuple(jobs)]) for *head, jobs in content["runs"]]
            return Manifest(**{**content, "runs": runs})

    def write_manifest(self, manifest: Manifest) -> None:
        _write(self._manifest, "study", vars(manifest))

    def read_outcome(self, job_id: str) -> Outcome | None:
        """None if the job has not ended. The weights stay on the disk."""
        path = self._runs / f"{job_id}.json"
        if not path.exists():
            return None
        with _reading(path, "study run", _REPEAT) as content:
            if content["id"] != job_id:
                raise ValueError("it is the file of another run")
            phases = tuple(
                PhaseCurve(each["name"], each["score"], tuple(Window(*w) for w in each["windows"]))
                for each in content["phases"]
            )
            scalars = {key: content[key] for key in ("error", "digest", "seconds", "program")}
            return Outcome(phases=phases, **scalars)

    def has_finished(self, job_id: str) -> bool:
        outcome = self.read_outcome(job_id)
        return outcome is not None and outcome.error is None

    def read_weights(self, job_id: str) -> bytes:
        record = self._runs / f"{job_id}.json"
        path = record.with_suffix(".weights")
        weights = path.read_bytes() if path.exists() else None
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
        with replacing(record.with_suffix(".yaml")) as draft:
            draft.write_text(json.dumps(job.config, indent=1) + "\n")
        content = {
            **vars(outcome),
            "id": job.id,
            "phases": [dataclasses.asdict(phase) for phase in outcome.phases],
        }
        if outcome.weights is not None:
            with replacing(record.with_suffix(".weights")) as draft:
                draft.write_bytes(outcome.weights)
            content["weights"] = hashlib.sha256(outcome.weights).hexdigest()
        _write(record, "study run", content)


def _write(path: Path, kind: str, content: object) -> None:
    stored = {
        "format": f"spikeloop {kind}",
        "version": VERSION,
        "sha256": fingerprint(content),
        "content": content,
    }
    with replacing(path) as draft:
        draft.write_text(json.dumps(stored, separators=(",", ":")) + "\n")


@contextlib.contextmanager
def _reading(path: Path, kind: str, mend: str) -> Iterator[Any]:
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
        raise FileFormatError(f"{path} is damaged ({cause}); {mend}") from None
