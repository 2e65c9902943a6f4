"""Recording a session, and reading the file as arrays, as Neo objects and as NWB."""

import collections
import csv
import dataclasses
import json
import os
import random
import signal

import numpy as np
import pytest

import spikeloop
from spikeloop import FileFormatError, Recording
from spikeloop._proto.storage_pb2 import RecordingBlock
from spikeloop._storage.block_file import BlockReader, block_of
from support import SAMPLES, moves, play, program, wait_until

pytestmark = pytest.mark.every_transport

HEADER = b"spikeloop recording 1\n"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Two replicas, from frame 5 on, through a fault and two swaps."""
    path = tmp_path_factory.mktemp("recording") / "a.recording"
    with spikeloop.LocalServer() as server:
        session = spikeloop.Client(server.address).create_session("grid", seed=1, replicas=2)
        with session.attach() as link:
            play(link, moves(5, replicas=2))
            with session.record(path, hold=True):
                session.add_fault("gain", "reward", {"factor": 0.25}, replica=1)
                link.step(spikeloop.Spikes([19, 4], [2, 1], replicas=[0, 1]))
                play(link, moves(99, replicas=2))
                session.swap("soccer", {"episode_seconds": 0.4})
                play(link, moves(30, replicas=2))
                size = path.stat().st_size
                wait_until(lambda: path.stat().st_size > size or size > 10_000)
                session.swap("grid", {"size": 2})
                play(link, moves(20, replicas=2))
    return path


def exported(path):
    rows = csv.reader(program("export", path).stdout.splitlines()[1:])
    return sorted((int(t), int(f), int(r), line, c, np.float32(w)) for t, f, r, line, c, w in rows)


def rows_of(recording):
    bodies = {epoch.number: epoch.body for epoch in recording.epochs}
    tables = {
        "sensor": recording.sensors,
        "actuator": recording.actuators,
        "stimulation": recording.stimulation,
        "reward": recording.rewards,
        "punishment": recording.punishments,
    }
    return sorted(
        (tick, frame, replica, line, getattr(bodies[epoch], f"{line}_names", [line])[channel], w)
        for line, table in tables.items()
        for tick, frame, epoch, replica, channel, w in table.tolist()
    )


def test_the_arrays_hold_what_the_command_exports(path):
    for file in (path, SAMPLES / "v1.recording"):
        assert rows_of(Recording.read(file)) == exported(file) != []
    program("replay", path)


def test_it_knows_its_frames_bodies_events_and_ends(path):
    recording = Recording.read(path)
    assert (recording.seed, recording.replicas, recording.cut_off) == (1, 2, False)
    assert recording.frames["frame"].tolist() == list(range(6, 156))
    assert [(e.number, e.body.kind, e.start, e.stop) for e in recording.epochs] == [
        (0, "grid", 100, 2120),
        (1, "soccer", 2120, 2420),
        (2, "grid", 2420, 2820),
    ]
    assert [(type(a.event).__name__, a.frame) for a in recording.events] == [
        ("Fault", 6),
        ("Swap", 106),
        ("Swap", 136),
    ]
    rewarded = recording.rewards[["frame", "replica"]].tolist()
    assert (np.argwhere(recording.terminated) + [6, 0]).tolist() == list(map(list, rewarded))
    assert recording.truncated.sum(axis=0).tolist() == [3, 3]


def test_a_file_that_is_cut_off_is_read_as_far_as_the_command_reads_it(path, tmp_path):
    whole, cut = path.read_bytes(), tmp_path / "cut"
    for size in (len(whole) - 1, len(whole) // 2):
        cut.write_bytes(whole[:size])
        assert Recording.read(cut).cut_off
        assert rows_of(Recording.read(cut)) == exported(cut)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda whole: whole[:40], "cut off before"),
        (lambda whole: whole + b"\0", "past its end"),
        (lambda whole: whole + block_of(b""), "out of order"),
        (lambda whole: HEADER + block_of(b""), "out of order"),
        (lambda whole: HEADER + block_of(b"\xff"), "not part of a recording"),
        (lambda whole: whole.replace(b"recording 1", b"recording 2", 1), "version 2.*upgrade"),
        (lambda whole: (SAMPLES / "v1.checkpoint").read_bytes(), "checkpoint, not a recording"),
    ],
)
def test_a_bad_file_is_refused_by_name(path, tmp_path, change, says):
    (tmp_path / "bad").write_bytes(change(path.read_bytes()))
    with pytest.raises(FileFormatError, match=f"/bad .*{says}"):
        Recording.read(tmp_path / "bad")


def test_any_flipped_bit_is_noticed(path, tmp_path):
    whole, chance = path.read_bytes(), random.Random(1)
    for place in [*range(40), *chance.sample(range(len(whole)), 60)]:
        changed = bytearray(whole)
        changed[place] ^= 1 << chance.randrange(8)
        (tmp_path / "bad").write_bytes(changed)
        with pytest.raises(FileFormatError):
            Recording.read(tmp_path / "bad")


def joined(path):
    """The file as one block."""
    with path.open("rb") as file:
        return b"".join(BlockReader(file, "recording"))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frame: frame.sensors.ticks.__setitem__(0, 20),
        lambda frame: frame.sensors.channels.__setitem__(0, 18),
        lambda frame: frame.sensors.channels.pop(),
        lambda frame: frame.sensors.counts.append(0),
        lambda frame: frame.ends.pop(),
        lambda frame: setattr(frame, "tick", frame.tick + 1),
        lambda frame: setattr(frame, "epoch", 7),
    ],
)
def test_nonsense_with_a_right_checksum_is_refused(path, tmp_path, spoil):
    block = RecordingBlock.FromString(joined(path))
    spoil(block.entries[9].step.observation)
    (tmp_path / "bad").write_bytes(HEADER + block_of(block.SerializeToString()))
    with pytest.raises(FileFormatError, match="damaged"):
        Recording.read(tmp_path / "bad")


def test_random_damage_under_a_right_checksum_raises_nothing_else(path, tmp_path):
    payload, chance, refused = joined(path), random.Random(2), 0
    for _ in range(200):
        changed = bytearray(payload)
        changed[chance.randrange(len(payload))] = chance.randrange(256)
        (tmp_path / "bad").write_bytes(HEADER + block_of(bytes(changed)))
        try:
            Recording.read(tmp_path / "bad")
        except FileFormatError:
            refused += 1
    assert refused > 100


def test_a_recording_without_frames_is_empty(session, tmp_path):
    session.record(tmp_path / "empty").close()
    recording = Recording.read(tmp_path / "empty")
    assert (len(recording.sensors), recording.epochs, recording.cut_off) == (0, (), False)


def test_a_refused_recorder_leaves_an_older_file_alone(session, tmp_path):
    with pytest.raises(FileNotFoundError):
        session.record(tmp_path / "no" / "folder")
    (tmp_path / "old").write_text("precious")
    session.close()
    with pytest.raises(spikeloop.NotFoundError):
        session.record(tmp_path / "old")
    assert (tmp_path / "old").read_text() == "precious"


def test_a_recorder_says_what_ended_it_early(server, session, tmp_path):
    with pytest.raises(OSError, match="No space.*/dev/full"):
        session.record("/dev/full").close()
    recorder = session.record(tmp_path / "a")
    os.kill(server.pid, signal.SIGKILL)
    wait_until(lambda: not recorder.running)
    with pytest.raises(spikeloop.UnavailableError):
        recorder.close()
    assert Recording.read(tmp_path / "a").cut_off


def spikes_of_replica_1(path):
    rows = exported(path)
    return collections.Counter((t, line, c, w) for t, _, r, line, c, w in rows if r == 1)


def test_neo_gets_a_train_for_each_channel(path):
    block = Recording.read(path).to_neo(replica=1)
    assert [(s.name, len(s.spiketrains)) for s in block.segments] == [
        ("grid", 25),
        ("soccer", 65),
        ("grid", 15),
    ]
    assert spikes_of_replica_1(path) == collections.Counter(
        (round(1000 * time), train.annotations["line"], train.annotations["channel"], weight)
        for segment in block.segments
        for train in segment.spiketrains
        for time, weight in zip(
            train.rescale("s").magnitude,
            train.array_annotations.get("weight", np.ones(len(train))),
            strict=True,
        )
    )
    assert "gain" in block.segments[0].events[0].labels[0]
    assert len(Recording.read(path).to_neo(replica=0).segments[0].events[0]) == 0
    with pytest.raises(spikeloop.InvalidArgumentError, match="from 0 to 1"):
        Recording.read(path).to_neo(replica=2)


def test_the_nwb_file_is_valid_and_holds_every_spike(path, tmp_path):
    import nwbinspector
    import pynwb

    nwb = tmp_path / "a.nwb"
    Recording.read(path).write_nwb(nwb, replica=1)
    assert pynwb.validate(path=nwb) == []
    complaints = nwbinspector.inspect_nwbfile(
        nwb, importance_threshold=nwbinspector.Importance.BEST_PRACTICE_VIOLATION
    )
    # A simulation has no animal.
    assert {complaint.check_function_name for complaint in complaints} == {"check_subject_exists"}

    with pynwb.NWBHDF5IO(nwb) as reader:
        file = reader.read()
        units = file.units.to_dataframe()
        assert file.epochs["stop_time"][:].tolist() == [2.12, 2.42, 2.82]
        assert file.analysis["events"]["frame"][:].tolist() == [6, 106, 136]
    stays = units[(units.body == "grid") & (units.channel == "left")].obs_intervals
    assert [stay.tolist() for stay in stays] == [[[0.1, 2.12]], [[2.42, 2.82]]]
    assert spikes_of_replica_1(path) == collections.Counter(
        (round(1000 * time), unit.line, unit.channel, weight)
        for unit in units.itertuples()
        for time, weight in zip(unit.spike_times, unit.weights, strict=True)
    )


def trains_in(block):
    return collections.Counter(
        (train.name, round(1000 * time))
        for segment in block.segments
        for train in segment.spiketrains
        for time in train.rescale("s").magnitude
    )


def test_neo_opens_the_nwb_file(path, tmp_path):
    import neo

    recording = Recording.read(path)
    recording.write_nwb(tmp_path / "a.nwb", replica=1)
    block = neo.io.NWBIO(str(tmp_path / "a.nwb")).read_block()
    assert trains_in(block) == trains_in(recording.to_neo(replica=1))
    (epochs,) = block.segments[0].epochs
    assert epochs.labels.ravel().tolist() == ["grid", "soccer", "grid"]


def test_restarts_of_one_body_share_their_units(session, tmp_path):
    import neo

    with session.record(tmp_path / "a", hold=True), session.attach() as link:
        for _ in range(3):
            play(link, moves(5))
            session.swap("grid")
    Recording.read(tmp_path / "a").write_nwb(tmp_path / "a.nwb")
    trains = neo.io.NWBIO(str(tmp_path / "a.nwb")).read_block().segments[0].spiketrains
    assert [float(train.t_stop) for train in trains] == [0.32] * 25


@pytest.mark.parametrize("seed", [2**53 + 1, 2**64 - 1])
def test_the_settings_the_seed_and_the_weights_come_back_from_nix(session, tmp_path, seed):
    import neo

    session.swap("grid", {"size": 1 + 1})
    with session.record(tmp_path / "a", hold=True), session.attach() as link:
        play(link, [[1, 1, 0, 0]])  # One punishment, and no reward.
    recording = dataclasses.replace(Recording.read(tmp_path / "a"), seed=seed)
    block = recording.to_neo()
    with neo.io.NixIO(str(tmp_path / "a.nix"), "ow") as file:
        file.write_block(block)
    with neo.io.NixIO(str(tmp_path / "a.nix"), "ro") as file:
        back = file.read_block()
    assert int(back.annotations["seed"]) == int(back.annotations["seed_text"]) == seed
    settings = json.loads(back.segments[0].annotations["settings_json"])
    assert settings == block.segments[0].annotations["settings"] and settings["size"] == "2"
    assert trains_in(back) == trains_in(block)
    (punishments,) = back.filter(name="punishment")
    assert punishments.array_annotations["weight"].tolist() == [1]
