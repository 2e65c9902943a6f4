"""Environments with odd spaces and odd habits, for `--import odd_tasks`."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import gymnasium
import numpy as np
from gymnasium import spaces

SPACES = {
    "shifted": spaces.Discrete(3, start=-7),
    "choices": spaces.MultiDiscrete([[2, 3], [4, 5]], start=[[1, -1], [0, 10]], dtype=np.int16),
    "bits": spaces.MultiBinary([2, 2]),
    "open": spaces.Box(
        np.array([-np.inf, 5, -np.inf, 2]), np.array([np.inf, np.inf, -3, 2]), dtype=float
    ),
    "whole": spaces.Box(-2, 2**63 - 2, (), np.int64),
    "nested": spaces.Dict(
        {
            "a b": spaces.Tuple([spaces.Discrete(2), spaces.Box(0, 1, (2,))]),
            "a.b": spaces.Tuple([spaces.MultiBinary(1), spaces.Box(0, 1, (0,))]),
            "7": spaces.Box(0, 1, (), bool),
        }
    ),
    "image": spaces.Box(0, 255, (96, 96, 3), np.uint8),
    "long": spaces.Box(-np.inf, np.inf, (5000,)),
    "vast": spaces.Discrete(10**9),
    "worded": spaces.Dict({"mission": spaces.Text(5), "place": spaces.Discrete(4)}),
    "text": spaces.Text(5),
}


class Spaces(gymnasium.Env):
    """Shows random observations without end, and insists on valid actions."""

    def __init__(self, observed="shifted", acted="shifted"):
        self.observation_space, self.action_space = SPACES[observed], SPACES[acted]

    def reset(self, *, seed=None, options=None):
        self.observation_space.seed(seed)
        return self.observation_space.sample(), {}

    def step(self, action):
        assert self.action_space.contains(action), action
        return self.observation_space.sample(), np.array([-0.5]), False, False, {}


class Counter(gymnasium.Env):
    """Episode n pays n times `pay` at the last of its five steps. `trouble` strikes at `when`."""

    observation_space = spaces.Box(-np.inf, np.inf, (2,))
    action_space = spaces.Discrete(2)

    def __init__(self, pay=-1.0, trouble=None, when="run", note=None, echo=None):
        self.pay, self._trouble, self._when = pay, trouble, when
        self._episodes = 0
        if note:
            helper = subprocess.Popen(["sleep", "300"])
            Path(f"{note}.{os.getpid()}").write_text(f"{os.getpid()} {helper.pid}")
        if echo is not None:
            print("echo", json.dumps(echo))
        if when == "make":
            self._strike()

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        if seed is not None:
            self._probed = seed == 0
        self._episodes += 1
        self._steps = 0
        return self.np_random.normal(size=2), {}

    def step(self, action):
        self._steps += 1
        over = self._steps == 5
        result = [self.np_random.normal(size=2), over * self._episodes * self.pay, over, False, {}]
        if self._when == "run" and not self._probed and (self._episodes, self._steps) == (20, 1):
            self._strike(result)
        return result

    def _strike(self, result=None):
        match self._trouble:
            case "raise":
                raise KeyError("the wheel is off")
            case "abort":
                os.abort()
            case "exit":
                sys.exit(3)
            case "hang":
                print("hanging")
                sum(range(10**15))  # It holds the interpreter's lock, and heeds no signal.
            case "slow":
                time.sleep(0.15)
            case "chatter":
                os.write(1, b"chatter\n" * 20_000)
            case "nan":
                result[0][1] = np.nan
            case "nan_reward":
                result[1] = np.nan
            case "short":
                result[0] = [1.0]


gymnasium.register("Spaces-v0", Spaces)
gymnasium.register("Counter-v0", Counter)
