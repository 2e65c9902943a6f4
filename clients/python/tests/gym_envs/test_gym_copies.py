"""Copies of environments: `copy.deepcopy`, pickle, and forked processes."""

import copy
import gc
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import spikeloop.gym  # noqa: F401
from support import moves, python_command, run, wait_until

pytestmark = pytest.mark.every_transport

GRID = "spikeloop/Grid-v0"


def played(env, seed=0):
    """Thirty steps, with every kind of reset between them."""
    many = isinstance(env, gymnasium.vector.VectorEnv)
    seen = []
    for index, actions in enumerate(moves(30, replicas=2, seed=seed)):
        seen.append(env.step(actions if many else actions[0]))
        if index == 20 or not many and any(seen[-1][2:4]):
            seen.append(env.reset())
    return tuple(seen)


@pytest.mark.parametrize(
    "make",
    [
        lambda **options: gymnasium.make(GRID, name="mine", **options),
        lambda **options: gymnasium.make("spikeloop/Soccer-v0", **options),
        lambda **options: gymnasium.make_vec(GRID, 2, name="mine", **options),
        lambda **options: gymnasium.make_vec(GRID, 2, "sync", **options),
    ],
)
def test_a_deep_copy_is_a_fork(client, make):
    env = make(address=client, max_episode_steps=7)
    env.reset(seed=1)
    env.action_space.seed(1)
    played(env, seed=1)
    client.session(client.sessions()[0].name).add_fault("drop", "sensor", {"duration": 500})
    own = client.sessions()
    twin, stray = copy.deepcopy(env), copy.deepcopy(env)
    assert (twin.action_space.sample() == env.action_space.sample()).all()
    elsewhere, future = played(stray, seed=2), played(twin)
    twin.close()
    del stray
    gc.collect()
    wait_until(lambda: client.sessions() == own)
    assert data_equivalence(played(env), future, exact=True)
    assert not data_equivalence(elsewhere, future)
    env.close()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_an_environment_without_a_session_is_copied_without_one(client, closed, duplicate):
    env = gymnasium.make(GRID, address=client, size=5)
    if closed:
        env.reset()
        env.close()
    twin = duplicate(env)
    assert client.sessions() == []
    with pytest.raises(gymnasium.error.ResetNeeded):
        twin.step(np.zeros(4, np.int8))
    with env, twin:
        assert (twin.reset(seed=3)[0] == env.reset(seed=3)[0]).all()
        assert len(client.sessions()) == 2


def test_a_copy_before_the_first_reset_has_the_faults_and_outlives_the_original(client, session):
    session.add_fault("dead", "sensor")
    with gymnasium.make(GRID, address=client, session="s") as env:
        twin = copy.deepcopy(env)
    session.close()
    with twin:
        assert not twin.reset()[0].any()
    assert client.sessions() == []


def test_pickling_a_running_environment_says_what_to_do_instead(client):
    with gymnasium.make(GRID, address=client) as env:
        env.reset()
        with pytest.raises(TypeError, match=r"copy.deepcopy\(env\) gives a fork"):
            pickle.dumps(env)


def test_workers_are_forked_safely_beside_a_running_environment(server):
    """A crash is rare. What leads to it is not: gRPC finds a thread in its core, and says so."""
    code = """
        import sys, time, gymnasium, spikeloop.gym
        env = gymnasium.make("spikeloop/Grid-v0", address=sys.argv[1])
        env.reset()
        time.sleep(0.2)
        workers = {"context": "fork"}
        envs = gymnasium.make_vec("spikeloop/Grid-v0", 6, "async", workers, address=sys.argv[1])
        print(envs.reset()[0].shape, env.step([0, 0, 0, 0])[0].shape)
        envs.close()
    """
    done = run(*python_command(code, server.address))
    assert done.stdout == "(6, 18) (18,)\n"
    # On a busy machine, one of gRPC's timers may be at work just then.
    assert done.stderr.count("skipping fork() handlers") <= 2
