import math

import pytest
from formulas import near, softly, turned
from handmade import DEFAULTS, group

from tiltphase_gait.gait.arm_swing import ArmSwing

D = 0.5
SWING = math.pi - D


def direction(sign=1.0, phase=0.0, forward=0.0, tilt=(0.0, 0.0), roll=0.3, pitch=0.0):
    values = group("arms", roll=roll, pitch=pitch, swing=0.4) | {"gait.double_support_phase": D}
    return ArmSwing(DEFAULTS.updated(values)).direction(sign, phase, forward, tilt)


def hanging(left, back):
    return turned(left, back) @ (0, 0, -1)


@pytest.mark.parametrize(
    ("phase", "ahead"),
    [
        *((D, -1), (D + SWING / 3, -0.5), (D + SWING / 2, 0), (math.pi, 1)),
        *((-math.pi, 1), ((math.pi + D) / 4 - math.pi, 0.5), (-SWING / 2, 0), (D - 1e-10, -1)),
    ],
)
def test_an_arm_comes_forward_with_the_opposite_legs_swing_and_goes_back_steadily(phase, ahead):
    assert direction(1.0, phase, 0.5, pitch=0.1) == near(hanging(0.3, 0.1 - 0.2 * ahead))
    assert direction(-1.0, phase, -0.5, pitch=0.1) == near(hanging(-0.3, 0.1 + 0.2 * ahead))


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_arm_tilt_turns_both_arms_alike(sign):
    expected = turned(0.1, -0.5) @ hanging(sign * 0.3, 0.2)
    assert direction(sign, tilt=(0.1, -0.5), pitch=0.2) == near(expected)


@pytest.mark.parametrize("sign", [1.0, -1.0])
@pytest.mark.parametrize("asked", [1.0, 1.2, 2.2])
def test_an_arm_rises_sideways_no_further_than_the_authors_limit(sign, asked):
    tilt = (sign * (asked - 0.3), 0.0)
    assert direction(sign, tilt=tilt) == near(hanging(sign * softly(asked, 1.2, 0.15), 0))


@pytest.mark.parametrize("asked", [0.0, 1.2, 1.4, 2.2])
def test_an_arm_rises_fore_or_aft_no_further_than_the_authors_limit(asked):
    # An arm that would brush the trunk is eased outward, by a buffer over e.
    expected = hanging(0.1 / math.e, softly(asked, 1.4, 0.15))
    assert direction(tilt=(0.0, asked), roll=0.0) == near(expected)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_an_arm_never_swings_into_the_trunk(sign):
    assert direction(sign, tilt=(-sign * 0.19, 0.0)) == near(hanging(sign * 0.11, 0))
    assert 0 < sign * direction(sign, tilt=(-sign * 1.0, 0.0))[1] < 1e-4
