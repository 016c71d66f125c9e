import itertools
import math

import pytest
from formulas import floats, near, softly, turned

from tiltphase_gait.gait.leg_limits import limited_foot_tilt, limited_leg, limited_swing_out

LEG = 0.4
# Inside, just on either side of where the buffer begins, at the limit, and far beyond.
BY_LIMIT = [-0.3, -0.101, -0.09, 0.0, 0.6]


def leg(sign, roll=0.0, pitch=0.0, length=0.9):
    return floats(turned(sign * roll) @ turned(y=-pitch) @ (0, 0, -length * LEG))


@pytest.mark.parametrize("sign", [1.0, -1.0])
@pytest.mark.parametrize(
    ("name", "limit"), [("roll", 0.8), ("roll", -0.45), ("pitch", 0.9), ("pitch", -0.9)]
)
def test_roll_and_pitch_are_each_limited_softly_and_leave_the_rest(sign, name, limit):
    for excess in BY_LIMIT:
        asked, way = abs(limit) + excess, math.copysign(1, limit)
        for others in ({}, {"roll": 0.2, "pitch": 0.3, "length": 0.7}):
            expected = leg(sign, **others | {name: way * softly(asked, abs(limit), 0.1)})
            assert limited_leg(sign, leg(sign, **others | {name: way * asked}), LEG) == near(
                expected
            )


@pytest.mark.parametrize("length", [1.3, 0.451, 0.44, 0.4, 0.05])
@pytest.mark.parametrize("pitch", [0.0, 0.5])
def test_a_leg_never_folds_up(length, pitch):
    expected = leg(1.0, 0.0, pitch, -softly(-length, -0.4, 0.05))
    assert limited_leg(1.0, leg(1.0, 0.0, pitch, length), LEG) == near(expected)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_a_leg_well_inside_its_limits_is_not_even_rounded(sign):
    for pose in itertools.product((-0.34, 0.1, 0.69), (-0.6, 0.2, 0.6), (0.75, 0.95)):
        assert limited_leg(sign, leg(sign, *pose), LEG) == leg(sign, *pose)


def test_an_ankle_that_is_asked_above_the_hip_stays_below_it():
    assert limited_leg(1.0, (0.0, 0.01, 0.3), LEG)[2] < -0.2


@pytest.mark.parametrize("excess", BY_LIMIT)
def test_a_soles_tilt_keeps_its_direction_and_is_limited_softly(excess):
    asked, limited = 0.6 + excess, softly(0.6 + excess, 0.6, 0.1)
    assert limited_foot_tilt((0.6 * asked, -0.8 * asked)) == near((0.6 * limited, -0.8 * limited))


@pytest.mark.parametrize("sign", [1.0, -1.0])
@pytest.mark.parametrize("inward", [-0.9, 0.0, 0.03, 0.9])
def test_a_leg_swings_freely_outward_and_back_but_barely_inward(sign, inward):
    expected = (-sign * softly(inward, 0.03, 0.03), 0.7)
    assert limited_swing_out(sign, (-sign * inward, 0.7)) == near(expected)
