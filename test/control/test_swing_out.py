import math

import pytest
from formulas import near, softly
from handmade import configured, deviation_with, group, state_with

from tiltphase_gait.control.swing_out import SwingOut, crossing_energy

ON_RIGHT, ON_LEFT = 2.0, -1.0  # gait phases
TUNING = {
    "robot.leg_length": 0.5,
    **group("swing_out", tip_angle_left=-0.25, tip_angle_right=0.35, gravity=8, hold_window=3),
    **group("swing_out", energy_threshold=-0.04, energy_deadband=0.01, gain=2),
    **group("swing_out", steer_fade_start=0.1, steer_fade_end=0.2, steer_limit=0.6),
    **group("swing_out", steer_buffer=0.1, limit=(0.9, 0.8), limit_buffer=0.05),
}
# At a tipping point at 1 rad/s the energy is 1 / 16.
DEMAND = 2 * (1 / 16 + 0.04 - 0.01)


def swing_out(**changes):
    return configured(SwingOut(), TUNING | group("swing_out", **changes))


def swung(action, phase, tilt=0.0, rate=0.0, mean=(0.0, 0.0)):
    deviation = deviation_with((tilt, 0.5), (rate, 5.0), mean=mean)
    return action.update(state_with(phase=phase, double_support=0.5), deviation)


def test_the_energy_is_zero_on_the_path_that_comes_to_rest_at_the_tipping_point():
    # From 0.3 rad short of it, a pendulum with C = 4/s needs 2 C sin(0.15) rad/s.
    needed = 8 * math.sin(0.15)
    assert crossing_energy(-0.3, needed, 16.0) == near(0)
    assert crossing_energy(0.3, -needed, 16.0) == near(0)
    assert crossing_energy(-0.3, 0.0, 16.0) == near(-(needed**2) / 16)
    assert crossing_energy(0.3, needed, 16.0) == near(2 * needed**2 / 16)


def test_an_upright_robot_at_rest_is_short_of_both_tipping_points():
    action = swing_out()
    assert swung(action, ON_RIGHT, mean=(0.3, 0.3)) == (0, 0)
    assert action.energy_left == near(2 * math.cos(0.25) - 2)
    assert action.energy_right == near(2 * math.cos(0.35) - 2)


def test_the_free_leg_swings_out_only_when_tipping_over_the_support_foot():
    assert swung(swing_out(), ON_RIGHT, 0.35, 1.0) == near((DEMAND, 0))
    assert swung(swing_out(), ON_LEFT, -0.25, -1.0) == near((-DEMAND, 0))
    assert (
        swung(swing_out(), ON_LEFT, 0.35, 1.0)
        == swung(swing_out(), ON_RIGHT, -0.25, -1.0)
        == (0, 0)
    )
    assert swung(swing_out(enabled=False), ON_RIGHT, 0.35, 1.0) == (0, 0)


@pytest.mark.parametrize(("phase", "share"), [(0.1, 0.2), (0.5, 1.0), (0.1 - math.pi, 0.8)])
def test_the_demand_passes_to_the_new_support_foot_over_the_double_support(phase, share):
    assert swung(swing_out(), phase, 0.35, 1.0) == near((share * DEMAND, 0))


@pytest.mark.parametrize(("phase", "tilt", "sign"), [(ON_RIGHT, 0.35, 1.0), (ON_LEFT, -0.25, -1.0)])
def test_a_demand_is_held_for_its_window_or_until_a_reset(phase, tilt, sign):
    action = swing_out()
    swung(action, phase, tilt, sign)
    assert [swung(action, phase)[0] for _ in range(3)] == near([sign * DEMAND] * 2 + [0])
    swung(action, phase, tilt, sign)
    action.reset()
    assert action.energy_left == action.energy_right == 0
    assert swung(action, phase) == (0, 0)


@pytest.mark.parametrize(
    ("lateral", "direction", "steered"),
    [(0.09, 0.4, 0.0), (0.15, 0.4, 0.2), (0.21, -0.4, -0.4), (0.3, 0.7, softly(0.7, 0.6, 0.1))],
)
def test_a_large_deviation_steers_the_leg_fore_or_aft(lateral, direction, steered):
    sagittal, aft = lateral * math.tan(direction), DEMAND * math.tan(steered)
    assert swung(swing_out(), ON_RIGHT, 0.35, 1.0, (lateral, sagittal)) == near((DEMAND, aft))
    assert swung(swing_out(), ON_LEFT, -0.25, -1.0, (-lateral, sagittal)) == near((-DEMAND, aft))


def test_the_swing_is_softly_limited():
    action = swing_out(limit=(0.2, 0.1))
    assert swung(action, ON_RIGHT, 0.35, 1.0) == near((softly(DEMAND, 0.2, 0.05), 0))
