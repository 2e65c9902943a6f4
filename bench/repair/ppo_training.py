"""Trains PPO at length on many replicas of a damaged body."""

import contextlib
import copy
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from bench.peers.online import coding
from bench.peers.online.ppo import Ppo, PpoSettings
from bench.repair.damage import Damage
from bench.repair.training import SEED, Training, program_versions
from spikeloop import Client, Session

State = dict[str, Any]

_LIBRARIES = ("stable_baselines3", "torch")
_REPLICAS = 256
_BOTH = PpoSettings(batch_size=1024, learning_rate=3e-3, ent_coef=0.01, weight_decay=0)
_SETTINGS = {
    "grid": replace(_BOTH, n_steps=8, n_epochs=2),
    "soccer": replace(_BOTH, n_steps=16, n_epochs=3),
}
_FRAMES = {"grid": 400_000, "soccer": 1_000_000}
_BURST = 3
"""Under `drop`, the highest level sends this many spikes for each tick."""
_SCORED_REPLICAS, _SCORED_STEPS = 64, 1500
_WATCHED_REPLICAS, _ROUND_STEPS = 24, 400
_PERFECT = 0.995
"""A training ends early once the watched replicas have this score over a round."""


class PpoTrainer:
    """The learning rate and the bonus for entropy fall to 0 over the second half of a training.

    The score is then measured in a new session, without learning. An untrained robot is seldom
    rewarded, so it starts from what it has learned on the healthy body, unless wires are crossed.
    """

    def __init__(self, client: Client) -> None:
        self._client = client
        self._healthy: tuple[int, State] | None = None

    def train(self, damage: Damage, length: float) -> Training:
        healthy_frames, start = 0, None
        crossed = any(fault.kind == "permute" for fault in damage.faults)
        if damage.body == "soccer" and damage.faults and not crossed:
            self._healthy = self._healthy or self._learn(Damage(damage.body), 1, None)
            healthy_frames, start = self._healthy
        frames, state = self._learn(damage, length, start)
        with self._playing(damage, _SCORED_REPLICAS, SEED + _REPLICAS, state) as (session, ppo):
            for _ in range(_SCORED_STEPS):
                ppo.step(frozen=True)
            score = round(_score(session, _SCORED_REPLICAS), 4)
        settings = {"replicas": _REPLICAS, "gamma": ppo.discount, **vars(_SETTINGS[damage.body])}
        settings |= {"sensor_frames": coding.SENSOR_FRAMES, "action_frames": coding.ACTION_FRAMES}
        settings["levels"] = ppo.levels.tolist()
        versions = program_versions() | {each: version(each) for each in _LIBRARIES}
        counts = healthy_frames, frames, _SCORED_STEPS * _SCORED_REPLICAS
        return Training(str(damage), "ppo", length, SEED, *counts, score, settings, versions)

    def _learn(self, damage: Damage, length: float, start: State | None) -> tuple[int, State]:
        """Returns the frames that it took, and what it has learned."""
        steps = round(length * _FRAMES[damage.body] / _REPLICAS)
        round_steps = max(_ROUND_STEPS, steps // 16)  # A session has room for only so many phases.
        with self._playing(damage, _REPLICAS, SEED, start) as (session, ppo):
            for step in range(steps):
                if step % round_steps == 0:
                    if step and _score(session, _WATCHED_REPLICAS) >= _PERFECT:
                        return step * _REPLICAS, ppo.state()
                    session.begin_phase("round")
                ppo.cool(min(1, 2 * (1 - step / steps)))
                ppo.step()
            return steps * _REPLICAS, ppo.state()

    @contextlib.contextmanager
    def _playing(
        self, damage: Damage, replicas: int, seed: int, state: State | None
    ) -> Iterator[tuple[Session, Ppo]]:
        events = [(0, fault) for fault in damage.faults]
        create = self._client.create_session
        with create(damage.body, seed=seed, replicas=replicas, timeline=events) as session:
            with session.attach() as link:
                ppo = Ppo(link, seed, _SETTINGS[damage.body] if replicas == _REPLICAS else None)
                if any(fault.kind == "drop" for fault in damage.faults):
                    ppo.levels[-1] *= _BURST
                if state is not None:
                    ppo.load(copy.deepcopy(state))
                yield session, ppo
            if session.info().overflowed_spikes:
                raise SystemExit(f"{damage} makes too many spikes for {replicas} replicas")


def _score(session: Session, replicas: int) -> float:
    """Of the present phase, over the first so many replicas."""
    phases = [session.history(replica).phases[-1] for replica in range(replicas)]
    earned = sum(phase.sums[-1, 0] - phase.sums[0, 0] for phase in phases)
    possible = sum(phase.counts[-1, 0] - phase.counts[0, 0] for phase in phases)
    return min(float(earned / possible), 1)
