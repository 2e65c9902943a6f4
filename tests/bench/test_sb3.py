"""Stable-Baselines3's learners are run with their settings, and report what really happened."""

import dataclasses
import json
import math
import sys

import gymnasium
import numpy as np
import pytest

from bench.learning import gaits
from bench.peers import hidden_cartpole, sb3
from bench.peers.gym_tasks import ALL_TASKS, ROBOT_TASKS, TASKS, Episode, reached
from bench.peers.sb3_training import Training
from bench.peers.zoo_settings import PEERS

POLE = TASKS["CartPole-v1"]


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["sb3", *words])
        sb3.main()
        return json.loads(capsys.readouterr().out)

    return run


def test_every_task_has_ppo_and_one_other_peer():
    assert list(PEERS) == list(ALL_TASKS)
    for task in TASKS:
        assert list(PEERS[task]) == ["ppo", "sac" if task == "Pendulum-v1" else "dqn"]


def test_a_legged_task_has_ppo_with_the_zoos_network(command):
    assert command("Hopper-v5", "ppo", "--frames", "100")["episodes"]


@pytest.mark.parametrize("robot", ROBOT_TASKS)
def test_a_robot_in_numbers_moves_as_it_is_told(robot):
    with gymnasium.make(robot) as env:
        ends = []
        for level in (-1, 1):
            env.reset(seed=1)
            for _ in range(3):
                numbers, *_ = env.step(np.full(env.action_space.shape, level, np.float32))
            ends.append(numbers)
    assert ends[0][0] < -0.1 < 0.1 < ends[1][0]  # The first sensor is the first joint's angle.


def test_ppos_returns_become_speeds_without_the_cost_of_falls():
    walker = gaits.ROBOTS[0]
    episodes = [Episode(500 * k, 20, 0) for k in range(1, 21)]
    episodes += [Episode(10_000 + 250 * k, 4, 0) for k in range(1, 41)]
    assert walker.speeds_in(episodes, 20_000) == pytest.approx([1, 0.5])


def test_returns_are_raw_and_frames_count_every_copy(command):
    result = command("MountainCar-v0", "ppo", "--frames", "3200")
    assert [episode[:2] for episode in result["episodes"]] == [[3200, -200]] * 16
    assert 0 < result["episodes"][0][2] <= result["seconds"]
    assert (result["frames"], result["stopped_by"], result["reached"]) == (3200, "frames", None)


def test_a_limit_of_seconds_ends_the_training(command):
    result = command("Pendulum-v1", "sac", "--seconds", "1e-9")
    assert (result["frames"], result["stopped_by"]) == (1, "seconds")


def test_a_learner_that_does_not_suit_the_task_is_refused(command, capsys):
    with pytest.raises(SystemExit):
        command("Pendulum-v1", "dqn")
    assert "it has: ppo, sac" in capsys.readouterr().err


def test_a_run_that_stops_at_the_target_is_the_beginning_of_a_longer_one():
    easy = dataclasses.replace(POLE, target=10, episodes=3)
    short, long = (
        Training(easy, "dqn", PEERS[POLE.id]["dqn"], 1, 900).run(math.inf, stop)
        for stop in (True, False)
    )
    assert short.stopped_by == "target"
    assert reached(easy, long.episodes).frames <= short.frames < long.frames
    assert [e[:2] for e in short.episodes] == [e[:2] for e in long.episodes[: len(short.episodes)]]


@pytest.mark.parametrize("frames", [1000, 400_000])
def test_schedules_span_the_published_frames_whatever_the_limit(frames):
    def remaining_after(played, published):
        return 1 - played / max(frames, published)

    ppo = Training(POLE, "ppo", PEERS[POLE.id]["ppo"], 1, frames).model
    assert ppo.lr_schedule(remaining_after(25_000, 100_000)) == pytest.approx(0.00075)
    assert ppo.clip_range(remaining_after(25_000, 100_000)) == pytest.approx(0.15)
    assert ppo.lr_schedule(0) == 0
    dqn = Training(POLE, "dqn", PEERS[POLE.id]["dqn"], 1, frames).model
    assert dqn.exploration_schedule(remaining_after(4000, 50_000)) == pytest.approx(0.52)


def test_the_peers_see_four_frames_of_the_hidden_cartpole():
    for learner, peer in PEERS[hidden_cartpole.ID].items():
        model = Training(TASKS[hidden_cartpole.ID], learner, peer, 1, 100).model
        assert model.observation_space.shape == (8,)
