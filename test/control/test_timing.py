import math

import pytest
from formulas import near
from handmade import DEFAULTS, deviation_with, group, state_with

from tiltphase_gait.control.timing import Timing

TUNING = group("timing", weight_scale=2, deadband=0.01, faster_gain=5, slower_gain=12)
ON_RIGHT, ON_LEFT = 2.0, -1.0  # gait phases


def change(phase, lateral, lead=0.0, enabled=True):
    timing = Timing(DEFAULTS.updated(TUNING | {"timing.enabled": enabled}))
    state = state_with(phase=phase, double_support=0.5)
    return timing.frequency_change(state, deviation_with(mean=(lateral, 0.3)), lead)


@pytest.mark.parametrize(("phase", "outward"), [(ON_RIGHT, 1), (ON_LEFT, -1)])
def test_the_gait_waits_while_tilted_out_over_the_support_foot_and_else_hurries(phase, outward):
    assert change(phase, outward * 0.11) == near(-1.2)
    assert change(phase, -outward * 0.11) == near(0.5)
    assert change(phase, outward * 0.11, enabled=False) == 0


def test_the_feedback_changes_sign_in_the_middle_of_the_double_support():
    assert (change(0.25, 0.2), change(0.25 - math.pi, 0.2)) == near((0, 0))
    assert change(0.25 + math.asin(0.25), 0.22) == near(-1.2)


def test_the_lead_adds_to_the_deviation():
    assert change(ON_RIGHT, 0.07, lead=0.04) == near(-1.2)
