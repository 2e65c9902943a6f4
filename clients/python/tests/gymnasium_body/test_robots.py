"""The body `mujoco`, and the live settings of Gymnasium's MuJoCo tasks."""

import json
import os
import shutil
import textwrap

import gymnasium
import numpy as np
import pytest

import spikeloop
import spikeloop.gym
from spikeloop.study import sweep
from task_support import FOLDER, do, summary_of, task

HEXAPOD = {"kind": "mujoco", "model": "hexapod", "probe_steps": 100, "episode_seconds": 2}
ARM = {"kind": "mujoco", "model": str(FOLDER / "arm.xml"), "task": "reach", "site": "cup"}
POLE = """<mujoco><worldbody><body name="cart"><joint name="rail" type="slide" axis="1 0 0"/>
<geom size="0.1" contype="0"/><body name="pole"><joint name="hinge" axis="0 1 0" {}/>
<geom type="capsule" fromto="0 0 0 0 0 0.5" size="0.02" contype="0"/></body></body></worldbody>
<actuator><motor joint="rail" gear="50"/></actuator></mujoco>"""


def pole(folder, hinge="", **keys):
    (folder / "pole.xml").write_text(POLE.format(hinge))
    return {"kind": "mujoco", "model": "pole.xml", "probe_steps": 100, **keys}


def setting(name, value, **more):
    return {"fault": {"kind": "setting", "target": f"body/{name}", "value": value, **more}}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A server that offers the hexapod, the arm and Hopper."""
    config = tmp_path_factory.mktemp("robots") / "robots.yaml"
    events = [{"swap": ARM}, {"swap": task("Hopper-v5")}]
    timeline = [{"phase": "all", "ticks": 1, "events": events}]
    config.write_text(json.dumps({"body": HEXAPOD, "timeline": timeline}))
    with spikeloop.LocalServer(args=["--host", str(config)]) as server:
        yield spikeloop.Client(server.address)


def levels(link, **chosen):
    """One spike on the given level of each named port."""
    action = np.zeros(len(link.observation.body.actuator_names), int)
    for port, level in chosen.items():
        action[link.observation.body.actuator_slice(port).start + level] = 1
    return action


def play(link, frames, seed=1):
    chance = np.random.default_rng(seed)
    for _ in range(frames):
        link.step(chance.integers(2, size=len(link.observation.body.actuator_names)))


def test_ports_and_settings_take_the_models_names(client):
    arm = client.describe("arm")
    assert [(each.name, each.graded) for each in arm.actuators] == [
        ("swing", True),
        ("elbow", True),
    ]
    assert {each.name for each in arm.sensors} == {
        *("shoulder", "shoulder_cos", "shoulder_speed", "elbow", "elbow_speed", "effort"),
        *("cup.x", "cup.y", "cup.z"),
    }
    assert {each.name for each in arm.specs if each.live} == {
        *("swing_gain", "elbow_gain", "elbow_range", "shoulder_damping", "elbow_damping"),
        *("upper_arm_mass", "forearm_mass"),
    }


def test_a_fork_and_a_checkpoint_of_a_damaged_robot_go_on_bit_for_bit(client):
    session = client.create_session("hexapod", seed=1)
    link = session.attach()
    session.add_fault("setting", "body/torso_mass", {"value": 4, "ramp": 1500})
    session.add_fault("delay", "actuator", {"ticks": 30})
    play(link, 37)
    copies = [session.fork(), client.restore(session.save())]
    play(link, 100)  # Two episodes end in these frames.
    for copy in copies:
        play(copy.attach(), 100)
        assert copy.info().digests == session.info().digests


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        ("hexapod", "hind_left_lift_gain", 0.3),
        ("hexapod", "hind_left_swing_range", 0),
        ("hexapod", "hind_left_swing_damping", 5),
        ("hexapod", "torso_mass", 5),
        ("hexapod", "floor_friction", 0.1),
        ("hexapod", "hind_left_leg_friction", 0.1),
        ("Hopper-v5", "thigh_joint_gain", 0.3),
        ("Hopper-v5", "foot_mass", 20),
    ],
)
def test_a_live_setting_changes_only_its_own_session(client, kind, name, value):
    def sensed(faulty):
        with client.create_session(kind, seed=1) as session:
            link = session.attach()
            if faulty:
                session.add_fault("setting", f"body/{name}", {"value": value})
            play(link, 15)
            return link.observation.sensor_counts().tolist()

    before, damaged, after = map(sensed, (False, True, False))
    assert before == after != damaged


def test_a_gain_of_zero_stills_its_joint_and_the_picture_shows_the_part(client):
    session = client.create_session("arm", seed=1)
    link = session.attach()
    session.add_fault("setting", "body/elbow_gain", {"value": 0})
    elbow = link.observation.body.sensor_slice("elbow")
    before = link.observation.sensor_counts()[0, elbow].argmax()
    for _ in range(10):
        session.view()
        link.step(levels(link, elbow=0))
    assert link.observation.sensor_counts()[0, elbow].argmax() == before
    red = {each.targets for each in session.view().shapes if each.color == 0xD6402B}
    ((first, *others),) = red
    assert first == "body/elbow_gain" and {"actuator/elbow", "sensor/elbow_speed"} < set(others)
    session.clear_faults()
    for _ in range(10):
        link.step(levels(link, elbow=0))
    assert link.observation.sensor_counts()[0, elbow].argmax() < before


def test_the_hexapods_playthrough_is_current(client):
    link = client.create_session("hexapod", seed=1).attach()
    body = link.observation.body
    lines = [
        f"{what:<10}" + " ".join(each.name for each in items)
        for what, items in [("sensors", body.sensors), ("actuators", body.actuators)]
    ]
    lines.append(
        "settings  " + " ".join(f"{each.name}={float(each.default):.3g}" for each in body.specs)
    )
    for level in (4, 0):
        for _ in range(10):
            frame = link.step(levels(link, front_left_lift=4, front_left_swing=level))
        counts = frame.sensor_counts()[0]
        lines.append(f"\n10 frames of front_left_lift/4 front_left_swing/{level}")
        lines += (
            f"    {port}/{counts[body.sensor_slice(port)].argmax()}"
            for port in ("front_left_lift", "front_left_swing", "front_left_swing_speed")
        )
    text = "".join(
        "\n".join(textwrap.wrap(each, 100, subsequent_indent=" " * 10, replace_whitespace=False))
        + "\n"
        for each in lines
    )
    path = FOLDER / "hexapod_playthrough.txt"
    if os.environ.get("SPIKELOOP_UPDATE_PLAYTHROUGHS") == "1":
        path.write_text(text)
    assert text == path.read_text()


def test_the_agent_learns_to_reach_a_site_and_to_keep_a_pole_upright(tmp_path):
    agent = {"rule": "rehearsal"}
    for body in (ARM | {"episode_seconds": 2}, pole(tmp_path, task="upright", episode_seconds=2)):
        frozen, learned = (
            summary_of(tmp_path, body, *flags, agent=agent, ticks=ticks)["phases"][0]["score"]
            for flags, ticks in [(["--freeze", "all"], 40_000), ([], 200_000)]
        )
        assert frozen < 0.5 and learned > 0.8


def test_a_resumed_run_equals_an_unbroken_one_and_its_config_keeps_its_settings(tmp_path):
    body = HEXAPOD | {"torso_mass": 2}
    timeline = [{"phase": "all", "ticks": 3000, "events": [setting("front_left_lift_gain", 0)]}]
    keys = {"timeline": timeline, "agent": {"rule": "rehearsal"}}
    whole = summary_of(tmp_path, body, **keys)["digest"]
    assert summary_of(tmp_path, HEXAPOD, **keys)["digest"] != whole
    summary_of(tmp_path, body, "--ticks", 1300, **keys)
    kept = shutil.copy(tmp_path / "out/run.checkpoint", tmp_path / "kept.checkpoint")
    assert summary_of(tmp_path, body, "--resume", kept, "--ticks", 3000, **keys)["digest"] == whole
    assert "torso_mass: 2\n" in spikeloop.Checkpoint.read(kept).config


def test_an_unstable_model_is_reported_with_its_file_and_the_run_goes_on(tmp_path):
    body = pole(tmp_path, 'stiffness="1e9"')
    done = do(tmp_path, "run", body)
    assert f"{tmp_path}/pole.xml: the model has become unstable" in done.stderr
    assert "Nan, Inf or huge value in Q" in done.stderr
    assert done.stderr.count("unstable") < 10
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert (summary["ticks"], summary["phases"][0]["metrics"]["unstable"]) == (4000, 1)
    assert not (FOLDER / "MUJOCO_LOG.TXT").exists()


@pytest.mark.parametrize(
    ("hinge", "keys", "error"),
    [
        ('colour="red"', {}, "pole.xml: MuJoCo cannot load it: XML Error: Schema violation"),
        ("", {"model": "absent.xml"}, "body.model: there is no file"),
        ("", {"task": "reach"}, "needs the key site"),
        ("", {"task": "reach", "site": "cup"}, "it has no site 'cup'; it has: none"),
        ("", {"site": "cup"}, "body.site: only the task reach has a site"),
        ("", {"part": "pol"}, "it has no body 'pol'; it has: world, cart, pole"),
        ("", {"pole_mas": 1}, "did you mean 'pole_mass'"),
        ("", {"pole_mass": 0}, "body.pole_mass: 0 is out of range"),
    ],
)
def test_a_bad_robot_is_refused_with_the_cause(tmp_path, hinge, keys, error):
    assert error in do(tmp_path, "check", pole(tmp_path, hinge) | keys, status=2).stderr


def test_a_server_opens_no_model_for_a_client(client):
    with pytest.raises(spikeloop.NotFoundError, match="unknown body 'mujoco'"):
        client.create_session("mujoco", {"model": ARM["model"]})


def test_a_sweep_plays_a_model_anew_once_its_file_has_changed(tmp_path):
    config = {"body": pole(tmp_path), "timeline": [{"phase": "all", "ticks": 2000}]}
    (tmp_path / "robot.yaml").write_text(json.dumps(config))
    study = tmp_path / "study.yaml"
    study.write_text(json.dumps({"base": "robot.yaml", "seeds": [1]}))

    def digests():
        results = sweep(study, tmp_path / "out", workers=1, allow_change=True, report=False)
        return {row["digest"] for row in results.rows("runs")}

    first = digests()
    pole(tmp_path, 'damping="3"')
    assert len(first | digests()) == 2


def test_the_hexapod_has_a_gymnasium_id(client):
    for address in ("embedded", client):
        with gymnasium.make("spikeloop/Hexapod-v0", address=address) as env:
            assert env.reset(seed=1)[0].shape == env.step(env.action_space.sample())[0].shape
    with spikeloop.LocalServer() as bare, pytest.raises(spikeloop.NotFoundError, match="--host"):
        gymnasium.make("spikeloop/Hexapod-v0", address=bare.address)
