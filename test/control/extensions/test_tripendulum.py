"""The expected demands come from integrating the model's acceleration numerically."""

import math

import numpy as np
import pytest
from formulas import near, softly
from handmade import configured, deviation_with, group, state_with

from tiltphase_gait.control.extensions.tripendulum import Tripendulum

CENTRE, BACK, FRONT, MIDDLE, OUTER = 0.05, -0.33, 0.45, 30.0, 16.0
PLAIN = {"tripendulum": True, "tip_angle_back": BACK, "tip_angle_front": FRONT, "hold_window": 1}
PLAIN |= {"gravity_middle": MIDDLE / 2, "gravity_outer": OUTER / 2, "gain": 2}
PLAIN |= {"energy_threshold_back": -0.08, "energy_threshold_front": -0.06, "rate_limit": 5}
PLAIN |= {"energy_deadband_back": 0.002, "energy_deadband_front": 0.004, "limit": 1.5}


def tripendulum(action=None, **changes):
    robot = {"robot.leg_length": 0.5, "expected.offset_sagittal": CENTRE}
    return configured(action or Tripendulum(), robot | group("step", **PLAIN | changes))


def offset(action, tilt, rate, phase=math.pi, dt=1.0):
    """By default the step is at its end and the cycle long, so the demand is met at once."""
    return action.update(
        state_with(phase=phase, dt=dt), deviation_with((0.3, tilt), (2, rate)), 2.0
    )


def acceleration(tilt):
    """Between the peaks, the weaker of the two pendulums' pulls holds."""
    inner = -MIDDLE * np.sin(tilt - CENTRE)
    front, back = OUTER * np.sin(tilt - FRONT), OUTER * np.sin(tilt - BACK)
    return np.where(tilt > CENTRE, np.maximum(inner, front), np.minimum(inner, back))


def demand(tilt, rate, peak):
    way, path = math.copysign(1, peak), np.linspace(tilt, peak, 4001)
    climb = -acceleration((path[1:] + path[:-1]) / 2) @ np.diff(path)
    past = way * (tilt - peak) > 0
    energy = (way * rate * abs(rate) + (2 if past else -2) * climb) / OUTER
    return way * 2 * (energy + (0.06 - 0.004 if peak == FRONT else 0.08 - 0.002))


@pytest.mark.parametrize(
    ("tilt", "rate", "peak"),
    [
        *((tilt, 1.5, FRONT) for tilt in (CENTRE, 0.15, 0.3, 0.6)),
        *((tilt, -1.5, BACK) for tilt in (CENTRE, -0.03, -0.2, -0.45)),
        (0.6, -0.3, FRONT),
        (-0.45, 0.3, BACK),
    ],
)
def test_energy_enough_to_cross_a_peak_asks_for_a_longer_step_that_way(tilt, rate, peak):
    assert offset(tripendulum(), tilt, rate) == near(demand(tilt, rate, peak), 1e-6)


def test_a_robot_at_rest_at_its_expected_tilt_asks_for_nothing():
    assert offset(tripendulum(), CENTRE, 0.0) == 0


@pytest.mark.parametrize(("rate", "peak", "other"), [(2.5, FRONT, BACK), (-2.5, BACK, FRONT)])
def test_a_demand_fades_out_while_the_robot_is_still_tilted_the_other_way(rate, peak, other):
    path = np.linspace(CENTRE, other, 100_001)
    boundary = path[np.argmax(abs(acceleration(path)))]
    halfway = float(CENTRE + boundary) / 2
    assert offset(tripendulum(), halfway, rate) == near(demand(halfway, rate, peak) / 2, 1e-4)
    assert offset(tripendulum(), CENTRE + 1.01 * float(boundary - CENTRE), rate) == 0


@pytest.mark.parametrize(("centre", "rate", "extra"), [(0.2, 1.0, 0.056), (-0.2, -1.0, 0.078)])
def test_an_expected_tilt_beyond_a_tipping_angle_is_itself_the_peak(centre, rate, extra):
    values = group("step", **PLAIN | {"tip_angle_back": -0.1, "tip_angle_front": 0.1})
    values |= {"robot.leg_length": 0.5, "expected.offset_sagittal": centre}
    assert offset(configured(Tripendulum(), values), centre, rate) == near(
        rate * 2 * (1 / 16 + extra)
    )


@pytest.mark.parametrize(("rate", "peak"), [(1.5, FRONT), (-1.5, BACK)])
def test_a_demand_is_held_for_its_window_or_until_switched_off(rate, peak):
    action, wanted = tripendulum(hold_window=3), demand(CENTRE, rate, peak)
    assert [offset(action, CENTRE, r) for r in (rate, 0, 0, 0)] == near([wanted] * 3 + [0], 1e-6)
    offset(action, CENTRE, rate)
    assert offset(tripendulum(action, hold_window=3, tripendulum=False), CENTRE, rate) == 0
    assert offset(tripendulum(action, hold_window=3), CENTRE, 0.0, dt=0.001) == 0


def test_the_demand_is_softly_limited():
    limited = softly(demand(FRONT, 1.5, FRONT), 0.4, 0.15)
    assert offset(tripendulum(limit=0.4, limit_buffer=0.15), FRONT, 1.5) == near(limited, 1e-6)


@pytest.mark.parametrize("phase", [math.pi / 2, -math.pi / 2])
def test_the_offset_is_spread_over_the_rest_of_the_step(phase):
    # Half a step at two a second is 25 cycles.
    assert offset(tripendulum(), FRONT, 1.5, phase) == near(demand(FRONT, 1.5, FRONT) / 25, 1e-6)


def test_the_offset_changes_no_faster_than_its_limit():
    action = tripendulum(rate_limit=2)
    assert [offset(action, FRONT, 1.5, dt=0.02) for _ in range(2)] == near([0.04, 0.08])
