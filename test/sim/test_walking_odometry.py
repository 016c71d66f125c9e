"""Odometry against the twin's ground truth, on any seed (see seeds.py)."""

import math

import pytest
from seeds import SEED, succeeds

from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation


def odometry_error(robot, seed, friction=None):
    """Return the error at the end of a curve, as a share of its 2.3 m, or NaN after a fall."""
    walk = Lockstep(robot, seed, Variation(friction=friction))
    walk.velocity = (0.25, 0.0, 0.15)
    if not walk.run(11.0):
        return math.nan
    return math.dist(walk.biped.pose[:2], walk.twin.position[:2]) / 2.3


def test_odometry_follows_the_truth(robot):
    assert odometry_error(robot, SEED) < 0.03


def test_odometry_goes_astray_on_a_slippery_floor(op3):
    # It did in 7 runs of 8.
    assert succeeds(lambda seed: odometry_error(op3, seed, friction=0.2) > 0.03, 1, 6)


@pytest.mark.slow
@pytest.mark.parametrize(("change", "creeps"), [({}, False), ({"odometry.handover": 0.0}, True)])
def test_odometry_creeps_less_than_five_centimetres_a_minute_in_place(op3, change, creeps):
    # Single runs give 0.0003 to 0.0007 m/s.
    walks = [Lockstep(op3.tuned(change), SEED + k) for k in range(3)]
    assert all(walk.march(3.0) for walk in walks)
    assert (max(measure_gait(walk, 20.0).odometry_error for walk in walks) > 0.05 / 60) == creeps
