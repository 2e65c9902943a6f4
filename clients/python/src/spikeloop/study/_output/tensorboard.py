"""Writes each run's curve as TensorBoard scalars, with the tick as the step."""

import contextlib
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tensorboardX.proto.event_pb2 import Event
from tensorboardX.record_writer import masked_crc32c
from tensorboardX.summary import scalar

from spikeloop._storage.files import make_folder, write_file
from spikeloop.study._analysis.tables import Analysis, FinishedRun
from spikeloop.study._records.columns import describe

_SCALARS = ("score", "rewards", "punishments")
_FILE = "events.out.tfevents.0"  # Other programs put the time and their host's name there.


def write_scalars(study: Analysis) -> None:
    root = study.directory / "tensorboard"
    outdated = set(root.glob(f"*/*/seed_*/{_FILE}"))
    for played in study.played:
        path = root / _folder_of(study, played) / _FILE
        make_folder(path.parent)
        write_file(path, b"".join(map(_record, _events(played))))
        outdated.discard(path)
    # The runs of an earlier form of the study go. Whatever else is in the folder stays.
    for path in outdated:
        path.unlink()
        with contextlib.suppress(OSError):
            for folder in path.parents[:3]:
                folder.rmdir()


def _folder_of(study: Analysis, played: FinishedRun) -> Path:
    run = played.run
    labels = re.sub(r"[^\w.,=-]+", "_", describe(study.manifest.conditions[run.condition]))
    condition = f"{run.condition}_{labels.replace(',_', ',')}".encode()[:200]
    control = run.control + (f"_at_{run.frozen_at}" if run.frozen_at else "")
    return Path(condition.decode(errors="ignore").rstrip("_"), control, f"seed_{run.seed}")


def _events(played: FinishedRun) -> Iterator[Any]:
    yield Event(file_version="brain.Event:2")
    for start, phase in played.spans():
        for window in phase.windows:
            for name in _SCALARS:
                if (value := getattr(window, name)) is not None:
                    yield Event(step=start + window.end, summary=scalar(name, value))
        for window, mean in zip(phase.windows, phase.returns, strict=False):
            if mean is not None:
                yield Event(step=start + window.end, summary=scalar("return", mean))


def _record(event: Any) -> bytes:
    """A TFRecord: the length and the message, each followed by its checksum."""
    message = event.SerializeToString()
    parts = struct.pack("<Q", len(message)), message
    return b"".join(part + struct.pack("<I", masked_crc32c(part)) for part in parts)
