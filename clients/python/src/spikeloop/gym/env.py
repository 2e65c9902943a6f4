"""One body as a Gymnasium environment."""

from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from spikeloop.gym._coding import Array
from spikeloop.gym._remote import RENDER_MODES, RemoteSession
from spikeloop.observation import Observation
from spikeloop.session import Session


class BodyEnv(gymnasium.Env[Array, Array]):
    """A body on a server as a Gymnasium environment, whose step is one frame of the body.

    docs/guide/gymnasium.md lists the options.

    When an episode ends, the body's sensors already show the next episode. The step that ends an
    episode therefore repeats the previous observation, and `reset()` then returns the new one.
    """

    metadata = {"render_modes": RENDER_MODES}

    def __init__(self, *, render_mode: str | None = None, **options: Any) -> None:
        self._remote = RemoteSession(1, render_mode, **options)
        self.render_mode = render_mode
        self.metadata = {**self.metadata, "render_fps": self._remote.frames_per_second}
        self.observation_space = self._remote.coding.observation_space
        self.action_space = self._remote.coding.action_space
        self._newest: Array = np.empty(0)  # The newest frame's observation.
        self._between_episodes = False

    @property
    def session(self) -> Session:
        """The session behind the environment, with which you can add faults, swap or record."""
        return self._remote.session

    @property
    def frame(self) -> Observation:
        """The newest frame, with all its spikes."""
        return self._remote.frame

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        """Begins an episode.

        If you give a seed, or if an episode is under way, the body starts afresh. It keeps its
        faults.
        """
        super().reset(seed=seed)
        go_on, self._between_episodes = self._between_episodes and seed is None, False
        if not go_on:
            self._newest = self._remote.coding.observe(self._remote.restart(seed, self.np_random))[
                0
            ]
        return self._newest.copy(), {}

    def step(self, action: Array) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        coding, lane = self._remote.coding, self._remote.lane
        before, self._between_episodes = self._newest, False
        info: dict[str, Any] = {}
        if lane and (outcome := lane.step_env(action, coding.max_spikes, coding.raster)):
            self._newest, reward, terminated, truncated = outcome
        else:
            frame, swapped = self._remote.step(coding.counts_of(action, ()))
            self._newest = coding.observe(frame)[0]
            if swapped:
                reward, terminated, truncated, info = 0.0, False, True, {"swapped": True}
            else:
                reward = float(frame.reward[0])
                terminated, truncated = bool(frame.terminated[0]), bool(frame.truncated[0])
        self._between_episodes = ended = terminated or truncated
        return (before if ended else self._newest).copy(), reward, terminated, truncated, info

    def report_finding(self, kind: str, target: str = "", **details: Any) -> None:
        """Reports that the body has changed. The arguments are `SessionLink.report_finding`'s."""
        self._remote.report_finding(kind, target, **details)

    def render(self) -> NDArray[np.uint8] | None:
        return None if self.render_mode is None else self._remote.draw(0)

    def close(self) -> None:
        """Closes the session, if this environment created it."""
        self._between_episodes = False
        self._remote.close()
