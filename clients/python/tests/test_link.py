"""Stepping."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import spikeloop
from spikeloop import Spikes
from support import (
    cell,
    moves,
    play,
    python_command,
    run,
    started,
    toward_resource,
    unbroken_digests,
    wait_until,
)

pytestmark = pytest.mark.every_transport


def test_the_link_takes_the_transport_that_the_client_allows(session, transport):
    with session.attach() as link:
        link.step()
        assert link.transport == transport


def test_an_agent_that_reads_the_sensors_gets_every_reward(session):
    with session.attach() as link:
        frames = [
            link.step(toward_resource(link.observation.sensor_counts()[0])) for _ in range(200)
        ]
    assert [frame.frame for frame in frames] == list(range(1, 201))
    assert all(frame.reward[0] == frame.terminated[0] for frame in frames)
    assert not any(frame.truncated[0] for frame in frames)
    assert session.info().score > 0.95


def test_a_replica_is_the_session_with_its_seed(client):
    actions = moves(40, replicas=3)
    with client.create_session("grid", seed=7, replicas=3).attach() as link:
        together = play(link, actions)
    for k in range(3):
        with client.create_session("grid", seed=7 + k).attach() as link:
            for all_three, alone in zip(together, play(link, actions[:, k]), strict=True):
                assert all_three.sensors.of_replica(k) == alone.sensors
                assert all_three.stimulation.of_replica(k) == alone.stimulation
                assert (all_three.sensor_raster()[k] == alone.sensor_raster()[0]).all()
                assert all_three.reward[k] == alone.reward[0]
    assert {-1, 0, 1} == {reward for frame in together for reward in frame.reward}


def test_the_raster_has_the_spikes_times(client):
    with client.create_session("grid", {"sensor_period": 7}).attach() as link:
        frame = link.step()
    raster = frame.sensor_raster()[0]
    assert np.flatnonzero(raster[:, cell(frame)]).tolist() == [1, 8, 15]  # Ticks 21, 28 and 35.
    assert (raster.sum(axis=0) == frame.sensor_counts()[0]).all()


def test_counts_and_their_spikes_are_the_same_action(client):
    counts = np.random.default_rng(1).integers(-2, 4, size=(30, 3, 4)).clip(0)
    digests = []
    for actions in (counts, counts.astype(np.float32), map(Spikes.from_counts, counts), counts > 0):
        with (
            client.create_session("soccer", seed=1, replicas=3) as session,
            session.attach() as link,
        ):
            play(link, actions)
            digests.append(session.info().digests)
    assert digests[0] == digests[1] == digests[2] != digests[3]


def test_spike_times_arrive_in_any_order(client):
    session = client.create_session("grid", replicas=2)
    with session.attach() as link:
        link.step(Spikes([9, 3, 5], [0, 1, 2], replicas=[1, 1, 0]))
    assert session.view(0).actuators == Spikes([5], [2])
    assert session.view(1).actuators == Spikes([3, 9], [1, 0])


@pytest.mark.parametrize(
    ("action", "error", "says"),
    [
        (Spikes([20], [0]), spikeloop.InvalidArgumentError, "tick 20"),
        (Spikes([0], [4]), spikeloop.InvalidArgumentError, "0 to 3"),
        (Spikes([0], [0], replicas=[1]), spikeloop.InvalidArgumentError, "no replica 1"),
        (Spikes([0], [0], weights=[2]), spikeloop.InvalidArgumentError, "weights"),
        (Spikes(np.zeros(10**6), np.zeros(10**6)), spikeloop.LimitError, "131072"),
        ([1, 0, 0], spikeloop.InvalidArgumentError, r"shape \(3,\)"),
        ([[1, 0, 0, 0]] * 2, spikeloop.InvalidArgumentError, r"shape \(2, 4\)"),
        ([0.5, 0, 0, 0], spikeloop.InvalidArgumentError, "0.5"),
        ([-1, 1, 0, 0], spikeloop.InvalidArgumentError, "negative"),
        ([2**31 - 1] * 4, spikeloop.LimitError, "131072"),
        (2, spikeloop.InvalidArgumentError, "shape"),
    ],
)
def test_a_bad_action_changes_nothing(client, session, action, error, says):
    with session.attach(retry_for=0) as link:
        with pytest.raises(error, match=says):
            link.step(action)
        play(link, moves(3))
    assert session.info().digests == unbroken_digests(client, moves(3))


def test_the_largest_frames_fit_a_message(client):
    session = client.create_session("grid", {"size": 2, "frame_ticks": 16}, replicas=1024)
    session.add_fault("stuck", "sensor")
    with session.attach() as link:
        assert len(link.step(np.full((1024, 4), 32)).sensors) == 131_072


def test_a_swap_arrives_in_the_stream(session):
    with session.attach() as link:
        applied = session.swap("soccer")
        first, second = link.step([1, 0, 0, 0]), link.step()
    assert (first.frame, first.epoch) == (applied.frame, applied.epoch) == (1, 1)
    assert second.body.kind == "soccer"
    assert second.sensor_counts().shape == (1, 58)


def test_a_session_takes_one_agent_at_a_time(session):
    with session.attach() as link:
        link.step()
        with pytest.raises(spikeloop.WrongStateError, match="agent already"):
            session.attach()
    assert not session.info().attached
    with pytest.raises(spikeloop.WrongStateError, match="closed"):
        link.step()
    with session.attach() as second:
        assert second.observation.frame == 1


def test_a_forgotten_link_lets_go_of_its_session(session):
    session.attach().step()
    wait_until(lambda: not session.info().attached)


def test_a_closed_session_ends_the_step(session):
    with session.attach() as link:
        session.close()
        for _ in range(2):
            with pytest.raises(spikeloop.NotFoundError):
                link.step()


def test_a_step_can_time_out_and_be_taken_again(client, session):
    with session.attach(retry_for=0) as link:
        session.pause()
        with pytest.raises(spikeloop.StepTimeoutError, match="paused"):
            link.step([0, 0, 0, 1], timeout=0.05)
        session.resume()
        play(link, moves(3))
    assert session.info().digests == unbroken_digests(client, moves(3))


def test_another_thread_can_close_a_waiting_link_but_not_step_it(session):
    session.pause()
    with ThreadPoolExecutor() as threads, session.attach() as link:
        waiting = threads.submit(link.step)
        wait_until(link._busy.locked)
        with pytest.raises(spikeloop.WrongStateError, match="middle of a step"):
            link.step()
        link.close()
        with pytest.raises(spikeloop.WrongStateError, match="closed"):
            waiting.result(10)


def test_ctrl_c_ends_a_blocked_step_and_the_link_goes_on(server, client, session):
    session.pause()
    code = """
        import sys, threading, spikeloop
        session = spikeloop.Client(sys.argv[1]).session("s")
        with session.attach() as link:
            try:
                threading.Timer(0.3, print, ["waiting"], {"flush": True}).start()
                link.step([1, 0, 0, 0])
            except KeyboardInterrupt:
                try:
                    link.step([0, 1, 0, 0], timeout=0)
                except spikeloop.StepTimeoutError:
                    session.resume()
                print(link.step([0, 1, 0, 0]).frame)
    """
    with started(*python_command(code, server.address)) as agent:
        assert agent.stdout.readline() == "waiting\n"
        agent.send_signal(signal.SIGINT)
        assert agent.communicate(timeout=20)[0] == "1\n"
        assert agent.returncode == 0
    assert session.info().digests == unbroken_digests(client, [[0, 1, 0, 0]])


def test_an_interrupt_at_any_moment_loses_no_frame_and_repeats_no_action(server, client, session):
    code = """
        import random, signal, sys, spikeloop
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        link, chance = spikeloop.Client(sys.argv[1]).session("s").attach(), random.Random(1)

        def step():
            link.step([link.observation.frame >> bit & 1 for bit in range(4)])

        for _ in range(200):
            try:
                signal.setitimer(signal.ITIMER_REAL, chance.uniform(1e-4, 2e-3))
                while True:
                    step()
            except KeyboardInterrupt:
                before = link.observation.frame
            step()
            assert link.observation.frame == before + 1
        print(link.observation.frame)
    """
    frames = int(run(*python_command(code, server.address)).stdout)
    actions = [[frame >> bit & 1 for bit in range(4)] for frame in range(frames)]
    assert session.info().digests == unbroken_digests(client, actions)


def test_a_program_that_closes_nothing_still_ends(server, session):
    code = """
        import sys, spikeloop
        session = spikeloop.Client(sys.argv[1]).session("s")
        link, views, recorder = session.attach(), session.watch(), session.record("/dev/null")
        print(link.step().frame, next(views).session.name)
    """
    with started(*python_command(code, server.address)) as agent:
        assert agent.communicate(timeout=20)[0] == "1 s\n"
        assert agent.returncode == 0
