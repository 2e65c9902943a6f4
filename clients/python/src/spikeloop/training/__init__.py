"""Trains a controller in this process, on a config or on a Gymnasium environment."""

from spikeloop.training._config import RunResult, run
from spikeloop.training._environment import LearnResult, learn
from spikeloop.training._result import Result

__all__ = ["LearnResult", "Result", "RunResult", "learn", "run"]
