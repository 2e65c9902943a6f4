"""The ids of the bodies that have shipped configs."""

import json

import gymnasium
import pytest

import spikeloop.gym  # noqa: F401
from support import program

IDS = {
    "four_rooms": "FourRooms-v0",
    "detour": "Detour-v0",
    "t_maze": "TMaze-v0",
    "goal": "Goal-v0",
    "walker": "Walker-v0",
}


@pytest.mark.parametrize("config", IDS)
def test_an_id_has_the_body_of_its_config(config):
    body = json.loads(program("check", config, "--json").stdout)["config"]["body"]
    with gymnasium.make(
        f"spikeloop/{IDS[config]}", address="embedded", render_mode="rgb_array"
    ) as env:
        observation, _ = env.reset(seed=1)
        assert observation in env.observation_space
        assert env.step(env.action_space.sample())[0] in env.observation_space
        assert env.render().std() > 10
        made = env.unwrapped.session.info().body
    if isinstance(body.get("map"), list):
        body["map"] = "\n".join(body["map"])
    assert {"kind": made.kind, **made.settings} == body
