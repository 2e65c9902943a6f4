"""Broken connections, and servers that stop, die, freeze or are replaced."""

import contextlib
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import spikeloop
from echo_body import ECHO, Echo
from relay import Relay
from spikeloop.host import Host
from support import moves, play, unbroken_digests, wait_until


@pytest.fixture
def address(tmp_path_factory):
    """One that no other test can take while its server is down."""
    return f"unix:{tmp_path_factory.mktemp('s')}/socket"


def test_no_frame_is_lost_and_no_action_applied_twice(client, session):
    actions, frames = moves(60), []
    with (
        contextlib.closing(Relay(client.address)) as relay,
        spikeloop.Client(relay.address, shared_memory=False).session("s").attach() as link,
    ):
        for number, action in enumerate(actions):
            relay.lose_next = {3: "request", 7: "reply", 8: "reply"}.get(number % 10)
            frames.append(link.step(action))
    assert relay.losses == 18
    assert session.info().digests == unbroken_digests(client, actions)
    with client.create_session("grid", seed=1).attach() as link:
        for ours, unbroken in zip(frames, play(link, actions), strict=True):
            assert (ours.frame, ours.sensors) == (unbroken.frame, unbroken.sensors)


def test_a_frame_found_while_saving_state_is_handed_over(client, session):
    with (
        contextlib.closing(Relay(client.address)) as relay,
        spikeloop.Client(relay.address, shared_memory=False)
        .session("s")
        .attach(retry_for=0) as link,
    ):
        relay.lose_next = "reply"
        with pytest.raises(spikeloop.UnavailableError):
            link.step([1, 0, 0, 0])
        link.save_state(b"state")
        assert link.step([0, 1, 0, 0]).frame == 1
    assert session.info().digests == unbroken_digests(client, [[1, 0, 0, 0]])
    assert session.save().agent == b"state"


def test_a_restart_with_state_changes_no_spike(start_server, address, tmp_path):
    first, actions = start_server(address, state=tmp_path), moves(40)
    client = spikeloop.Client(address)
    session = client.create_session("grid", seed=1)
    with session.attach() as link:
        play(link, actions[:20])
        first.close()
        start_server(address, state=tmp_path)
        play(link, actions[20:])
    assert session.info().digests == unbroken_digests(client, actions)


def test_after_a_crash_it_rejoins_at_the_saved_frame_and_says_so(
    start_server, address, tmp_path, caplog
):
    first = start_server(address, state=tmp_path, args=["--save-every", "1000"])
    session = spikeloop.Client(address).create_session("grid")
    with session.attach() as link:
        play(link, moves(5))
        session.begin_phase("saved")
        play(link, moves(10))
        os.kill(first.pid, signal.SIGKILL)
        first.close()
        start_server(address, state=tmp_path)
        assert link.step().frame == 5
    assert "10 frames before" in caplog.text


def test_a_different_server_is_noticed(start_server, address):
    first, client = start_server(address), spikeloop.Client(address)
    with client.create_session("grid", name="s").attach() as link:
        first.close()
        start_server(address)
        client.create_session("grid", name="s")
        with pytest.raises(spikeloop.WrongStateError, match="different server"):
            link.step()


def test_a_different_session_of_the_same_name_is_noticed(client, session):
    with session.attach() as link:
        session.close()
        with pytest.raises(spikeloop.NotFoundError):
            link.step()
        client.create_session("grid", name="s")
        with pytest.raises(spikeloop.WrongStateError, match="another now has its name"):
            link.step()


def test_it_gives_up_in_the_end_and_a_client_recovers_at_once(start_server, address):
    server, client = start_server(address), spikeloop.Client(address)
    with client.create_session("grid").attach(retry_for=0.3) as link:
        server.close()
        with pytest.raises(spikeloop.UnavailableError, match=f"gave up after 0.3 s.*{address}"):
            link.step()
    with pytest.raises(spikeloop.UnavailableError, match="spikeloop serve"):
        client.sessions()
    start_server(address)
    assert client.sessions() == []


def test_a_timeout_holds_while_it_reconnects(start_server, address, tmp_path):
    first = start_server(address, state=tmp_path)
    with spikeloop.Client(address).create_session("grid").attach(retry_for=1000) as link:
        first.close()
        with pytest.raises(spikeloop.StepTimeoutError, match=r"reconnecting.*no server answers"):
            link.step(timeout=0.1)
        start_server(address, state=tmp_path)
        assert link.step().frame == 1


def test_an_action_whose_reply_is_late_times_out_and_is_applied_once(server, client, session):
    with session.attach(retry_for=0) as link:
        os.kill(server.pid, signal.SIGSTOP)
        os.waitpid(server.pid, os.WUNTRACED)
        with pytest.raises(spikeloop.StepTimeoutError, match="reply has not arrived"):
            link.step([1, 0, 0, 0], timeout=0.1)
        os.kill(server.pid, signal.SIGCONT)
        assert link.step([0, 1, 0, 0]).frame == 1
    assert session.info().digests == unbroken_digests(client, [[1, 0, 0, 0]])


def test_attaching_waits_for_a_host_that_left_before_the_first_frame(client, caplog):
    with Host(client, ECHO, Echo):
        session = client.create_session("echo")
    wait_until(lambda: "echo" not in client.catalog().bodies)
    with pytest.raises(spikeloop.UnavailableError, match=r"its host is not connected$"):
        session.attach(retry_for=0)
    with ThreadPoolExecutor() as threads:
        attaching = threads.submit(session.attach)
        wait_until(lambda: "waiting for the host" in caplog.text)
        with Host(client, ECHO, Echo), attaching.result() as link:
            assert link.step().frame == 1


def test_a_frozen_server_is_noticed(server, session):
    with session.attach(retry_for=0) as link:
        os.kill(server.pid, signal.SIGSTOP)
        os.waitpid(server.pid, os.WUNTRACED)  # On a busy machine it takes a while.
        began = time.monotonic()
        with pytest.raises(spikeloop.UnavailableError):
            link.step()
        assert time.monotonic() - began < 20  # Without keepalive, it takes two hours.


def test_an_agent_that_thinks_for_long_is_not_dropped(session):
    with session.attach(retry_for=0) as link:
        time.sleep(9)  # The server drops a client that ignores its pings for 8 s.
        assert link.step().frame == 1
        assert session.info().attached
