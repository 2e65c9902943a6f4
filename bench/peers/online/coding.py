"""What a peer senses, how it can act, and what it is rewarded for."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spikeloop import BodyDescription, Observation

Array = NDArray[Any]

SENSOR_FRAMES = 4
ACTION_FRAMES = 8
"""The longest delay in the benchmark lasts 6 frames, and the actions since then must be known."""
PUNISHMENT_COST = 0.03
"""In rewards. It is the default of `rehearsal`."""
_SCALING_FRAMES, _LEAST_SCALING_STEPS = 5000, 200


def levels(body: BodyDescription) -> Array:
    """The numbers of spikes that an actuator may send, which are those of `rehearsal`.

    The last is as many as a frame has ticks, which gets through a lossy actuator.
    """
    return np.array([0, 1, 3, body.frame_ticks], np.int32)


def joint_actions(body: BodyDescription) -> Array:
    """A row of spike counts for each action of DQN: up to two actuators fire, at the same level."""
    single = np.eye(len(body.actuator_names), dtype=np.int32)
    patterns = [*single, *(a + b for a, b in itertools.combinations(single, 2))]
    firing = [level * pattern for level in levels(body)[1:] for pattern in patterns]
    return np.array([0 * single[0], *firing])


def reward_of(frame: Observation) -> Array:
    rewards, punishments = (
        np.bincount(spikes.replicas, spikes.weights, frame.replicas)
        for spikes in (frame.rewards, frame.punishments)
    )
    return rewards - PUNISHMENT_COST * punishments


class Inputs:
    """A stack of each replica's last frames, with its own last actions and the ends of episodes.

    Each sensor's count is centred on its running mean, and divided by the running spread of all
    sensors. Stuck, noisy and weak sensors therefore come to give inputs of the usual size.
    """

    def __init__(self, body: BodyDescription, replicas: int) -> None:
        sensors, actuators = len(body.sensor_names), len(body.actuator_names)
        self._sensed = np.zeros((replicas, SENSOR_FRAMES * sensors), np.float32)
        self._done = np.zeros((replicas, ACTION_FRAMES * (actuators + 1)), np.float32)
        self._most_spikes = body.frame_ticks
        self._mean = np.zeros(sensors, np.float32)
        self._variance = 1.0
        self._steps = 0
        self.size = self._sensed.shape[1] + self._done.shape[1]

    def add(self, sent: Array, frame: Observation, learning: bool) -> Array:
        """Returns the inputs, given the spike counts that were sent and the frame that followed."""
        counts = frame.sensor_counts().astype(np.float32)
        if learning:
            self._steps += 1
            memory = max(_SCALING_FRAMES / len(counts), _LEAST_SCALING_STEPS)
            rate = 1 / min(self._steps, memory)
            self._mean += rate / len(counts) * (counts - self._mean).sum(axis=0)
        centred = counts - self._mean
        if learning:
            self._variance += rate * (
                float(np.vdot(centred, centred)) / counts.size - self._variance
            )
        _push(self._sensed, centred * (0.5 / (self._variance + 1e-3) ** 0.5))
        _push(self._done, np.log1p(sent) / np.log1p(self._most_spikes))
        _push(self._done, (frame.terminated | frame.truncated)[:, None])
        return np.concatenate([self._sensed, self._done], axis=1)

    def state(self) -> dict[str, Any]:
        """What it has learned about the sensors."""
        return {"mean": self._mean.tolist(), "variance": self._variance, "steps": self._steps}

    def load(self, state: dict[str, Any]) -> None:
        self._mean = np.array(state["mean"], np.float32)
        self._variance, self._steps = state["variance"], state["steps"]


def _push(stack: Array, newest: Array) -> None:
    width = newest.shape[1]
    stack[:, width:] = stack[:, :-width]
    stack[:, :width] = newest
