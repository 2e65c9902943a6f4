"""Spikeloop's agent in a loop of one's own."""

import copy
import dataclasses
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import gymnasium
import numpy as np
import pytest

import spikeloop
from spikeloop import Controller, Spikes
from support import SAMPLES, program, wait_until

REHEARSAL = {"rule": "rehearsal"}
RESILIENT = {"rule": "rehearsal", "self_model": True}


@pytest.fixture
def transport():
    return "embedded"


def loop(controller, session, frames):
    """Leaves the last frame answered, as the program does."""
    with session.attach(save_state=controller.state) as link:
        for _ in range(frames):
            link.step(controller.act(link.observation))
        controller.act(link.observation)
    return session.info().digests


@pytest.mark.parametrize("agent", [{}, {"rule": "policy_gradient"}, REHEARSAL, RESILIENT])
def test_the_loop_has_the_programs_digests(client, tmp_path, agent):
    timeline = [{"phase": "a", "ticks": 10_000}, {"phase": "b", "ticks": 10_000}]
    timeline[1]["events"] = [{"swap": "soccer"}]
    config = {"body": "grid", "agent": agent, "replicas": 2, "seed": 4, "timeline": timeline}
    (tmp_path / "c.yaml").write_text(json.dumps(config))
    program("run", tmp_path / "c.yaml", "--out", tmp_path)
    theirs = client.restore(tmp_path / "run.checkpoint").info()

    swap = [(10_000, spikeloop.Swap("soccer"))]
    session = client.create_session("grid", seed=4, replicas=2, timeline=swap)
    assert loop(Controller(agent, seed=4), session, theirs.frames - 1) == theirs.digests


def test_it_learns_and_a_frozen_twin_does_not(client):
    learner, control = Controller(REHEARSAL, seed=1), Controller(REHEARSAL, seed=1)
    control.freeze()
    sessions = [client.create_session("grid", seed=1) for _ in range(2)]
    loop(control, sessions[1], 0)
    before = control.weights(3)
    loop(learner, sessions[0], 5000)
    loop(control, sessions[1], 5000)
    assert sessions[0].info().score > 0.8 > 0.3 > sessions[1].info().score
    assert (control.weights(3) == before).all() and (learner.weights(3) != before).any()

    control = pickle.loads(pickle.dumps(control))
    loop(control, sessions[1], 1000)
    assert control.frozen and (control.weights(3) == before).all()
    control.freeze(False)
    loop(control, sessions[1], 1000)
    assert (control.weights(3) != before).any()


@pytest.mark.parametrize("agent", [{}, RESILIENT])
def test_copies_go_on_bit_for_bit(client, session, tmp_path, agent):
    controller = Controller(agent, seed=1)
    loop(controller, session, 400)
    controller.save(tmp_path / "agent")
    copies = [
        Controller.load(tmp_path / "agent"),
        Controller.load(session.save()),
        copy.deepcopy(controller),
    ]
    forked = [loop(each, session.fork(), 400) for each in copies]
    assert forked == [loop(controller, session, 400)] * 3


def test_the_program_loads_its_file_and_a_server_says_why_it_does_not(client, session, tmp_path):
    controller = Controller(REHEARSAL, seed=1)
    controller.run(session, 4000)
    controller.save(tmp_path / "agent")
    flags = "--set", "agent.rule=rehearsal", "--freeze", "learning", "--ticks", 10_000
    program("run", "grid3", "--load", tmp_path / "agent", "--out", tmp_path, *flags)
    loaded = Controller.load(tmp_path / "run.checkpoint")
    assert (loaded.weights(3) == controller.weights(3)).all()
    with pytest.raises(spikeloop.InvalidArgumentError, match="an agent and no session"):
        client.restore(tmp_path / "agent")


@pytest.mark.parametrize("name", ["v1", "v1.rehearsal", "v1.self_model"])
def test_it_opens_stored_checkpoints(client, name):
    controller = Controller.load(SAMPLES / f"{name}.checkpoint")
    assert controller.weights().any()
    session = client.restore(SAMPLES / f"{name}.checkpoint")
    before = session.info().frames
    assert controller.run(session, 10) and session.info().frames == before + 10


def test_a_checkpoint_without_our_agent_is_refused_by_name(session, tmp_path):
    session.save().write(tmp_path / "bare")
    with pytest.raises(spikeloop.FileFormatError, match="bare: it holds no state of Spikeloop's"):
        Controller.load(tmp_path / "bare")
    state = Controller(REHEARSAL).state()
    with pytest.raises(spikeloop.FileFormatError, match="the checkpoint"):
        Controller.load(spikeloop.Checkpoint(b"", state[:-9]))


def test_a_frame_counts_once_unless_it_is_another_sessions(client, session):
    controller = Controller({"rule": "policy_gradient"}, seed=1)
    frame = session.attach().observation
    action, state = controller.act(frame), controller.state()
    assert controller.act(copy.deepcopy(frame)) == action and controller.state() == state
    other = client.create_session("grid", seed=2).attach().observation
    controller.act(other)
    assert other.frame == frame.frame and controller.state() != state


def test_its_weights_and_spikes_are_those_that_a_probe_shows(client, session):
    controller = Controller({"layers": [{"name": "inner", "neurons": 6}]}, seed=1)
    with pytest.raises(spikeloop.WrongStateError, match="until it has acted"):
        controller.weights()
    with session.attach() as link:
        totals = {"inner": 0, "motor": 0}
        for _ in range(50):
            action = controller.act(link.observation)
            for name, spikes in controller.spikes.items():
                totals[name] += len(spikes)
            assert controller.spikes["motor"].ticks.tolist() == action.ticks.tolist()
            link.step(action)
    assert min(totals.values()) > 0
    assert [(k.source, k.target) for k in controller.links] == [
        ("sensors", "inner"),
        ("inner", "motor"),
    ]

    controller.set_weights(0, np.arange(6) / 4)
    controller.freeze()
    session.pause()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(controller.run, session, 1)
        wait_until(lambda: session.info().attached)
        probed = session.agent.weights(0)
        session.resume()
        assert running.result()
    assert probed.shape[::2] == (18, 6) and (probed == np.arange(6) / 4).all()
    assert (controller.weights(0) == probed).all()


@pytest.mark.parametrize("transport", ["embedded", "shm"])
def test_it_names_a_fault_and_tells_the_session(client):
    crossed = spikeloop.Fault("permute", "actuator/left,right")
    session = client.create_session("grid", seed=1, timeline=[(80_000, crossed)])
    controller = Controller(RESILIENT, seed=1)
    assert controller.run(session, 4500)
    assert [(each.kind, each.target) for each in controller.findings] == [
        ("permute", "actuator/left,right")
    ]
    assert session.history().findings == controller.findings
    assert session.info().frames == 4501 and controller.surprisal.shape == (1,)
    twin = client.create_session("grid", seed=1, timeline=[(80_000, crossed)])
    by_hand = Controller(RESILIENT, seed=1)
    assert loop(by_hand, twin, 4500) == session.info().digests
    assert controller.spikes == by_hand.spikes and len(by_hand.spikes["hidden1"]) > 0
    assert Controller.load(session.save()).state() == controller.state()


def test_it_runs_the_forks_that_ask_for_its_agent(client, session):
    session.pause()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(Controller(seed=1).run, session, 101)
        wait_until(lambda: session.info().attached)
        twin = session.fork(run_agent=True)
        for each in (twin, session):
            each.pause(after=100)
            wait_until(lambda each=each: each.info().frames == 101)
        assert twin.info().digests == session.info().digests
        session.resume()
        assert running.result()
    assert not twin.info().attached and Controller.load(twin.save()).weights().any()


def with_column(**columns):
    spikes = Spikes([0, 1], [0, 1])
    for name, column in columns.items():
        setattr(spikes, name, column)
    return {"sensors": spikes}


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        (with_column(ticks=np.zeros((2, 2))), r"ticks .* shape \(2, 2\)"),
        (with_column(channels=np.zeros(2, complex)), "channels .* dtype complex128"),
        (with_column(channels=np.zeros(3)), r"2 ticks, but their channels have the shape \(3,\)"),
        (with_column(channels=[0, 18]), "0 to 17"),
        (with_column(channels=[0, -1]), "not -1"),
        (with_column(ticks=[0, 0.5]), "not 0.5"),
        (with_column(ticks=[0, 20]), "tick 20"),
        (with_column(replicas=[0, 1]), "replicas must be integers from 0 to 0"),
        ({"rewards": Spikes([0], weights=[np.nan])}, "weight"),
        ({"sensors": None}, "malformed"),
        ({"body": None}, "malformed"),
        ({"terminated": np.zeros((1, 1), bool)}, r"terminated.* shape \(1, 1\)"),
        ({"terminated": np.zeros(2, bool), "truncated": np.zeros(2, bool)}, "2 replicas"),
        ({"tick": -1}, "'tick'"),
        ({"frame": "one"}, "'frame'"),
    ],
)
def test_a_bad_frame_is_named_and_changes_nothing(session, changes, says):
    controller, link = Controller(RESILIENT, seed=1), session.attach()
    frame = link.step(controller.act(link.observation))
    state = controller.state()
    with pytest.raises(spikeloop.InvalidArgumentError, match=says):
        controller.act(dataclasses.replace(frame, **changes))
    assert controller.state() == state
    link.step(controller.act(frame))


@pytest.mark.parametrize(
    ("misuse", "says"),
    [
        (lambda c: Controller({"rule": "rehersal"}), "did you mean 'rehearsal'"),
        (lambda c: Controller({"neurons": object()}), "only dicts, lists"),
        (lambda c: Controller("rehearsal"), "a dict such as"),
        (lambda c: Controller(seed=-1), "the seed"),
        (lambda c: Controller(replicas=10**6), "limit"),
        (lambda c: c.act(np.zeros(18, np.float32)), r"dtype float32 and shape \(18,\)"),
        (lambda c: c.weights(9), "link 9"),
        (lambda c: c.weights(replica=1), "no replica 1"),
        (lambda c: c.set_weights(0, np.zeros((2, 5))), r"shape \(2, 5\)"),
        (lambda c: c.set_weights(0, 1j), "complex128"),
        (lambda c: c.set_weights(0, np.inf), "within"),
        (lambda c: c.run("s", 1), "a Session"),
    ],
)
def test_misuse_names_its_cause(session, misuse, says):
    controller = Controller()
    controller.run(session, 1)
    with pytest.raises(spikeloop.UserError, match=says):
        misuse(controller)


def test_it_refuses_a_call_in_the_middle_of_another():
    controller = Controller(REHEARSAL, seed=1)
    env = gymnasium.wrappers.TransformReward(
        gymnasium.make("CartPole-v1"), lambda reward: len(controller.state())
    )
    with pytest.raises(spikeloop.WrongStateError, match="middle of a call"):
        spikeloop.learn(env, 10, agent=controller)
