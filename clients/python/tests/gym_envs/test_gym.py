"""One body as a Gymnasium environment."""

import gc
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import spikeloop
import spikeloop.gym
from support import moves, toward_resource, wait_until

pytestmark = pytest.mark.every_transport

STAY = np.zeros(4, np.int8)
IDS = ["spikeloop/Grid-v0", "spikeloop/Soccer-v0"]


@pytest.fixture
def make(client):
    made = []

    def make(env_id="spikeloop/Grid-v0", **options):
        made.append(gymnasium.make(env_id, address=client, **options))
        return made[-1]

    yield make
    for env in made:
        env.close()


def episode(env, seed, frames=60):
    seen = [env.reset(seed=seed)[0].tolist()]
    for action in moves(frames)[:, 0]:
        observation, *rest = env.step(action)
        seen.append((observation.tolist(), rest))
        if rest[1] or rest[2]:
            seen.append(env.reset()[0].tolist())
    return seen


@pytest.mark.parametrize("options", [{}, {"observation": "raster", "max_spikes": 3}])
@pytest.mark.parametrize("env_id", IDS)
def test_check_env_has_no_complaint(make, env_id, options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        check_env(make(env_id, render_mode="rgb_array", **options).unwrapped)


@pytest.mark.parametrize("env_id", IDS)
def test_a_seed_decides_the_episodes(make, env_id):
    env = make(env_id, max_episode_steps=7)
    assert episode(env, 0) == episode(env, 0) == episode(make(env_id, max_episode_steps=7), 0)
    assert episode(env, 0) != episode(env, 1)


def test_a_seed_gives_the_body_of_a_session_with_it(client, make):
    observation, _ = make(size=5, observation="raster").reset(seed=9)
    with client.create_session("grid", {"size": 5}, seed=9).attach() as link:
        assert (observation == link.observation.sensor_raster()[0]).all()


def test_an_end_repeats_the_last_observation_and_reset_goes_on_without_a_frame(make):
    env = make()
    observation, _ = env.reset(seed=1)
    for _ in range(100):
        before = observation
        observation, reward, terminated, truncated, _ = env.step(toward_resource(before))
        assert (reward, truncated) == (terminated, False)
        if terminated:
            assert (observation == before).all()
            observation, _ = env.reset()
            assert observation[:9].argmax() == before[9:].argmax()
    assert env.unwrapped.frame.frame == 101
    assert env.unwrapped.session.info().score > 0.9


def test_running_out_of_time_truncates(make):
    for env, frames, last_reward in [(make(IDS[1], episode_seconds=0.2), 4, -1), (make(), 200, 0)]:
        env.reset(seed=1)
        steps = [env.step(STAY)[1:4] for _ in range(frames)]
        assert steps == [(0, False, False)] * (frames - 1) + [(last_reward, False, True)]


def test_rates_stay_in_their_space_under_any_fault(make):
    env = make()
    env.unwrapped.session.add_fault("gain", "sensor", {"factor": 5})
    observation, _ = env.reset(seed=1)
    assert observation in env.observation_space and observation.max() == 1


def test_render_shows_the_agent_where_the_sensors_do(make):
    env = make(render_mode="rgb_array", size=4)
    for seed in range(5):
        y, x = divmod(env.reset(seed=seed)[0][:16].argmax(), 4)
        assert env.render()[255 - 64 * y - 32, 64 * x + 32].tolist() == [0x22, 0x30, 0x3C]
    assert env.metadata["render_fps"] == 50


def test_faults_survive_every_reset(make):
    env = make()
    session = env.unwrapped.session
    with session.fault("dead", "sensor/agent"):
        for seed in (1, None, 2):
            observation, _ = env.reset(seed=seed)
            assert not observation[:9].any() and observation[9:].any()
            env.step(STAY)
    assert env.reset()[0][:9].any()


def test_a_faults_schedule_runs_on_through_resets(make):
    env = make()
    env.reset(seed=1)
    env.unwrapped.session.add_fault("dead", "sensor", {"after": 100, "duration": 120})
    blind = [not (env.step(STAY) if k % 2 else env.reset())[0].any() for k in range(14)]
    assert blind == [False] * 5 + [True] * 6 + [False] * 3


def test_a_finished_ramp_does_not_start_again(make):
    env = make()
    env.reset(seed=1)
    env.unwrapped.session.add_fault("dead", "sensor", {"ramp": 100})
    for _ in range(5):
        env.step(STAY)
    assert not any(env.reset()[0].any() for _ in range(5))


def test_a_swap_that_keeps_the_ports_truncates_and_stays(make):
    env = make()
    before, _ = env.reset(seed=1)
    env.unwrapped.session.swap("grid", {"sensor_rate": 1})
    observation, *rest = env.step(STAY)
    assert (observation == before).all()
    assert rest == [0, False, True, {"swapped": True}]
    assert env.reset()[0].sum() == env.reset(seed=2)[0].sum() == 2


def test_any_other_swap_is_an_error_until_it_is_undone(make):
    env = make(name="mine")
    env.reset(seed=1)
    env.unwrapped.session.swap("soccer")
    with pytest.raises(spikeloop.BodySwappedError, match=r"soccer.*grid.*session='mine'"):
        env.step(STAY)
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(STAY)
    with pytest.raises(spikeloop.BodySwappedError):
        env.reset()
    env.unwrapped.session.swap("grid")
    assert env.reset()[0] in env.observation_space


def test_after_a_swap_a_new_environment_can_take_over_the_session(client, make):
    env = make(name="mine")
    env.reset()
    env.unwrapped.session.swap("soccer")
    with pytest.raises(spikeloop.BodySwappedError):
        env.step(STAY)
    assert make("spikeloop/Body-v0", session="mine").reset()[0].shape == (58,)


def test_it_ends_only_the_sessions_that_it_made(client, session, make):
    own, joined = make(), make(session="s")
    assert len(client.sessions()) == 1
    own.reset()
    joined.reset()
    assert [info.attached for info in client.sessions()] == [True, True]
    own.close()
    joined.close()
    assert [(info.name, info.attached) for info in client.sessions()] == [("s", False)]

    gymnasium.make(IDS[0], address=client).reset()
    gc.collect()
    wait_until(lambda: len(client.sessions()) == 1)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"sise": 5}, "size"),
        ({"observation": "pixels"}, "'rates' or 'raster'"),
        ({"max_spikes": 0}, "max_spikes"),
        ({"body": None}, "name a body"),
        ({"session": "s", "size": 5}, "its settings"),
        ({"session": "s", "body": "soccer"}, "1 of grid"),
    ],
)
def test_bad_options_are_refused(session, make, options, says):
    with pytest.raises(spikeloop.InvalidArgumentError, match=says):
        make(**options)


@pytest.mark.parametrize("action", [2, [0, 1], [2, 0, 0, 0], [-1, 0, 0, 0], [0.5, 0, 0, 0]])
def test_an_action_outside_the_space_is_refused(make, action):
    env = make().unwrapped
    env.reset()
    with pytest.raises(spikeloop.InvalidArgumentError, match="the action"):
        env.step(action)
