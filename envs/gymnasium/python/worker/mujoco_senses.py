"""What a MuJoCo robot senses: its joints, its model's sensors, and the site that it must reach."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import mujoco
import numpy as np

from .mujoco_names import KIND, distinct, name_of

JOINT = mujoco.mjtJoint
FREE_VALUES = [
    "_height",
    *(f"_{what}.{axis}" for what in ("up", "ahead", "speed", "spin") for axis in "xyz"),
]


class Value(NamedTuple):
    """One number, which gets a port of its own."""

    name: str
    body: int
    low: float = -math.inf
    high: float = math.inf


class Senses:
    def __init__(self, model: mujoco.MjModel, site: int | None, travels: bool) -> None:
        """A robot that `travels` does not sense how far it has slid along the ground."""
        # Each list has pairs of a value and its address. Copying them list by list is fast.
        places: list[tuple[Value, int]] = []
        turns: list[tuple[Value, int]] = []
        speeds: list[tuple[Value, int]] = []
        further: list[Value] = []
        self._free: list[tuple[int, int]] = []
        for joint in range(model.njnt):
            name, body = name_of(model, KIND.mjOBJ_JOINT, joint), int(model.jnt_bodyid[joint])
            kind, at, dof = model.jnt_type[joint], model.jnt_qposadr[joint], model.jnt_dofadr[joint]
            if kind == JOINT.mjJNT_FREE:
                self._free.append((at, dof))
                further += (Value(name + ending, body) for ending in FREE_VALUES)
            elif kind == JOINT.mjJNT_BALL:
                places += ((Value(f"{name}.{i}", body, -1, 1), at + i) for i in range(4))
                speeds += ((Value(f"{name}_speed.{i}", body), dof + i) for i in range(3))
            else:
                speeds.append((Value(f"{name}_speed", body), dof))
                if model.jnt_limited[joint]:
                    places.append((Value(name, body, *model.jnt_range[joint]), at))
                elif kind == JOINT.mjJNT_HINGE:
                    turns.append((Value(name, body, -1, 1), at))
                elif not (travels and abs(model.jnt_axis[joint, 2]) < 0.5):
                    places.append((Value(name, body), at))

        self._places, self._turns, self._speeds = (
            np.array([at for _, at in pairs], int) for pairs in (places, turns, speeds)
        )
        values = [value for value, _ in places + speeds + turns]
        values += (value._replace(name=f"{value.name}_cos") for value, _ in turns)
        values += further
        for sensor in range(model.nsensor):
            name, size = name_of(model, KIND.mjOBJ_SENSOR, sensor), model.sensor_dim[sensor]
            on_site = model.sensor_objtype[sensor] == KIND.mjOBJ_SITE
            body = int(model.site_bodyid[model.sensor_objid[sensor]]) if on_site else 0
            values += (Value(name if size == 1 else f"{name}.{i}", body) for i in range(size))
        if site is not None:
            name = name_of(model, KIND.mjOBJ_SITE, site)
            values += (Value(f"{name}.{axis}", 0) for axis in "xyz")
        names = distinct(value.name for value in values)
        self.values = [value._replace(name=names[i]) for i, value in enumerate(values)]
        self._rotation = np.empty(9)

    def read(self, data: mujoco.MjData, to_site: Sequence[float] = ()) -> Any:
        """Returns the values. `to_site` is the way from the robot to the site, if there is one."""
        places, speeds = data.qpos, data.qvel
        parts = [places[self._places], speeds[self._speeds]]
        if len(self._turns):
            parts += np.sin(places[self._turns]), np.cos(places[self._turns])
        for at, dof in self._free:
            # A free body feels everything in its own frame.
            mujoco.mju_quat2Mat(self._rotation, places[at + 3 : at + 7])
            rotation = self._rotation.reshape(3, 3).copy()
            parts += places[at + 2 : at + 3], rotation[2], rotation[0]
            parts += speeds[dof : dof + 3].dot(rotation), speeds[dof + 3 : dof + 6]
        return np.concatenate([*parts, data.sensordata, to_site])
