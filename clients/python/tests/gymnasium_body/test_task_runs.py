"""A config's Gymnasium task, in each of the commands that take one."""

import csv
import json
import shutil
import signal
import subprocess
import sys

import pytest

import spikeloop
from support import program, started
from task_support import ENVIRONMENT, FOLDER, command, do, summary_of, task


def test_the_results_have_the_environments_own_return(tmp_path):
    # 512 frames are sampled one by one. The last 102 hold the ends of the episodes 82 to 102.
    metrics = summary_of(tmp_path, task(), ticks=512 * 20)["phases"][0]["metrics"]
    assert (metrics["return"], metrics["episode_steps"]) == (-92, 5)
    with (tmp_path / "out/curve.csv").open() as file:
        assert [float(row["return"]) for row in csv.DictReader(file)][:2] == [-1, -2.5]
    assert ">return</text>" in (tmp_path / "out/report.html").read_text()


def test_the_progress_shows_the_return_in_place_of_the_score(tmp_path):
    words = command(tmp_path, "run", task("MountainCar-v0", max_episode_steps=7), ticks=10**12)
    with started(*words, stderr=subprocess.STDOUT, cwd=FOLDER, env=ENVIRONMENT) as running:
        line = next(line for line in running.stdout if "return" in line or "score" in line)
    assert line.endswith("  all  return -7\n")


def test_a_slow_step_changes_nothing(tmp_path):
    slow, quick = (summary_of(tmp_path, task(trouble=each)) for each in ("slow", None))
    assert slow["digest"] == quick["digest"]


def test_the_example_of_the_manual_runs_alike_on_every_transport(tmp_path):
    lander = task("LunarLander-v3", continuous=True)
    (digest,) = {
        summary_of(tmp_path, lander, "--transport", transport)["digest"]
        for transport in ("embedded", "shm", "grpc")
    }
    replicas = summary_of(tmp_path, lander, "--seed", "0", replicas=2)["replicas"]
    assert replicas[0]["digest"] != replicas[1]["digest"] == digest


def test_swaps_and_faults_are_replayed_without_python_and_a_checkpoint_goes_on(tmp_path):
    doubled = {"fault": {"kind": "setting", "target": "body/pay", "value": 2}}
    timeline = [
        {"phase": "first", "ticks": 220, "events": [doubled]},
        {"phase": "grid", "ticks": 200, "events": [{"swap": "grid"}]},
        {"phase": "again", "ticks": 220, "events": [{"swap": task(pay=-3)}]},
    ]
    body = task() | {"attributes": {"pay": [-5, 5]}}
    recording, checkpoint = tmp_path / "all.recording", tmp_path / "kept.checkpoint"
    summary = summary_of(tmp_path, body, "--record", recording, timeline=timeline)
    assert [(each["body"], each["metrics"].get("return")) for each in summary["phases"]] == [
        ("Counter-v0", 4),
        ("grid", None),
        ("Counter-v0_2", -6),
    ]
    no_python = {"SPIKELOOP_PYTHON": "/absent"}
    assert summary["digest"] in program("replay", recording, env=no_python).stdout

    shutil.copy(tmp_path / "out/run.checkpoint", checkpoint)
    resumed = summary_of(tmp_path, body, "--resume", checkpoint, "--ticks", 900, timeline=timeline)
    assert resumed["ticks"] == 900 and resumed["phases"][:2] == summary["phases"][:2]
    other = do(tmp_path, "run", task(), "--resume", checkpoint, timeline=timeline[1:], status=2)
    assert "from another experiment" in other.stderr


def test_loaded_weights_meet_the_same_coding(tmp_path):
    pole, checkpoint = task("CartPole-v1"), tmp_path / "kept.checkpoint"
    untrained = summary_of(tmp_path, pole, ticks=20_000)["digest"]
    shutil.copy(tmp_path / "out/run.checkpoint", checkpoint)
    first, second = (
        summary_of(tmp_path, pole, "--load", checkpoint, ticks=20_000)["digest"] for _ in range(2)
    )
    assert first == second != untrained


def test_arguments_keep_their_types_through_set_and_the_resolved_config(tmp_path):
    given = "[1, 1.0, 1e3, 1e-3, '1', no, 'no', null, 4x4, '', {b: [], a: 1.0e+16}]"
    wanted = json.dumps(
        [1, 1.0, 1000, 0.001, "1", False, "no", None, "4x4", "", {"b": [], "a": 1e16}]
    )
    checked = do(tmp_path, "check", task(), "--set", f"body.arguments.echo={given}")
    assert f"echo {wanted}\n" in checked.stderr
    (tmp_path / "again.yaml").write_text(checked.stdout)
    again = program(
        "check",
        tmp_path / "again.yaml",
        "--import=odd_tasks",
        "--json",
        cwd=FOLDER,
        env=ENVIRONMENT,
    )
    assert json.dumps(json.loads(again.stdout)["config"]["body"]["arguments"]["echo"]) == wanted


def test_quotes_do_not_make_a_flag_true(tmp_path):
    pole = task("CartPole-v1", sutton_barto_reward="False", max_episode_steps="3")
    assert summary_of(tmp_path, pole)["phases"][0]["metrics"]["return"] == 3


@pytest.mark.parametrize(
    ("observed", "acted"),
    [
        ("shifted", "choices"),
        ("choices", "open"),
        ("bits", "whole"),
        ("open", "nested"),
        ("nested", "bits"),
        ("whole", "shifted"),
        ("image", "shifted"),
        ("long", "shifted"),
        ("vast", "shifted"),
        ("worded", "shifted"),
    ],
)
def test_any_space_is_coded_and_its_actions_are_valid(tmp_path, observed, acted):
    body = task("Spaces-v0", observed=observed, acted=acted)
    (phase,) = summary_of(tmp_path, body, ticks=200, agent={"rule": "none"})["phases"]
    assert phase["metrics"] == {"return": None, "episode_steps": None, "step_reward": -0.5}


def test_the_lab_forks_it_and_its_server_starts_no_host_for_a_client(tmp_path):
    address = f"unix:{tmp_path}/socket"
    flags = "--listen", address, "--web", "127.0.0.1:0", "--no-browser", "--speed", "0"
    words = command(tmp_path, "lab", task("CartPole-v1"), *flags)
    with started(*words, cwd=FOLDER, env=ENVIRONMENT) as lab, spikeloop.Client(address) as client:
        assert lab.stdout.readline().startswith("listening on")
        with pytest.raises(spikeloop.NotFoundError, match="unknown body 'gymnasium'"):
            client.create_session("gymnasium", settings={"id": "Acrobot-v1"})
        program("fork", "lab", "copy", "--connect", address)
        with client.session("copy").attach() as link:
            assert link.step([1, 0]).truncated
            for _ in range(200):  # Meanwhile the lab's own session shares the host.
                assert link.step([1, 0]).sensor_counts().sum() == 4 * 20

        connect = "--connect", address, "--session", "mine", "--ticks", 2000
        assert "return " in program("agent", tmp_path / "task.yaml", *connect).stderr
        other = "--set", "body.arguments.sutton_barto_reward=true"
        refusal = program("agent", tmp_path / "task.yaml", *connect, *other, status=2).stderr
        assert "spikeloop serve --host CONFIG" in refusal
        lab.send_signal(signal.SIGINT)
        assert lab.wait() == 0


def test_a_server_does_not_continue_a_checkpoint_with_other_arguments(tmp_path):
    do(tmp_path, "run", task(pay=1))
    address = f"unix:{tmp_path}/socket"
    words = command(tmp_path, "serve", task(pay=2), "--listen", address)
    with started(*words, cwd=FOLDER, env=ENVIRONMENT) as server:
        assert server.stdout.readline().startswith("listening on")
        program("restore", "old", tmp_path / "out/run.checkpoint", "--connect", address)
        with spikeloop.Client(address) as client:
            assert client.session("old").info().host_status == spikeloop.HostStatus.CHANGED


def test_the_shipped_config_takes_the_first_python_that_has_the_packages(tmp_path):
    (tmp_path / "Box2D.py").write_text("raise ImportError")
    for name, path in (("active", tmp_path), ("conda", "")):
        python = tmp_path / name / "bin/python3"
        python.parent.mkdir(parents=True)
        python.write_text(f'#!/bin/sh\necho {name}\nPYTHONPATH={path} exec {sys.executable} "$@"')
        python.chmod(0o700)
    env = {"VIRTUAL_ENV": tmp_path / "active", "CONDA_PREFIX": tmp_path / "conda"}
    words = "check", "gymnasium", "--set", "body.id=LunarLander-v3"
    # The working directory holds the false Box2D too, and must not be searched.
    assert program(*words, cwd=tmp_path, env=env).stderr == "active\nconda\n"
