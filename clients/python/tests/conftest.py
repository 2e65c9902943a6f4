"""Real servers for the tests. The program is SPIKELOOP_BINARY, or `spikeloop` on the PATH."""

import contextlib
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


@pytest.fixture
def client(server):
    with spikeloop.Client(server.address) as client:
        yield client


@pytest.fixture
def session(client):
    return client.create_session("grid", name="s", seed=1)
