import math

import pytest
from formulas import near
from handmade import DEFAULTS, configured, group, state_with

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.control.extensions.trunk_velocity import TrunkVelocity
from tiltphase_gait.errors import TiltphaseError

VALUES = group("step", enabled=True, velocity_lookahead=(0.1, 0.2), velocity_memory=0.09)
VALUES["robot.leg_length"] = 0.5
LEVEL = (0.0, 0.0)


def test_a_blow_to_the_front_and_left_predicts_a_tilt_that_way_which_fades():
    velocity = configured(TrunkVelocity(), VALUES)
    assert velocity.update(0.01, LEVEL, (20.0, 10.0, 9.81)) == near((-0.018, 0.072))
    assert velocity.update(0.01, LEVEL, (0.0, 0.0, 9.81)) == near((-0.0162, 0.0648))
    velocity.reset()
    assert velocity.update(0.01, LEVEL, (0.0, 0.0, 9.81)) == (0, 0)


def test_gravity_on_a_tilted_trunk_is_no_acceleration():
    velocity, sin, cos = configured(TrunkVelocity(), VALUES), math.sin(0.3), math.cos(0.3)
    assert velocity.update(0.01, (0.0, 0.3), (-9.81 * sin, 0.0, 9.81 * cos)) == near((0, 0))
    assert velocity.update(0.01, (0.3, 0.0), (0.0, 9.81 * sin, 9.81 * cos)) == near((0, 0))


@pytest.mark.parametrize("nonsense", [math.nan, math.inf, 1e9])
def test_a_sample_of_nonsense_changes_nothing(nonsense):
    velocity = configured(TrunkVelocity(), VALUES)
    before = velocity.update(0.01, LEVEL, (20.0, 10.0, 9.81))
    assert velocity.update(0.01, LEVEL, (nonsense, 0.0, 9.81)) == before


def test_the_controller_steps_after_a_blow_before_the_trunk_has_tilted():
    controller = TiltPhaseController(DEFAULTS.updated(VALUES))
    assert controller.update(0.0, state_with(), LEVEL).step == (0, 0)
    assert controller.update(0.01, state_with(), LEVEL, (40.0, 0.0, 9.81)).step[1] < -0.04
    with pytest.raises(TiltphaseError, match="acceleration"):
        controller.update(0.02, state_with(), LEVEL, (0.0, 9.81))
