import numpy as np
import pytest
from formulas import floats, near, turned
from handmade import configured, state_with
from stick_figure import FIGURE, LEG, flat_footed
from transforms3d.quaternions import mat2quat

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.uneven_legs import UnevenLegs

VALUES = {"stance.uneven_legs": True, "stance.width": 0.25}
SPACING, DOWN = 0.5 * LEG, (0.0, 0.0, -0.3)
LEFT_ANKLE, RIGHT_ANKLE = 4, 10
ON_LEFT, ON_RIGHT = -1.0, 2.0  # gait phases in mid-stance


@pytest.fixture
def legs():
    return configured(UnevenLegs(FIGURE), VALUES)


def sensed(left=DOWN, left_pitch=0.0, right_pitch=0.0, trunk_pitch=0.0):
    angles, odometry = flat_footed(left, DOWN), Odometry(FIGURE)
    angles[LEFT_ANKLE] += left_pitch
    angles[RIGHT_ANKLE] += right_pitch
    odometry.update(0.01, angles, floats(mat2quat(turned(y=trunk_pitch))), False)
    return odometry


def spend(legs, cycles, odometry, phase=None, roll=0.0):
    """Stand, or with a phase step, at four steps a second."""
    state = state_with(frequency=4.0, stepping=phase is not None, phase=phase or 0.0)
    for _ in range(cycles):
        legs.update(state, roll, odometry)
    return legs.height, legs.pitch


def test_standing_shows_the_difference_within_a_second(legs):
    assert spend(legs, 100, sensed((0, 0, -0.29))) == pytest.approx((0.01, 0), abs=1e-4)
    assert spend(legs, 100, sensed(DOWN, 0.03, -0.02))[1] == pytest.approx(0.05, abs=1e-3)


def test_what_both_soles_share_is_no_difference(legs):
    assert spend(legs, 100, sensed(DOWN, 0.05, 0.05, trunk_pitch=0.1)) == near((0, 0))


def test_no_leg_is_taken_to_differ_as_much_as_a_stair(legs):
    assert spend(legs, 100, sensed((0, 0, -0.2), 0.5)) == near((0.1 * SPACING, 0.25))


def test_a_trunk_that_keeps_rolling_right_shortens_the_left_leg(legs):
    # One step, of the eight in which it would level the trunk.
    assert spend(legs, 25, sensed(), 0.1, roll=0.04)[0] == near(0.04 * SPACING / 8)
    assert spend(legs, 25, sensed(), 0.1, roll=-0.9)[0] == near(-0.11 * SPACING / 8)


def test_in_the_walk_a_sole_counts_only_while_it_bears_the_robot(legs):
    odometry = sensed(DOWN, 0.03, -0.02)
    for phase in (0.5, 3.0, -2.6, -0.1):
        assert spend(legs, 100, odometry, phase)[1] == 0
    assert spend(legs, 1000, odometry, ON_LEFT)[1] == pytest.approx(0.03, abs=1e-4)
    assert spend(legs, 1000, odometry, ON_RIGHT)[1] == pytest.approx(0.05, abs=1e-4)


def test_a_sole_that_tips_for_a_step_hardly_counts(legs):
    assert 0 < spend(legs, 12, sensed(DOWN, 0.4), ON_LEFT)[1] < 0.003


def test_switching_it_off_evens_the_legs(legs):
    spend(legs, 100, sensed((0, 0, -0.29), 0.05))
    assert spend(configured(legs, {}), 1, sensed()) == (0, 0)


def test_odometry_changes_feet_at_the_height_at_which_both_are_down():
    moved = []
    for level_height in (0.0, 0.02):
        odometry = sensed()
        odometry.level_height = level_height
        for left in ((0, 0, -0.29), (-0.03, 0, -0.29)):
            odometry.update(0.01, flat_footed(left, DOWN), (1.0, 0.0, 0.0, 0.0), True)
        moved.append(odometry.moved[0])
    assert np.array(moved) == near([0.0, 0.03])
