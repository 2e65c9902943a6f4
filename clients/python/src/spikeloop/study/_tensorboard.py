"""Writes each run's curve as TensorBoard scalars, with the tick as the step."""

import re
import shutil

from tensorboardX.proto.event_pb2 import Event
from tensorboardX.record_writer import RecordWriter
from tensorboardX.summary import scalar

from spikeloop.study._analysis import Analysis
from spikeloop.study._columns import describe

_SCALARS = ("score", "rewards", "punishments")


def write_scalars(study: Analysis) -> None:
    root = study.directory / "tensorboard"
    if root.exists():
        shutil.rmtree(root)  # Or the runs of an earlier form of the study would stay among them.
    for played in study.played:
        run = played.run
        labels = re.sub(r"[^\w.,=-]+", "_", describe(study.manifest.conditions[run.condition]))
        condition = f"{run.condition}_{labels.replace(',_', ',')}".encode()[:200]
        control = run.control + (f"_at_{run.frozen_at}" if run.frozen_at else "")
        folder = root / condition.decode(errors="ignore").rstrip("_") / control / f"seed_{run.seed}"
        folder.mkdir(parents=True)
        # SummaryWriter would start a thread for each run, and put the host's name into the file's.
        writer = RecordWriter(str(folder.absolute() / "events.out.tfevents.0"))
        try:
            writer.write(Event(file_version="brain.Event:2").SerializeToString())
            for start, phase in played.spans():
                for window in phase.windows:
                    for name in _SCALARS:
                        if (value := getattr(window, name)) is not None:
                            event = Event(step=start + window.end, summary=scalar(name, value))
                            writer.write(event.SerializeToString())
        finally:
            writer.close()
