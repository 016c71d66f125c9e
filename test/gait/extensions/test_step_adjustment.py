import math

import numpy as np
import pytest
from formulas import near, smooth
from handmade import configured, group
from hypothesis import given, settings
from hypothesis import strategies as st

from tiltphase_gait.gait.extensions.step_adjustment import StepAdjustment
from tiltphase_gait.gait.offsets import Offsets

LEG, D = 0.4, 0.5
SWING = math.pi - D
shares = st.floats(-1, 1)


def adjustment(**changes):
    values = {"stance_share": 0.25, "arrival": 0.8, "speed": 8} | changes
    return configured(
        StepAdjustment(LEG), group("placement", **values) | {"gait.double_support_phase": D}
    )


def swung(feet, placement, until=1.0, left=True, gap=0.5, since=0.0):
    """Run a swing between two shares of it, in cycles of a twentieth."""
    for k in range(round(20 * since) + 1, round(20 * until) + 1):
        phase = D + SWING * k / 20 - (0.0 if left else math.pi)
        feet.update(phase - 1e-12, SWING / 20, 0.01, placement, gap)
    return feet


@pytest.mark.parametrize("left", [True, False])
@pytest.mark.parametrize("until", [0.05, 0.3, 0.75, 0.8, 1.0])
def test_the_swing_foot_arrives_early_and_the_support_foot_gives_way_until_touchdown(left, until):
    feet, foothold = swung(adjustment(), (0.1, -0.2), until, left), np.array([0.08, 0.04])
    swing, support = (feet.left, feet.right) if left else (feet.right, feet.left)
    assert swing == near(smooth(min(until / 0.8, 1)) * foothold)
    assert support == near(-0.25 * smooth(until) * foothold)
    assert feet.phase_rate == 1


def test_step_placement_acts_within_the_present_step():
    feet = adjustment(speed=3)
    for phase in np.arange(1.0, math.pi, 0.1).tolist():
        feet.update(phase, 0.1, 0.01, (0.1, -0.2), 0.0)
    assert feet.left == pytest.approx(LEG * np.array([0.2, 0.1]), rel=0.05)


def test_a_late_demand_is_followed_at_the_speed_limit():
    feet = swung(adjustment(speed=2), (0.3, -0.4), since=0.85)
    assert feet.left == near(3 * 0.01 * 2 * LEG * np.array([0.8, 0.6]))


def test_the_next_step_takes_both_feet_back_to_their_paths():
    feet = swung(adjustment(), (0.1, -0.2))
    assert not feet.settled((0.0, 0.0))
    swung(feet, (0.0, 0.0), left=False)
    assert (*feet.left, *feet.right) == near((0, 0, 0, 0))


@pytest.mark.parametrize(("share", "swing", "support"), [(0.25, 0.04, 0.01), (-0.5, 0.05, -0.025)])
def test_an_inward_step_takes_only_the_gap_that_there_is(share, swing, support):
    feet = swung(adjustment(stance_share=share), (-0.5, 0.0), gap=0.05)
    assert (feet.left[1], feet.right[1]) == near((-swing, support))
    feet = swung(adjustment(stance_share=share), (0.5, 0.0), left=False, gap=0.05)
    assert (feet.right[1], feet.left[1]) == near((swing, -support))
    assert swung(adjustment(stance_share=share), (0.3, 0.0), gap=0.05).left[1] == near(0.12)


@pytest.mark.parametrize("left", [True, False])
def test_the_swing_foot_gives_way_when_the_gap_shrinks(left):
    feet = adjustment(speed=0.5)
    feet.left, feet.right = (0.0, -0.03), (0.0, 0.03)
    swung(feet, (0.0, -0.5), 0.5, left, 0.02, since=0.45)
    swing, support = (feet.left, feet.right) if left else (feet.right, feet.left)
    assert feet.left[1] - feet.right[1] == near(-0.02)
    # The support foot moves by no more than a cycle's 2 mm, and the swing goes on forward.
    assert abs(support[1]) > 0.028 and swing[0] > 0.0019


@settings(max_examples=30)
@given(st.lists(st.tuples(shares, shares), min_size=1, max_size=12))
def test_step_placement_never_crosses_the_feet_nor_moves_grounded_ones(demands):
    feet = adjustment()
    for cycle in range(120):
        phase, before = math.remainder(0.15 * cycle, math.tau), (feet.left, feet.right)
        feet.update(phase, 0.15, 0.01, demands[cycle // 10 % len(demands)], 0.02)
        assert feet.left[1] - feet.right[1] >= -0.02 - 1e-12
        if 0 < phase % math.pi < D:
            assert (feet.left, feet.right) == before


@pytest.mark.parametrize(("until", "waiting"), [(0.35, 0.0), (0.6, 0.5), (0.85, 1.0), (1.0, 1.0)])
def test_towards_touchdown_the_phase_waits_for_a_foot_that_is_short(until, waiting):
    feet = swung(adjustment(speed=0.5, patience=6), (0.3, -0.4), until)
    short = math.dist(feet.left, (0.16, 0.12)) / LEG
    assert feet.phase_rate == near(1 / (1 + 6 * short * waiting))
    feet.update(0.1, 0.1, 0.01, (0.3, -0.4), 0.5)
    assert feet.phase_rate == 1


def test_a_reset_puts_the_feet_back_and_ends_the_waiting():
    feet = swung(adjustment(speed=0.5, patience=6), (0.3, -0.4))
    feet.reset()
    assert (feet.left, feet.right, feet.phase_rate) == ((0, 0), (0, 0), 1)


@pytest.mark.parametrize(
    ("legs", "tilt", "settled"), [(0.019, 0.009, True), (0.021, 0.0, False), (0.0, 0.011, False)]
)
def test_recovery_is_over_when_the_feet_are_back_and_no_step_is_asked_for(legs, tilt, settled):
    feet = adjustment()
    feet.left, feet.right = (0.5 * legs * LEG, 0.0), (0.0, -0.5 * legs * LEG)
    assert feet.settled((0.6 * tilt, -0.8 * tilt)) == settled


def test_a_placed_step_lifts_higher_leans_the_trunk_its_way_and_lands_flat():
    feet, offsets = adjustment(lift=0.5, lean=0.2, level_foot=0.7), Offsets()
    feet.left, feet.right = (0.01, 0.02), (0.03, 0.04)
    feet.apply((0.3, -0.4), offsets)
    assert (offsets.left_foot, offsets.right_foot) == (feet.left, feet.right)
    assert (offsets.lift, *offsets.lean, offsets.landing_tilt) == near((0.1, -0.06, 0.08, 0.7))
