"""A hosted body that saves its state goes on bit for bit, and any other begins a new episode."""

import struct

import pytest

from echo_body import ECHO, Echo
from spikeloop import Spikes
from spikeloop.host import Frame, Host
from support import wait_until

pytestmark = pytest.mark.every_transport


class Adder(Echo):
    """Its reward is the gain times all the spikes that it has ever got."""

    def start(self, seed):
        self.total = 0
        return Frame()

    def step(self, actuators):
        self.total += len(actuators)
        return Frame(rewards=Spikes([0], weights=[self.settings["gain"] * self.total]))

    def save_state(self):
        return struct.pack("<Q", self.total)

    def restore_state(self, state):
        (self.total,) = struct.unpack("<Q", state)


class Choosy(Adder):
    def restore_state(self, state):
        raise ValueError("it is from another version")


class Forgetful(Adder):
    save_state, restore_state = Echo.save_state, Echo.restore_state


def outcome(link):
    frame = link.step([[1, 0, 0, 0], [2, 0, 0, 0]])
    return frame.reward.tolist(), frame.truncated.tolist()


def test_a_fork_and_a_checkpoint_go_on_with_each_replicas_state_and_faults(client):
    with Host(client, ECHO, Adder):
        session = client.create_session("echo", replicas=2)
        link = session.attach()
        session.add_fault("setting", "body/gain", {"value": 10}, replica=1)
        outcome(link)
        copies = [session.fork(), client.restore(session.save())]
        assert outcome(link) == ([2, 40], [False, False])
        for copy in copies:
            assert outcome(copy.attach()) == ([2, 40], [False, False])
            assert copy.info().digests == session.info().digests


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (Adder, Adder, ([2, 4], [False, False])),
        (Adder, Choosy, ([0, 0], [True, True])),
        (Adder, Forgetful, ([0, 0], [True, True])),
        (Forgetful, Adder, ([0, 0], [True, True])),
    ],
)
def test_a_new_host_takes_over_the_state_if_it_can(client, first, second, expected):
    with Host(client, ECHO, first):
        link = client.create_session("echo", replicas=2).attach()
        outcome(link)
    wait_until(lambda: "echo" not in client.catalog().bodies)
    with Host(client, ECHO, second):
        assert outcome(link) == expected
        assert outcome(link)[1] == [False, False]
