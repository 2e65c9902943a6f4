"""Between the protocol's spikes and frames and the package's own. This runs on every step."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from spikeloop._convert.messages import read_body
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.errors import InvalidArgumentError, LimitError
from spikeloop.observation import Observation
from spikeloop.spikes import SPIKES_PER_FRAME, Spikes, cells_of, unchecked

if TYPE_CHECKING:
    from spikeloop_engine._native import Columns, Lane

Line = Literal["sensor", "actuator", "stimulation", "reward", "punishment"]
NAMED_LINES = ("sensor", "actuator")
WEIGHTED_LINES = ("reward", "punishment")

_NO_SPIKES = Spikes()


def read_spikes(message: pb.Spikes) -> Spikes:
    size = len(message.ticks)
    if size == 0:
        return _NO_SPIKES
    # Newer runtimes hand NumPy a whole column at once, where a slice would make a list first.
    channels, weights, counts = message.channels, message.weights, message.counts
    return unchecked(
        np.array(message.ticks, np.int32),
        np.array(channels, np.int32) if channels else np.zeros(size, np.int32),
        np.arange(len(counts), dtype=np.int32).repeat(counts)
        if counts
        else np.zeros(size, np.int32),
        np.array(weights, np.float32) if weights else np.ones(size, np.float32),
    )


def spikes_of(columns: "Columns | None") -> Spikes:
    """From what the engine returns."""
    return _NO_SPIKES if columns is None else unchecked(*columns)


def observation_in(lane: "Lane", before: Observation) -> Observation:
    """The lane's frame, which has the body and the settings of the frame `before`."""
    frame, tick, sensors, stimulation, rewards, punishments, terminated, truncated = lane.columns()
    return Observation(
        frame,
        tick,
        before.epoch,
        spikes_of(sensors),
        spikes_of(stimulation),
        spikes_of(rewards),
        spikes_of(punishments),
        terminated,
        truncated,
        before.body,
        before.agent_settings,
    )


def write_counts(counts: NDArray[np.int32], message: pb.Spikes) -> None:
    """As `write_spikes` of `Spikes.from_counts`, for (replicas, channels), but faster."""
    channels = (cells_of(counts) % counts.shape[1]).tolist()
    message.channels.extend(channels)
    message.ticks.extend([0] * len(channels))
    if len(counts) > 1:
        message.counts.extend(counts.sum(axis=1).tolist())


def write_spikes(spikes: Spikes, line: Line, message: pb.Spikes, replicas: int = 1) -> None:
    """Fills an empty message. The server checks the ticks and the channels."""
    if len(spikes) == 0:
        return
    if len(spikes) > SPIKES_PER_FRAME:
        raise LimitError(f"there are {len(spikes)} {line} spikes; the limit is {SPIKES_PER_FRAME}")
    owners = spikes.replicas
    if owners.min() < 0 or owners.max() >= replicas:
        wrong = owners[(owners < 0) | (owners >= replicas)][0]
        raise InvalidArgumentError(f"there is no replica {wrong}; they are 0 to {replicas - 1}")
    if line not in WEIGHTED_LINES and (spikes.weights != 1).any():
        raise InvalidArgumentError(f"{line} spikes cannot have weights")
    if line not in NAMED_LINES and spikes.channels.any():
        raise InvalidArgumentError(f"{line} spikes cannot have channels")

    order = owners.argsort(kind="stable") if replicas > 1 else slice(None)
    message.ticks.extend(spikes.ticks[order].tolist())
    if line in NAMED_LINES:
        message.channels.extend(spikes.channels[order].tolist())
    if line in WEIGHTED_LINES:
        message.weights.extend(spikes.weights[order].tolist())
    if replicas > 1:
        message.counts.extend(np.bincount(owners, minlength=replicas).tolist())


def read_observation(message: pb.Observation, before: Observation | None = None) -> Observation:
    """A body and settings that the message leaves out are those of the frame `before`."""
    ends = np.array(message.ends, np.int32)
    return Observation(
        message.frame,
        message.tick,
        message.epoch,
        read_spikes(message.sensors),
        read_spikes(message.stimulation),
        read_spikes(message.rewards),
        read_spikes(message.punishments),
        ends == pb.EPISODE_END_TERMINATED,
        ends == pb.EPISODE_END_TRUNCATED,
        read_body(message.body) if before is None or message.HasField("body") else before.body,
        dict(message.agent_settings.settings)
        if before is None or message.HasField("agent_settings")
        else before.agent_settings,
    )
