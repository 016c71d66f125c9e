"""A servo's travel may be less than its joint's."""

import math

import pytest
from driving import Bench, Gait

from tiltphase_gait.robot.loading import load_robot


def test_a_geared_joint_that_is_asked_for_too_much_says_so():
    gait = Gait(Bench(load_robot("op3", overrides={"joints.head_pan.gear": 3.0})))
    gait.stand()
    assert gait.requests.follow(["head_pan"], [0.0], [[2.0]]) is None
    (warning,) = gait.supervisor.monitor.warnings()
    assert "head_pan is asked for 2.00 rad, but reaches only -1.05 to 1.05" in str(warning)
    gait.run(40)
    assert gait.supervisor.output.angles[18] == pytest.approx(math.pi / 3, abs=0.01)
