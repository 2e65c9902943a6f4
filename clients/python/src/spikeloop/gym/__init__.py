"""Spikeloop's bodies as Gymnasium environments.

Importing this module registers their ids, such as spikeloop/Grid-v0. docs/guide/gymnasium.md lists
them.
"""

from typing import Any

from spikeloop._base.extras import needs

with needs("gym"):
    import gymnasium

from spikeloop.gym import _maps
from spikeloop.gym.env import BodyEnv
from spikeloop.gym.vector import BodyVectorEnv

__all__ = ["BodyEnv", "BodyVectorEnv"]


def _register(name: str, body: str | None, steps: int | None = None, **options: Any) -> None:
    gymnasium.register(
        f"spikeloop/{name}",
        entry_point="spikeloop.gym:BodyEnv",
        vector_entry_point="spikeloop.gym:BodyVectorEnv",
        max_episode_steps=steps,
        kwargs={"body": body, **options},
    )


# The grid has no time limit of its own, and a policy that stands still would never end an episode.
_register("Grid-v0", "grid", steps=200)
_register("FourRooms-v0", "grid", steps=500, map=_maps.FOUR_ROOMS)
_register("Detour-v0", "grid", steps=500, map=_maps.DETOUR)
_register("TMaze-v0", "grid", steps=200, map=_maps.T_MAZE, senses="surroundings", cue=True)
_register("Soccer-v0", "soccer")
_register("Goal-v0", "soccer", task="goal", sensor_rate=1)
_register("Walker-v0", "walker", max_spikes=3)
_register("Hexapod-v0", "hexapod", host="hexapod")
_register("Body-v0", None)
