"""The snnTorch example and the notebook, both of which run the robot inside Python."""

import json
import re
import shutil
import sys
from xml.etree import ElementTree

import nbclient
import nbformat

from spikeloop.study import Results
from support import PROJECT, run

EXAMPLES = PROJECT / "examples"
AGENT = EXAMPLES / "snntorch_agent.py"
NOTEBOOK = EXAMPLES / "repair.ipynb"


def test_the_snntorch_network_learns_the_robot_and_enters_the_benchmark(tmp_path):
    weights = tmp_path / "robot.pt"
    printed = run(sys.executable, AGENT, "--rounds", 5, "--weights", weights).stdout
    scores = {line.split()[0]: float(line.split()[-1]) for line in printed.splitlines()}
    assert scores["before"] < 0.1 and scores["after"] > 0.5

    # With no rounds, it plays only the two frozen tests, which must not change a weight.
    trained = weights.read_bytes()
    run(sys.executable, AGENT, "--rounds", 0, "--weights", weights)
    assert weights.read_bytes() == trained

    # The example's own study, with short phases, and with those weights in place of a new training.
    shutil.copy(AGENT, tmp_path)
    text = AGENT.with_suffix(".yaml").read_text()
    assert text.count("--seed,") == 1
    (tmp_path / "agent.yaml").write_text(text.replace("--seed,", "--load, robot.pt, --seed,"))
    short = {"timeline.healthy.ticks": 30_000, "timeline.fault.ticks": 20_000}
    study = {"extends": "agent.yaml", "files": [AGENT.name, weights.name]}
    (tmp_path / "short.yaml").write_text(json.dumps(study | {"grid": {"length": {"short": short}}}))
    only = "--only", "body=soccer", "--only", "fault=permute", "--only", "strength=severe"
    flags = "--out", "out", "--seeds", 1, "--workers", 1, *only
    run(sys.executable, "-m", "spikeloop", "sweep", "short.yaml", *flags, cwd=tmp_path)

    rows = [row for row in Results(tmp_path / "out").rows("events") if row["phase"] == "fault"]
    assert sorted((row["agent"], row["control"]) for row in rows) == [
        ("snntorch", "frozen"),
        ("snntorch", "learning"),
    ]
    assert all(row["score_before"] > 0.5 and row["score_after"] < 0.4 for row in rows)
    assert "An snnTorch network" in (tmp_path / "out/report.html").read_text()


def test_the_snntorch_agent_refuses_another_body(server, session):
    refusal = run(sys.executable, AGENT, "--join", server.address, session.name, status=2)
    assert "--only body=soccer" in refusal.stderr


def test_the_notebook_breaks_the_robot_and_shows_its_repair(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit it without outputs"
    nbclient.execute(notebook, cwd=tmp_path, timeout=200)
    outputs = {cell.id: cell.outputs for cell in notebook.cells if cell.cell_type == "code"}
    streams = [each for cell in outputs.values() for each in cell if each.output_type == "stream"]
    printed = "".join(each.text for each in streams)

    def figure(label):
        return float(re.search(rf"{label} ([\d.]+)", printed)[1])

    def shown(cell, kind):
        return [each.data[kind] for each in outputs[cell] if kind in each.get("data", {})]

    assert outputs["install"] == [] and "Warning" not in printed
    assert figure("score when healthy:") > 0.9 and figure("score when broken:") > 0.9
    assert figure("score of the control:") < 0.3
    assert 0 <= figure("noticed a change") <= figure("found permute of actuator after") < 500
    assert re.findall(r"response: (\w+)", printed) == ["rewired"]
    assert figure("last 10 episodes:") > 100  # A random policy gets about 22.

    assert '<progress value="40000" max="40000">' in shown("learn", "text/html")[0]
    assert all(shown(cell, "image/png") for cell in ("learn", "curves", "weights", "spikes"))
    assert shown("lab", "text/html")[0].startswith('<iframe src="http://127.0.0.1:')
    curve = ElementTree.fromstring(shown("gymnasium", "image/svg+xml")[0])
    assert "CartPole-v1" in "".join(curve.itertext())
    assert max(line.get("points").count(",") for line in curve.findall(".//{*}polyline")) > 20


def test_the_install_cell_gives_pip_both_wheels_if_the_packages_are_missing(tmp_path):
    """Python's flags -I and -S hide the installed packages. A stand-in for pip notes its words."""
    (cell,) = (cell for cell in nbformat.read(NOTEBOOK, 4).cells if cell.id == "install")
    python = tmp_path / "python"
    python.write_text('#!/bin/sh\necho "$@" >words\n')
    python.chmod(0o700)
    command = sys.executable, "-IS", "-c", f"import sys; sys.executable = './python'\n{cell.source}"
    wheels = "spikeloop-1-py3-none-any.whl", "spikeloop_engine-1-cp311-cp311-linux_x86_64.whl"

    (tmp_path / wheels[0]).touch()
    assert "put spikeloop_engine-*.whl in" in run(*command, cwd=tmp_path, status=1).stderr
    (tmp_path / wheels[1]).touch()
    run(*command, cwd=tmp_path)
    assert (tmp_path / "words").read_text().split() == ["-m", "pip", "install", *wheels]
