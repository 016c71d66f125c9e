import math

import numpy as np
import pytest
from handmade import DEFAULTS, group, state_with
from stick_figure import FIGURE, LEG, SOLE_WIDTH, flat_footed, sole

from tiltphase_gait.gait.extensions.standing_balance import StandingBalance

HALT = flat_footed((0.0, 0.02, -0.33), (0.0, -0.02, -0.33))
SPACING = 0.16
STANDING = state_with(frequency=4.0, nominal_dt=0.01)  # so 25 cycles make a step


def balance(enabled=True, gain=0.0, damping=0.0):
    values = group("standing", enabled=enabled, gain=gain, damping=damping)
    made = StandingBalance(FIGURE)
    made.configure(DEFAULTS.updated(values | {"gait.nominal_pitch": 0.0}), HALT)
    return made


def after(made, steps, tilt=(0.0, 0.0), rate=0.0, weight=1.0, stance=None, state=STANDING):
    for _ in range(round(25 * steps)):
        if stance:
            made.feel_stance(stance)
        made.update(state, tilt, (0.0, rate, 0.0), weight)
    return made


def toes_down(made):
    left, right = (-math.asin(sole(FIGURE, side, made.pose)[1][2, 0]) for side in (0, 1))
    assert left == pytest.approx(right, abs=1e-6)
    return left


def apart(made):
    return sole(FIGURE, 0, made.pose)[0] - sole(FIGURE, 1, made.pose)[0]


@pytest.mark.parametrize("made", [{"enabled": False}, {"weight": 0.0}])
def test_switched_off_or_without_trust_it_keeps_the_halt_pose(made):
    stance = None if "weight" in made else (0.05, 0.1)  # Without trust, it is told of none.
    start = balance(made.get("enabled", True), 1.0, 0.1)
    pose = after(start, 2, (0.1, 0.1), 1.0, made.get("weight", 1.0), stance).pose
    assert pose == pytest.approx(HALT, abs=1e-6)


@pytest.mark.parametrize(
    ("pitch", "rate", "press"),
    [(0.05, 0.0, 0.1 + 0.046 * 2 / 5), (0.0, 0.1, 0.0025), (0.0, -0.6, -0.05), (0.0, 9.0, 0.2)],
)
def test_the_toes_press_against_the_pitch_and_its_rate(pitch, rate, press):
    made = after(balance(gain=2.0, damping=0.1), 2, (0.0, pitch), rate)
    assert toes_down(made) == pytest.approx(press, abs=1e-5)


@pytest.mark.parametrize(("tilt", "trim"), [(0.054, 0.01), (-0.054, -0.01), (0.5, 0.016)])
def test_a_lasting_tilt_is_trimmed_out_over_five_steps(tilt, trim):
    pitched, rolled = after(balance(), 1, (0.0, tilt)), after(balance(), 1, (tilt, 0.0))
    assert (pitched.trim, rolled.trim) == (pytest.approx((0, trim)), pytest.approx((trim, 0)))
    assert toes_down(pitched) == pytest.approx(trim, abs=1e-5)
    assert apart(rolled)[2] == pytest.approx(SPACING * trim, abs=1e-5)


def test_the_trim_is_limited_and_a_walk_takes_it_over_no_faster_than_its_integral_can():
    made = after(balance(), 20, (0.5, -0.5))
    assert (made.trim, apart(made)[2]) == ((0.25, -0.25), pytest.approx(0.25 * SPACING, abs=1e-5))
    stepping = state_with(frequency=4.0, nominal_dt=0.01, stepping=True)
    assert after(made, 42, state=stepping).trim == pytest.approx((0.04, -0.04), rel=0.01)
    after(made, 8, state=stepping)
    assert made.trim == pytest.approx(np.array([0.04, -0.04]) / math.e, rel=0.02)


def test_in_a_rise_the_soles_are_fitted_to_the_floor_as_the_pose_comes_in():
    made = balance()
    for soles in (
        (0.05, -0.1, 0.01),
        (0.07, -0.14, 0.02),
        (0.0, 0.3, 0.0),
    ):  # The last is on tiptoe.
        made.feel_floor(0.04, soles, 0.5)
    assert (*made.trim, apart(made)[2]) == pytest.approx((0.02, -0.05, 0.0059), abs=1e-5)
    made.feel_floor(0.04, (0.06, -0.12, 0.015), 1.0)
    assert made.trim == pytest.approx((0.04, -0.1))
    made.reset()
    made.feel_floor(0.04, (0.01, -0.01, 0.0), 1.0)
    assert made.trim == pytest.approx((0.0, 0.0), abs=0.0013)


def test_in_a_rise_the_feet_are_met_as_far_as_the_pose_would_have_moved_them():
    made = balance()
    for _ in range(100):
        made.feel_stance((0.06, SPACING - 0.06), 0.5)
        after(made, 1 / 25, weight=0.0)
    assert apart(made)[:2] == pytest.approx((0.03, SPACING - 0.03), abs=0.004)


@pytest.mark.parametrize(
    ("stance", "met"),
    [
        ((0.0, SPACING), (0.0, SPACING)),
        ((-0.5, 0.0), (-0.3 * LEG, SOLE_WIDTH)),
        ((0.0, 0.5), (0.0, SPACING + 0.1 * LEG)),
    ],
)
def test_the_pose_goes_to_meet_the_feet(stance, met):
    assert apart(after(balance(), 10, stance=stance))[:2] == pytest.approx(met, abs=1e-4)


def test_it_closes_the_gap_beyond_a_fiftieth_of_a_leg_within_half_a_step():
    moved = apart(after(balance(), 1 / 25, stance=(0.05, 0.12)))[:2] - (0.0, SPACING)
    assert 10 * moved == pytest.approx((0.05 - 0.008, -0.04 + 0.008), abs=1e-4)


@pytest.mark.parametrize(("steps", "felt", "twist"), [(0.04, 0.12, 0.01), (50, -0.12, -0.12)])
def test_soles_that_are_pitched_against_each_other_are_asked_for_as_they_lie(steps, felt, twist):
    made = balance()
    made.feel_twist(felt)
    after(made, steps, stance=(0.0, SPACING))
    pitches = [-math.asin(sole(FIGURE, side, made.pose)[1][2, 0]) for side in (0, 1)]
    assert pitches == pytest.approx([0.5 * twist, -0.5 * twist], abs=5e-4)
    made.reset()
    assert after(made, 5, stance=(0.0, SPACING)).pose == pytest.approx(HALT, abs=1e-6)


def test_a_walk_ends_in_the_usual_stance_with_the_soles_as_they_lay():
    made = after(balance(), 5, stance=(0.05, 0.12))
    made.take_over((0.0, 0.03), 0.01)
    assert (*apart(made), toes_down(made)) == pytest.approx((0, SPACING, 0.01, 0.03), abs=1e-5)
    made.reset()
    assert (made.pose, made.trim) == (HALT, (0.0, 0.0))
