"""Makes a task of an MJCF model: to move forward, to stay upright, or to reach a site."""

from __future__ import annotations

import copy
import json
import math
import struct
import sys
from typing import Any

import mujoco
import numpy as np

from .mujoco_names import KIND, actuator_name, body_moved_by, distinct, joint_of
from .mujoco_picture import draw
from .mujoco_senses import Senses, Value
from .mujoco_settings import LiveSettings
from .task import End, Refusal

STATE = mujoco.mjtState.mjSTATE_INTEGRATION
PROGRESS = struct.Struct("<IQQdd")
"""The start of a saved state: seed, episode, steps, and the measure now and at the start."""
WARNING = mujoco.mjtWarning
BLOW_UPS = [int(WARNING.mjWARN_BADQPOS), int(WARNING.mjWARN_BADQVEL), int(WARNING.mjWARN_BADQACC)]
START_SCATTER = 0.02
"""An episode starts with each coordinate and speed up to this far from the model's."""
TOP_SPEED = 100
"""[m/s] Faster progress earns no more, because it comes from physics that is about to fail."""
MOST_SUBSTEPS = 10_000

warnings: list[str] = []
"""What MuJoCo has said in this step. Left to itself, it would write a file of them."""


def load(request: dict[str, Any]) -> mujoco.MjModel:
    mujoco.set_mju_user_warning(warnings.append)
    try:
        if request["text"]:
            model = mujoco.MjModel.from_xml_string(request["text"])
        else:
            model = mujoco.MjModel.from_xml_path(request["model"])
    except (ValueError, mujoco.FatalError) as error:
        raise Refusal(f"MuJoCo cannot load it: {' '.join([*warnings, str(error)])}") from None
    if model.nu == 0:
        raise Refusal("it has no actuator, so an agent could not move it")
    if model.nv == 0:
        raise Refusal("it has no joint, so an agent could not move it")
    mujoco.mj_setConst(model, mujoco.MjData(model))  # As it will after each change of a mass.
    return model


def find(model: mujoco.MjModel, kind: int, count: int, name: str) -> int:
    index: int = mujoco.mj_name2id(model, kind, name)
    if index < 0:
        known = ", ".join(filter(None, (mujoco.mj_id2name(model, kind, i) for i in range(count))))
        raise Refusal(f"it has no {mujoco.mju_type2Str(kind)} {name!r}; it has: {known or 'none'}")
    return index


def controls_of(model: mujoco.MjModel) -> list[Value]:
    """A servo without a range of its own takes its joint's, and any other actuator ±1."""
    controls = []
    names = distinct(actuator_name(model, actuator) for actuator in range(model.nu))
    for actuator, name in enumerate(names):
        joint, (low, high) = joint_of(model, actuator), model.actuator_ctrlrange[actuator]
        if low >= high:
            servo = model.actuator_biasprm[actuator, 1] < 0
            limited = servo and joint is not None and model.jnt_limited[joint]
            low, high = model.jnt_range[joint] if limited else (-1, 1)
        controls.append(Value(name, body_moved_by(model, actuator), low, high))
    return controls


class OpenTask:
    """The members that are named like the config's keys have their values."""

    def __init__(self, request: dict[str, Any]) -> None:
        self.model = model = load(request)
        self.file: str = request["model"]
        self.task: str = request["task"]
        self.reach_distance: float = request["reach_distance"]
        self.site = self._site(request["site"]) if self.task == "reach" else None
        self.part = self._part(request["part"])
        self.substeps = max(1, round(request["step_seconds"] / model.opt.timestep))
        if not 0 < request["step_seconds"] / model.opt.timestep <= MOST_SUBSTEPS:
            raise Refusal(
                f"its timestep is {model.opt.timestep} s, and a step may have 1 to {MOST_SUBSTEPS} "
                "of those; change it, or step_seconds"
            )
        self.seconds = self.substeps * float(model.opt.timestep)
        self.episode_steps = max(1, round(request["episode_seconds"] / self.seconds))
        self.least_upright = math.cos(math.radians(request["fall_angle"]))
        self.may_fall = request["fall_angle"] < 180 and (self.site is None or self._floats())
        data = mujoco.MjData(model)
        self.pose(model, data)
        mujoco.mj_kinematics(model, data)
        self.up = data.xmat[self.part, 6:].copy()
        """The direction in the part's own frame that points upward in the starting pose."""

        self.senses = Senses(model, self.site, travels=self.task == "forward")
        self.live = LiveSettings(model)
        controls = controls_of(model)
        self.ports: dict[int, list[str]] = {}
        for line, values in (("actuator", controls), ("sensor", self.senses.values)):
            for value in values:
                self.ports.setdefault(value.body, []).append(f"{line}/{value.name}")
        self.description = self._describe(controls, request["reference_speed"])
        self._complaints = 0

    def _site(self, name: str) -> int:
        if not name:
            raise Refusal("the task reach needs the key site, which names one of the model's sites")
        return find(self.model, KIND.mjOBJ_SITE, self.model.nsite, name)

    def _part(self, name: str) -> int:
        model = self.model
        if name:
            return find(model, KIND.mjOBJ_BODY, model.nbody, name)
        driven = [body for body in (body_moved_by(model, a) for a in range(model.nu)) if body]
        first = int(model.body_rootid[driven[0] if driven else model.jnt_bodyid[0]])
        tree = np.flatnonzero((model.body_rootid == first) & (model.body_weldid != 0))
        joints = model.jnt_type[model.jnt_bodyid == tree[0]]
        travels = len(joints) >= 3 or (joints == mujoco.mjtJoint.mjJNT_FREE).any()
        return int(tree[0] if travels or self.task == "forward" else tree[-1])

    def _floats(self) -> bool:
        joints = self.model.jnt_type[self.model.jnt_bodyid == self.part]
        return bool((joints == mujoco.mjtJoint.mjJNT_FREE).any())

    def _describe(self, controls: list[Value], reference_speed: float) -> bytes:
        def parts(values: list[Value]) -> list[dict[str, Any]]:
            return [{"name": each.name, "box": True, "shape": [], "size": 1} for each in values]

        full_return = {
            "forward": reference_speed * self.episode_steps * self.seconds,
            "upright": self.episode_steps,
            "reach": 1,
        }
        description = {
            "observation": parts(self.senses.values),
            "action": parts(controls),
            "threshold": full_return[self.task],
            "step_seconds": self.seconds,
            "settings": self.live.specs(),
        }
        bounds = np.array([(each.low, each.high) for each in self.senses.values + controls], float)
        return json.dumps(description).encode() + b"\n" + bounds.tobytes()

    @staticmethod
    def pose(model: mujoco.MjModel, data: mujoco.MjData) -> None:
        """Resets to the model's first keyframe, or to its own pose if it has none."""
        if model.nkey:
            mujoco.mj_resetDataKeyframe(model, data, 0)
        else:
            mujoco.mj_resetData(model, data)

    def complain(self, message: str) -> None:
        """Reports the first trouble, the tenth, the hundredth, and so on."""
        self._complaints += 1
        if str(self._complaints).rstrip("0") == "1":
            count = f" (trouble number {self._complaints})" if self._complaints > 1 else ""
            print(f"{self.file}: {message}{count}", file=sys.stderr)

    def make(self) -> Robot:
        return Robot(self)


class Robot:
    def __init__(self, task: OpenTask) -> None:
        self._task = task
        self._model = task.model  # It is shared until a setting changes.
        self._data = mujoco.MjData(task.model)
        self._live = copy.copy(task.live)
        self._live.changed = {}
        self._state = np.empty(mujoco.mj_stateSize(task.model, STATE))
        self._seed = self._episode = self._steps = 0
        self._measure = self._first_measure = 0.0
        """The part's place along x, or its distance from the site."""

    def set(self, name: str, text: str) -> None:
        if self._live.differs(name, float(text)) and self._model is self._task.model:
            self._model = copy.copy(self._model)
        self._live.set(self._model, name, float(text))

    def reset(self, seed: int) -> bytes:
        self._seed, self._episode = seed, 0
        return self._begin_episode()

    def _begin_episode(self) -> bytes:
        model, data = self._model, self._data
        random = np.random.default_rng([self._seed, self._episode])
        self._episode, self._steps = (self._episode + 1) % 2**63, 0
        self._task.pose(model, data)
        places, speeds = random.uniform(-START_SCATTER, START_SCATTER, (2, model.nv))
        mujoco.mj_integratePos(model, data.qpos, places, 1)
        data.qvel[:] += speeds
        try:
            mujoco.mj_forward(model, data)
        except mujoco.FatalError as error:
            warnings.append(str(error))  # The first step will meet it too.
        values = np.nan_to_num(self._observe())
        self._first_measure = self._measure
        return bytes(values.tobytes())

    def _observe(self) -> Any:
        task, data = self._task, self._data
        if task.site is None:
            self._measure = float(data.xpos[task.part, 0])
            return task.senses.read(data)
        way = data.site_xpos[task.site] - data.xpos[task.part]
        self._measure = math.hypot(*way)
        return task.senses.read(data, way.dot(data.xmat[task.part].reshape(3, 3)))

    def step(self, action: bytes) -> tuple[int, float, bytes]:
        task, data, before = self._task, self._data, self._measure
        data.ctrl[:] = np.frombuffer(action)
        stable = self._advance()
        values = self._observe()
        if not (stable and math.isfinite(values.sum() + self._measure)):
            said = " ".join(dict.fromkeys(warnings)) or "A sensor's value is not finite."
            task.complain(f"the model has become unstable, so its episode ends. MuJoCo: {said}")
            warnings.clear()
            return End.UNSTABLE, 0.0, self._begin_episode()
        if warnings:
            task.complain(f"MuJoCo warns: {warnings[0]}")
            warnings.clear()

        self._steps += 1
        ended = task.may_fall and data.xmat[task.part, 6:].dot(task.up) < task.least_upright
        most = TOP_SPEED * task.seconds
        reward = min(max(self._measure - before, -most), most)
        if task.task == "upright":
            reward = 0.0 if ended else 1.0
        elif task.task == "reach":
            # The rewards of an episode add up to the share of the way that it has come.
            arrived = self._measure <= task.reach_distance
            way = max(self._first_measure, task.reach_distance)
            reward = ((way if self._steps == 1 else before) if arrived else -reward) / way
            ended = ended or arrived
        if ended or self._steps >= task.episode_steps:
            return End.TERMINATED if ended else End.TRUNCATED, reward, self._begin_episode()
        return End.NONE, reward, values.tobytes()

    def _advance(self) -> bool:
        """Returns whether the physics has held. If not, MuJoCo may have reset the data itself."""
        try:
            mujoco.mj_step(self._model, self._data, self._task.substeps)
            mujoco.mj_checkPos(self._model, self._data)
            mujoco.mj_checkVel(self._model, self._data)
        except mujoco.FatalError as error:
            warnings.append(str(error))
            return False
        return not (warnings and self._data.warning.number[BLOW_UPS].any())

    def save(self) -> bytes:
        mujoco.mj_getState(self._model, self._data, self._state, STATE)
        progress = (self._seed, self._episode, self._steps, self._measure, self._first_measure)
        return PROGRESS.pack(*progress) + self._state.tobytes()

    def restore(self, state: bytes) -> bool:
        fits = len(state) == PROGRESS.size + self._state.nbytes
        if fits:
            seed, episode, steps, *measures = PROGRESS.unpack_from(state)
            physics = np.frombuffer(state, offset=PROGRESS.size)
            fits = steps < self._task.episode_steps and bool(
                np.isfinite([*measures, *physics]).all()
            )
        if not fits:
            self._task.complain("a saved state does not fit this model, so a new episode begins")
            return False
        self._seed, self._episode, self._steps = seed, episode, steps
        self._measure, self._first_measure = measures
        mujoco.mj_setState(self._model, self._data, physics.copy(), STATE)
        return True

    def draw(self) -> list[list[Any]]:
        return draw(self._model, self._data, self._live, self._task.ports, self._task.site)

    def close(self) -> None:
        pass
