"""PPO and DQN learn from a session's frames, stop when it freezes them, and can be saved."""

import contextlib
import copy

import numpy as np
import pytest
import torch

from bench.common import PROGRAM
from bench.peers.online.dqn import Dqn, DqnSettings
from bench.peers.online.ppo import Ppo, PpoSettings
from spikeloop import Client, LocalServer


@pytest.fixture(scope="module")
def client():
    with LocalServer(binary=PROGRAM) as server, Client(server.address) as client:
        yield client


def weights_of(learner):
    return torch.cat([each.detach().flatten() for each in learner.model.policy.parameters()])


def play(learner, steps):
    for _ in range(steps):
        learner.step()


def test_ppo_learns_the_grid_from_many_replicas(client):
    with client.create_session("grid", seed=1, replicas=64) as session:
        ppo = Ppo(session.attach(), 1, PpoSettings(n_steps=8, batch_size=512))
        play(ppo, 300)
        assert np.mean([session.history(k).phases[-1].score for k in range(8)]) > 0.4


@pytest.mark.parametrize(
    ("kind", "settings"),
    [(Ppo, PpoSettings(n_steps=16, batch_size=16)), (Dqn, DqnSettings(learning_starts=16))],
)
def test_a_peer_obeys_the_frozen_control_and_acts_on_the_weights_it_loads(client, kind, settings):
    with contextlib.ExitStack() as stack:
        sessions = [stack.enter_context(client.create_session("grid", seed=1)) for _ in range(2)]
        first, second = (kind(each.attach(), k, settings) for k, each in enumerate(sessions))
        untrained = weights_of(first)
        play(first, 32)
        trained, state = weights_of(first), copy.deepcopy(first.state())
        assert not trained.equal(untrained)

        sessions[0].tune({"frozen": True})
        play(first, 32)
        assert weights_of(first).equal(trained) and first.state()["inputs"] == state["inputs"]

        second.load(state)
        inputs = np.random.default_rng(0).normal(size=(1, *second.model.observation_space.shape))
        inputs = torch.from_numpy(inputs).float()
        if kind is Dqn:
            fast, slow = second._values(inputs.numpy()), first.model.q_net(inputs)
        else:
            policy = first.model.policy
            fast = second._logits(inputs.numpy())
            slow = policy.action_net(policy.mlp_extractor.forward_actor(inputs))
        assert fast == pytest.approx(slow.detach().numpy(), abs=1e-5)
