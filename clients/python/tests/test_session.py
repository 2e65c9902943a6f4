"""Faults, pace, watching and history."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import spikeloop
from support import cell, moves, play, toward_resource, wait_until

pytestmark = pytest.mark.every_transport

LEFT, RIGHT = [1, 0, 0, 0], [0, 1, 0, 0]


def test_a_fault_lasts_for_its_block(session):
    with session.attach() as link:
        start = cell(play(link, [RIGHT] * 2)[-1])
        with pytest.raises(KeyError), session.fault("dead", "actuator/left") as added:
            assert session.info().faults == (added.event,)
            assert cell(link.step(LEFT)) == start
            raise KeyError
        assert cell(link.step(LEFT)) == start - 1


def test_a_block_clears_only_its_own_fault_and_minds_no_swap(session):
    with session.fault("dead", "reward"):
        session.swap("soccer")
        other = session.add_fault("drop", "sensor", {"probability": 0.4, "punish": False})
    assert session.info().faults == (other.event,)
    assert other.event.settings["probability"] == "0.4"
    session.clear_faults()
    assert session.info().faults == ()


def test_a_fault_can_strike_replica_0_alone(client):
    session = client.create_session("grid", replicas=2)
    assert session.add_fault("dead", "sensor", replica=0).event.replica == 0
    with session.attach() as link:
        assert link.step().sensor_counts().any(axis=1).tolist() == [False, True]


def test_bad_events_name_their_cause(session):
    session.add_fault("dead", "reward", id="x")
    with pytest.raises(spikeloop.AlreadyExistsError, match="'x'"):
        session.add_fault("dead", "reward", id="x")
    with pytest.raises(spikeloop.NotFoundError, match="left"):
        session.add_fault("dead", "actuator/lft")
    with pytest.raises(spikeloop.NotFoundError, match="'y'"):
        session.clear_faults("y")
    with pytest.raises(spikeloop.InvalidArgumentError, match="settings must map"):
        session.swap("grid", 0)
    with pytest.raises(spikeloop.InvalidArgumentError, match="0.01 to 3600"):
        next(session.watch(interval=0))
    with pytest.raises(spikeloop.InvalidArgumentError, match="speed"):
        session.set_real_time("fast")
    with pytest.raises(spikeloop.InvalidArgumentError, match="real time"):
        session.set_real_time(1e9)


def test_a_pause_can_allow_some_frames(session):
    with session.attach() as link:
        session.pause()
        with ThreadPoolExecutor() as threads:
            pausing = threads.submit(session.pause, after=2)
            play(link, moves(2))
        assert pausing.result().paused
        with pytest.raises(spikeloop.StepTimeoutError):
            link.step(timeout=0)
        assert not session.resume().paused
        assert link.step().frame == 3


def test_in_real_time_a_late_agent_gets_the_newest_frame(session):
    with session.attach() as link:
        assert session.set_real_time(10).real_time == 10
        wait_until(lambda: session.info().missed_deadlines >= 5)
        info = session.set_real_time(0)
        assert link.step().frame == info.frames - 1 >= 5


def test_a_watcher_sees_frames_until_the_session_closes(session):
    views = session.watch(interval=0.01)
    assert next(views).observation.frame == -1
    with session.attach() as link:
        frame = link.step(RIGHT)
    time.sleep(0.05)  # Several intervals, whose views must not be waiting in line.
    view = next(views)
    assert view.observation.sensors == frame.sensors
    assert view.actuators.channels.tolist() == [1]
    agent = view.shapes[-1]
    assert (agent.kind, int(agent.y) * 3 + int(agent.x)) == ("ellipse", cell(frame))
    session.close()
    assert next(views, None) is None
    with pytest.raises(spikeloop.NotFoundError):
        session.view()


def test_each_phase_has_its_own_score(session):
    with session.attach() as link:
        session.begin_phase("clever")
        for _ in range(200):
            link.step(toward_resource(link.observation.sensor_counts()[0]))
        session.begin_phase("random")
        frames = play(link, moves(500))
    clever, random = session.history().phases[-2:]
    assert clever.score > 0.95 > 0.3 > random.score == session.info().score
    assert random.ticks[-1] - random.ticks[0] == 500 * 20
    assert random.rewards[-1] - random.rewards[0] == sum(len(frame.rewards) for frame in frames)
    assert random.metric("conflicts") == pytest.approx(7 / 16, abs=0.07)
    with pytest.raises(spikeloop.NotFoundError, match="wall_hits"):
        random.metric("speed")
