import math

import numpy as np
import pytest
from senses import HIP, KNEE, STIFFNESS, WEIGHT, crouch, leg_load
from stick_figure import FIGURE, LEG, altered, flat_footed, motions

STRIDE = flat_footed((0.1, 0.0, -0.33), (-0.08, 0.0, -0.3))
BACKWARD = {"axis": (0.0, -1.0, 0.0)}


def places(body, side, angles):
    """Return where the hip, the knee and the ankle are, and their axes."""
    moved, pitching = motions(body, angles), body.legs[side].joints[HIP : HIP + 3]
    points = [moved[k][0] @ body.joints[k].anchor + moved[k][1] for k in pitching]
    return points, [moved[k][0] @ body.joints[k].axis for k in pitching]


def pressed(body, side, angles, along, across=0.0, moment=0.0):
    """Return the leg, and its knee's lever, once its motors balance the floor's N and N·m."""
    leg, (points, axes) = leg_load(angles, side, body), places(body, side, angles)
    line = (points[0] - points[2]) / np.linalg.norm(points[0] - points[2])
    force = along * line + across * np.cross((0, 1, 0), line)
    for joint, point, axis in zip(leg.joints, points, axes, strict=True):
        joint.torque = -float(
            axis @ (np.cross(points[2] - point, force) + np.array((0, moment, 0)))
        )
    leg.update()
    return leg, np.linalg.norm(np.cross(points[1] - points[2], line))


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("share", [0.7, -0.1])
def test_only_the_force_along_the_leg_counts(side, share):
    leg, lever = pressed(FIGURE, side, STRIDE, share * WEIGHT, across=9.0, moment=0.8)
    clarity = lever**2 / (lever**2 + (0.05 * LEG) ** 2)
    assert (leg.load, leg.clarity) == pytest.approx((share * clarity, clarity))
    assert clarity > 0.95


@pytest.mark.parametrize(
    ("name", "place"), [("l_hip_pitch", 2), ("l_knee", 3), ("l_ankle_pitch", 4)]
)
def test_axes_may_point_either_way_and_the_knee_lie_anywhere(name, place):
    body = altered(altered(FIGURE, **{name: BACKWARD}), l_knee={"anchor": (0.01, 0.06, -0.24)})
    angles = [-a if k == place else a for k, a in enumerate(STRIDE)]
    leg, _ = pressed(body, 0, angles, 0.5 * WEIGHT, across=9.0, moment=0.8)
    assert leg.load == pytest.approx(0.5 * leg.clarity)


@pytest.mark.parametrize(("half_bend", "clarity"), [(0.0, 0.0), (math.asin(0.1), 0.5)])
def test_a_straight_knee_shows_nothing(half_bend, clarity):
    fresh = leg_load(crouch(half_bend))
    assert (fresh.load, fresh.clarity) == (0.0, 1.0)
    leg, _ = pressed(FIGURE, 0, crouch(half_bend), WEIGHT)
    assert (leg.load, leg.clarity) == pytest.approx((clarity, clarity), abs=1e-6)


def test_the_lag_is_how_far_the_hip_and_the_knee_would_move_the_ankle_forward():
    leg, wanted = leg_load(STRIDE), list(STRIDE)
    for joint, place, error in zip(
        leg.joints, (HIP, KNEE, KNEE + 1), (-2e-4, -1e-4, 0.3), strict=True
    ):
        joint.torque = STIFFNESS * error
        wanted[place] += error
    now, then = (places(FIGURE, 0, angles)[0][2][0] for angles in (STRIDE, wanted))
    assert leg.forward_lag() == pytest.approx((then - now) / LEG, rel=1e-3)
