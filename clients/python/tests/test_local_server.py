"""Starting a server, and leaving no process behind."""

import os
import signal
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

import spikeloop
from spikeloop import LocalServer
from spikeloop.local_server import find_program
from support import is_running, python_command, started, wait_until


def children_of(pid):
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return {int(child) for task in tasks for child in (task / "children").read_text().split()}


def test_closing_leaves_no_process_even_if_the_server_is_frozen():
    before = children_of(os.getpid())
    with LocalServer() as server:
        assert spikeloop.Client(server.address).sessions() == []
        os.kill(server.pid, signal.SIGSTOP)
    server.close()
    assert children_of(os.getpid()) <= before


@pytest.mark.parametrize("end", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_the_server_ends_with_its_parent_although_a_forked_child_lives_on(end):
    code = """
        import os, time, spikeloop
        spikeloop.LocalServer()
        if child := os.fork():
            print(child, flush=True)
        time.sleep(60)
    """
    with started(*python_command(code)) as parent:
        child = int(parent.stdout.readline())
        try:
            others = children_of(parent.pid) - {child}
            assert others
            parent.send_signal(end)
            wait_until(lambda: not any(map(is_running, others)))
        finally:
            os.kill(child, signal.SIGKILL)


def test_the_server_outlives_the_thread_that_started_it(start_server):
    servers = []
    thread = threading.Thread(target=lambda: servers.append(start_server()))
    thread.start()
    thread.join()
    assert spikeloop.Client(servers[0].address).sessions() == []


def test_a_server_that_refuses_to_start_says_why(server):
    with pytest.raises(spikeloop.SpikeloopError, match=f"did not start.*{server.address}"):
        LocalServer(server.address)
    with pytest.raises(spikeloop.InvalidArgumentError, match="--no-such-flag"):
        LocalServer(args=["--no-such-flag"])
    with pytest.raises(spikeloop.ServerError, match="status is 1"):
        LocalServer(binary="false")


def test_the_program_is_the_argument_the_variable_the_engines_or_on_the_path(monkeypatch, tmp_path):
    real = find_program()
    for name in ("given", "named", "engines", "spikeloop"):
        (tmp_path / name).symlink_to(real)
    engine = SimpleNamespace(program_path=lambda: tmp_path / "engines")
    monkeypatch.setitem(sys.modules, "spikeloop_engine", engine)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("SPIKELOOP_BINARY", str(tmp_path / "named"))
    assert find_program(tmp_path / "given") == str(tmp_path / "given")
    assert find_program() == str(tmp_path / "named")
    (tmp_path / "named").unlink()
    with pytest.raises(spikeloop.NotFoundError, match="named'; correct or unset SPIKELOOP_BINARY"):
        find_program()
    monkeypatch.delenv("SPIKELOOP_BINARY")
    assert find_program() == str(tmp_path / "engines")
    (tmp_path / "engines").unlink()
    assert find_program() == str(tmp_path / "spikeloop")
    monkeypatch.setitem(sys.modules, "spikeloop_engine", None)
    assert find_program() == str(tmp_path / "spikeloop")
    (tmp_path / "spikeloop").unlink()
    with pytest.raises(spikeloop.NotFoundError, match=r"spikeloop_engine-\*.whl.*SPIKELOOP_BINARY"):
        LocalServer()


@pytest.mark.parametrize("chosen", ["", "/some/python"])
def test_gymnasium_bodies_get_this_python_unless_another_is_chosen(monkeypatch, chosen):
    monkeypatch.setenv("SPIKELOOP_PYTHON", chosen)
    with LocalServer() as server:
        variables = Path(f"/proc/{server.pid}/environ").read_bytes().split(b"\0")
    assert os.fsencode(f"SPIKELOOP_PYTHON={chosen or sys.executable}") in variables
