"""Any Gymnasium environment with Box or Discrete spaces, as a hosted body."""

import functools
import math
import numbers
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spikeloop import _extras
from spikeloop.bodies import BodyDescription, MetricSpec, Settings, SettingSpec, Shape
from spikeloop.errors import InvalidArgumentError
from spikeloop.host import encoders
from spikeloop.host.body import Body, Frame
from spikeloop.host.coding import PRESETS, Coding
from spikeloop.host.decoders import Decoder
from spikeloop.spikes import Spikes

with _extras.needs("gym"):
    import gymnasium

    from spikeloop.host._spaces import Muscles, Senses

_METRICS = (
    MetricSpec("score", help="An episode's return, from 0 to 1."),
    MetricSpec("episode_steps", "steps", "The length of an episode."),
    MetricSpec("episode_gains", help="The sum of its positive rewards."),
    MetricSpec("episode_losses", help="The sum of its negative rewards, without the sign."),
)
_NEWEST_SHARE = 0.2
"""Of the recent score, which sets the stimulation."""
_HEAVIEST_SPIKE = 1e6
_MOST_BARS = 32


@dataclass(frozen=True)
class Episode:
    """As the environment itself counts it, before any coding or fault."""

    seed: int
    """Of the instance."""
    number: int
    """From 1."""
    steps: int
    total_reward: float
    terminated: bool


class GymOffer:
    """Gives `Host` its `description` and `make`.

    `env` is an id, or a function that makes an environment. `encoder` and `decoder` replace those
    that the coding names. Each of the `attributes` of the unwrapped environment becomes a live
    setting, with the given range. `on_episode` hears of each one that ends.
    """

    def __init__(
        self,
        env: str | Callable[[], gymnasium.Env[Any, Any]],
        coding: Coding | None = None,
        *,
        kind: str | None = None,
        encoder: encoders.Encoder | None = None,
        decoder: Decoder | None = None,
        attributes: Mapping[str, tuple[float, float]] | None = None,
        on_episode: Callable[[Episode], None] | None = None,
    ) -> None:
        self._make_env = functools.partial(gymnasium.make, env) if isinstance(env, str) else env
        self._on_episode = on_episode
        with self._make_env() as sample:
            name = sample.spec.id if sample.spec else type(sample.unwrapped).__name__
            self.coding = coding or PRESETS.get(name, Coding())
            self._senses = Senses(sample.observation_space, self.coding, encoder)
            self._muscles = Muscles(sample.action_space, self.coding, decoder)
            self._threshold = sample.spec.reward_threshold if sample.spec else None
            steps_per_second = sample.metadata.get("render_fps") or 50
            self.description = BodyDescription(
                kind=re.sub(r"[^A-Za-z0-9_.-]", ".", name) if kind is None else kind,
                sensors=self._senses.ports,
                actuators=self._muscles.ports,
                frame_ticks=self.coding.frame_ticks,
                tick_seconds=1 / steps_per_second / self.coding.frame_ticks,
                summary=f"The Gymnasium environment {name}.",
                metrics=_METRICS,
                specs=tuple(_spec_of(sample, *item) for item in (attributes or {}).items()),
            )

    def make(self) -> Body:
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


def _spec_of(env: gymnasium.Env[Any, Any], name: str, span: tuple[float, float]) -> SettingSpec:
    known = {
        key: value
        for key, value in vars(env.unwrapped).items()
        if isinstance(value, numbers.Real) and not isinstance(value, bool) and key[0] != "_"
    }
    value = known.get(name, getattr(type(env.unwrapped), name, None))
    if not isinstance(value, numbers.Real):
        raise InvalidArgumentError(
            f"the environment has no number called {name!r}; it has: {', '.join(known)}"
        )
    whole = isinstance(value, numbers.Integral)
    return SettingSpec(
        name, "integer" if whole else "number", str(value), min=span[0], max=span[1], live=True
    )


class _GymBody(Body):
    def __init__(self, offer: GymOffer) -> None:
        self._offer = offer
        self._coding = offer.coding
        self._env = offer._make_env()
        self._episodes = self._steps = 0
        self._gains = self._losses = self._recent_score = 0.0

    def configure(self, settings: Settings) -> None:
        for name, value in settings.items():
            setattr(self._env.unwrapped, name, value)

    def start(self, seed: int) -> Frame:
        self._seed = seed
        self._random = np.random.default_rng([seed, 1])  # Apart from the environment's stream.
        return self._sense(self._env.reset(seed=seed)[0], Frame())

    def step(self, actuators: Spikes) -> Frame:
        action = self._offer._muscles.action(actuators, self._random)
        observation, given, terminated, truncated, _ = self._env.step(action)
        reward = float(given)
        frame = Frame(terminated=bool(terminated), truncated=bool(truncated))
        self._pay(reward, frame)
        self._steps += 1
        self._gains += max(reward, 0)
        self._losses += max(-reward, 0)
        if terminated or truncated:
            self._end_episode(frame)
            observation = self._env.reset()[0]
        return self._sense(observation, frame)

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
        self._env.close()

    def _pay(self, reward: float, frame: Frame) -> None:
        coding = self._coding
        paid = reward + coding.reward_offset + (coding.terminal_reward if frame.terminated else 0)
        paid *= coding.reward_scale
        if not math.isfinite(reward) or abs(paid) > _HEAVIEST_SPIKE:
            raise InvalidArgumentError(
                f"the reward {reward} does not fit a spike of up to {_HEAVIEST_SPIKE:g}; "
                "see reward_scale"
            )
        if paid > 0:
            frame.rewards = Spikes([0], weights=[paid])
        elif paid < 0:
            frame.punishments = Spikes([0], weights=[-paid])

    def _end_episode(self, frame: Frame) -> None:
        score = self._offer._score(self._gains, self._losses)
        values = (score, self._steps, self._gains, self._losses)
        frame.metrics = {metric.name: value for metric, value in zip(_METRICS, values, strict=True)}
        self._recent_score += _NEWEST_SHARE * (score - self._recent_score)
        self._episodes += 1
        if report := self._offer._on_episode:
            total = self._gains - self._losses
            report(Episode(self._seed, self._episodes, self._steps, total, frame.terminated))
        self._steps, self._gains, self._losses = 0, 0, 0

    def _sense(self, observation: Any, frame: Frame) -> Frame:
        coding, senses = self._coding, self._offer._senses
        self._values = senses.values(observation)
        fire = encoders.regular_spikes if coding.timing == "regular" else encoders.poisson_spikes
        rates = coding.rate * senses.activity(self._values)
        frame.sensors = fire(rates, coding.frame_ticks, self._random)
        hunger = np.array([coding.stimulation * (1 - self._recent_score)])
        frame.stimulation = encoders.poisson_spikes(hunger, coding.frame_ticks, self._random)
        return frame
