import math

import pytest
from formulas import near, tilt_of
from handmade import DEFAULTS, actions_with, state_with
from stick_figure import sole

from tiltphase_gait.gait.extensions.extended_gait import ExtendedGait
from tiltphase_gait.gait.extensions.toe_up import ToeUp

TUNING = DEFAULTS.updated({"stride.toe_up": 0.1, "gait.double_support_phase": 0.6})


@pytest.mark.parametrize(("forward", "angle"), [(0.0, 0), (0.1, 0.04), (0.25, 0.1), (0.9, 0.1)])
def test_the_edge_rises_fully_from_a_quarter_of_the_command_on(forward, angle):
    assert (ToeUp(TUNING).angle(forward), ToeUp(TUNING).angle(-forward)) == near((angle, -angle))


@pytest.mark.parametrize(("forward", "pitch"), [(0.5, -0.1), (0.0, 0.0), (-0.5, 0.1)])
def test_the_swing_foot_raises_its_leading_edge_and_lands_flat(robot, forward, pitch):
    gait = ExtendedGait(robot.body, TUNING, state_with())
    for phase, expected in ((0.5 * (math.pi + 0.6), pitch), (math.pi, 0.0)):
        gait.sample(phase, (forward, 0.0, 0.0), actions_with())
        assert tilt_of(sole(robot.body, 0, gait.generator.angles)[1]) == near((0, expected), 1e-3)
