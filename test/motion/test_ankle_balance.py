"""On straight legs, whose ankles' axes are the trunk's, so that each turn can be read off."""

import math

import numpy as np
import pytest
from desk import DT, STILL, UPRIGHT, bare_op3, observed

from tiltphase_gait.motion.ankle_balance import AnkleBalance
from tiltphase_gait.params import Settings

BODY = bare_op3().body
AXES = np.array([joint.axis for joint in BODY.joints])
ANKLES = [list(leg.joints[4:]) for leg in BODY.legs]


def balance(gain=0.0, damping=0.0):
    return AnkleBalance(
        BODY, Settings({"motion.balance_gain": gain, "motion.balance_damping": damping})
    )


def turns(ankles, tilt=UPRIGHT, rate=STILL, left=1.0, weight=1.0, leans=(0.0, 0.0), cycles=1):
    """Return each foot's turn in rad: the left one's roll and pitch, and then the right one's.

    By `leans`, each leg's targets pitch the trunk forward. Positive turns press the right edge
    and the toes down.
    """
    pose = np.zeros(20)
    for joints, lean in zip(ANKLES, leans, strict=True):
        pose[joints] = -lean * AXES[joints, 1]
    for _ in range(cycles):
        angles = pose.tolist()
        ankles.correct(DT, observed(tilt, rate), left, weight, angles)
    change = np.array(angles) - pose
    assert not np.delete(change, ANKLES[0] + ANKLES[1]).any()
    return [part for joints in ANKLES for part in (change[joints] @ AXES[joints])[:2]]


@pytest.mark.parametrize(
    ("left", "shares"),
    [
        (1.0, (1.0, 1.0, 0.0, 0.0)),
        (0.75, (0.5, 1.0, 0.25, 0.5)),
        (0.5, (0.0, 1.0, 0.0, 1.0)),
        (0.25, (0.25, 0.5, 0.5, 1.0)),
        (0.0, (0.0, 0.0, 1.0, 1.0)),
    ],
)
def test_the_feet_that_carry_press_against_the_tilt_and_two_do_not_roll(left, shares):
    wanted = 0.5 * 0.8 * np.array([0.03, -0.04] * 2) * shares
    found = turns(balance(gain=0.5), (0.03, -0.04), left=left, weight=0.8)
    assert found == pytest.approx(wanted, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_no_ankle_turns_by_more_than_a_fifth_of_a_radian(sign):
    found = turns(balance(gain=2.0), (0.3 * sign, 0.3 * sign))
    assert found == pytest.approx([0.2 * sign, 0.2 * sign, 0.0, 0.0])


@pytest.mark.parametrize(("cycles", "share"), [(1, 1 / 3), (2, 5 / 9), (40, 1.0)])
def test_the_rate_is_damped_after_two_cycles_of_smoothing(cycles, share):
    found = turns(balance(damping=0.1), rate=(-0.5, 1.0, 0.0), cycles=cycles)
    assert found == pytest.approx([-0.05 * share, 0.1 * share, 0.0, 0.0])


@pytest.mark.parametrize(("left", "roll"), [(1.0, 0.1), (0.75, 0.05)])
def test_under_a_leaning_trunk_the_foot_rolls_about_its_own_length(left, roll):
    rate = (math.cos(0.5), 0.0, math.sin(0.5))
    found = turns(balance(damping=0.1), (0.0, 0.5), rate, left, leans=(0.5, 0.5), cycles=40)
    assert found[:2] == pytest.approx([roll, 0.0])


@pytest.mark.parametrize(("left", "lean"), [(1.0, 0.5), (0.5, 0.1), (0.0, -0.3)])
def test_a_lean_that_the_supporting_legs_ask_for_is_no_error(left, lean):
    found = turns(balance(gain=1.0), (0.0, lean + 0.05), left=left, leans=(0.5, -0.3))
    assert max(found[1], found[3]) == pytest.approx(math.sin(0.05))


def test_the_trunk_is_expected_to_follow_the_targets_a_twentieth_of_a_second_late():
    ankles = balance(gain=1.0)
    turns(ankles)
    assert turns(ankles, leans=(0.1, 0.1), cycles=5)[1] == pytest.approx(
        -0.1 * (1 - (5 / 6) ** 5), rel=0.01
    )


def test_a_turn_of_the_trunk_that_the_motion_asks_for_is_not_damped():
    ankles = balance(damping=0.1)
    for count in range(50):
        pitch = turns(ankles, rate=(0.0, 0.5, 0.0), leans=(0.5 * DT * count,) * 2)[1]
    assert pitch == pytest.approx(0.0, abs=1e-3)


def test_with_no_weight_it_does_nothing_and_forgets_what_it_expected():
    ankles = balance(gain=1.0)
    turns(ankles)
    assert turns(ankles, (0.1, 0.1), weight=0.0) == [0.0] * 4
    assert turns(ankles, (0.0, 0.3), leans=(0.3, 0.3)) == pytest.approx([0.0] * 4)
