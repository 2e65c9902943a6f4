"""Shapes as pixels."""

import math

import numpy as np
import pytest

from spikeloop import Shape, draw

OUTLINE = Shape("rectangle", 0, 0, 4, 2, color=0x000000)


def test_the_picture_has_the_outlines_proportions_with_y_upward():
    image = draw([OUTLINE, Shape("ellipse", 1, 0.5, 1, 0.5, color=0xFF8000)], size=200)
    assert (image.shape, image.dtype) == ((100, 200, 3), np.uint8)
    assert image[25, 150].tolist() == [255, 128, 0]
    assert not image[50:].any() and not image[:, :100].any()
    assert image[..., 0].sum() / 255 == pytest.approx(math.pi * 25 * 12.5, rel=0.01)


def test_angles_turn_anticlockwise():
    image = draw([OUTLINE, Shape("rectangle", 0, 0, 2, 0.2, math.pi / 4, 0xFFFFFF)], size=200)
    assert image[25, 125].all() and not image[25, 75].any()


def test_a_line_thinner_than_a_pixel_keeps_its_share_of_ink():
    image = draw([OUTLINE, Shape("rectangle", 0.013, 0, 0.005, 2, color=0xFFFFFF)], size=200)
    assert image[50, :, 0].sum() == pytest.approx(255 / 4, abs=1)


def test_shapes_that_make_no_sense_or_lie_outside_are_left_out():
    odd = [
        Shape("ellipse", math.nan, 0, 1, 1, color=1),
        Shape("ellipse", 0, 0, 0, 1, color=1),
        Shape("rectangle", 99, 0, 1, 1, color=1),
    ]
    assert not draw([OUTLINE, *odd]).any()
    assert draw([], size=8).tolist() == [[[255] * 3] * 8] * 8
