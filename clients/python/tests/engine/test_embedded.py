"""What is special to the embedded server. The tests marked `every_transport` have the rest."""

import ast
import contextlib
import pickle
import random
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest

import spikeloop
import spikeloop.gym
from spikeloop._engine import native
from spikeloop._proto import spikeloop_pb2 as pb
from support import PLUGINS, SAMPLES, moves, play, program, python_command, run


@pytest.fixture
def transport():
    return "embedded"


def eventful(client, **options):
    """A session whose saved state has something in every field."""
    timeline = [(900, spikeloop.Swap("soccer", seed=2**64 - 1)), (10**9, spikeloop.ClearFaults())]
    session = client.create_session("grid", seed=2**63, replicas=2, timeline=timeline, **options)
    with session.attach() as link:
        session.tune({"naïve": "✓", "empty": ""})
        session.add_fault("jitter", "sensor", replica=0)
        play(link, moves(60, replicas=2))
        session.add_fault("gain", "reward", {"factor": 0.3})
        link.report_finding("dead", "sensor/1", replica=1)
        link.step(surprisal=[-1.5, None])
    return session


def went_on(session):
    with session.attach() as link:
        play(link, moves(30, replicas=link.observation.replicas, seed=3))
    history = session.history(session.info().replicas - 1)
    return session.info().digests, history.events, history.findings


def test_checkpoints_pass_both_ways_between_it_and_a_server(client, server):
    remote = spikeloop.Client(server.address)
    here, there = eventful(client), eventful(remote)
    copies = [remote.restore(here.save()), client.restore(there.save()), here]
    assert [went_on(copy) for copy in copies] == [went_on(there)] * 3


@pytest.mark.parametrize("name", ["v1", "v1.notes", "v1.rehearsal", "v1.self_model"])
def test_stored_checkpoints_go_on_as_on_a_server(client, server, name):
    path = SAMPLES / f"{name}.checkpoint"
    here, there = client.restore(path), spikeloop.Client(server.address).restore(path)
    for session in (here, there):
        with session.attach() as link:
            play(link, [None] * 20)
    assert here.info().digests == there.info().digests


def test_the_program_replays_its_recording(client, tmp_path):
    session = eventful(client)
    with session.record(tmp_path / "recording"):
        session.swap("grid")
        went_on(session)
    assert session.info().digests[0] in program("replay", tmp_path / "recording").stdout


def test_it_refuses_the_damaged_checkpoints_that_a_server_refuses(client, server):
    whole, chance = eventful(client).save().session, random.Random(1)

    def outcome(on, data):
        try:
            with on.restore(spikeloop.Checkpoint(data)) as session:
                return session.info().digests
        except spikeloop.UserError:
            return None

    remote, refused = spikeloop.Client(server.address), 0
    for _ in range(300):
        data = bytearray(whole)
        at = chance.randrange(min(len(data), 2000))
        data[at : at + chance.randrange(3)] = chance.randbytes(chance.randrange(3))
        here = outcome(client, bytes(data))
        assert here == outcome(remote, bytes(data))
        refused += here is None
    assert 50 < refused < 290


def test_it_answers_every_call_of_the_protocol():
    server = native.Server()
    for method in pb.DESCRIPTOR.services_by_name["Spikeloop"].methods:
        if hasattr(native, f"{method.name}Call"):
            continue
        try:
            server.call(method.name, [b""])
        except spikeloop.UserError as error:
            assert "has no call" not in str(error)
    with pytest.raises(spikeloop.NotFoundError, match="has no call"):
        server.call("Dance", [b""])


def test_its_clients_share_its_sessions(client, session):
    assert spikeloop.Client("embedded").session("s").info().id == session.info().id
    assert pickle.loads(pickle.dumps(session)).info().id == session.info().id
    with contextlib.closing(gymnasium.make("spikeloop/Body-v0", address="embedded", session="s")):
        pass
    with pytest.raises(spikeloop.InvalidArgumentError, match="no connection to encrypt"):
        spikeloop.Client("embedded", tls=True)


@pytest.mark.parametrize("observation", ["rates", "raster"])
@pytest.mark.parametrize("body", ["grid", "soccer"])
def test_environments_give_the_same_arrays_as_over_grpc(client, server, body, observation):
    def steps(address, vector):
        options = {"address": address, "body": body, "observation": observation, "max_spikes": 2}
        make = (lambda *a, **k: gymnasium.make_vec(*a, 3, **k)) if vector else gymnasium.make
        with contextlib.closing(make("spikeloop/Body-v0", **options)) as env:
            seen = [env.reset(seed=5)]
            env.unwrapped.session.add_fault("gain", "reward", {"factor": 0.3})
            env.unwrapped.session.add_fault("noise", "sensor", {"probability": 0.9})
            env.action_space.seed(1)
            for number in range(150):
                if number == 70:
                    env.unwrapped.session.tune({"frozen": True})  # This frame is not a plain one.
                seen.append(env.step(env.action_space.sample()))
                if not vector and (seen[-1][2] or seen[-1][3]):
                    seen.append(env.reset())
            frame = env.unwrapped.frame
            seen.append((frame.frame, frame.sensor_counts(), env.unwrapped.session.info().digests))
        return [[(type(x), np.asarray(x).dtype, np.asarray(x).tolist()) for x in s] for s in seen]

    grpc = spikeloop.Client(server.address, shared_memory=False)
    for vector in (False, True):
        assert steps(client, vector) == steps(server.address, vector) == steps(grpc, vector)


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", ">i4", "i8", "u8", "f2", "f4", "f8", "g"])
def test_an_action_may_have_any_numeric_dtype_and_layout(client, dtype):
    actions = moves(20, replicas=3)

    def digests(given):
        with client.create_session("grid", seed=1, replicas=3) as session, session.attach() as link:
            play(link, given)
            return session.info().digests

    backwards = np.asfortranarray(actions[:, ::-1, ::-1].astype(dtype))[:, ::-1, ::-1]
    assert digests(backwards) == digests(actions.tolist())


@pytest.mark.parametrize(
    ("action", "says"),
    [
        (np.zeros(5), r"shape \(5,\)"),
        (np.zeros((1, 4)), r"shape \(1, 4\)"),
        (np.zeros((1, 1, 1, 4)), r"shape \(1, 1, 1, 4\)"),
        (np.zeros(4, complex), "complex128"),
        (np.zeros(4, object), "dtype object"),
        (np.zeros(4, "M8[s]"), "datetime64"),
        (["a"] * 4, "<U1"),
        (b"\0\0\0\1", "S4"),
        (None, "None"),
        ([0, [1], 0, 0], "form an array"),
        ([np.nan, 0, 0, 0], "nan"),
        ([2**32, 0, 0, 0], "4294967296"),
        ([2, 0, 0, 0], "max_spikes"),
    ],
)
def test_an_environment_names_what_is_wrong_with_an_action(client, action, says):
    with contextlib.closing(gymnasium.make("spikeloop/Grid-v0", address="embedded")) as env:
        env.reset()
        frame = env.unwrapped.frame.frame
        with pytest.raises(spikeloop.InvalidArgumentError, match=says):
            env.unwrapped.step(action)
        env.step([0, 0, 0, 0])
        assert env.unwrapped.frame.frame == frame + 1


def test_an_interrupt_at_any_moment_loses_no_frame_and_repeats_no_action():
    code = """
        import random, signal, spikeloop
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        sessions = [spikeloop.Client("embedded").create_session("grid", seed=1) for _ in range(2)]
        link, twin = (session.attach() for session in sessions)
        chance = random.Random(1)

        def step(link):
            link.step([link.observation.frame >> bit & 1 for bit in range(4)])

        for _ in range(500):
            try:
                signal.setitimer(signal.ITIMER_REAL, chance.uniform(1e-5, 3e-4))
                while True:
                    step(link)
            except KeyboardInterrupt:
                before = link.observation.frame
            step(link)
            assert link.observation.frame == before + 1
        while twin.observation.frame < link.observation.frame:
            step(twin)
        assert sessions[0].info().digests == sessions[1].info().digests
    """
    run(*python_command(code))


def test_a_forked_child_has_a_server_of_its_own():
    code = """
        import os, sys, gymnasium, spikeloop, spikeloop.gym
        client = spikeloop.Client("embedded")
        session = client.create_session("grid", name="s")
        link = session.attach()
        session.set_real_time(100)
        if os.fork() == 0:
            assert client.sessions() == []
            try:
                link.step()
            except spikeloop.WrongStateError as error:
                print(error)
            del link
            print(client.create_session("grid", name="s").attach().step().frame)
            sys.exit()
        assert os.wait()[1] == 0
        envs = gymnasium.make_vec("spikeloop/Grid-v0", 2, "async", address="embedded")
        print(envs.reset()[0].shape, link.step().frame > 0)
        envs.close()
    """
    first, *rest = run(*python_command(code)).stdout.splitlines()
    assert "does not survive a fork" in first
    assert rest == ["1", "(2, 18) True"]


def test_python_exits_cleanly_while_its_threads_are_inside():
    code = """
        import threading, time, gymnasium, spikeloop
        client = spikeloop.Client("embedded")
        timed, flat_out = client.create_session("soccer"), client.create_session("grid")
        timed.set_real_time(50)
        recorder = timed.record("/dev/null")

        def step(link):
            while True:
                link.step()

        for target, *args in [
            (step, flat_out.attach()),
            (spikeloop.Controller().run, timed, 10**9),
            (spikeloop.run, "adaptation"),
            (spikeloop.learn, gymnasium.make("CartPole-v1"), 10**9),
        ]:
            threading.Thread(target=target, args=args, daemon=True).start()
        time.sleep(0.5)
    """
    for _ in range(3):
        run(*python_command(code))


def test_a_plugin_is_loaded_first_or_not_at_all(tmp_path):
    code = """
        import sys, spikeloop
        spikeloop.load_plugin(sys.argv[1])
        print(spikeloop.Client("embedded").create_session("corridor").attach().step().body.kind)
        spikeloop.load_plugin(sys.argv[1])
        spikeloop.load_plugin("other.so")
    """
    done = run(*python_command(code, PLUGINS / "corridor.so"), status=1)
    assert done.stdout == "corridor\n"
    assert "WrongStateError: a plug-in must be loaded before" in done.stderr


def test_without_the_engine_the_error_says_what_to_install_and_grpc_still_works(server):
    code = """
        import sys
        sys.modules["spikeloop_engine"] = None
        import spikeloop
        print(spikeloop.Client(sys.argv[1]).create_session("grid").attach().transport)
        for use in (spikeloop.Controller, lambda: spikeloop.Client("embedded"),
                    lambda: spikeloop.run("grid3")):
            try:
                use()
            except ImportError as error:
                print(error)
    """
    transport, *errors = run(*python_command(code, server.address)).stdout.splitlines()
    assert transport == "grpc"
    assert len(errors) == 3 and all("spikeloop_engine-*.whl" in error for error in errors)


def test_the_stubs_have_exactly_the_modules_names():
    module = sys.modules[native.Server.__module__]
    stubs = ast.parse(Path(module.__file__).with_name("_native.pyi").read_text())
    for scope, definition in [(module, stubs)] + [
        (getattr(module, node.name), node) for node in stubs.body if isinstance(node, ast.ClassDef)
    ]:
        declared = {
            node.target.id if isinstance(node, ast.AnnAssign) else getattr(node, "name", "_")
            for node in definition.body
        }
        assert {name for name in declared - {"Columns"} if name[0] != "_"} == {
            name for name in vars(scope) if name[0] != "_"
        }
