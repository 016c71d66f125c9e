"""The poses of a fall, and what they spare the twin."""

from dataclasses import replace

import numpy as np
import pytest
from desk import PAN, TILT, bare_halt_pose, bare_op3, observed
from seeds import SEED, succeeds

from tiltphase_gait.evaluation.fall import fall_trial
from tiltphase_gait.kinematics.body import posed_links
from tiltphase_gait.maths.rotations import rotate, scale
from tiltphase_gait.motion.brace import Brace
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.variation import Variation

BODY = bare_op3().body


def targets(tilt, rate=(0.0, 0.0, 0.0), body=BODY, halt=None, poses=None):
    return Brace(
        body, observed(tilt, rate), halt or bare_halt_pose(), Settings(poses).brace
    ).targets


def places(angles):
    """Return where each link's mass is, in the trunk frame."""
    pairs = zip(BODY.joints, posed_links(BODY, angles), strict=True)
    return np.array([link.carry(joint.centre_of_mass) for joint, link in pairs])


@pytest.mark.parametrize("pitch", [0.7, -0.7])
def test_the_head_turns_away_from_the_floor(pitch):
    angles = targets((0.0, pitch))
    crown = rotate(posed_links(BODY, angles)[TILT].rotation, (0.0, 0.0, 1.0))
    assert crown[0] * np.sign(pitch) < -0.8
    assert angles[PAN] == bare_halt_pose()[PAN]


@pytest.mark.parametrize("tilt", [(0.7, 0.0), (0.5, 0.5), (0.1, 0.7), (0.4, -0.6)])
def test_a_fall_to_the_left_mirrors_one_to_the_right(tilt):
    right, left = places(targets(tilt)), places(targets((-tilt[0], tilt[1])))
    one, other = BODY.legs[0].joints + BODY.arms[0], BODY.legs[1].joints + BODY.arms[1]
    assert right[list(one)] == pytest.approx(left[list(other)] * (1, -1, 1), abs=0.003)


def test_the_direction_is_that_of_a_tenth_of_a_second_ahead():
    assert targets((0.0, 0.5), (3.0, 1.0, 0.0)) == pytest.approx(targets((0.3, 0.6)))


def test_the_pose_does_not_depend_on_the_way_that_a_joint_counts():
    legs = BODY.legs[0].joints + BODY.legs[1].joints
    signs = [-1.0 if k in (*legs, TILT) else 1.0 for k in range(len(BODY.joints))]
    joints = [
        j if sign > 0 else replace(j, axis=scale(j.axis, -1.0), lower=-j.upper, upper=-j.lower)
        for j, sign in zip(BODY.joints, signs, strict=True)
    ]
    halt = np.multiply(signs, bare_halt_pose()).tolist()
    reversed_ = targets((0.4, 0.6), body=replace(BODY, joints=tuple(joints)), halt=halt)
    assert np.multiply(signs, reversed_) == pytest.approx(targets((0.4, 0.6)))


@pytest.mark.parametrize(
    ("way", "tilt"), [("front", (1e-4, 0.7)), ("back", (1e-4, -0.7)), ("side", (0.7, 0.0))]
)
@pytest.mark.parametrize(("limbs", "side"), [("upper", 0), ("lower", 1)])
def test_each_pose_moves_its_own_side_in_its_own_fall(way, tilt, limbs, side):
    knees, halt = [leg.joints[3] for leg in BODY.legs], bare_halt_pose()
    straight = {name: 0.0 for name in Settings() if name.startswith("brace.")}
    angles = targets(tilt, poses=straight | {f"brace.{way}.{limbs}.knee": 0.3})
    bends = [BODY.legs[k].knee_sign * (angles[knees[k]] - halt[knees[k]]) for k in (0, 1)]
    assert bends == pytest.approx([0.3 * (k == side) for k in (0, 1)], abs=0.01)


def spared(robot, heading, seed):
    fall = fall_trial(robot, 3.7, seed, heading, Variation())
    return fall.got_up and fall.head_force == 0.0 and fall.gear_speed < 10 and fall.powered_time < 1


@pytest.mark.parametrize("heading", [0, 3, 6, 12, 21])
def test_a_toppled_robot_spares_its_head_and_gears_and_gets_up(op3, heading):
    assert succeeds(lambda seed: spared(op3, heading, seed), 1, of=4)


def test_one_that_only_goes_limp_falls_on_its_face(op3):
    fall = fall_trial(op3.tuned({"safety.brace": False}), 3.7, SEED, 0, Variation())
    assert fall.head_force > 400.0
