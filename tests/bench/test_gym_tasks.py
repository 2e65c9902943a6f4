"""The Gymnasium tasks of the comparison, and the test of whether a target is reached."""

import random
import subprocess
import sys
from statistics import fmean

import gymnasium
import pytest

from bench.common import ROOT
from bench.peers import hidden_cartpole
from bench.peers.gym_tasks import TASKS, Episode, Reached, Task, random_return, reached

TASK = Task("invented", frames=1000, target=5, random=0)


def every_ten_frames(returns):
    return [Episode(10 * k, value, k / 2) for k, value in enumerate(returns, 1)]


def test_a_target_needs_enough_episodes_in_the_last_fifth():
    # After 460 frames, the last fifth holds the ten episodes that end at 370 to 460.
    assert reached(TASK, every_ten_frames([5] * 100)) == Reached(460, 23)
    assert reached(TASK, every_ten_frames([5] * 45)) is None
    assert reached(TASK, []) is None


def test_earlier_episodes_count_until_they_leave_the_last_fifth():
    assert reached(TASK, every_ten_frames([0] * 80 + [5] * 100)) == Reached(1000, 50)
    assert reached(TASK, every_ten_frames([4.99] * 200)) is None


def test_a_lucky_streak_is_not_enough_on_the_frozen_lake():
    lake = TASKS["FrozenLake-v1"]
    assert reached(lake, every_ten_frames([0] * 40 + [1] * 30 + [0] * 1000)) is None
    assert reached(lake, every_ten_frames([1, 0, 1, 0, 1] * 200)).frames == 4960


def test_episodes_that_end_in_one_frame_count_together():
    good = [Episode(100, 5, 1)] * 10
    assert reached(TASK, good) == Reached(100, 1)
    assert reached(TASK, [*good, Episode(100, 0, 1)]) is None


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_the_definition_in_any_order(seed):
    draw = random.Random(seed)
    ends = [draw.randint(1, 500) for _ in range(300)]
    episodes = [Episode(end, draw.randint(-3, 3) + end // 60, end / 4) for end in ends]

    def holds(frames):
        last = [e.total_reward for e in episodes if 4 * frames < 5 * e.frame <= 5 * frames]
        return len(last) >= 10 and fmean(last) >= 5

    first = min(filter(holds, ends))
    assert reached(TASK, episodes) == Reached(first, first / 4)


def test_every_task_is_registered_and_random_actions_miss_its_target():
    for task in TASKS.values():
        assert gymnasium.spec(task.id).max_episode_steps
        assert task.random < task.target
    pole = TASKS["CartPole-v1"]
    assert random_return(pole, 10_000, seed=2) == pytest.approx(pole.random, rel=0.1)


def test_the_hidden_cartpole_is_the_original_without_its_velocities():
    hidden, whole = gymnasium.make(hidden_cartpole.ID), gymnasium.make("CartPole-v1")
    assert (hidden.spec.max_episode_steps, hidden.spec.reward_threshold) == (500, 475)
    assert hidden.observation_space.high == pytest.approx([4.8, 0.41887903])
    assert hidden.observation_space.low == pytest.approx([-4.8, -0.41887903])
    assert hidden.reset(seed=1)[0].tolist() == whole.reset(seed=1)[0][::2].tolist()
    terminated = False
    while not terminated:
        (shown, *rest), (state, *expected) = hidden.step(1), whole.step(1)
        assert (shown.tolist(), rest) == (state[::2].tolist(), expected)
        terminated = expected[1]


@pytest.mark.parametrize(
    ("folder", "module", "absent"),
    [("bench/peers", "hidden_cartpole", "bench"), (".", "bench.peers.sb3", "torch")],
)
def test_importing_registers_the_hidden_cartpole_and_loads_little(folder, module, absent):
    code = f"""import sys, gymnasium, {module}
gymnasium.make({hidden_cartpole.ID!r}).reset()
assert {absent!r} not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT / folder, check=True)
