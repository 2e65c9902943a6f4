"""Turns the names in a MuJoCo model into those of ports and settings."""

from __future__ import annotations

import re
from collections.abc import Iterable

import mujoco

KIND = mujoco.mjtObj
LONGEST_STEM = 30
"""With an ending and a number, this fits into the 40 bytes that the program keeps of a name."""


def name_of(model: mujoco.MjModel, kind: int, index: int) -> str:
    """A part without a name is called after its kind and number, as in `body3`."""
    name = mujoco.mj_id2name(model, kind, index) or f"{mujoco.mju_type2Str(kind)}{index}"
    name = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return (name if re.match(r"[A-Za-z_]", name) else f"_{name}")[:LONGEST_STEM]


def joint_of(model: mujoco.MjModel, actuator: int) -> int | None:
    """Returns the joint that an actuator drives, unless it pulls on something else."""
    direct = (mujoco.mjtTrn.mjTRN_JOINT, mujoco.mjtTrn.mjTRN_JOINTINPARENT)
    if int(model.actuator_trntype[actuator]) not in map(int, direct):
        return None
    return int(model.actuator_trnid[actuator, 0])


def actuator_name(model: mujoco.MjModel, actuator: int) -> str:
    """An actuator without a name takes that of its joint."""
    joint = joint_of(model, actuator)
    if joint is None or mujoco.mj_id2name(model, KIND.mjOBJ_ACTUATOR, actuator):
        return name_of(model, KIND.mjOBJ_ACTUATOR, actuator)
    return name_of(model, KIND.mjOBJ_JOINT, joint)


def body_moved_by(model: mujoco.MjModel, actuator: int) -> int:
    """Returns 0, which is the world, if the actuator drives no joint."""
    joint = joint_of(model, actuator)
    return 0 if joint is None else int(model.jnt_bodyid[joint])


def distinct(names: Iterable[str]) -> list[str]:
    """Gives a number to each name that is taken, as in `hip_2`."""
    taken: dict[str, None] = {}
    for name in names:
        free, copy = name, 1
        while free in taken:
            copy += 1
            free = f"{name}_{copy}"
        taken[free] = None
    return list(taken)
