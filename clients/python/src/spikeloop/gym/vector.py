"""The replicas of one session as a Gymnasium vector environment."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from spikeloop._base import checks
from spikeloop.errors import InvalidArgumentError
from spikeloop.gym._coding import Array
from spikeloop.gym._remote import RENDER_MODES, RemoteSession
from spikeloop.observation import Observation
from spikeloop.session import Session

Mask = NDArray[np.bool_]


class BodyVectorEnv(VectorEnv[Array, Array, Array]):
    """A vector environment whose sub-environments are the replicas of one session.

    All replicas step in one round trip to the server. The class takes the options of `BodyEnv`.

    A replica cannot pause or restart by itself, which has two consequences. In the autoreset mode
    NEXT_STEP, the step that resets a replica is an ordinary frame in which it gets no actuator
    spikes. A replica that reaches `max_episode_steps` begins its next episode from the state that
    it is in.
    """

    metadata = {"render_modes": RENDER_MODES, "autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        self.num_envs = checks.integer("num_envs", num_envs, least=1)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self._limit = (
            np.inf
            if max_episode_steps in (None, -1)
            else checks.integer("max_episode_steps", max_episode_steps, least=1)
        )
        self._remote = RemoteSession(self.num_envs, render_mode, **options)
        self.render_mode = render_mode
        self.metadata = {
            "render_modes": RENDER_MODES,
            "render_fps": self._remote.frames_per_second,
            "autoreset_mode": self.autoreset_mode,
        }
        self.single_observation_space = self._remote.coding.observation_space
        self.single_action_space = self._remote.coding.action_space
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

        self._newest: Array = np.empty(0)  # The newest frame's observations.
        self._awaiting_reset: Mask = np.zeros(self.num_envs, np.bool_)
        self._steps = 0
        self._time_ups = np.zeros(self.num_envs)  # The step at which each episode is truncated.
        self._next_time_up = 0.0  # None of them comes before this, so most steps need not look.

    @property
    def session(self) -> Session:
        """The session behind the environment, with which you can add faults, swap or record."""
        return self._remote.session

    @property
    def frame(self) -> Observation:
        """The newest frame, with all its spikes."""
        return self._remote.frame

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Array, dict[str, Any]]:
        """Restarts every replica, and gives replica k the seed `seed + k`. They keep their faults.

        With `options={"reset_mask": mask}`, only the selected replicas begin their next episode.
        Their episodes must have ended.
        """
        first_seed = self._first_seed(seed)
        super().reset(seed=first_seed)
        if options is not None and "reset_mask" in options:
            mask = np.asarray(options["reset_mask"])
            if mask.shape != (self.num_envs,) or mask.dtype != np.bool_:
                raise InvalidArgumentError(f"reset_mask must have {self.num_envs} booleans")
            if first_seed is None and self._awaiting_reset[mask].all():
                self._awaiting_reset = self._awaiting_reset & ~mask
                return self._newest.copy(), {}
            if not mask.all():
                raise InvalidArgumentError(
                    "replicas restart only all together; a reset_mask may pick those whose "
                    "episodes have ended, without a seed"
                )
        self._newest = self._remote.coding.observe(self._remote.restart(first_seed, self.np_random))
        self._awaiting_reset = np.zeros(self.num_envs, np.bool_)
        self._time_ups[:] = self._next_time_up = self._steps + self._limit
        return self._newest.copy(), {}

    def step(self, actions: Array) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        coding, lane = self._remote.coding, self._remote.lane
        live = ~self._awaiting_reset
        if self.autoreset_mode is AutoresetMode.DISABLED and not live.all():
            raise ResetNeeded(
                f"the episodes of replicas {np.flatnonzero(~live).tolist()} have ended; call "
                "reset(options={'reset_mask': terminated | truncated}) first"
            )
        before = self._newest
        infos: dict[str, Any] = {}
        if lane and (outcome := lane.step_vector(actions, live, coding.max_spikes, coding.raster)):
            self._newest, rewards, terminated, truncated = outcome
        else:
            counts = coding.counts_of(actions, (self.num_envs,))
            frame, swapped = self._remote.step(counts * live[:, None])
            self._newest = coding.observe(frame)
            if swapped:
                infos = {"swapped": np.ones_like(live), "_swapped": np.ones_like(live)}
                rewards, terminated, truncated = np.zeros(self.num_envs), np.zeros_like(live), live
            else:
                rewards = np.where(live, frame.reward, 0.0)
                terminated, truncated = frame.terminated & live, frame.truncated & live
        # The body has ended these, so its sensors show the next episode, and not their last state.
        ended = moved_on = terminated | truncated
        rows = moved_on.nonzero()[0]
        self._steps += 1
        # In the mode NEXT_STEP, the step that resets a replica does not count for its episode.
        renewed = self._steps + self._limit + (self.autoreset_mode is AutoresetMode.NEXT_STEP)
        if self._steps >= self._next_time_up:
            truncated = truncated | (self._time_ups <= self._steps)
            ended = terminated | truncated
            self._time_ups[ended] = renewed
            self._next_time_up = float(self._time_ups.min())
        else:
            self._time_ups[rows] = renewed

        observations = self._newest.copy()
        if self.autoreset_mode is not AutoresetMode.SAME_STEP:
            observations[rows] = before.take(rows, axis=0)
            self._awaiting_reset = ended
        elif ended.any():
            finals = np.full(self.num_envs, None, object)
            for k in np.flatnonzero(ended).tolist():
                finals[k] = (before if moved_on[k] else self._newest)[k].copy()
            infos |= {"final_obs": finals, "_final_obs": ended}
            infos |= {"final_info": {}, "_final_info": ended.copy()}
        return observations, rewards, terminated, truncated, infos

    def report_finding(self, kind: str, target: str = "", **details: Any) -> None:
        """Reports that a body has changed. The arguments are `SessionLink.report_finding`'s."""
        self._remote.report_finding(kind, target, **details)

    def render(self) -> tuple[NDArray[np.uint8], ...] | None:
        if self.render_mode is None:
            return None
        return tuple(self._remote.draw(replica) for replica in range(self.num_envs))

    def close_extras(self, **kwargs: Any) -> None:
        """Closes the session, if this environment created it."""
        if hasattr(self, "_remote"):  # Gymnasium also closes one whose making failed.
            self._remote.close()

    def _first_seed(self, seed: int | Sequence[int | None] | None) -> int | None:
        if not isinstance(seed, Sequence):
            return checks.seed(seed)
        first = checks.seed(seed[0]) if seed else None
        if list(seed) != [None if first is None else first + k for k in range(self.num_envs)]:
            raise InvalidArgumentError(
                f"replica k has the seed of replica 0, plus k; give one seed, not {seed}"
            )
        return first
