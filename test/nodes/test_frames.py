"""The frames' geometry, and the covariances against the twin's ground truth."""

import math

import numpy as np
import pytest
from seeds import SEED, succeeds

from tiltphase_gait.maths.rotations import from_roll_pitch_yaw, multiply, rotate
from tiltphase_gait.maths.tilt_phase import fused_yaw, tilt_from_quat
from tiltphase_gait.nodes.covariance import OdometryErrors
from tiltphase_gait.nodes.frames import footprint_to_trunk, twist_in_trunk
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation


def test_the_footprint_is_level_between_the_soles_and_faces_ahead():
    trunk_to_odom = from_roll_pitch_yaw(0.2, -0.3, 2.0)
    tips = (0.05, 0.06, -0.2), (-0.02, -0.05, -0.25)
    position, rotation = footprint_to_trunk(tips, trunk_to_odom)
    soles = np.array([rotate(trunk_to_odom, tip) for tip in tips])
    assert rotate(trunk_to_odom, position) == pytest.approx([*soles.mean(0)[:2], soles[:, 2].min()])
    in_odom = multiply(trunk_to_odom, rotation)
    assert tilt_from_quat(in_odom) == pytest.approx((0, 0), abs=1e-12)
    assert fused_yaw(in_odom) == pytest.approx(fused_yaw(trunk_to_odom))


def test_the_twist_is_in_the_child_frame():
    trunk_to_odom = from_roll_pitch_yaw(0.2, -0.3, 2.0)
    linear, angular = twist_in_trunk((0.2, 0.1, 0.0), 0.5, trunk_to_odom)
    level = (0.2 + 0.1j) * np.exp(1j * fused_yaw(trunk_to_odom))
    assert rotate(trunk_to_odom, linear) == pytest.approx((level.real, level.imag, 0.0))
    assert rotate(trunk_to_odom, angular) == pytest.approx((0.0, 0.0, 0.5))


def errors_of(robot, seed, variation=None):
    """Return the errors of position, yaw, speed and turning, each in its standard deviations."""
    walk, errors = Lockstep(robot, seed, variation), OdometryErrors(robot.body.leg_scale)
    random, speeds = np.random.default_rng(seed), []
    for _ in range(5):
        walk.velocity = walk.walker.velocity_map.velocity(
            tuple(random.uniform(-0.5, 0.6, 3).tolist())
        )
        poses, twists = [], []
        for _ in range(400):
            walk.cycle()
            errors.update(walk.time, walk.biped.pose, walk.walker.state.stepping)
            poses.append((complex(*walk.twin.position[:2]), walk.twin.yaw))
            twists.append(
                (*walk.supervisor.odometry.velocity[:2], walk.supervisor.odometry.turn_rate)
            )
        place, yaw = np.array(poses[-200:]).T
        true = 100 * np.mean(np.diff(place) * np.exp(-1j * yaw[1:]))
        truth = (true.real, true.imag, 100 * np.diff(yaw.real).mean())
        speeds.append((np.array(twists[-200:]) - truth) / np.array(errors.twist())[[0, 1, 5]])
    x, y, yaw = walk.biped.pose
    twist = np.sqrt(np.mean(np.square(speeds), axis=(0, 1)))
    return (
        math.dist((x, y), walk.twin.position[:2]) / math.sqrt(2) / errors.pose()[0],
        abs(math.remainder(yaw - walk.twin.yaw, math.tau)) / errors.pose()[5],
        twist[:2].mean(),
        twist[2],
    )


def test_the_covariances_are_the_size_of_the_true_errors(robot):
    """Each error keeps the size that docs/frames.md gives, which is from 36 seeds.

    The bands lie just outside the 0.1 and 99.9 % points of eight of those runs. The yaw's is the
    widest, since a run's error in yaw is a single draw of either sign.
    """
    stated = {"op3": (0.21, 1.04, 0.92, 0.58), "igus_op": (0.52, 0.68, 0.90, 0.43)}[robot.name]
    sizes = np.sqrt(np.mean(np.square([errors_of(robot, SEED + k) for k in range(8)]), axis=0))
    assert all(sizes / stated > (0.5, 0.25, 0.7, 0.6)), sizes
    assert all(sizes / stated < (1.6, 1.8, 1.35, 1.5)), sizes


def test_on_a_slippery_floor_the_position_errs_by_more_than_its_covariance(op3):
    assert succeeds(lambda seed: errors_of(op3, seed, Variation(friction=0.15))[0] > 1.0, 1, 6)
