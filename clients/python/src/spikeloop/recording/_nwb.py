"""A recording as a Neurodata Without Borders file. Times are the network's: a tick is 1 ms."""

import uuid
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spikeloop._extras import needs
from spikeloop._files import replacing
from spikeloop.errors import InvalidArgumentError
from spikeloop.recording.contents import Recording, Table, events_of, label_of, trains_of

with needs("nwb"):
    import pynwb
    from hdmf.common import DynamicTable, VectorData, VectorIndex

_TICKS_PER_SECOND = 1000


def write(recording: Recording, replica: int, path: Path, start_time: datetime) -> None:
    if not recording.epochs:
        raise InvalidArgumentError("the recording has no frames to export")
    file = pynwb.NWBFile(
        session_description=f"Replica {replica} of a Spikeloop session with seed {recording.seed}",
        identifier=str(uuid.uuid4()),
        session_start_time=start_time,
        experiment_description="The spikes between a simulated body and its agent",
        keywords=["simulation", "reinforcement learning"],
    )
    file.units = _units(recording, replica)

    file.add_epoch_column("settings", "The body's settings")
    for epoch in recording.epochs:
        file.add_epoch(
            epoch.start / _TICKS_PER_SECOND,
            epoch.stop / _TICKS_PER_SECOND,
            tags=[epoch.body.kind],
            settings=" ".join(f"{name}={value}" for name, value in epoch.body.settings.items()),
        )
    if events := events_of(recording, replica):
        columns = [
            _column("time", "In seconds", [applied.tick / _TICKS_PER_SECOND for applied in events]),
            _column("frame", "The first frame affected", [applied.frame for applied in events]),
            _column("event", "What happened", [label_of(applied.event) for applied in events]),
        ]
        description = "Swaps, faults, phases, and settings for the agent"
        file.add_stimulus(DynamicTable(name="events", description=description, columns=columns))

    with replacing(path) as draft, pynwb.NWBHDF5IO(draft, "w") as output:
        output.write(file)


def _units(recording: Recording, replica: int) -> Any:
    """Built from whole columns: adding a unit at a time takes minutes for a long recording."""
    pieces: dict[tuple[str, str, str], list[Table]] = defaultdict(list)
    spans: dict[tuple[str, str, str], list[tuple[int, int]]] = defaultdict(list)
    for epoch in recording.epochs:
        for line, name, spikes in trains_of(recording, replica, epoch):
            unit = epoch.body.kind, line, name
            pieces[unit].append(spikes)
            spans[unit].append((epoch.start, epoch.stop))
    trains = [np.concatenate(parts) for parts in pieces.values()]
    times = [train["tick"] / _TICKS_PER_SECOND for train in trains]
    observed = [np.array(pairs) / _TICKS_PER_SECOND for pairs in spans.values()]
    bodies, lines, channels = map(list, zip(*pieces, strict=True))
    return pynwb.misc.Units(
        name="units",
        description="A unit for each channel of each kind of body",
        resolution=1 / _TICKS_PER_SECOND,
        columns=[
            *_ragged("spike_times", "In seconds", times),
            *_ragged("obs_intervals", "When a body with this channel was there", observed),
            *_ragged("weights", "Of each spike", [train["weight"] for train in trains]),
            _column("body", "The kind of body", bodies),
            _column("line", "sensor, actuator, stimulation, reward or punishment", lines),
            _column("channel", "The channel's name", channels),
        ],
    )


def _column(name: str, description: str, data: object) -> Any:
    return VectorData(name=name, description=description, data=data)


def _ragged(name: str, description: str, rows: list[NDArray[Any]]) -> tuple[Any, Any]:
    values = _column(name, description, np.concatenate(rows))
    ends = np.cumsum([len(row) for row in rows], dtype=np.uint64)
    return values, VectorIndex(name=f"{name}_index", data=ends, target=values)
