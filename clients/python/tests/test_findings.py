"""What a user's own agent reports about its body, and how others read it."""

import contextlib
import json
import math
from concurrent.futures import ThreadPoolExecutor

import grpc
import gymnasium
import numpy as np
import pytest

import spikeloop
import spikeloop.gym
from relay import Relay
from spikeloop import Finding
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.local_server import find_program
from spikeloop.shell import Server
from support import moves, play, program, started, unbroken_digests

pytestmark = pytest.mark.every_transport


def test_a_finding_reaches_the_history_and_watchers_and_changes_no_spike(client, session):
    actions = moves(6)
    with session.attach() as link:
        play(link, actions[:2])
        noticed = link.observation.tick
        link.step(actions[2], surprisal=np.float32(2.5))
        link.report_finding("dead", "sensor/über", response="ignored", noticed_tick=noticed)
        first = Finding(link.observation.tick, noticed, "dead", "sensor/über", "ignored")
        play(link, actions[3:])
        link.report_finding("unknown")  # No step follows this one.
        last = Finding(link.observation.tick, link.observation.tick, "unknown")
    assert session.history().findings == (first, last)
    info = session.view().session
    assert (info.finding_count, info.surprisal) == (2, 2.5)
    assert [info.findings_since(count) for count in range(3)] == [(first, last), (last,), ()]
    assert info.digests == unbroken_digests(client, actions)


def test_each_replica_has_its_own_surprisal_and_findings(client):
    session = client.create_session("grid", replicas=3)
    with session.attach() as link:
        link.step(surprisal=[1, None, 5])
        link.step(surprisal=np.array([3, 4, -1]))
        link.step()
        link.report_finding("mended", replica=2)
    histories = [session.history(replica) for replica in range(3)]
    peaks = [history.phases[0].surprisal_peak for history in histories]
    none = math.nan
    expected = [[none, 1, 3, none, none], [none, none, 4, none, none], [none, 5, -1, none, none]]
    np.testing.assert_array_equal(peaks, expected)
    assert histories[1].phases[0].surprisal_frames.tolist() == [0, 0, 1, 0, 0]
    assert [[each.replica for each in history.findings] for history in histories] == [[], [], [2]]


@pytest.mark.parametrize("surprisal", [math.nan, math.inf, 1e10, "3", [1, 2], [[1]], 1j])
def test_a_bad_surprisal_is_refused_and_makes_no_step(session, surprisal):
    with session.attach() as link:
        with pytest.raises(spikeloop.InvalidArgumentError, match="surprisal"):
            link.step(surprisal=surprisal)
        assert link.step().frame == 1


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"kind": ""}, "kind: '' is not a valid name"),
        ({"kind": 3}, "kind must be a string"),
        ({"response": "=1+1"}, "response: '=1\\+1' is not a valid name"),
        ({"target": "a\x1b[2J"}, "without control characters"),
        ({"target": "x" * 5_000_000}, "the limit is 2048"),
        ({"noticed_tick": 1}, "noticed_tick must be an integer from 0 to 0"),
        ({"replica": 1}, "replica 1, and they are 0 to 0"),
    ],
)
def test_a_bad_finding_is_refused_and_the_link_goes_on(session, arguments, says):
    with session.attach() as link:
        with pytest.raises(spikeloop.UserError, match=says):
            link.report_finding(**{"kind": "dead"} | arguments)
        assert link.step().frame == 1
    assert session.info().finding_count == 0


def test_a_flood_meets_a_limit_and_the_history_counts_what_it_dropped(client):
    session = client.create_session("grid", {"frame_ticks": 10}, replicas=1024)
    with session.attach() as link:
        for channel in range(16):
            link.report_finding("dead", f"sensor/{channel}")
        with pytest.raises(spikeloop.LimitError, match="16 findings with the same tick"):
            link.report_finding("dead", "sensor/16")
        link.step()
        link.report_finding("mended")
    history = session.history()
    assert (len(history.findings), history.dropped_findings) == (16, 1)
    assert (history.findings[0].target, history.findings[-1].kind) == ("sensor/1", "mended")


def test_a_broken_connection_loses_and_doubles_nothing(server, session):
    with (
        contextlib.closing(Relay(server.address)) as relay,
        spikeloop.Client(relay.address, shared_memory=False).session("s").attach() as link,
    ):
        for number, loss in enumerate(["request", "reply"] * 2):
            relay.lose_next = loss
            link.report_finding("dead", f"sensor/{number}")
            relay.lose_next = loss
            link.step(surprisal=number)
    assert relay.losses == 8
    history = session.history()
    assert [each.target for each in history.findings] == [f"sensor/{n}" for n in range(4)]
    assert history.phases[0].surprisal_frames.tolist() == [0, 1, 1, 1, 1, 0]


def test_a_finding_can_follow_a_step_that_timed_out(session):
    with session.attach() as link:
        session.pause()
        with pytest.raises(spikeloop.StepTimeoutError):
            link.step(timeout=0, surprisal=7)
        link.report_finding("unknown")
        session.resume()
        assert link.step(surprisal=7).frame == 1
    history = session.history()
    assert (len(history.findings), history.phases[0].surprisal_frames.sum()) == (1, 1)


def test_a_restart_with_state_keeps_the_findings(start_server, tmp_path):
    address = f"unix:{tmp_path}/s"
    first = start_server(address, state=tmp_path / "state")
    session = spikeloop.Client(address).create_session("grid")
    with session.attach() as link:
        link.step(surprisal=4)
        link.report_finding("dead", "sensor")
        first.close()
        start_server(address, state=tmp_path / "state")
        link.report_finding("dead", "sensor")
        link.report_finding("delay", "actuator")
    assert [each.kind for each in session.history().findings] == ["dead", "delay"]
    assert session.info().surprisal == 4


def test_an_older_server_is_sent_no_finding(tmp_path, caplog):
    def attach(requests, context):
        for frame, request in enumerate(requests):
            heard.append(request.WhichOneof("message"))
            body = pb.BodyDescription(kind="old", frame_ticks=10)
            seen = pb.Observation(frame=frame, ends=[0], body=body)
            reply = {"observation": seen} if frame else {"welcome": pb.Welcome(observation=seen)}
            yield pb.ServerMessage(**reply).SerializeToString()

    heard = []
    handler = grpc.stream_stream_rpc_method_handler(attach, pb.AgentMessage.FromString)
    service = grpc.method_handlers_generic_handler("spikeloop.v1.Spikeloop", {"Attach": handler})
    old = grpc.server(ThreadPoolExecutor(2), [service])
    address = f"unix:{tmp_path}/s"
    old.add_insecure_port(address)
    old.start()
    try:
        with spikeloop.Session(spikeloop.Client(address)._connection, "s").attach() as link:
            link.report_finding("dead", "sensor")
            assert link.step(surprisal=1).frame == 1
    finally:
        old.stop(None)
    assert heard == ["hello", "action"] and "too old to keep findings" in caplog.text


def test_the_commands_and_the_shell_show_findings_as_text(server, client, session, tmp_path):
    target = "<b>\N{RIGHT-TO-LEFT OVERRIDE}"
    connect = "--connect", server.address
    with (
        session.attach() as link,
        started(find_program(), "watch", "s", "--every", "0.01", *connect) as watch,
    ):
        assert "surprisal" not in watch.stdout.readline()
        link.step(surprisal=12.25)
        link.report_finding("dead", target, response="ignored", noticed_tick=0)
        tick = link.observation.tick
        line = next(line for line in watch.stdout if line.startswith("finding"))
        shown = "dead <b>\\xe2\\x80\\xae; ignored (noticed at tick 0)"
        assert line.lower() == f"finding at tick {tick}: {shown}\n"
        assert all("surprisal 12.2" in watch.stdout.readline() for _ in range(3))

    finding = {"tick": tick, "noticed_tick": 0, "kind": "dead", "target": target}
    finding["response"] = "ignored"
    (info,) = json.loads(program("sessions", "--json", *connect).stdout)
    assert (info["finding_count"], info["recent_findings"]) == (1, [finding | {"replica": 0}])
    (curve,) = json.loads(program("curve", "s", "--json", *connect).stdout)["replicas"]
    assert curve["findings"] == [finding]
    assert curve["phases"][0]["windows"][0]["surprisal"] == {"mean": 12.25, "peak": 12.25}

    live = Server(client).s
    assert (live.surprisal, live.findings) == (12.25, (Finding(**finding),))
    assert "<b>\\u202e" in repr(live) and "&lt;b&gt;" in live._repr_html_()
    score, surprisal = live.plot(tmp_path / "a.png").axes
    assert list(score.lines[-1].get_xdata()) == [tick]
    assert np.nanmax(surprisal.lines[0].get_ydata()) == 12.25


def test_an_agent_of_a_gymnasium_environment_can_report(client):
    with contextlib.closing(gymnasium.make("spikeloop/Grid-v0", address=client)) as env:
        env.reset(seed=1)
        env.unwrapped.report_finding("drop", "actuator/left", response="amplified")
        assert env.unwrapped.session.history().findings[0].response == "amplified"
    envs = gymnasium.make_vec("spikeloop/Grid-v0", 2, address=client)
    with contextlib.closing(envs):
        envs.reset(seed=1)
        envs.unwrapped.report_finding("unknown", replica=1)
        assert envs.unwrapped.session.history(1).findings[0].kind == "unknown"
