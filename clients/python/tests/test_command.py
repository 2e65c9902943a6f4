"""The exit status and the messages of `python -m spikeloop`."""

import sys

import pytest

from support import run

COMMAND = sys.executable, "-m", "spikeloop"


@pytest.mark.parametrize(
    ("words", "status", "says"),
    [
        ([], 2, "COMMAND"),
        (["gatewy"], 2, "gateway"),
        (["gateway", "--connect", "nowhere"], 2, "HOST:PORT"),
        (["gateway", "--token-file", "missing"], 2, "cannot read missing"),
        (["gateway", "--connect", "unix:missing"], 1, "no server answers at unix:missing"),
    ],
)
def test_a_failure_has_its_status_and_no_traceback(tmp_path, words, status, says):
    done = run(*COMMAND, *words, status=status, cwd=tmp_path)
    assert says in done.stderr
    assert "Traceback" not in done.stderr and not done.stdout
