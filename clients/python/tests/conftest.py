"""Real servers for the tests. The program is SPIKELOOP_BINARY, or `spikeloop` on the PATH."""

import contextlib
import importlib.util
import os
import signal

import pytest

import spikeloop

os.environ.pop("SPIKELOOP_TOKEN", None)
os.environ["OMP_NUM_THREADS"] = "1"
# A shell's background job ignores Ctrl-C, and so would every process that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def start_server():
    """Takes the arguments of LocalServer. The servers end with the test."""
    with contextlib.ExitStack() as servers:
        yield lambda *args, **kwargs: servers.enter_context(spikeloop.LocalServer(*args, **kwargs))


@pytest.fixture
def server(start_server):
    return start_server()


def pytest_generate_tests(metafunc):
    """A marked test runs on each transport. One that names the `server` needs a real process."""
    if (
        metafunc.definition.get_closest_marker("every_transport")
        and "client" in metafunc.fixturenames
    ):
        transports = ["grpc"]
        if importlib.util.find_spec("spikeloop_engine"):  # test_packaging.py runs some without it.
            transports += ["shm"] if "server" in metafunc.fixturenames else ["shm", "embedded"]
        metafunc.parametrize("transport", transports)


@pytest.fixture
def transport():
    """None stands for the client's own choice."""
    return None


@pytest.fixture
def client(transport, request):
    if transport == "embedded":
        client = spikeloop.Client("embedded")
        yield client
        for info in client.sessions():
            client.session(info.name).close()
        return
    address = request.getfixturevalue("server").address
    with spikeloop.Client(address, shared_memory=transport != "grpc") as client:
        yield client


@pytest.fixture
def session(client):
    return client.create_session("grid", name="s", seed=1)
