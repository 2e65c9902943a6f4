"""The shell and its objects, against the real server and the real agent."""

import os
import pty
import re
import select
import subprocess
import sys

import numpy as np
import pytest

import spikeloop
from spikeloop.local_server import find_program
from spikeloop.shell import Server
from spikeloop.shell.scope import translate
from support import PLUGINS, ROOT, program, run, wait_until

SHELL = [sys.executable, "-m", "spikeloop", "shell"]


@pytest.fixture
def live(client, request):
    """The paused session "s1", with the agent of grid3. A parameter gives it further flags."""
    session = client.create_session("grid", name="s1", seed=1)
    session.pause()
    command = [find_program(), "agent", "grid3", "--session", "s1", "--connect", client.address]
    command += getattr(request, "param", [])
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as agent:
        wait_until(lambda: session.info().attached)
        yield Server(client).s1
        agent.kill()


def script(client, text, **options):
    return run(*SHELL, "-", "--connect", client.address, input=text, **options)


def test_the_page_prints_what_it_says(client, live, tmp_path):
    page = (ROOT / "docs/guide/shell.md").read_text()
    code = "\n".join(re.findall(r"^```pycon\n(.*?)^```", page, re.M | re.S))
    promised = re.findall(r"# → (.*)", code)
    assert promised and script(client, code, cwd=tmp_path).stdout.splitlines() == promised
    program("run", "mine.yaml", "--ticks", 1000, cwd=tmp_path)
    pictures = [path.read_bytes() for path in tmp_path.glob("*.png")]
    assert len(pictures) == 4 and all(picture.startswith(b"\x89PNG") for picture in pictures)


def test_what_the_shell_would_overwrite_is_moved_aside(client, live, tmp_path):
    names = "a.checkpoint", "a.recording", "a.yaml"
    for name in names:
        (tmp_path / name).write_text("hours of work")
    code = """if True:
        s1.save("a.checkpoint")
        s1.record("a.recording").close()
        net.export("a.yaml")
        net.export("a.yaml")
        net.kappa = 0.25
        net.export("a.yaml")
    """
    said = script(client, code, cwd=tmp_path).stderr
    kept = [name.replace(".", ".earlier-1.") for name in names] + ["a.earlier-2.yaml"]
    assert said.splitlines() == [
        f"moved the earlier a{(tmp_path / name).suffix} to {tmp_path / name}" for name in kept
    ]
    assert {(tmp_path / name).read_text() for name in kept[:3]} == {"hours of work"}
    assert spikeloop.Checkpoint.read(tmp_path / names[0]).agent
    assert not spikeloop.Recording.read(tmp_path / names[1]).cut_off
    assert "0.25" in (tmp_path / "a.yaml").read_text()


def test_a_fault_is_cleared_under_either_name(client, session):
    live = Server(client).s
    first, second = (live.fault("dead", f"actuator/{side}") for side in ("left", "right"))
    live.clear(first)
    assert [fault.id for fault in session.info().faults] == [second]
    live.mend()
    assert not session.info().faults


@pytest.mark.parametrize("live", [["--plugin", PLUGINS / "reward_stdp.so"]], indirect=True)
def test_a_rule_from_a_plugin_is_tuned_and_chosen_like_any_other(live):
    rule = live.api.agent.describe().rules[-1]
    assert (rule.name, rule.sections, rule.own_network) == ("reward_stdp", ("reward_stdp",), False)
    assert "reward" in rule.inputs and not rule.required_inputs
    live.net.reward_stdp.window_ticks += 1.5
    live.net.rule = "reward_stdp"
    assert (live.net.rule, live.net.reward_stdp.window_ticks) == ("reward_stdp", 3.5)


@pytest.mark.parametrize("live", [["--set", "agent.rule=rehearsal"]], indirect=True)
def test_a_rules_own_network_can_be_read_and_outlasts_edits_and_forks(live):
    net = live.net
    live.step(100)
    assert (net.links[2]["from"], net.links[2].to) == ("hidden1", "hidden2")
    assert net.links[0].weights.shape == (18, 1, 64) and "short horizon" in repr(net)
    assert np.array_equal(net.hidden2[5].weights, net.links[2].weights[:, :, 5])
    charges = net.hidden1[3].potential(100)
    assert len(charges) == 100 and charges.min() >= 0

    learned = net.links[3].weights
    net.rehearsal.replays = 9
    assert learned.any() and np.array_equal(net.links[3].weights, learned)
    assert np.array_equal(live.fork("copy").net.links[3].weights, learned)
    with pytest.raises(spikeloop.InvalidArgumentError, match="cannot be set"):
        net.links[0].weights = 0
    with pytest.raises(spikeloop.InvalidArgumentError, match="cannot be rewired"):
        net.add_layer("more")


def test_weights_that_are_set_steer_the_body(live):
    net = live.net
    net.frozen, net.stimulation_weight, net.kappa = True, 0, 0.02
    net.motor[1].weights = 2
    assert net.links[0].weights[:, :, 1].min() == 2 and net.links[0].weights.sum() == 2 * 18 * 3
    live.api.probe()
    live.step(10)
    assert set(live.api.probe(100).raster.actuators.channels) == {1}
    assert net.motor[1].potential(100).max() > 0.5 > abs(net.motor[0].potential(100)).max()
    with pytest.raises(ValueError, match="read-only"):
        net.links[0].weights[0] = 1
    edits = [a.event for a in live.api.history().events if isinstance(a.event, spikeloop.Edit)]
    assert edits[0].settings == {"stimulation_weight": "0"} and edits[-1].weights_of == 0


def test_weights_beyond_one_message_go_both_ways(live):
    live.swap("grid", size=20)
    live.net.neurons = 120
    live.step()
    weights = np.random.default_rng(1).random((800, 3, 120), np.float32)
    live.net.links[0].weights = weights
    assert np.array_equal(live.net.links[0].weights, weights)


def test_a_mistake_is_named_and_changes_nothing(live):
    net, before = live.net, live.api.agent.describe()
    with pytest.raises(AttributeError, match="did you mean 'kappa'"):
        net.kapa = 1
    with pytest.raises(spikeloop.InvalidArgumentError, match="out of range"):
        net.kappa = -1
    with pytest.raises(spikeloop.InvalidArgumentError, match="needs a delay"):
        net.connect("motor", net.motor)
    with pytest.raises(spikeloop.InvalidArgumentError, match="unknown channel"):
        net.silenced = "motor/99"
    with pytest.raises(spikeloop.InvalidArgumentError, match="must be a number"):
        net.links[0].weights = np.nan
    with pytest.raises(IndexError):
        net.motor[16]
    assert live.api.agent.describe() == before and not live.api.history().events


def test_a_session_without_our_agent_still_shows(client, session):
    plain = Server(client).s
    assert "no agent" in repr(plain)
    with pytest.raises(spikeloop.WrongStateError, match="has no agent"):
        plain.net.kappa = 1
    assert session.probe().activity is None


def test_jupyter_gets_tables_in_which_text_stays_text(client, live):
    live.api.tune({"silenced": "<b>"})
    for thing in (Server(client), live, live.net, live.net.motor, live.net.motor[0]):
        assert "<table>" in thing._repr_html_()
    assert "<svg" in live._repr_html_()
    assert "<td" in (html := live.net._repr_html_()) and "&lt;b&gt;" in html
    assert not hasattr(live.net, "_ipython_canary_method_should_not_exist_")


@pytest.mark.parametrize(
    ("typed", "python"),
    [
        ("go net;", "go(net)"),
        ("if 1:\n  go motor[2]  # why\n  go ..\ngo", "if 1:\n  go(motor[2])\n  _go_up()\ngo()"),
        ("go = 3", "go = 3"),
        ("go(net)", "go(net)"),
        ('x = """\ngo net\n"""', 'x = """\ngo net\n"""'),
        ("f(\ngo\n)", "f(\ngo\n)"),
    ],
)
def test_go_is_a_statement(typed, python):
    assert translate(typed) == python


def test_a_script_names_the_line_that_fails(client, live):
    failed = script(client, "go net\nkappa = 99\n", status=2)
    assert "-:2: InvalidArgumentError" in failed.stderr and "Traceback" not in failed.stderr


def test_a_script_can_leave_a_closed_session(client, live):
    text = "go net\nserver.s1.close()\nserver.create('s2', 'grid')\ngo s2\nprint(tick)"
    assert script(client, text).stdout == "0\n"


def test_the_prompt_completes_and_remembers(client, live, tmp_path):
    def converse(*turns):
        ours, theirs = pty.openpty()
        environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path), "TERM": "dumb"}
        command = [*SHELL, "--connect", client.address]
        with subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
        ) as shell:
            try:
                for keys, expected in (("", ">>> $"), *turns):
                    os.write(ours, keys.encode())
                    seen = ""
                    while not re.search(expected, seen, re.S):
                        assert select.select([ours], [], [], 60)[0], seen
                        seen += os.read(ours, 4096).decode()
                os.write(ours, b"\x04")
                assert shell.wait(30) == 0
            finally:
                shell.kill()
                os.close(ours)
                os.close(theirs)

    converse(
        ("go s1.ne\t\n", "s1.net >>> $"),
        ("kap\t = 0.31\n", "0.31.*>>> $"),
        ("motor[0].nothing\n", "has no 'nothing'.*>>> $"),
        ("go\n", "\n>>> $"),
        ("net.kappa * 2\n", "0.62.*>>> $"),
    )
    converse(("\x10\n", "0.62.*>>> $"))
