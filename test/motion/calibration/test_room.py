from dataclasses import replace

import numpy as np
import pytest

from tiltphase_gait.maths.rotations import conjugate
from tiltphase_gait.motion.calibration.poses import poses_of
from tiltphase_gait.motion.calibration.room import Room
from tiltphase_gait.robot.loading import load_robot


def largest(body, start):
    """The largest roll, pitch, yaw and depth that are left."""
    poses = poses_of(0)
    for _ in Room(body, start).shrink(poses):
        pass
    return np.abs(np.reshape(poses, (-1, 6))).max(axis=0)[[0, 1, 2, 5]]


FULL = np.abs(np.reshape(poses_of(0), (-1, 6))).max(axis=0)[[0, 1, 2, 5]]


def test_a_robot_with_room_takes_the_poses_as_they_are(op3):
    assert (largest(op3.body, op3.halt_pose()) == FULL).all()


def test_thighs_that_would_meet_twist_less():
    igus = load_robot("igus_op")
    assert 0.1 < largest(igus.body, igus.halt_pose())[2] < 0.3


def test_shrinking_goes_on_until_each_pose_has_room(igus):
    room, poses = Room(igus.body, igus.halt_pose()), poses_of(0)
    assert max(map(room._lack, poses)) > 0.01
    for _ in room.shrink(poses):
        pass
    assert max(map(room._lack, poses)) == 0.0


def test_a_trunk_that_leans_keeps_its_weight_over_the_same_place(igus):
    room = Room(igus.body, igus.halt_pose())
    room._margins(((0.0, -0.3, 0.0), (0.02, 0.0, 0.0)))
    x, y, _ = room._centre_in_floor(conjugate(room._stance.floor_to_trunk))
    wanted = room._centre[0] + 0.02 * igus.body.leg_scale
    assert (x, y) == pytest.approx((wanted, room._centre[1]), abs=0.002)


def test_knees_near_their_limits_bend_less_and_the_twist_stays(op3):
    halt = op3.halt_pose()
    joints = [
        replace(joint, lower=angle - 0.6, upper=angle + 0.6) if "knee" in joint.name else joint
        for joint, angle in zip(op3.body.joints, halt, strict=True)
    ]
    _, _, yaw, depth = largest(replace(op3.body, joints=tuple(joints)), halt)
    assert 0.05 < depth < 0.7 * FULL[3]
    assert yaw > 0.9 * FULL[2]
