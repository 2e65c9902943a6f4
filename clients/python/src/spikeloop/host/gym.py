"""A Gymnasium environment as a hosted body."""

import functools
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spikeloop._base import extras, limits
from spikeloop.bodies import BodyDescription, MetricSpec, Settings, Shape
from spikeloop.errors import InvalidArgumentError
from spikeloop.host import encoders
from spikeloop.host._ports import fitted, valid_name
from spikeloop.host.body import Body, Frame
from spikeloop.host.coding import PRESETS, Coding
from spikeloop.host.decoders import Decoder
from spikeloop.spikes import SPIKES_PER_FRAME, Spikes

with extras.needs("gym"):
    import gymnasium

    from spikeloop.host import _environment
    from spikeloop.host._actions import ActionDecoder
    from spikeloop.host._observations import ObservationEncoder

_log = logging.getLogger(__name__)

_METRICS = (
    MetricSpec("score", help="An episode's return, from 0 to 1."),
    MetricSpec("episode_steps", "steps", "The length of an episode."),
    MetricSpec("episode_gains", help="The sum of its positive rewards."),
    MetricSpec("episode_losses", help="The sum of its negative rewards, without the sign."),
)
_NEWEST_SHARE = 0.2
"""Of the recent score, which sets the stimulation."""
_LARGEST_METRIC = 1e12
_TICK_SECONDS = (1e-9, 1000.0)
"""The shortest and the longest tick that a server takes."""
_MOST_BARS = 32


@dataclass(frozen=True)
class Episode:
    """A finished episode, as the environment itself counts it, before any coding or fault."""

    seed: int
    """The seed of the instance that played the episode."""
    number: int
    """The episode's number within that instance, counted from 1."""
    steps: int
    total_reward: float
    terminated: bool


class GymOffer:
    """Makes a body from a Gymnasium environment. Pass its `description` and `make` to a `Host`.

    `env` is an environment's id, or a function that makes an environment. `coding` says how its
    values become spikes, and is by default the environment's preset if it has one. `changes` alters
    single settings of that coding. `encoder` and `decoder` replace the ones that the coding names.

    `attributes` maps attributes of the unwrapped environment to their allowed ranges. Each becomes
    a setting that a fault can change. `on_episode` is called for each episode that ends.
    """

    def __init__(
        self,
        env: str | Callable[[], gymnasium.Env[Any, Any]],
        coding: Coding | None = None,
        *,
        changes: Mapping[str, Any] | None = None,
        kind: str | None = None,
        encoder: encoders.Encoder | None = None,
        decoder: Decoder | None = None,
        attributes: Mapping[str, tuple[float, float]] | None = None,
        on_episode: Callable[[Episode], None] | None = None,
    ) -> None:
        self._make_env = functools.partial(gymnasium.make, env) if isinstance(env, str) else env
        self._on_episode = on_episode
        sample = _environment.call(self._make_env)
        try:
            spec = sample.spec or sample.unwrapped.spec
            name = spec.id if spec else type(sample.unwrapped).__name__
            self._threshold = spec.reward_threshold if spec else None
            self.coding = (coding or PRESETS.get(name, Coding())).changed(changes or {})
            observations = _environment.call(getattr, sample, "observation_space")
            actions = _environment.call(getattr, sample, "action_space")
            self._encoder = ObservationEncoder(observations, self.coding, encoder)
            self._decoder = ActionDecoder(actions, self.coding, decoder)
            seconds = self.coding.step_seconds or _environment.step_seconds(sample)
            specs = [_environment.setting_of(sample, *item) for item in (attributes or {}).items()]
        finally:
            _environment.call(sample.close)
        self._thinned_to: set[int] = set()
        self.description = BodyDescription(
            valid_name(name) if kind is None else kind,
            *fitted(self._encoder.ports, self._decoder.ports),
            frame_ticks=self.coding.frame_ticks,
            tick_seconds=float(np.clip(seconds / self.coding.frame_ticks, *_TICK_SECONDS)),
            summary=f"The Gymnasium environment {name}.",
            metrics=_METRICS,
            specs=tuple(specs),
            punishment_cost=1.0,
        )

    @property
    def most_spikes(self) -> int | None:
        """The most sensor spikes that a frame can have, or None if you gave your own `encoder`."""
        return self._encoder.most_spikes

    def make(self) -> Body:
        """Returns a new instance of the body, with its own environment."""
        return _GymBody(self)

    def _score(self, gains: float, losses: float) -> float:
        total, threshold = gains - losses, self._threshold
        if self.coding.returns:
            worst, best = self.coding.returns
            score = (total - worst) / (best - worst)
        elif not threshold:
            score = gains / (gains + losses) if gains else 0
        else:
            score = total / threshold if threshold > 0 else threshold / min(total, threshold)
        return min(max(score, 0), 1)


class _GymBody(Body):
    def __init__(self, offer: GymOffer) -> None:
        self._offer = offer
        self._coding = offer.coding
        self._env = _environment.call(offer._make_env)
        self._most_spikes = SPIKES_PER_FRAME
        self._episodes = self._steps = 0
        self._gains = self._losses = self._recent_score = 0.0

    def configure(self, settings: Settings) -> None:
        for name, value in settings.items():
            _environment.call(setattr, self._env.unwrapped, name, value)

    def limit_spikes(self, most: int) -> None:
        self._most_spikes = most

    def start(self, seed: int) -> Frame:
        self._seed = seed
        self._random = np.random.default_rng([seed, 1])  # Apart from the environment's stream.
        return self._sense(_environment.reset(self._env, seed=seed), "reset", Frame())

    def step(self, actuators: Spikes) -> Frame:
        action = self._offer._decoder.action(actuators, self._random)
        observation, reward, terminated, truncated = _environment.step(self._env, action)
        frame = Frame(terminated=terminated, truncated=truncated)
        self._pay(reward, frame)
        self._steps += 1
        self._gains += max(reward, 0)
        self._losses += max(-reward, 0)
        if terminated or truncated:
            self._end_episode(frame)
            return self._sense(_environment.reset(self._env), "reset", frame)
        return self._sense(observation, "step", frame)

    def draw(self) -> Sequence[Shape]:
        """A bar for each of the first values."""
        values = self._values[:_MOST_BARS].tolist()
        width = 3 / len(values)
        shapes = [Shape("rectangle", 0, 0, 3.2, 2.2, color=0xF4F1EA)]
        shapes.append(Shape("rectangle", 0, 0, 3, 0.01, color=0xD5D0C4))
        for index, value in enumerate(values):
            x = (index + 0.5) * width - 1.5
            shapes.append(Shape("rectangle", x, value / 2, 0.7 * width, abs(value), color=0x22303C))
        return shapes

    def close(self) -> None:
        _environment.call(self._env.close)

    def _pay(self, reward: float, frame: Frame) -> None:
        coding = self._coding
        paid = reward + coding.reward_offset + (coding.terminal_reward if frame.terminated else 0)
        paid *= coding.reward_scale
        if abs(paid) > limits.WEIGHT:
            raise InvalidArgumentError(
                f"the reward {reward:g} makes a spike of weight {abs(paid):g}, and the limit is "
                f"{limits.WEIGHT:g}; lower reward_scale"
            )
        if paid > 0:
            frame.rewards = Spikes([0], weights=[paid])
        elif paid < 0:
            frame.punishments = Spikes([0], weights=[-paid])

    def _end_episode(self, frame: Frame) -> None:
        score = self._offer._score(self._gains, self._losses)
        values = (
            score,
            self._steps,
            *(min(x, _LARGEST_METRIC) for x in (self._gains, self._losses)),
        )
        frame.metrics = {metric.name: value for metric, value in zip(_METRICS, values, strict=True)}
        self._recent_score += _NEWEST_SHARE * (score - self._recent_score)
        self._episodes += 1
        if report := self._offer._on_episode:
            total = self._gains - self._losses
            report(Episode(self._seed, self._episodes, self._steps, total, frame.terminated))
        self._steps, self._gains, self._losses = 0, 0, 0

    def _sense(self, observation: Any, method: str, frame: Frame) -> Frame:
        coding, encoder = self._coding, self._offer._encoder
        try:
            self._values = encoder.values(observation)
        except InvalidArgumentError as misfit:
            raise InvalidArgumentError(f"after the environment's `{method}`, {misfit}") from None
        frame.sensors = self._within_limit(encoder.spikes(self._values, self._random))
        hunger = np.array([coding.stimulation * (1 - self._recent_score)])
        frame.stimulation = encoders.poisson_spikes(hunger, coding.frame_ticks, self._random)
        return frame

    def _within_limit(self, spikes: Spikes) -> Spikes:
        """The host cannot refuse a session for its many replicas, and must not die of it."""
        most = self._most_spikes
        if len(spikes) <= most:
            return spikes
        if most not in self._offer._thinned_to:
            self._offer._thinned_to.add(most)
            _log.warning(
                f"a frame has {len(spikes)} sensor spikes, and each replica of its session may "
                f"send {most}, so such frames are thinned at random; use fewer replicas, or lower "
                "rate or image_values"
            )
        return encoders.thinned(spikes, most, self._random)
