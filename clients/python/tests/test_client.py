"""The catalog, making and finding sessions, and the errors of each."""

import dataclasses
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import spikeloop
from spikeloop import BeginPhase, ClearFaults, Fault, Swap, Tune
from spikeloop._convert.messages import write_body
from spikeloop._proto import spikeloop_pb2 as pb
from support import moves, play, program, wait_until

pytestmark = pytest.mark.every_transport


def test_the_catalog_describes_bodies_and_faults(client):
    catalog = client.catalog()
    grid = catalog.bodies["grid"]
    size = next(spec for spec in grid.specs if spec.name == "size")
    assert (size.type, size.default, size.min, size.max, size.live) == (
        "integer",
        "3",
        2,
        100,
        False,
    )
    assert grid.actuator_names == ("left", "right", "up", "down")
    assert not grid.hosted
    per = next(spec for spec in catalog.fault_kinds["drop"].specs if spec.name == "per")
    assert per.type == "choice" and "frame" in per.choices
    assert "duration" in [spec.name for spec in catalog.common_fault_specs]


def test_a_description_follows_the_settings(client):
    body = client.describe("grid", {"size": np.int64(4), "sensor_rate": np.float32(0.25)})
    assert (body.settings["size"], body.settings["sensor_rate"]) == ("4", "0.25")
    assert body.sensor_slice("resource") == slice(16, 32)
    assert body.sensor_names[17] == "resource/1"
    assert body.actuator_slice("up") == slice(2, 3)
    with pytest.raises(spikeloop.NotFoundError, match="agent, resource"):
        body.sensor_slice("nose")


def test_sessions_are_listed_as_the_command_lists_them(server, client):
    client.create_session("soccer", name="b", replicas=3)
    client.create_session("grid", name="a", seed=0).add_fault("dead", "reward")
    a, b = client.sessions()
    listed = json.loads(program("sessions", "--connect", server.address, "--json").stdout)
    assert [(s["name"], s["body"], len(s["faults"])) for s in listed] == [
        (s.name, s.body.kind, len(s.faults)) for s in (a, b)
    ]
    assert (a.name, a.seed, a.score, b.replicas) == ("a", 0, None, 3)
    assert a.host_status is spikeloop.HostStatus.NONE


def test_a_session_outlives_its_client_and_ends_with_its_block(client):
    with spikeloop.Client(client.address) as other:
        name = other.create_session("grid").name
    with client.session(name) as session:
        assert session.info().name == name
    assert client.sessions() == []


def test_a_timeline_plays_every_kind_of_event(client):
    events = [
        BeginPhase("early"),
        Fault("dead", "sensor", id="blind"),
        ClearFaults("blind"),
        Tune({"frozen": True}),
        Swap("soccer", seed=0),
    ]
    session = client.create_session("grid", timeline=zip(range(20, 120, 20), events, strict=True))
    with session.attach() as link:
        frames = play(link, moves(5))
    assert [len(frame.sensors) > 0 for frame in frames] == [True, False, True, True, True]
    assert [frame.agent_settings for frame in frames[2:]] == [{}] + [{"frozen": "true"}] * 2
    history = session.history()
    assert [(type(a.event), a.frame) for a in history.events] == [
        (type(event), frame) for frame, event in enumerate(events, 1)
    ]
    assert history.events[-1].event.seed == 0
    assert [phase.name for phase in history.phases] == ["grid", "early", "soccer"]


@pytest.mark.parametrize(
    ("arguments", "error", "says"),
    [
        ({"body": "grit"}, spikeloop.NotFoundError, "grid"),
        ({"body": None}, spikeloop.InvalidArgumentError, "the body must be a string"),
        ({"name": "s"}, spikeloop.AlreadyExistsError, "'s'"),
        ({"name": "a b\udc80"}, spikeloop.InvalidArgumentError, "letters"),
        ({"settings": {"size": 1}}, spikeloop.InvalidArgumentError, "size"),
        ({"settings": {"size": None}}, spikeloop.InvalidArgumentError, "size"),
        ({"settings": 5}, spikeloop.InvalidArgumentError, "settings must map"),
        ({"seed": -1}, spikeloop.InvalidArgumentError, "seed"),
        ({"seed": 1.5}, spikeloop.InvalidArgumentError, "seed"),
        ({"seed": float("nan")}, spikeloop.InvalidArgumentError, "seed"),
        ({"replicas": 0}, spikeloop.InvalidArgumentError, "replicas"),
        ({"replicas": 5000}, spikeloop.LimitError, "1024"),
        ({"timeline": [(0, "swap")]}, spikeloop.InvalidArgumentError, "an event is"),
        ({"timeline": [Swap("grid")]}, spikeloop.InvalidArgumentError, r"\(tick, event\)"),
        ({"timeline": [(5, Swap("grit"))]}, spikeloop.NotFoundError, "tick 5"),
    ],
)
def test_a_bad_session_is_refused_with_its_cause(client, session, arguments, error, says):
    with pytest.raises(error, match=says):
        client.create_session(**{"body": "grid", **arguments})
    assert [info.name for info in client.sessions()] == [session.name]


def test_an_unknown_session_is_refused_at_once(client, session):
    with pytest.raises(spikeloop.NotFoundError, match="'t'"):
        client.session("t")


def test_threads_share_a_client(client):
    with ThreadPoolExecutor(8) as threads:
        seeds = threads.map(lambda k: client.create_session("grid", seed=k).info().seed, range(32))
    assert list(seeds) == list(range(32))


def test_clients_sessions_and_errors_can_be_pickled(client, session):
    with session.attach():
        copies = pickle.loads(pickle.dumps((client, session, spikeloop.LimitError("too many"))))
        assert copies[0].sessions() == [copies[1].info()] == [session.info()]
    assert str(copies[2]) == "too many"


def test_a_hosted_body_shows_in_the_types_and_its_absence_in_the_error(client):
    body = spikeloop.BodyDescription(
        "arm",
        (spikeloop.Port("angle", 4),),
        (spikeloop.Port("push"),),
        frame_ticks=5,
        metrics=(spikeloop.MetricSpec("score"),),
    )
    host = client._connection.converse("Host", pb.HostRequest)
    host.exchange(pb.HostMessage(offer=pb.HostOffer(body=write_body(body))))
    assert client.catalog().bodies["arm"] == dataclasses.replace(body, hosted=True)
    session = client.create_session("arm")
    host.close()
    wait_until(lambda: session.info().host_status is spikeloop.HostStatus.ABSENT)
    with pytest.raises(spikeloop.UnavailableError, match="^session .* the body arm"):
        session.attach(retry_for=0.1)
