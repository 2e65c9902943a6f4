"""The parameters of a MuJoCo model that a fault may change."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

import mujoco
import numpy as np

from .mujoco_names import KIND, actuator_name, body_moved_by, distinct, name_of

MOST_SETTINGS = 512
"""It is limits::kOfferSettings. Their texts are short, so that they all fit into an offer."""
ONE_AXIS = (int(mujoco.mjtJoint.mjJNT_HINGE), int(mujoco.mjtJoint.mjJNT_SLIDE))
MUSCLE_FORCE = slice(2, 4)
"""Of a muscle's parameters, these two give its force."""


class Setting(NamedTuple):
    name: str
    default: float
    low: float
    high: float
    unit: str
    help: str
    body: int
    """The body that it affects."""
    apply: Callable[[mujoco.MjModel, float], None]
    """What this writes depends only on the value, and not on earlier ones."""


def gain_of(model: mujoco.MjModel, actuator: int) -> Setting:
    muscle = model.actuator_gaintype[actuator] == mujoco.mjtGain.mjGAIN_MUSCLE
    part = MUSCLE_FORCE if muscle else slice(0, 3)
    gain, bias = (
        each[actuator, part].copy() for each in (model.actuator_gainprm, model.actuator_biasprm)
    )
    limits = model.actuator_forcerange[actuator].copy()

    def apply(changed: mujoco.MjModel, factor: float) -> None:
        changed.actuator_gainprm[actuator, part] = factor * gain
        changed.actuator_biasprm[actuator, part] = factor * bias
        changed.actuator_forcerange[actuator] = factor * limits

    name, body = f"{actuator_name(model, actuator)}_gain", body_moved_by(model, actuator)
    return Setting(name, 1, 0, 2, "", "Scales the actuator's force.", body, apply)


def range_of(model: mujoco.MjModel, joint: int) -> Setting:
    limits = model.jnt_range[joint].copy()
    one_axis = model.jnt_type[joint] in ONE_AXIS
    rest = np.clip(model.qpos0[model.jnt_qposadr[joint]], *limits) if one_axis else 0

    def apply(changed: mujoco.MjModel, share: float) -> None:
        changed.jnt_range[joint] = share * limits + (1 - share) * rest

    name = f"{name_of(model, KIND.mjOBJ_JOINT, joint)}_range"
    help_text = "The share of the joint's range. 0 locks it."
    return Setting(name, 1, 0, 1, "", help_text, int(model.jnt_bodyid[joint]), apply)


def damping_of(model: mujoco.MjModel, joint: int) -> Setting:
    dofs = np.flatnonzero(model.dof_jntid == joint)
    usual = float(model.dof_damping[dofs[0]])

    def apply(changed: mujoco.MjModel, damping: float) -> None:
        changed.dof_damping[dofs] = damping

    name = f"{name_of(model, KIND.mjOBJ_JOINT, joint)}_damping"
    unit = "N s/m" if model.jnt_type[joint] == mujoco.mjtJoint.mjJNT_SLIDE else "N m s"
    low, high, body = min(usual, 0), max(100 * usual, 100), int(model.jnt_bodyid[joint])
    return Setting(name, usual, low, high, unit, "The joint's damping.", body, apply)


def mass_of(model: mujoco.MjModel, body: int) -> Setting:
    usual, inertia = float(model.body_mass[body]), model.body_inertia[body].copy()

    def apply(changed: mujoco.MjModel, mass: float) -> None:
        changed.body_mass[body] = mass
        changed.body_inertia[body] = mass / usual * inertia
        mujoco.mj_setConst(changed, mujoco.MjData(changed))

    name = f"{name_of(model, KIND.mjOBJ_BODY, body)}_mass"
    high = max(100 * usual, 10 * float(model.body_mass.sum()))
    return Setting(name, usual, usual / 100, high, "kg", "The body's mass.", body, apply)


def friction_of(model: mujoco.MjModel, name: str, geoms: Any) -> Setting:
    frictions, priorities = model.geom_friction[geoms, 0], model.geom_priority[geoms]
    usual = float(frictions.max())
    # Of two geoms in contact, MuJoCo takes the higher friction unless one of them has priority.
    leading = int(model.geom_priority.max()) + 1

    def apply(changed: mujoco.MjModel, friction: float) -> None:
        changed.geom_friction[geoms, 0] = frictions if friction == usual else friction
        changed.geom_priority[geoms] = priorities if friction == usual else leading

    low, high, body = min(usual, 0), max(usual, 5), int(model.geom_bodyid[geoms[0]])
    return Setting(f"{name}_friction", usual, low, high, "", "Its sliding friction.", body, apply)


def settings_of(model: mujoco.MjModel) -> Iterator[Setting]:
    joints = np.flatnonzero(model.jnt_type != mujoco.mjtJoint.mjJNT_FREE).tolist()
    colliding = (model.geom_contype | model.geom_conaffinity) != 0
    yield from (gain_of(model, actuator) for actuator in range(model.nu))
    for geom in np.flatnonzero(colliding & (model.geom_bodyid == 0)).tolist():
        yield friction_of(model, name_of(model, KIND.mjOBJ_GEOM, geom), [geom])
    yield from (range_of(model, joint) for joint in joints if model.jnt_limited[joint])
    yield from (damping_of(model, joint) for joint in joints)
    for body in range(1, model.nbody):
        if model.body_mass[body] > 0 and model.body_weldid[body] != 0:
            yield mass_of(model, body)
        if len(geoms := np.flatnonzero(colliding & (model.geom_bodyid == body))):
            yield friction_of(model, name_of(model, KIND.mjOBJ_BODY, body), geoms)


class LiveSettings:
    """The settings of a model, and the values that one instance has given them."""

    def __init__(self, model: mujoco.MjModel) -> None:
        found = list(settings_of(model))
        self.all = dict(zip(distinct(each.name for each in found), found))  # noqa: B905
        self.changed: dict[str, float] = {}
        """The values that differ from their defaults."""

    def specs(self, taken: Collection[str] = ()) -> list[dict[str, Any]]:
        """Describes the settings, for a body that has those of the names `taken` already."""
        specs = [
            {
                "name": name,
                "default": float(each.default),
                "low": each.low,
                "high": each.high,
                "unit": each.unit,
                "help": each.help,
            }
            for name, each in self.all.items()
            if name not in taken
        ]
        if len(specs) > (room := MOST_SETTINGS - len(taken)):
            print(
                f"a body may have {MOST_SETTINGS} settings, so this model's last "
                f"{len(specs) - room} are left out, from {specs[room]['name']} on",
                file=sys.stderr,
            )
        return specs[:room]

    def differs(self, name: str, value: float) -> bool:
        return value != self.changed.get(name, self.all[name].default)

    def set(self, model: mujoco.MjModel, name: str, value: float) -> None:
        if not self.differs(name, value):
            return
        self.all[name].apply(model, value)
        self.changed[name] = value
        if value == self.all[name].default:
            del self.changed[name]
