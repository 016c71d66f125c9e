import math

import numpy as np
import pytest
from formulas import floats, near, turned
from handmade import DEFAULTS, actions_with, configured, group
from stick_figure import FIGURE, flat_footed
from transforms3d.quaternions import mat2quat, quat2mat

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.walker import Walker

# Ankles, from their hips. The trunk is 0.15 m higher above a sole than a hip is above its ankle.
DOWN, UP = np.array([0.0, 0.0, -0.3]), np.array([0.0, 0.0, -0.25])


def sense(odometry, left, right, yaw=0.0, stepping=True, dt=0.01, pitch=0.0):
    attitude = floats(mat2quat(turned(z=yaw) @ turned(y=pitch)))
    odometry.update(dt, flat_footed(left, right), attitude, stepping)
    return odometry


def standing(left=DOWN, right=UP, yaw=0.0, handover=0.025):
    """The default handover is 10 mm, and the feet skid within 4 mm."""
    odometry = configured(Odometry(FIGURE), {"odometry.handover": handover})
    return sense(odometry, left, right, yaw, stepping=False)


def test_a_robot_that_is_not_stepping_goes_nowhere_but_knows_its_height_and_tilt():
    odometry = sense(standing(yaw=1.0), (0.05, 0.02, -0.3), UP, 2.0, False, pitch=0.2)
    left = turned(y=0.2) @ (0.06, 0.08, -0.45)
    assert (odometry.left_sole, odometry.right_sole) == (
        near(left),
        near(turned(y=0.2) @ (0.01, -0.06, -0.4)),
    )
    assert (odometry.position, odometry.pose()) == (near((0, 0, -left[2])), near((0, 0, 0)))
    assert quat2mat(odometry.trunk_to_odom) == near(turned(y=0.2))
    assert (*odometry.moved, *odometry.velocity, odometry.turn_rate) == (0,) * 6


@pytest.mark.parametrize(("turn", "counted"), [(0.3, 0.3), (0.4, 0.0)])
def test_at_rest_a_turn_counts_unless_no_gyro_could_have_measured_it(turn, counted):
    odometry = standing()
    odometry.begun = True
    assert sense(odometry, DOWN, UP, turn, stepping=False).pose()[2] == near(counted)


def test_a_turn_before_it_has_begun_does_not_count():
    assert sense(standing(), DOWN, UP, 0.3, stepping=False).pose()[2] == near(0.0)


def test_before_any_reading_it_is_at_the_origin():
    odometry = Odometry(FIGURE)
    assert (*odometry.pose(), *odometry.moved, *odometry.velocity, odometry.turn_rate) == (0,) * 9


@pytest.mark.parametrize("order", [1, -1], ids=["left", "right"])
def test_the_trunk_moves_as_the_lower_foot_moves_back_under_it(order):
    odometry = standing(*(DOWN, UP)[::order])
    sense(odometry, *(DOWN - (0.03, -0.01, 0), (0.07, 0.05, -0.25))[::order])
    assert (odometry.moved, odometry.position) == (near((0.03, -0.01)), near((0.03, -0.01, 0.45)))


@pytest.mark.parametrize(
    ("overlap", "speed", "shown", "counted"),
    [
        (0.02, 0.3, 0.005, 0.005),
        (0.02, -0.3, -0.005, -0.005),
        (0.02, 0.3, -0.005, 0.001),
        (0.02, -0.3, 0.005, 0.001),
        (0.02, 0.25 * 0.21 * 0.4**0.5, 0.005, 0.002),
        (0.02, 0.0, 0.005, 0.001),
        (0.01, 0.3, 0.005, 0.001),
    ],
)
@pytest.mark.parametrize("order", [1, -1], ids=["left", "right"])
def test_of_two_level_feet_the_one_that_shows_more_travel_counts(
    overlap, speed, shown, counted, order
):
    # The support foot shows 1 mm, and the other is 5 mm above it.
    other = DOWN - (0, 0, -0.005)
    odometry = standing(*(DOWN, other)[::order], handover=0.0)
    configured(odometry, {"odometry.overlap": overlap}).velocity = (speed, 0.0, 0.0)
    sense(odometry, *(DOWN - (0.001, 0, 0), other - (shown, 0, 0))[::order])
    assert odometry.moved[0] == near(counted)


def test_the_scale_stretches_the_travel_and_not_the_height():
    odometry = configured(standing(), {"odometry.scale": 1.2})
    sense(odometry, DOWN - (0.03, -0.01, 0), UP)
    assert odometry.position == near((0.036, -0.012, 0.45))


def test_the_pose_turns_with_the_imu_from_wherever_that_began_and_past_half_a_turn():
    odometry = standing(yaw=3.0)
    pivot = np.array([0.01, 0.06, 0.0])
    for yaw in (1.0, 2.5, 4.0):
        sense(odometry, DOWN, UP, 3.0 + yaw)
        x, y, _ = pivot - turned(z=yaw) @ pivot
        assert odometry.pose() == near((x, y, math.remainder(yaw, math.tau)))
    sense(odometry, DOWN - (0.03, 0.01, 0), UP, 7.0)
    assert odometry.moved == near((0.03, 0.01))
    assert odometry.pose()[:2] == near(((x, y, 0) + turned(z=4.0) @ (0.03, 0.01, 0))[:2])


def test_the_twist_is_smoothed_over_four_tenths_of_a_second():
    walking, turning = standing(), standing(yaw=3.0)
    for k in range(1, 81):
        sense(walking, DOWN - 0.005 * k * np.array([0.2, -0.1, 0.0]), UP, dt=0.005)
        sense(turning, DOWN, UP, 3.0 + 0.005 * k, dt=0.005)
    twist = (*walking.velocity, turning.turn_rate)
    assert twist == pytest.approx((1 - 1 / math.e) * np.array([0.2, -0.1, 0, 1]), rel=0.01)


@pytest.mark.parametrize("order", [1, -1], ids=["from left", "from right"])
@pytest.mark.parametrize(("below", "moved"), [(0.009, 0.02), (0.011, 0.005)])
def test_a_landing_foot_supports_only_once_it_is_well_below_the_other(order, below, moved):
    odometry = standing(*(DOWN, UP)[::order])
    sense(odometry, *(DOWN - (0.02, 0, 0), DOWN - (0.005, 0, below))[::order])
    assert (odometry.moved[0], odometry.position[2]) == near((moved, 0.45 + below))


def swaying(heights):
    """Return the sideways motion once the support foot stops, after a sway of 1 mm a cycle."""
    odometry = standing()
    for k in range(1, 31):
        sense(odometry, DOWN - (0, 0.001 * k, 0), UP)
    left = DOWN - (0, 0.03, 0)
    return [sense(odometry, left, (0, 0, height - 0.3)).moved[1] for height in heights]


@pytest.mark.parametrize(
    ("height", "coasts"), [(0.0039, 1), (-0.0039, 1), (0.0041, 0), (-0.0041, 0)]
)
def test_while_the_feet_are_level_the_trunk_coasts_sideways_for_a_moment(height, coasts):
    assert swaying([height] * 5) == near([0.001 * coasts] * 3 + [0, 0])


def test_each_exchange_coasts_anew_at_the_speed_of_the_last_few_milliseconds():
    slowed = 0.001 * 0.007 / (0.007 + 0.01)
    assert swaying([0, 0, 0.05, 0, 0, 0, 0]) == near([0.001, 0.001, 0, *[slowed] * 3, 0])


def test_a_walk_that_begins_with_level_feet_has_no_sway_to_coast_on():
    odometry = sense(standing(DOWN, DOWN), DOWN - (0.002, 0.01, 0), DOWN)
    assert odometry.moved == near((0.002, 0))


def test_new_parameters_keep_the_pose():
    odometry = sense(standing(), DOWN - (0.03, 0, 0), UP, 0.5)
    pose = odometry.pose()
    configured(odometry, {"odometry.handover": 0.0})
    assert sense(odometry, DOWN - (0.03, 0, 0), UP, 0.5).pose() == near(pose)


@pytest.mark.parametrize("command", [(0.4, 0.0), (-0.4, 0.0), (0.0, 0.4), (0.0, -0.4)])
@pytest.mark.parametrize("turn_rate", [0.5, -0.5])
def test_the_odometrys_twist_is_in_the_heading_frame(op3, command, turn_rate):
    values = group("gait", frequency=4.0, frequency_max=5.0, nominal_pitch=0.1)
    values |= group("stride", forward=0.5, backward=0.4, sideways=0.3, fade_in=1.0)
    values |= group("command", ramp_forward=2.0, ramp_backward=2.0, ramp_sideways=2.0)
    walker, actions = Walker(op3.body, DEFAULTS.updated(values)), actions_with(frequency=4.0)
    walker.start(0.0)
    walker.state.command, twists = (*command, 0.0), []
    odometry = configured(Odometry(op3.body), {"odometry.handover": 0.005})
    for cycle in range(200):
        yaw = 0.01 * cycle * turn_rate
        attitude = floats(mat2quat(turned(z=yaw) @ turned(y=0.1)))
        odometry.update(0.01, walker.targets, attitude, True)
        walker.update(actions, True, yaw, odometry.moved)
        twists.append((*odometry.velocity[:2], odometry.turn_rate))
    asked = walker.velocity_map.velocity((*command, 0.0))
    assert np.mean(twists[-50:], axis=0) == pytest.approx((*asked[:2], turn_rate), abs=0.025)
