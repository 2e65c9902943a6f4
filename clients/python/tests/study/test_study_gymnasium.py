"""Studies of a Gymnasium task."""

import json
import shutil

import pytest

from spikeloop import InvalidArgumentError, WrongStateError
from spikeloop.study import sweep
from study_support import BUILT_IN, SWEEP, digests, write_study
from support import PROJECT, run

STUDY = f"""
    base: gymnasium
    seeds: [1]
    set:
      body: {{kind: gymnasium, id: Counter-v0, probe_steps: 20}}
      timeline: [{{phase: all, ticks: 220}}]
    grid:
      body.arguments.pay: [-1, 2.5]
      entry: {{inside: {{}}, outside: {{command: {json.dumps(BUILT_IN)}}}}}
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SPIKELOOP_PYTHON", raising=False)
    shutil.copy(PROJECT / "tests/gymnasium_body/odd_tasks.py", tmp_path)
    return tmp_path / "odd_tasks.py"


def test_it_has_returns_for_any_agent_and_a_changed_module_is_a_new_study(tmp_path, module):
    study = write_study(tmp_path, STUDY)
    run(*SWEEP, study, "--out", "out", "--import", "odd_tasks")
    assert "return after" in (tmp_path / "out/report.html").read_text()

    results = sweep(study, "out", imports=["odd_tasks"], report=False)
    assert [row["return_after"] for row in results.rows("events")] == [-2, -2, 5, 5]
    returns = [row["return"] for row in results.rows("curves") if row["return"] is not None]
    assert returns == [-1, -2, -1, -2, 2.5, 5, 2.5, 5]
    inside, outside, *_ = digests(results)
    assert inside == outside

    module.write_text(module.read_text() + "\n")
    with pytest.raises(WrongStateError, match="before a change"):
        sweep(study, "out", imports=["odd_tasks"], report=False)


def test_an_unknown_id_is_refused_before_anything_runs(tmp_path, module):
    with pytest.raises(InvalidArgumentError, match="study.yaml:5: .*pass that module to --import"):
        sweep(write_study(tmp_path, STUDY), "out")
    assert not (tmp_path / "out").exists()
