"""Draws a MuJoCo model as flat shapes, from the side and a little above."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import mujoco
import numpy as np

from .mujoco_settings import LiveSettings

GEOM = mujoco.mjtGeom
RECTANGLE, ELLIPSE = 0, 1
SKY, GROUND, MARK, DAMAGE, GOAL = 0xF4F1EA, 0xE2DCCD, 0xBDB39C, 0xD6402B, 0x2E9E5B
MOST_GEOMS = 1000
MOST_TARGETS = 16
VISIBLE_GROUPS = 3
"""MuJoCo's own viewer hides the geoms of the higher groups too."""
TILT = math.radians(35)
VIEW = np.array(
    [[1, 0, 0], [0, math.sin(TILT), math.cos(TILT)], [0, -math.cos(TILT), math.sin(TILT)]]
)
"""Its rows point to the right, upward, and toward the viewer."""

Shape = list[Any]


def color_of(model: mujoco.MjModel, geom: int) -> int:
    material = model.geom_matid[geom]
    rgba = model.geom_rgba[geom] if material < 0 else model.mat_rgba[material]
    # Many models are nearly white, like the background.
    red, green, blue = (round(215 * each) for each in np.clip(rgba[:3], 0, 1).tolist())
    return int(red << 16 | green << 8 | blue)


def outlines_of(model: mujoco.MjModel, data: mujoco.MjData, geom: int) -> Iterator[Shape]:
    """A capsule, a sphere and an ellipsoid are exact. Any other geom is drawn as a rectangle."""
    axes = VIEW[:2] @ data.geom_xmat[geom].reshape(3, 3)
    centre = VIEW[:2] @ data.geom_xpos[geom] + axes @ model.geom_aabb[geom, :3]
    kind = model.geom_type[geom]
    if kind == GEOM.mjGEOM_CAPSULE:
        width, half = 2 * model.geom_size[geom, 0], model.geom_size[geom, 1] * axes[:, 2]
        yield [RECTANGLE, *centre, 2 * math.hypot(*half), width, math.atan2(half[1], half[0])]
        yield from ([ELLIPSE, *(centre + side * half), width, width, 0] for side in (-1, 1))
        return
    halves = axes * model.geom_aabb[geom, 3:]
    (xx, xy), (_, yy) = halves @ halves.T
    angle = math.atan2(2 * xy, xx - yy) / 2
    cos, sin = math.cos(angle), math.sin(angle)
    along = np.array([[cos, sin], [-sin, cos]]) @ halves
    if kind in (int(GEOM.mjGEOM_SPHERE), int(GEOM.mjGEOM_ELLIPSOID)):
        yield [ELLIPSE, *centre, *(2 * np.linalg.norm(along, axis=1)), angle]
    else:
        yield [RECTANGLE, *centre, *(2 * np.abs(along).sum(axis=1)), angle]


def marks_around(centre: Any, height: float, reach: float) -> Iterator[Shape]:
    """Dots that lie still on the ground, and so show how the robot moves."""
    spacing = 2.0 ** round(math.log2(reach / 2))
    x, y = np.round(centre[:2] / spacing) * spacing
    for i in range(-4, 5):
        for j in range(-6, 7):
            place = VIEW[:2] @ (x + i * spacing, y + j * spacing, height)
            yield [ELLIPSE, *place, reach / 25, reach / 40, 0, MARK, []]


def draw(
    model: mujoco.MjModel,
    data: mujoco.MjData,
    live: LiveSettings,
    ports: Mapping[int, Sequence[str]],
    site: int | None = None,
) -> list[Shape]:
    """The view follows the moving bodies. `ports` has the targets of each body's ports."""
    moving = model.body_weldid[model.geom_bodyid] != 0
    if not moving.any() or not np.isfinite(data.geom_xpos).all():
        return []
    places = data.geom_xpos[moving]
    # The size comes from the model, so that the view does not zoom while the robot moves.
    lengths = np.linalg.norm(model.body_pos, axis=1) * (model.body_parentid != 0)
    for body in range(1, model.nbody):
        lengths[body] += lengths[model.body_parentid[body]]
    bulk = np.linalg.norm(model.geom_pos, axis=1) + model.geom_rbound
    reach = float((lengths[model.geom_bodyid] + bulk)[moving].max())
    centre = places.mean(axis=0)
    outline = [RECTANGLE, *(VIEW[:2] @ centre), 3 * reach, 2.2 * reach, 0]

    targets: dict[int, list[str]] = {}
    for name, setting in live.all.items():
        targets.setdefault(setting.body, []).append(f"body/{name}")
    damaged = {live.all[name].body for name in live.changed}
    flat = np.isin(model.geom_type, (int(GEOM.mjGEOM_PLANE), int(GEOM.mjGEOM_HFIELD)))
    shapes: list[Shape] = [[*outline, SKY, []]]
    if flat.any():
        shapes.append([*outline, GROUND, targets.get(0, [])[:MOST_TARGETS]])
        shapes += marks_around(centre, data.geom_xpos[flat][0, 2], reach)

    shown = np.flatnonzero(~flat & (model.geom_group < VISIBLE_GROUPS))[:MOST_GEOMS]
    for geom in shown[np.argsort(data.geom_xpos[shown] @ VIEW[2], kind="stable")]:
        body = model.geom_bodyid[geom]
        color = DAMAGE if body and body in damaged else color_of(model, geom)
        own = [*targets.get(body, ()), *ports.get(body, ())][:MOST_TARGETS] if body else []
        shapes += ([*each, color, own] for each in outlines_of(model, data, geom))
    if site is not None:
        shapes.append([ELLIPSE, *(VIEW[:2] @ data.site_xpos[site]), *[reach / 8] * 2, 0, GOAL, []])
    return [each for each in shapes if all(map(math.isfinite, each[1:6]))]
