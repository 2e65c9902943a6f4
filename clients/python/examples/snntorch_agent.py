"""An snnTorch network learns to drive the robot, and enters the recovery benchmark.

    python snntorch_agent.py
    python -m spikeloop sweep snntorch_agent.yaml --out out/snntorch --seeds 1 \\
        --only body=soccer --only fault=permute --only strength=mild

To try a network of your own, replace the class `Network`. See docs/guide/own-networks.md.
"""

import argparse
import contextlib
import math
from pathlib import Path

import snntorch
import torch
from torch import Tensor, nn
from torch.distributions import Bernoulli

import spikeloop

STEPS = 3  # The frames between two decisions. Each frame is one time step of the network.
SPIKES = 2  # An actuator that the network chooses gets this many spikes in each of those frames.
ROBOTS = 128  # The replicas on which the network is trained together.
BATCH = 4096  # The decisions between two updates, over all replicas.
DISCOUNT, TRACE, CLIP, ENTROPY, LEARNING_RATE = 0.95, 0.8, 0.2, 0.01, 3e-3


class Network(nn.Module):  # type: ignore[misc]
    """Put your own network here. This one has 64 leaky integrate-and-fire neurons."""

    def __init__(self, sensors: int, actuators: int) -> None:
        super().__init__()
        self.synapses = nn.Linear(sensors, 64)
        self.neurons = snntorch.Leaky(beta=0.7)
        self.readout = nn.Linear(64, actuators)

    def forward(self, counts: Tensor) -> Tensor:
        """Maps spike counts (STEPS, batch, sensors) to the logits of firing (batch, actuators)."""
        potential, fired = self.neurons.reset_mem(), []
        for current in self.synapses(counts):
            spikes, potential = self.neurons(current, potential)
            fired.append(spikes)
        return self.readout(torch.stack(fired).mean(0))


class Agent:
    """Trains a `Network` by PPO. The critic serves only the training, and does not spike."""

    def __init__(self, body: spikeloop.BodyDescription) -> None:
        sensors = len(body.sensor_names)
        self.network = Network(sensors, len(body.actuator_names))
        self.critic = nn.Sequential(nn.Linear(sensors, 64), nn.ReLU(), nn.Linear(64, 1))
        for parameter in self.critic[-1].parameters():  # Random values would drown rare rewards.
            nn.init.zeros_(parameter)
        parameters = [*self.network.parameters(), *self.critic.parameters()]
        self.optimizer = torch.optim.Adam(parameters, LEARNING_RATE)
        self.parts = self.network, self.critic, self.optimizer

    def play(self, link: spikeloop.SessionLink, frames: float) -> float:
        """Plays that many frames, learns unless the session is frozen, and returns the score."""
        end, memory, won, lost = link.observation.frame + frames, [], 0, 0
        counts = torch.tensor(link.observation.sensor_counts()).float().expand(STEPS, -1, -1)
        while link.observation.frame < end:
            with torch.no_grad():
                action = self.network(counts).sigmoid().bernoulli()
            seen = [link.step(SPIKES * action.int().numpy()) for _ in range(STEPS)]
            won += sum(int(frame.terminated.sum()) for frame in seen)
            lost += sum(int(frame.truncated.sum()) for frame in seen)
            if link.observation.agent_settings.get("frozen") != "true":  # The controls need this.
                # The only punishment is for running out of time, which no sensor shows.
                reward = torch.tensor(sum(frame.reward.clip(0) for frame in seen)).float()
                ended = torch.tensor(sum(frame.terminated for frame in seen)) > 0
                memory.append((counts, action, reward, ended))
            counts = torch.stack([torch.tensor(frame.sensor_counts()) for frame in seen]).float()
            if len(memory) * len(action) >= BATCH:
                self.learn([torch.stack(column) for column in zip(*memory, strict=True)], counts)
                memory.clear()
        return won / (won + lost)

    def learn(self, memory: list[Tensor], newest: Tensor) -> None:
        counts, actions, rewards, ended = memory  # The first axis of each counts the decisions.
        with torch.no_grad():
            inputs = torch.cat([counts, newest[None]]).mean(1) / 5  # An active sensor is near 1.
            values = self.critic(inputs)[..., 0]
            errors = rewards + DISCOUNT * ~ended * values[1:] - values[:-1]
            for t in reversed(range(len(errors) - 1)):  # Generalized advantage estimation.
                errors[t] += DISCOUNT * TRACE * ~ended[t] * errors[t + 1]
            returns = (errors + values[:-1]).flatten()
            advantages = ((errors - errors.mean()) / (errors.std() + 1e-8)).flatten()
            inputs, actions = inputs[:-1].flatten(0, 1), actions.flatten(0, 1)
            counts = counts.transpose(0, 1).flatten(1, 2)
            before = Bernoulli(logits=self.network(counts)).log_prob(actions)
        for _ in range(2):
            for rows in torch.randperm(len(actions)).chunk(4):
                policy = Bernoulli(logits=self.network(counts[:, rows]))
                ratio = (policy.log_prob(actions[rows]) - before[rows]).sum(1).exp()
                clipped = ratio.clamp(1 - CLIP, 1 + CLIP)
                gain = torch.min(ratio * advantages[rows], clipped * advantages[rows])
                miss = self.critic(inputs[rows])[:, 0] - returns[rows]
                self.optimizer.zero_grad()
                (miss**2 - gain - ENTROPY * policy.entropy().sum(1)).mean().backward()
                self.optimizer.step()


def train(agent: Agent, robots: spikeloop.Session, rounds: int) -> None:
    """Prints the score of each round of training, and of a frozen test before and after them."""
    with robots.attach() as link:
        for phase in ["before", *["learning"] * rounds, "after"]:
            robots.tune({"frozen": phase != "learning"})
            score = agent.play(link, 8 * STEPS * BATCH / ROBOTS if phase == "learning" else 500)
            print(f"{phase:8} score {score:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=10, help="each is 8 updates of the network")
    parser.add_argument("--load", type=Path, metavar="FILE", help="the weights to start from")
    parser.add_argument("--weights", type=Path, metavar="FILE", help="resumed from, and written")
    parser.add_argument("--join", nargs=2, metavar=("ADDRESS", "SESSION"), help="a study's session")
    flags = parser.parse_args()
    if flags.rounds < 0 or not 0 <= flags.seed < 2**32:
        parser.error("--rounds must be at least 0, and --seed from 0 to 2^32 - 1")
    if flags.load and not flags.load.is_file():
        parser.error(f"there is no file {flags.load}")
    if flags.weights and not flags.weights.parent.is_dir():
        parser.error(f"there is no folder {flags.weights.parent}")
    link = flags.join and spikeloop.Client(flags.join[0]).session(flags.join[1]).attach()
    if link and link.observation.body.kind != "soccer":
        parser.error("this agent suits only the robot; give the sweep --only body=soccer")
    torch.set_num_threads(1)  # The network is far too small for more.
    torch.manual_seed(flags.seed)

    embedded = spikeloop.Client("embedded")  # Replica k gets the session's seed plus k.
    robots = embedded.create_session("soccer", seed=flags.seed * ROBOTS, replicas=ROBOTS)
    agent = Agent(robots.info().body)
    if saved := flags.weights if flags.weights and flags.weights.exists() else flags.load:
        for part, state in zip(agent.parts, torch.load(saved, weights_only=True), strict=True):
            part.load_state_dict(state)
    if not (saved and link):
        train(agent, robots, flags.rounds)
    if link:
        with contextlib.suppress(spikeloop.NotFoundError):  # The study has closed the session.
            agent.play(link, math.inf)
    if flags.weights:
        torch.save([part.state_dict() for part in agent.parts], flags.weights)


if __name__ == "__main__":
    main()
