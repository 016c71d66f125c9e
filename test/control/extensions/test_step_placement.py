import math

import pytest
from formulas import near
from handmade import configured, deviation_with, group, state_with

from tiltphase_gait.control.extensions.step_placement import StepPlacement

PLAIN = {"enabled": True, "rate_window": 2, "lookahead": (0, 0), "deadband": (0.05, 0.1)}
PLAIN |= {"placement_gain": (0.5, 2), "placement_limit": (0.3, 0.6), "release_time": 0.2}
DECAY = math.exp(-0.01 / 0.2)


def placement(action=None, **changes):
    return configured(action or StepPlacement(), group("step", **PLAIN | changes))


def placed(action, *tilts, command=0.0, lead=(0.0, 0.0)):
    for k, tilt in enumerate(tilts):
        step = action.update(0.01 * k, state_with(), deviation_with(tilt=tilt), lead, command)
    return step


@pytest.mark.parametrize(
    ("tilt", "step"),
    [
        ((0.049, 0), (0, 0)),
        ((0, -0.099), (0, 0)),
        ((0.15, 0), (-0.05, 0)),
        ((0, -0.2), (0, 0.2)),
        ((-0.9, 0), (0.3, 0)),
        ((0, 0.9), (0, -0.6)),
    ],
)
def test_the_foot_goes_where_the_robot_falls_from_the_deadband_to_the_limit(tilt, step):
    assert placed(placement(), tilt) == near(step)


def test_the_deviation_is_predicted_from_its_latest_rate():
    ahead = {"lookahead": (0.1, 0.2)}
    assert placed(placement(**ahead), (0.04, 0), (0.04, 0), (0.05, 0)) == near((-0.05, 0))
    assert placed(placement(**ahead), (0, 0.04), (0, 0.04), (0, 0.05)) == near((0, -0.3))


def test_the_rate_is_fitted_over_its_window():
    # The line through the last three samples rises at 1 rad/s.
    action = placement(lookahead=(0.1, 0.1), rate_window=3)
    assert placed(action, (0.03, 0), (0.03, 0), (0.03, 0), (0.05, 0)) == near((-0.05, 0))


@pytest.mark.parametrize(("command", "width"), [(0.0, 1.0), (0.25, 1.5), (1.0, 3.0), (1.7, 3.0)])
def test_the_deadband_widens_with_the_command_until_that_is_full(command, width):
    for tilt, step in (((0.05 * width + 0.1, 0), (-0.05, 0)), ((0, 0.1 * width + 0.1), (0, -0.2))):
        assert placed(placement(deadband_growth=2), tilt, command=command) == near(step)


@pytest.mark.parametrize(
    ("then", "step"),
    [(0.0, -0.2 * DECAY), (0.15, -0.2 * DECAY), (0.25, -0.3), (-0.15, 0.1 - 0.2 * DECAY)],
    ids=["none", "smaller", "larger", "opposite"],
)
def test_a_demand_lingers_beside_the_next(then, step):
    assert placed(placement(), (0, 0.2), (0, then)) == near((0, step))


def test_a_lingering_demand_ends_at_exactly_zero_once_it_is_negligible():
    action = placement()
    assert placed(action, (0.15, 0), *[(0, 0)] * 100) == near((-0.05 * DECAY**100, 0))
    assert placed(action, *[(0, 0)] * 50) == (0, 0)


def test_the_gait_hurries_for_a_step_fore_or_aft_but_not_sideways():
    for tilt, extra in (((0, 0.2), 0.6), ((0, -0.2), 0.6), ((0.3, 0), 0.0)):
        action = placement(hurry_gain=3)
        placed(action, tilt)
        assert action.frequency_change(0.0) == near(extra)


def test_switching_it_off_forgets_the_demand_and_the_rate():
    action = placement(hurry_gain=3, lookahead=(0.1, 0.1))
    placed(action, (0.3, 0.3), (0.4, 0.4))
    assert placed(placement(action, enabled=False, hurry_gain=3), (0.4, 0.4)) == (0, 0)
    assert action.frequency_change(0.0) == 0
    assert placed(placement(action, lookahead=(0.1, 0.1)), (0, 0)) == (0, 0)


@pytest.mark.parametrize(("forward", "extra"), [(0.25, 0.3), (-0.25, 0.3), (0.8, 0.0)])
def test_the_faster_it_walks_the_less_it_hurries(forward, extra):
    action = placement(hurry_gain=3, hurry_falloff=2)
    placed(action, (0, 0.2))
    assert action.frequency_change(forward) == near(extra)


def test_the_trunks_velocity_adds_to_the_prediction():
    assert placed(placement(), (0.05, 0), lead=(0.1, 0)) == near((-0.05, 0))
    assert placed(placement(), (0, -0.05), lead=(0, -0.15)) == near((0, 0.2))


@pytest.mark.parametrize(("tilt", "step"), [(0.15, 0.0), (0.25, -0.1)])
def test_only_what_opens_the_gate_is_answered(tilt, step):
    values = group("step", **PLAIN) | group("gate", enabled=True, tilt=(0.2, 0.2))
    assert placed(configured(StepPlacement(), values), *[(tilt, 0)] * 100) == near((step, 0))
