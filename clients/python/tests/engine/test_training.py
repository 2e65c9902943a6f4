"""`spikeloop.run` and `spikeloop.learn`."""

import contextlib
import csv
import fcntl
import json
import os
import pickle
import pty
import signal
import struct
import termios
import threading
import time
from xml.etree import ElementTree

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces, wrappers

import spikeloop
import spikeloop.gym
from support import program, python_command, started

GRID = {"body": "grid", "timeline": [{"phase": "only", "ticks": 2e4}]}
SOONER = {"body.kind": "grid", "timeline.0.ticks": 100_000}
SOONER_FLAGS = " ".join(f"--set {path}={value}" for path, value in SOONER.items())


def program_run(out, *arguments):
    program("run", *arguments, "--out", out)
    return json.loads((out / "summary.json").read_text())


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("adaptation", {"seed": 3, "ticks": 300_000}, "--seed 3 --ticks 3e5"),
        ("soccer", {"ticks": 1e5, "overrides": {"replicas": 3}}, "--ticks 1e5 --set replicas=3"),
        ("grid3", {"ticks": 1e5, "freeze": "learning"}, "--ticks 1e5 --freeze learning"),
        ("resilience", {"ticks": 120_000, "overrides": SOONER}, f"--ticks 120000 {SOONER_FLAGS}"),
        ("gymnasium", {"ticks": 20_000}, "--ticks 2e4"),
    ],
)
def test_a_run_has_the_programs_results(tmp_path, name, options, flags):
    summary = program_run(tmp_path, name, *flags.split())
    result = spikeloop.run(name, **options)
    assert (result.digest, result.seed) == (summary["digest"], summary["seed"])
    assert not result.interrupted
    assert result._repr_svg_() == (tmp_path / "curve.svg").read_text()
    assert len(result.findings) == len(summary.get("findings", ())) == (name == "resilience")
    if len(result.histories) == 1:
        assert [p.score for p in result.phases] == [p["score"] for p in summary["phases"]]

    with (tmp_path / "curve.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert result.curve.dtype.names == tuple(rows[0])
    assert result.curve.tick.tolist() == [int(row["tick"]) for row in rows]
    np.testing.assert_equal(result.curve.score, [float(row["score"] or "nan") for row in rows])
    curves = [phase.curve() for history in result.histories for phase in history.phases]
    ticks, scores = np.hstack(curves)
    assert ticks.tolist() == result.curve.tick.tolist()
    np.testing.assert_allclose(scores, result.curve.score, rtol=1e-5)
    saved = spikeloop.Controller.load(tmp_path / "run.checkpoint")
    assert (saved.weights() == result.controller.weights()).all()


def test_a_dict_a_path_and_a_resumed_checkpoint_are_the_same_run(tmp_path):
    path = tmp_path / "it's é.yaml"
    path.write_text(json.dumps(GRID))
    whole = spikeloop.run({**GRID, "seed": np.int64(0)})
    assert spikeloop.run(path).digest == whole.digest
    assert "only" in repr(whole) and whole.digest in repr(pickle.loads(pickle.dumps(whole)))
    ElementTree.fromstring(spikeloop.run(str(path)).svg)

    spikeloop.run(path, ticks=7000).checkpoint.write(tmp_path / "part")
    summary = program_run(tmp_path / "out", path, "--resume", tmp_path / "part")
    assert summary["digest"] == whole.digest


def test_a_run_can_start_with_trained_weights():
    config = {**GRID, "agent": {"rule": "rehearsal"}}
    trained = spikeloop.run(config, overrides={"timeline.0.ticks": 1e5}).controller
    frozen = [spikeloop.run(config, freeze="only", load=each) for each in (trained, None)]
    assert frozen[0].phases[0].score > 0.8 > 0.3 > frozen[1].phases[0].score


@pytest.mark.parametrize(
    ("config", "options", "says"),
    [
        ("adaptaton", {}, "Shipped: adaptation"),
        ({**GRID, "body": "gird"}, {}, "^the config: body.*did you mean 'grid'"),
        ({}, {}, "body"),
        (7, {}, "a name, a path or a dict"),
        ("grid3\0", {}, "a name, a path or a dict"),
        ("grid3", {"overrides": {"agent.kapa": 1}}, "kappa"),
        ("grid3", {"overrides": ["seed=1"]}, "overrides must map"),
        ("grid3", {"ticks": 0}, "ticks"),
        ("grid3", {"freeze": "never"}, "learning"),
        ("grid3", {"progress": "yes"}, "progress"),
        ("gymnasium", {"imports": ["absent"]}, "absent"),
    ],
)
def test_a_bad_run_names_its_cause(config, options, says):
    with pytest.raises(spikeloop.UserError, match=says):
        spikeloop.run(config, **options)


def test_other_threads_run_during_a_long_call():
    """Python gets no turn at all within one native call that keeps the GIL."""
    turns, over = [], threading.Event()

    def tick():
        while not over.wait(0.001):
            turns.append(None)

    thread = threading.Thread(target=tick)
    thread.start()
    with spikeloop.Client("embedded").create_session("grid") as session:
        session.set_real_time(1)
        spikeloop.Controller().run(session, 25)  # Half a second, in five native calls.
    over.set()
    thread.join()
    assert len(turns) > 30


@pytest.mark.parametrize(
    "call",
    [
        'spikeloop.run("grid3", overrides={"timeline.0.ticks": 10**12})',
        'spikeloop.learn(gymnasium.make("CartPole-v1"), 10**9)',
    ],
)
def test_a_terminal_shows_progress_and_ctrl_c_keeps_what_was_learned(call):
    code = f"""
        import signal, gymnasium, spikeloop
        result = {call}
        print(result.interrupted, len(result.curve) > 0, result.controller.weights().any())
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    """
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    with started(*python_command(code), stderr=terminal) as process:
        shown = b""
        while shown.count(b"/s]") < 3:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[0] == "True True True\n"
        assert process.returncode == 0
    while b"what was learned is kept" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_nothing_is_printed_without_a_terminal(capfd):
    spikeloop.run(GRID)
    assert capfd.readouterr() == ("", "")


def test_learning_an_object_is_the_programs_run_of_its_id(tmp_path):
    env = wrappers.RecordEpisodeStatistics(gymnasium.make("CartPole-v1"), buffer_length=10**4)
    result = spikeloop.learn(env, 12_000, seed=1)
    summary = program_run(tmp_path, "gymnasium", "--ticks", 20 * 12_001)
    assert result.digest == summary["digest"]
    assert result.returns.tolist() == list(env.return_queue)[-len(result.returns) :]
    assert result.returns.sum() + env.episode_returns == 12_000
    assert result.returns[-5:].mean() > 4 * result.returns[:5].mean()

    weights, observation, steps = result.controller.weights(), env.reset(seed=7)[0], 0
    ended = False
    while not ended:
        observation, _, *ends, _ = env.step(result.predict(observation))
        steps, ended = steps + 1, any(ends)
    assert steps > 80 and (result.controller.weights() == weights).all()
    for bad, says in [(np.zeros(3), "does not fit"), (np.full(4, np.nan), "NaN")]:
        with pytest.raises(spikeloop.InvalidArgumentError, match=says):
            result.predict(bad)


def test_the_wrappers_decide_what_is_learned():
    def pushes_right(sign):
        class Paid(gymnasium.Wrapper):
            def step(self, action):
                observation, _, *rest = self.env.step(action)
                return observation, sign * (2 * action - 1), *rest

        env = wrappers.TransformObservation(
            Paid(gymnasium.make("CartPole-v1")),
            lambda x: {"cart": x[:2], "side": int(x[2] > 0)},
            spaces.Dict(cart=spaces.Box(-np.inf, np.inf, (2,)), side=spaces.Discrete(2)),
        )
        result = spikeloop.learn(env, 2000, seed=1)
        return np.mean([result.predict(env.reset(seed=seed)[0]) for seed in range(20)])

    assert pushes_right(1) > 0.8 > 0.2 > pushes_right(-1)


class Counted(gymnasium.Wrapper):
    """Calls `strike` on what its step number `at` returns."""

    def __init__(self, env_id="Pendulum-v1", at=None, strike=None):
        super().__init__(gymnasium.make(env_id))
        self.steps, self.at, self.strike, self.closed = 0, at, strike, False

    def step(self, action):
        assert self.action_space.contains(action)
        self.steps += 1
        result = self.env.step(action)
        return self.strike(*result) if self.steps == self.at else result

    def close(self):
        self.closed = True


def test_it_goes_on_from_a_result_without_a_new_probe():
    env, drawn = Counted(), np.random.get_state()[1].copy()
    first = spikeloop.learn(env, 400, probe_steps=100, agent={"self_model": True})
    assert (env.steps, env.closed, len(first.returns)) == (500, False, 2)
    assert (np.random.get_state()[1] == drawn).all()
    weights = first.controller.weights()
    second = spikeloop.learn(env, 600, agent=first)
    assert (env.steps, len(second.returns)) == (1100, 3)
    assert second.controller is first.controller and (second.controller.weights() != weights).any()
    with pytest.raises(spikeloop.InvalidArgumentError, match="other spaces"):
        spikeloop.learn(Counted("CartPole-v1"), 1, agent=first)

    stored = pickle.loads(pickle.dumps(second))
    with pytest.raises(spikeloop.WrongStateError, match=r"learn\(env, 0"):
        stored.predict(env.reset()[0])
    again = spikeloop.learn(env, 0, agent=stored.controller, probe_steps=100)
    assert env.action_space.contains(again.predict(env.reset()[0]))


def test_it_learns_one_of_our_own_environments():
    with contextlib.closing(gymnasium.make("spikeloop/Grid-v0", address="embedded")) as env:
        assert len(spikeloop.learn(env, 500, seed=1).returns) > 0


def throw(error):
    def strike(*result):
        raise error

    return strike


@pytest.mark.parametrize("at", [5, 1100])
@pytest.mark.parametrize(
    ("strike", "error", "says"),
    [
        (throw(ZeroDivisionError("mine")), ZeroDivisionError, "mine"),
        (lambda o, *rest: (o[:2], *rest), spikeloop.InvalidArgumentError, "does not fit Box"),
        (lambda o, *rest: (o * np.nan, *rest), spikeloop.InvalidArgumentError, "is NaN"),
        (lambda o, r, *rest: (o, np.inf, *rest), spikeloop.InvalidArgumentError, "infinity"),
        (lambda o, r, *rest: (o, [1, 2], *rest), spikeloop.InvalidArgumentError, "not one number"),
    ],
)
def test_an_environments_failure_is_raised_as_it_is(at, strike, error, says):
    controller = spikeloop.Controller({"rule": "rehearsal"})
    with pytest.raises(error, match=says):
        spikeloop.learn(Counted(at=at, strike=strike), 500, agent=controller)
    assert len(spikeloop.learn(Counted(), 200, agent=controller, probe_steps=10).returns) == 1


def test_a_second_ctrl_c_ends_an_environment_that_hangs():
    def hang(*result):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        time.sleep(1000)

    env = Counted(at=1450, strike=hang)
    result = spikeloop.learn(env, 1000)
    assert result.interrupted and len(result.returns) == 2


def test_what_is_no_environment_for_it_is_refused():
    texts = Counted()
    texts.observation_space = spaces.Text(5)
    for env, options, says in [
        ("CartPole-v1", {}, "gymnasium.make"),
        (gymnasium.make_vec("CartPole-v1", 2), {}, "not a vector environment"),
        (texts, {}, "Text, which has no coding"),
        (Counted(), {"agent": "rehearsal"}, "the agent is a dict"),
        (Counted(), {"agent": spikeloop.Controller(replicas=2)}, "2 agents"),
        (Counted(), {"frame_ticks": 0}, "frame_ticks"),
    ]:
        with pytest.raises(spikeloop.UserError, match=says):
            spikeloop.learn(env, 10, **options)
