import math

import pytest
from desk import observed

from tiltphase_gait.motion.posture import Observation, posture_of, sits_or_lies


def tipped(degrees, towards):
    """`towards` is in degrees too: 0 is forward, and 90 to the right."""
    tilt, way = math.radians(degrees), math.radians(towards)
    return observed((tilt * math.sin(way), tilt * math.cos(way)))


@pytest.mark.parametrize(
    ("side", "towards"), [("front", 0), ("right", 90), ("back", 180), ("left", 270)]
)
def test_a_robot_lies_on_the_side_that_is_lowest_unless_it_is_within_37_degrees(side, towards):
    for way in (towards - 44, towards, towards + 44):
        postures = [posture_of(tipped(degrees, way)).value for degrees in (0, 36, 38, 90, 170)]
        assert postures == ["upright", "upright", side, side, side]


@pytest.mark.parametrize(
    ("degrees", "held"),
    [(36, True), (38, False), (51, False), (53, True), (134, True), (135, False)],
)
def test_the_floor_holds_a_trunk_only_upright_or_about_level(degrees, held):
    assert sits_or_lies(tipped(degrees, 30)) == held


def test_a_robot_of_which_nothing_is_known_counts_as_upright_but_not_as_still():
    observation = Observation([])
    assert (observation.still_time, observation.tilt) == (0.0, (0.0, 0.0))
    assert (observation.up, observation.rate) == ((0.0, 0.0, 1.0), (0.0, 0.0, 0.0))
