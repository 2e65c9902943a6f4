"""Gymnasium's environments as hosted bodies."""

import contextlib
import csv
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces

import spikeloop
from spikeloop import Spikes
from spikeloop.host import Host, decoders, encoders
from spikeloop.host.coding import Coding
from spikeloop.host.gym import GymOffer
from support import ROOT, program, run, wait_until

HOST = [sys.executable, "-m", "spikeloop", "host"]


class Fixed(gymnasium.Env):
    """Shows one observation, pays one reward, and notes the actions."""

    def __init__(self, observation_space, action_space, observation, reward=0.0):
        self.observation_space, self.action_space = observation_space, action_space
        self.observation, self.reward, self.actions = observation, reward, []

    def reset(self, *, seed=None, options=None):
        return self.observation, {}

    def step(self, action):
        self.actions.append(action)
        return self.observation, self.reward, len(self.actions) == 2, False, {}


def started(env, **coding):
    body = GymOffer(lambda: env, Coding(**coding)).make()
    return body, body.start(1)


def counts(frame, channels):
    return np.bincount(frame.sensors.channels, minlength=channels).tolist()


@contextlib.contextmanager
def hosting(client, env, *flags):
    with subprocess.Popen([*HOST, env, "--connect", client.address, *map(str, flags)]) as process:
        try:
            wait_until(lambda: env in client.catalog().bodies, 60)
            yield
        finally:
            process.terminate()
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("space", "observation", "coding", "expected"),
    [
        (spaces.Discrete(3, start=5), 6, {}, [0, 20, 0]),
        (spaces.Box(0, 4, (3,)), [0, 1, 9], {"encoder": "rate"}, [0, 5, 20]),
        (spaces.Box(0, 255, (6, 6), np.uint8), np.full((6, 6), 255), {}, [20] * 36),
        (spaces.Box(0, 4, (1,)), [1], {"encoder": "population", "bins": 3}, [10, 10, 0]),
        (spaces.Box(-np.inf, np.inf, (2,)), [0, np.inf], {"encoder": "rate"}, [10, 20]),
        (spaces.Box(-np.inf, np.inf, (1,)), [3], {"encoder": "rate", "low": 0, "high": 4}, [15]),
    ],
)
def test_an_observation_sets_each_channels_rate(space, observation, coding, expected):
    _, frame = started(Fixed(space, spaces.Discrete(2), observation), rate=1, **coding)
    assert counts(frame, len(expected)) == expected


def test_mixed_channels_come_in_opposite_pairs():
    mixed = encoders.Mixed(3, 32, ramp=1, spread=0)
    values = np.array([0.2, -0.3, 0.1])
    activity = mixed.activity(values)
    assert np.array_equal(activity[::2], mixed.activity(-values)[1::2])
    assert ((activity[::2] > 0) != (activity[1::2] > 0)).all()


@pytest.mark.parametrize("fire", [encoders.regular_spikes, encoders.poisson_spikes])
def test_either_timing_keeps_the_rate(fire):
    random, rates = np.random.default_rng(1), np.array([0, 1e-320, 0.013, 0.5, 1])
    channels = np.concatenate([fire(rates, 20, random).channels for _ in range(2000)])
    assert np.bincount(channels) / 40_000 == pytest.approx(rates, abs=0.005)


def test_the_decoders():
    ticks, channels, random = np.array([1, 2, 3]), np.array([2, 0, 0]), np.random.default_rng(1)
    assert [decode(ticks, channels, 3, random) for decode in decoders.DECODERS.values()] == [
        0,
        2,
        pytest.approx(2 / 3),
    ]
    for decode in (decoders.most, decoders.first):
        silent = [decode(ticks[:0], channels[:0], 3, random) for _ in range(900)]
        assert np.bincount(np.array(silent, int)) == pytest.approx([300] * 3, abs=50)


@pytest.mark.parametrize(
    ("space", "channels", "expected"),
    [
        (spaces.Discrete(3, start=-1), [2, 2, 0], 1),
        (spaces.Box(0, 8, (2, 1)), [0, 1, 1, 1], [[6], [4]]),
        (spaces.Box(0, 10, (1,), np.int64), [0, 1, 1], [7]),
    ],
)
def test_spikes_become_an_action_of_the_space(space, channels, expected):
    env = Fixed(spaces.Discrete(1), space, 0)
    started(env)[0].step(Spikes([0] * len(channels), channels))
    assert space.contains(env.actions[0]) and np.array_equal(env.actions[0], expected)


def test_the_coding_changes_the_reward_spikes_and_not_the_metrics():
    env = Fixed(spaces.Discrete(1), spaces.Discrete(1), 0, reward=2.0)
    body, _ = started(env, reward_offset=-1, terminal_reward=-4, reward_scale=2, returns=(0, 8))
    assert body.step(Spikes()).rewards.weights.tolist() == [2]
    last = body.step(Spikes())
    assert last.terminated and last.punishments.weights.tolist() == [6]
    assert last.metrics == {
        "score": 0.5,
        "episode_steps": 2,
        "episode_gains": 4,
        "episode_losses": 0,
    }


@pytest.mark.parametrize(
    ("env", "cause"),
    [
        (Fixed(spaces.MultiBinary(2), spaces.Discrete(2), 0), "only Box and Discrete"),
        (Fixed(spaces.Discrete(2), spaces.Box(-np.inf, np.inf), 0), "set action_low"),
        (Fixed(spaces.Box(0, 1, (300, 300)), spaces.Discrete(2), 0), "too many"),
        (Fixed(spaces.Box(0, 1), spaces.Discrete(2), [np.nan]), "does not fit"),
        (Fixed(spaces.Discrete(2), spaces.Discrete(2), 2), "not in Discrete"),
        (Fixed(spaces.Discrete(2), spaces.Discrete(2), 0, np.nan), "reward nan"),
    ],
)
def test_what_cannot_be_coded_is_refused(env, cause):
    with pytest.raises(spikeloop.InvalidArgumentError, match=cause):
        started(env)[0].step(Spikes())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["CartPole-v9"], "cannot make 'CartPole-v9'"),
        (["CartPole-v1", "--set", "chanels=8"], "did you mean 'channels'"),
        (["CartPole-v1", "--set", "channels=8.5"], "not a whole number"),
        (["CartPole-v1", "--set", "low=0,0"], "has 4 values, and not 2"),
        (["CartPole-v1", "--attribute", "lenght=0,1"], "it has: gravity"),
    ],
)
def test_the_command_names_a_mistake(arguments, cause):
    assert cause in run(*HOST, *arguments, "--show", status=2).stderr


def test_the_manual_lists_every_setting():
    page = (ROOT / "docs/hosting.md").read_text()
    for name, value, meaning in Coding().describe():
        assert f"| `{name}` | {value} | {meaning} |" in page


@pytest.mark.parametrize("env", ["Pendulum-v1", "FrozenLake-v1", "MountainCarContinuous-v0"])
def test_the_same_seed_gives_the_same_spikes(client, env):
    offer = GymOffer(env)
    digests = []
    with Host(client, offer.description, offer.make):
        for seed in (1, 1, 2):
            with client.create_session(env, seed=seed) as session, session.attach() as link:
                for _ in range(220):
                    link.step()
                digests.append(session.info().digests)
    assert digests[0] == digests[1] != digests[2]


def test_a_fault_reaches_an_attribute_of_the_environment(client):
    def steps_until_it_falls(link):
        return next(step for step in range(1, 500) if link.step([0, 1]).terminated[0])

    with hosting(client, "CartPole-v1", "--attribute", "force_mag=0,20"):
        session = client.create_session("CartPole-v1", seed=1)
        with session.attach() as link:
            pushed = steps_until_it_falls(link)
            session.add_fault("setting", "body/force_mag", {"value": 0})
            assert steps_until_it_falls(link) > 2 * pushed


def test_our_agent_learns_to_balance_the_pole(client, tmp_path):
    def last_returns(*flags):
        log = tmp_path / f"{len(flags)}.csv"
        with hosting(client, "CartPole-v1", "--episodes", log):
            config = ROOT / "configs/hosted/cartpole.yaml"
            program("agent", config, "--session", log.stem, "--connect", client.address, *flags)
        client.session(log.stem).close()
        wait_until(lambda: "CartPole-v1" not in client.catalog().bodies)
        return np.mean([float(row["return"]) for row in csv.DictReader(log.open())][-5:])

    assert last_returns("--ticks", 120_000) > 250
    assert last_returns("--ticks", 20_000, "--set", "agent.rule=none") < 50
