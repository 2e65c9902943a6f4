"""Bodies of one's own, against the real server."""

import dataclasses
import math
import signal
import subprocess

import pytest

import spikeloop
from echo_body import ECHO, Echo
from spikeloop import HostStatus, Port, Shape, Spikes
from spikeloop.host import Frame, Host
from support import program, python_command, wait_until

pytestmark = pytest.mark.every_transport


@pytest.fixture
def bodies():
    return []


@pytest.fixture
def host(client, bodies):
    with Host(client, ECHO, lambda: bodies.append(Echo()) or bodies[-1]) as host:
        yield host


def test_it_is_a_body_like_the_others(client, host, bodies, tmp_path):
    session = client.create_session("grid", seed=1, replicas=2)
    with session.record(tmp_path / "r"), session.attach() as link:
        session.swap("echo", {"loud": True})
        assert link.step().body.hosted
        assert [body.settings for body in bodies] == [{"gain": 1.0, "loud": True}] * 2
        push = [[1, 0, 0, 2], [0, 0, 0, 0]]
        frame = link.step(push)
        assert frame.sensor_counts().tolist() == push
        assert frame.truncated.tolist() == [False, True]
        with session.fault("dead", "actuator/push/3"):
            session.add_fault("setting", "body/gain", {"value": 3})
            frame = link.step(push)
        assert (frame.sensor_counts().sum(), frame.reward.tolist()) == (1, [3, 3])
        assert session.info().score == 0.5
        assert session.view().shapes == (Shape("ellipse", 0, 0, 2, 3),)
        session.swap("soccer")
        assert link.step().body.kind == "soccer"
    wait_until(lambda: all(body.closed for body in bodies))
    assert "3 of them came from a host" in program("replay", tmp_path / "r").stdout


@pytest.mark.parametrize("cost", [None, 0, 2.5])
def test_a_cost_and_exclusive_ports_reach_agents_and_recordings(client, tmp_path, cost):
    actuators = (Port("gear", 3, exclusive=True), Port("horn"))
    stated = dataclasses.replace(ECHO, actuators=actuators, punishment_cost=cost)
    with Host(client, stated, Echo):
        session = client.create_session("echo")
        with session.attach() as link, session.record(tmp_path / "r"):
            bodies = [client.catalog().bodies["echo"], session.info().body, link.step().body]
    for body in (*bodies, spikeloop.Recording.read(tmp_path / "r").epochs[0].body):
        assert [port.exclusive for port in body.sensors + body.actuators] == [False, True, False]
        assert body.punishment_cost == cost


@pytest.mark.parametrize("cost", [-1, math.nan, "1", 2e6])
def test_a_bad_cost_is_refused_by_name(client, cost):
    with (
        pytest.raises(spikeloop.InvalidArgumentError, match="punishment_cost"),
        Host(client, dataclasses.replace(ECHO, punishment_cost=cost), Echo),
    ):
        pytest.fail("the block ran")


def test_ports_with_the_same_channels_are_equal():
    assert Port("gear", 3, exclusive=True) == Port("gear", 3) != Port("gear", 2)


def test_a_name_has_one_host(client, host):
    with pytest.raises(spikeloop.AlreadyExistsError, match="has a host already"):
        Host(client, ECHO, Echo).run()


def test_a_bad_offer_is_refused_before_the_block(client):
    bad = dataclasses.replace(ECHO, frame_ticks=0)
    with (
        pytest.raises(spikeloop.InvalidArgumentError, match="frame_ticks"),
        Host(client, bad, Echo),
    ):
        pytest.fail("the block ran")


@pytest.mark.parametrize(
    ("step", "error", "cause"),
    [
        (lambda: 1 / 0, ZeroDivisionError, "division"),
        (lambda: None, spikeloop.InvalidArgumentError, "must return a Frame"),
        (lambda: Frame(Spikes([0], [4])), spikeloop.InvalidArgumentError, "channel 4"),
        (lambda: Frame(metrics={"joy": 1}), spikeloop.InvalidArgumentError, "no metric 'joy'"),
    ],
)
def test_a_failing_body_ends_its_host_and_leaves_the_session(client, step, error, cause):
    body = Echo()
    body.step = lambda actuators: step()
    with pytest.raises(error, match=cause), Host(client, ECHO, lambda: body):
        session = client.create_session("echo")
        link = session.attach()
        with pytest.raises(spikeloop.StepTimeoutError):
            link.step(timeout=0.3)
        wait_until(lambda: session.info().host_status is HostStatus.ABSENT)
    assert body.closed
    with Host(client, ECHO, Echo):
        assert link.step().truncated.all()


def test_it_stops_its_instances_without_a_server_and_then_rejoins(start_server, tmp_path, bodies):
    flags = {"listen": f"unix:{tmp_path}/socket", "state": tmp_path / "state"}
    server = start_server(**flags)
    client = spikeloop.Client(server.address)
    with Host(client, ECHO, lambda: bodies.append(Echo()) or bodies[-1]):
        link = client.create_session("echo").attach()
        server.close()
        wait_until(lambda: bodies[0].closed)
        start_server(**flags)
        assert link.step([1, 0, 0, 0]).truncated.all()
        assert link.step([1, 0, 0, 0]).sensor_counts().sum() == 1


def test_a_frozen_host_pauses_the_session_and_comes_back(server, client):
    code = """
        import sys, spikeloop, spikeloop.host as host
        class Still(host.Body):
            start = step = lambda *_: host.Frame()
        ports = (spikeloop.Port("p"),)
        body = spikeloop.BodyDescription("still", ports, ports, 1)
        host.Host(spikeloop.Client(sys.argv[1]), body, Still).run()
    """
    with subprocess.Popen(python_command(code, server.address)) as process:
        try:
            wait_until(lambda: "still" in client.catalog().bodies)
            session = client.create_session("still")
            link = session.attach()
            process.send_signal(signal.SIGSTOP)
            wait_until(lambda: session.info().host_status is HostStatus.STALLED)
            wait_until(lambda: session.info().host_status is HostStatus.ABSENT)
            process.send_signal(signal.SIGCONT)
            assert link.step().frame == 1
        finally:
            process.kill()
