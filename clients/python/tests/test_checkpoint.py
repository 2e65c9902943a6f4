"""Saving, restoring and forking, with the agent's state."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

import spikeloop
from spikeloop import Checkpoint, FileFormatError
from support import SAMPLES, moves, play, program

pytestmark = pytest.mark.every_transport


def played_on(session):
    with session.attach() as link:
        play(link, moves(20, seed=5))
    return session.info().digests


def test_copies_go_on_as_the_original_does(server, client, session, tmp_path):
    session.add_fault("jitter", "sensor")
    played_on(session)
    session.save().write(tmp_path / "ours")
    program("save", "s", tmp_path / "theirs", "--connect", server.address)
    program("restore", "by-them", tmp_path / "ours", "--connect", server.address)
    assert (tmp_path / "ours").read_bytes()[:23] == b"spikeloop checkpoint 1\n"
    copies = [
        session.fork("twin"),
        client.restore(session.save()),
        client.restore(tmp_path / "theirs"),
        client.session("by-them"),
    ]
    assert [played_on(copy) for copy in copies] == [played_on(session)] * 4


def test_a_state_larger_than_a_message_travels_both_ways(client, session):
    state = random.Random(1).randbytes(9 << 20)
    with session.attach() as link:
        link.save_state(state)
        with pytest.raises(spikeloop.InvalidArgumentError, match="bytes, not str"):
            link.save_state("weights")
    assert client.restore(session.save()).save().agent == state


def test_a_running_agent_is_asked_for_its_state_at_the_frame_of_the_fork(session):
    with session.attach(save_state=lambda: b"%d" % link.observation.frame) as link:
        with ThreadPoolExecutor() as threads:
            forking = threads.submit(session.fork)
            while not forking.done():
                link.step()
        twin = forking.result()
        assert int(twin.save().agent) == twin.info().frames - 1


def test_the_stepping_thread_can_save_and_its_state_stays_behind(client, session):
    with session.attach(save_state=lambda: b"%d" % link.observation.frame) as link:
        link.step()
        assert session.save().agent == b"1"
        link.step()
        assert client.session("s").fork().save().agent == b"2"
        link.step()
    assert session.info().has_saved_agent
    assert session.save().agent == b"3"


def test_the_released_sample_opens_and_is_written_back_unchanged(client, tmp_path):
    checkpoint = Checkpoint.read(SAMPLES / "v1.checkpoint")
    checkpoint.write(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == (SAMPLES / "v1.checkpoint").read_bytes()
    assert client.restore(checkpoint).info().has_saved_agent


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda whole: whole[:-1], "cut off"),
        (lambda whole: whole + b"\0", "past its end"),
        (lambda whole: whole[:99] + bytes([whole[99] ^ 1]) + whole[100:], "checksum"),
        (lambda whole: whole.replace(b"checkpoint 1", b"checkpoint 2", 1), "version 2.*upgrade"),
        (lambda whole: whole.replace(b"checkpoint", b"recording", 1), "recording, not a check"),
        (lambda whole: b"", "not a Spikeloop checkpoint"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, change, says):
    (tmp_path / "bad").write_bytes(change((SAMPLES / "v1.checkpoint").read_bytes()))
    with pytest.raises(FileFormatError, match=f"/bad .*{says}"):
        Checkpoint.read(tmp_path / "bad")


def test_the_server_refuses_a_session_that_makes_no_sense(client):
    with pytest.raises(spikeloop.InvalidArgumentError, match="damaged"):
        client.restore(Checkpoint(b"nonsense"))


def test_a_failed_write_names_the_file_and_leaves_nothing(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(IsADirectoryError, match="folder"):
        Checkpoint(b"").write(tmp_path / "folder")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
