"""What goes wrong with a Gymnasium task is named, and leaves no process behind."""

import json
import signal
import subprocess

import pytest

from support import is_running, started, wait_until
from task_support import ENVIRONMENT, FOLDER, command, do, task


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("gymnasium", "give the environment's id too"),
        ({"id": "CartPole-v1"}, "the key 'kind' is missing"),
        (task("CartPol-v1"), "Did you mean: `CartPole`?"),
        (task("this:Zen-v0"), "Write the id as 'Zen-v0', and pass 'this' to --import"),
        (task("GymV26Environment-v0", env_id="this:Zen"), "imports a module that its arguments"),
        (task(colour="red"), "unexpected keyword argument 'colour'"),
        (task() | {"attributes": {"step": [0, 1]}}, "has no number 'step'; it has: pay"),
        (task() | {"attributes": {"pay": [0, 1]}}, "pay: -1 is out of range"),
        (task("Spaces-v0", observed="text"), "the observation is a Text"),
        (task("Spaces-v0", acted="worded"), "the part 'mission' of the action is a Text"),
        (task("Spaces-v0", acted="vast"), "more than the limit of 65536 choices"),
    ],
)
def test_a_bad_body_is_refused_with_its_place_and_cause(tmp_path, body, cause):
    error = json.loads(do(tmp_path, "check", body, "--json", status=2).stdout)["error"]
    assert cause in error["reason"] and error["key"].startswith("body")


def test_more_replicas_than_there_is_room_for_are_refused(tmp_path):
    refusal = do(tmp_path, "check", task("Spaces-v0", observed="image"), replicas=3, status=2)
    assert "room for the spikes of 2 replicas" in refusal.stderr


@pytest.mark.parametrize(
    ("hidden", "cause"),
    [("gymnasium", "cannot import gymnasium"), ("Box2D", 'pip install "gymnasium[box2d]"')],
)
def test_a_missing_package_is_named(tmp_path, hidden, cause):
    (tmp_path / f"{hidden}.py").write_text("raise ImportError('absent')")
    env = ENVIRONMENT | {"PYTHONPATH": str(tmp_path)}
    assert cause in do(tmp_path, "check", task("LunarLander-v3"), env=env, status=2).stderr


def test_a_missing_python_or_module_is_named(tmp_path):
    env = ENVIRONMENT | {"SPIKELOOP_PYTHON": "/absent"}
    assert "/absent cannot be started" in do(tmp_path, "run", task(), env=env, status=2).stderr
    env = ENVIRONMENT | {"SPIKELOOP_PYTHON": "false"}
    assert "false does not work" in do(tmp_path, "run", task(), env=env, status=2).stderr
    refusal = do(tmp_path, "run", task(), "--import", "absent", status=2).stderr
    assert "cannot --import absent: ModuleNotFoundError" in refusal


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        ("raise", "raised KeyError: 'the wheel is off'"),
        ("abort", "killed by signal 6"),
        ("exit", "ended with status 3"),
        ("nan", "value 1 of the environment's observation is NaN"),
        ("nan_reward", "the reward NaN"),
        ("short", "the observation [1.0] does not fit"),
    ],
)
def test_a_failure_ends_the_run_with_its_cause_and_the_results_so_far(tmp_path, trouble, cause):
    done = do(tmp_path, "run", task(trouble=trouble), status=1)
    assert cause in done.stderr.splitlines()[-1]
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["interrupted"] and summary["frames"] == 1 + 19 * 5
    assert (tmp_path / "out/run.checkpoint").is_file()


def test_a_failure_ends_the_lab(tmp_path):
    flags = "--web", "127.0.0.1:0", "--no-browser"
    assert "is NaN" in do(tmp_path, "lab", task(trouble="nan"), *flags, status=1).stderr


@pytest.mark.parametrize("when", ["make", "run"])
def test_a_hang_ends_at_the_timeout(tmp_path, when):
    body = task(trouble="hang", when=when) | {"timeout": 1}
    assert "within 1 s, so it seems to hang" in do(tmp_path, "run", body, status=1).stderr


def test_what_the_environment_prints_goes_to_standard_error(tmp_path):
    done = do(tmp_path, "run", task(trouble="chatter"))
    assert "chatter" in done.stderr and "chatter" not in done.stdout


@pytest.mark.parametrize("when", ["make", "run"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_neither_a_hung_host_nor_its_children_outlive_the_program(tmp_path, when, ending):
    body = task(trouble="hang", when=when, note=str(tmp_path / "pids"))
    words = command(tmp_path, "run", body)
    with started(*words, stderr=subprocess.STDOUT, cwd=FOLDER, env=ENVIRONMENT) as program:
        assert any("hanging" in line for line in program.stdout)
        pids = [pid for file in tmp_path.glob("pids.*") for pid in file.read_text().split()]
        assert pids and all(map(is_running, pids))
        program.send_signal(ending)
        assert program.wait() != 0
    wait_until(lambda: not any(map(is_running, pids)))
