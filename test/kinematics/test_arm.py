import math

import numpy as np
import pytest
from formulas import floats, near, turned, unit
from stick_figure import FIGURE, X, Y, altered, centres, figure, motions

from tiltphase_gait.kinematics.arm import Arm

DOWN = np.array([0.0, 0.0, -1.0])
SKEWED = altered(
    FIGURE,
    l_shoulder_pitch={"axis": floats(unit((0.2, 1.0, 0.3))), "rest": 0.3},
    l_shoulder_roll={
        "axis": floats(unit((1.0, 0.4, -0.1))),
        "rest": 0.2,
        "anchor": (0, 0.12, 0.09),
    },
    l_elbow={"rest": -0.9},
)
ROLL_FIRST = altered(FIGURE, l_shoulder_pitch={"axis": X}, l_shoulder_roll={"axis": Y})


def at_rest(body):
    return [joint.rest for joint in body.joints]


def solved(body, direction, side=0):
    angles = at_rest(body)
    Arm(body, side).solve(floats(direction), angles)
    return angles


def pointing(body, angles, side=0, pivot=1):
    """Return the direction from one of the arm's joints to all the mass that it carries."""
    carried = list(body.arms[side][pivot:])
    rotation, shift = motions(body, angles)[carried[0]]
    masses = [body.joints[k].mass for k in carried]
    centre = np.average(centres(body, angles)[carried], axis=0, weights=masses)
    return unit(centre - rotation @ body.joints[carried[0]].anchor - shift)


@pytest.mark.parametrize(
    ("body", "side"),
    [(FIGURE, 0), (FIGURE, 1), (SKEWED, 0), (ROLL_FIRST, 0), (figure(arm_joints=2), 1)],
)
def test_two_joints_point_the_arms_mass_and_all_others_rest(body, side):
    for tilt in np.random.default_rng(0).uniform(-0.6, 0.6, (5, 2)):
        angles = solved(body, turned(*tilt) @ DOWN, side)
        assert pointing(body, angles, side) == near(turned(*tilt) @ DOWN)
        change = np.subtract(angles, at_rest(body))
        assert np.flatnonzero(change).tolist() == list(body.arms[side][:2])
        assert abs(change).max() < 1.5


@pytest.mark.parametrize("body", [FIGURE, SKEWED, ROLL_FIRST])
def test_the_resting_direction_needs_no_turn(body):
    direction = pointing(body, at_rest(body))
    assert Arm(body, 0).rest_direction == near(direction)
    assert solved(body, direction) == near(at_rest(body))


def test_an_arm_stops_short_of_lying_along_its_first_axis():
    free, held = (solved(FIGURE, turned(roll) @ DOWN)[12:14] for roll in (1.45, math.pi / 2))
    assert free == near([0.0, 1.45])
    assert math.cos(held[1]) == near(0.1, 0.001)


def test_a_single_joint_comes_as_close_as_it_can():
    body = altered(
        figure(arm_joints=1), l_shoulder_pitch={"rest": 0.2, "centre_of_mass": (0.01, 0.2, -0.1)}
    )
    assert Arm(body, 0).shoulder == near((0.01, 0.1, 0.1))
    assert Arm(body, 0).rest_direction == near(pointing(body, at_rest(body), pivot=0))
    angles = solved(body, turned(y=-0.7) @ turned(x=0.3) @ DOWN)
    assert angles == near([0.0] * 12 + [-0.7, 0.0])


@pytest.mark.parametrize(("sine", "steered"), [(0.0, [12]), (0.29, [12]), (0.31, [12, 13])])
def test_nearly_parallel_axes_steer_with_the_first_alone(sine, steered):
    body = altered(FIGURE, l_shoulder_roll={"axis": (sine, math.sqrt(1 - sine**2), 0.0)})
    direction = turned(y=0.4) @ turned(x=0.05) @ DOWN
    angles = solved(body, direction)
    assert np.flatnonzero(angles).tolist() == steered
    assert pointing(body, angles) @ direction > math.cos(0.051)


def test_a_robot_without_arms_has_nothing_to_turn():
    body = figure(arm_joints=0)
    assert solved(body, unit((1.0, 1.0, -1.0))) == [0.0] * 12
    assert (Arm(body, 0).rest_direction, Arm(body, 0).shoulder) == ((0, 0, -1), (0, 0, 0))


def test_an_arm_without_mass_is_taken_to_hang_straight_down():
    body = altered(FIGURE, l_shoulder_roll={"mass": 0.0}, l_elbow={"mass": 0.0})
    assert solved(body, turned(y=0.4) @ turned(x=0.3) @ DOWN)[12:15] == near([0.4, 0.3, 0.0])
