"""The native vector environment, and single ones inside other people's vector wrappers."""

import contextlib
import functools

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from gymnasium.vector import AutoresetMode

import spikeloop
import spikeloop.gym
from support import moves, python_command, run, toward_resource

pytestmark = pytest.mark.every_transport

GRID = "spikeloop/Grid-v0"
STAY = np.zeros((3, 4), np.int8)


@pytest.fixture
def make(client):
    with contextlib.ExitStack() as made:
        yield lambda env_id=GRID, **options: made.enter_context(
            contextlib.closing(gymnasium.make_vec(env_id, 3, address=client, **options))
        )


@pytest.mark.parametrize("mode", [AutoresetMode.SAME_STEP, AutoresetMode.DISABLED])
@pytest.mark.parametrize(
    ("env_id", "settings"), [(GRID, {}), ("spikeloop/Soccer-v0", {"episode_seconds": 0.3})]
)
def test_it_equals_gymnasiums_own_vector_of_single_environments(make, env_id, settings, mode):
    native = make(env_id, settings=settings, autoreset_mode=mode)
    peer = make(
        env_id, settings=settings, vectorization_mode="sync", vector_kwargs={"autoreset_mode": mode}
    )
    assert isinstance(native, spikeloop.gym.BodyVectorEnv)
    assert native.metadata["autoreset_mode"] is mode
    assert (native.observation_space, native.action_space) == (
        peer.observation_space,
        peer.action_space,
    )
    assert data_equivalence(native.reset(seed=4), peer.reset(seed=4), exact=True)
    ends = 0
    for actions in moves(100, replicas=3):
        step = native.step(actions)
        assert data_equivalence(step, peer.step(actions), exact=True)
        ended = step[2] | step[3]
        ends += ended.sum()
        if mode is AutoresetMode.DISABLED and ended.any():
            ours, theirs = (env.reset(options={"reset_mask": ended}) for env in (native, peer))
            assert data_equivalence(ours, theirs, exact=True)
    assert ends >= 5


def test_next_step_ignores_the_action_after_an_end(make):
    envs = gymnasium.wrappers.vector.RecordEpisodeStatistics(make())
    observations, _ = envs.reset(seed=1)
    ended, returns = np.zeros(3, bool), []
    for _ in range(60):
        before = observations
        actions = np.where(ended[:, None], 1, [toward_resource(row) for row in before])
        observations, rewards, terminated, truncated, infos = envs.step(actions)
        assert not envs.unwrapped.frame.punishments  # All four actuators at once would be.
        assert not (rewards[ended].any() or terminated[ended].any() or truncated.any())
        # The new episode starts on the resource of the last.
        assert (observations[ended, :9].argmax(1) == before[ended, 9:].argmax(1)).all()
        assert (observations[terminated] == before[terminated]).all()
        ended = terminated
        returns += infos["episode"]["r"][ended].tolist() if ended.any() else []
    assert len(returns) > 50 and set(returns) == {1}


@pytest.mark.parametrize(
    ("mode", "expected"), [("NextStep", [3, 7, 11]), ("SameStep", [3, 6, 9, 12])]
)
def test_the_step_limit_truncates(make, mode, expected):
    envs = make(max_episode_steps=3, autoreset_mode=mode)
    envs.reset(seed=1)
    assert [k for k in range(1, 13) if envs.step(STAY)[3].all()] == expected


@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
def test_each_episode_has_its_own_step_limit(make, mode):
    envs = make(max_episode_steps=7, autoreset_mode=mode, size=2)
    envs.reset(seed=1)
    ages, ends = np.zeros(3, int), np.zeros(2, int)
    for actions in moves(300, replicas=3):
        _, _, terminated, truncated, _ = envs.step(actions)
        ages += 1
        assert (truncated == (ages == 7)).all()
        ages[terminated | truncated] = -1 if mode == "NextStep" else 0
        ends += terminated.sum(), truncated.sum()
    assert ends.min() > 20


def test_what_replicas_cannot_do_is_an_error(make):
    envs = make(autoreset_mode=AutoresetMode.DISABLED, max_episode_steps=2)
    with pytest.raises(gymnasium.error.ResetNeeded):
        envs.step(STAY)
    with pytest.raises(spikeloop.InvalidArgumentError, match="one seed"):
        envs.reset(seed=[1, 5, 9])
    assert (envs.reset(seed=[1, 2, 3])[0] == envs.reset(seed=1)[0]).all()
    envs.step(STAY)
    with pytest.raises(spikeloop.InvalidArgumentError, match="all together"):
        envs.reset(options={"reset_mask": np.array([True, False, False])})
    with pytest.raises(spikeloop.InvalidArgumentError, match=r"not \(3, 4\)"):
        envs.step(STAY[0])
    envs.step(STAY)
    with pytest.raises(gymnasium.error.ResetNeeded, match=r"\[0, 1, 2\]"):
        envs.step(STAY)


def test_faults_swaps_and_pictures_are_each_replicas(make):
    envs = make(render_mode="rgb_array")
    envs.session.add_fault("dead", "sensor", replica=1)
    assert envs.reset(seed=1)[0].any(axis=1).tolist() == [True, False, True]
    assert len({image.tobytes() for image in envs.render()}) == 3
    envs.session.swap("grid")
    *_, truncated, infos = envs.step(STAY)
    assert truncated.all() and infos["swapped"].all()
    envs.session.swap("grid", {"size": 4})
    with pytest.raises(spikeloop.BodySwappedError):
        envs.step(STAY)


@pytest.mark.parametrize("context", ["fork", "spawn"])
def test_it_works_inside_async_vector_env(server, client, make, context):
    code = """
        import sys, gymnasium, spikeloop.gym
        workers = {"context": sys.argv[2], "autoreset_mode": "SameStep"}
        envs = gymnasium.make_vec("spikeloop/Grid-v0", 3, "async", workers, address=sys.argv[1])
        envs.reset(seed=4)
        envs.get_attr("session")[1].add_fault("dead", "sensor")
        print([envs.step([[0, 1, 1, 0]] * 3)[0].tolist() for _ in range(20)])
        envs.close()
    """
    printed = run(*python_command(code, server.address, context)).stdout
    assert client.sessions() == []
    native = make(autoreset_mode="SameStep")
    native.reset(seed=4)
    native.session.add_fault("dead", "sensor", replica=1)
    assert printed == f"{[native.step([[0, 1, 1, 0]] * 3)[0].tolist() for _ in range(20)]}\n"


def test_it_works_inside_subproc_vec_env(client, make):
    from stable_baselines3.common.vec_env import SubprocVecEnv

    factory = functools.partial(gymnasium.make, f"spikeloop.gym:{GRID}", address=client)
    native = make(autoreset_mode="SameStep")
    with contextlib.closing(SubprocVecEnv([factory] * 3)) as envs:
        envs.seed(4)
        assert (envs.reset() == native.reset(seed=4)[0]).all()
        for actions in moves(40, replicas=3):
            observations, rewards, dones, _ = envs.step(actions)
            expected = native.step(actions)
            assert data_equivalence((observations, rewards, dones), expected[:3], exact=True)
    assert len(client.sessions()) == 1
