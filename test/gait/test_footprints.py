import math

import numpy as np
import pytest
from formulas import near, turned
from handmade import DEFAULTS, group
from stick_figure import FIGURE, LEG, SOLE_LENGTH, SOLE_WIDTH

from tiltphase_gait.gait.footprints import Footprints
from tiltphase_gait.gait.keypoints import APEX, MID_STANCE, OTHER_LANDS, TOUCHDOWN, FootPath
from tiltphase_gait.gait.offsets import Offsets

TUNING = DEFAULTS.updated(
    group("stride", forward=0.5, backward=0.25, sideways=0.1, turn=0.3, sway=0, lift=0.1)
    | group("stance", width=0.5, sideways_widening=0, turn_widening=0, turn_toe_out=0)
    | {"stance.min_foot_gap": 0.05, "gait.double_support_phase": 0.5}
)


def laid(command, values=None, **changes):
    """Return the footprints, and the keypoints of the left and of the right foot."""
    settings, offsets = TUNING.updated(values or {}), Offsets()
    for name, value in changes.items():
        setattr(offsets, name, value)
    footprints, paths = Footprints(FIGURE, settings), (FootPath(settings), FootPath(settings))
    footprints.plan(command, offsets)
    footprints.lay(*paths, offsets)
    return footprints, *(np.array([point.position for point in path.points]) for path in paths)


def step_of(command, values=None):
    """Return how far the ground moves and turns under a foot between two touchdowns."""
    footprints, left, right = laid(command, values)
    middle, factors = (left + right) / 2, [point.stride_factor for point in FootPath(TUNING).points]
    turn = footprints.yaw(1.0, factors[TOUCHDOWN]) - footprints.yaw(1.0, factors[OTHER_LANDS])
    return *(middle[TOUCHDOWN] - middle[OTHER_LANDS])[:2], turn


@pytest.mark.parametrize(
    ("command", "step"),
    [
        ((0.5, 0.0, 0.0), (0.1, 0, 0)),
        ((-0.5, -0.5, 0.0), (-0.05, -0.02, 0)),
        ((0.0, 0.0, -0.5), (0, 0, -0.15)),
        ((1.9, 1.9, 0.0), (0.38, 0.076, 0)),
        ((2.5, -2.5, 0.0), (0.4, -0.08, 0)),
        ((0.0, 0.0, 2.5), (0, 0, 0.6)),
    ],
)
def test_a_step_is_the_command_times_the_stride_and_at_most_twice_the_stride(command, step):
    assert step_of(command) == near(step)


def test_the_trims_add_a_step_forward_and_a_turn_to_side_steps():
    assert step_of((-0.5, 0.0, 0.0), {"command.trim_forward": 0.05}) == near((-0.03, 0, 0))
    assert step_of((0.0, 0.5, 0.5), {"command.trim_sideways_turn": 0.1})[2] == near(0.2)


@pytest.mark.parametrize("turn", [0.8, -0.8, 1e-5])
def test_in_a_curve_the_ground_turns_rigidly_about_one_point(turn):
    footprints, left, right = laid((0.6, -0.5, turn))
    centre = np.array([0.02, 0.12, 0.0]) / (0.3 * turn)  # across the velocity, at speed / turn rate
    for index, point in enumerate(FootPath(TUNING).points):
        rotation = turned(z=footprints.yaw(1.0, point.stride_factor))
        assert left[index] == near(centre + rotation @ ((0, 0.2, 0) - centre))
        assert right[index] == near(centre + rotation @ ((0, -0.2, 0) - centre))


def test_the_feet_sway_inward_in_stance_and_follow_their_own_offsets():
    offsets = {"width": 0.01, "left_foot": (0.03, 0.004), "right_foot": (-0.05, 0.006)}
    _, left, right = laid((0.0, 0.0, 0.0), {"stride.sway": 0.05}, **offsets)
    assert (left[MID_STANCE], left[APEX]) == (near((0.03, 0.194, 0)), near((0.03, 0.234, 0)))
    assert (right[MID_STANCE], right[APEX]) == (near((-0.05, -0.184, 0)), near((-0.05, -0.224, 0)))


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_side_steps_and_turns_either_way_widen_the_stance_and_turn_the_toes_out(sign):
    values = group(
        "stance", sideways_widening=0.1, turn_widening=0.2, toe_out=0.05, turn_toe_out=0.1
    )
    footprints = laid((0.0, 0.5 * sign, 0.8 * sign), values)[0]
    assert footprints.width == near(LEG * (0.5 + 0.05 + 0.16))
    assert (footprints.yaw(1.0, 0.0), footprints.yaw(-1.0, 0.0)) == near((0.13, -0.13))


@pytest.mark.parametrize(
    ("command", "values", "room"),
    [
        ((1.0, 0.0, 0.0), {}, 0.0),
        ((0.0, -1.0, 0.0), {}, 0.04),
        ((0.0, 0.0, -1.0), {"stance.toe_out": -0.1}, SOLE_LENGTH * math.sin(0.1 + 0.15)),
        ((0.0, 0.0, 2.0), {"stance.toe_out": 0.3, "stride.turn": 0.8}, SOLE_LENGTH * math.sin(1.0)),
    ],
)
def test_the_soles_always_have_room_for_the_step(command, values, room):
    needed = SOLE_WIDTH + 0.05 * LEG + room
    narrow, wide = (laid(command, values | {"stance.width": width})[0] for width in (0.05, 0.5))
    assert (2 * narrow.width, narrow.spare_gap) == near((needed, 0))
    assert (2 * wide.width, wide.spare_gap) == near((0.4, 0.4 - needed))


def test_new_footprints_are_those_of_stepping_in_place():
    assert Footprints(FIGURE, TUNING).spare_gap == near(0.4 - SOLE_WIDTH - 0.05 * LEG)


@pytest.mark.parametrize(
    ("command", "lift", "gain", "legs"),
    [
        ((0.0, 0.0, 1.0), 0.1, 0.1, 0.1),
        ((-0.3, -0.4, 0.0), 0.1, 0.1, 0.17),
        ((0.8, 0.8, 0.0), 0.1, 0.1, 0.2),
        ((1.0, 0.0, 0.0), 0.02, -0.05, 0.0),
    ],
)
def test_the_lift_follows_the_speed_up_to_a_full_command_and_is_never_negative(
    command, lift, gain, legs
):
    assert laid(command, group("stride", lift=lift, lift_gain=gain))[0].lift == near(legs * LEG)


def test_the_hips_move_forward_with_the_command():
    values = group("stance", hip_forward=0.05, speed_shift=0.2)
    assert laid((-0.5, 1.0, 1.0), values)[0].hip_forward == near(-0.05 * LEG)
