from dataclasses import replace

import numpy as np
import pytest
from stick_figure import altered, centres, index_of, motions

from tiltphase_gait.bringup.joint_words import moves

# A part's place on the last link that the joint carries, for the left side, in the trunk frame.
FACES = {"toes": (1, 0, 0), "front": (1, 0, 0), "top": (0, 0, 1), "outer edge": (0, 1, 0)}
WAYS = {"forward": (1, 0, 0), "outward": (0, 1, 0), "robot's left": (0, 1, 0), "up": (0, 0, 1)}
WAYS |= {"backward": (-1, 0, 0), "inward": (0, -1, 0), "down": (0, 0, -1)}


def rebuilt(robot, **changes):
    return replace(robot, body=altered(robot.body, **changes))


def said(robot):
    return {move.joint: move for move in moves(robot)}


def test_each_move_does_what_its_words_say(robot):
    body, pose = robot.body, np.array(robot.halt_pose())
    limbs = [*(leg.joints for leg in body.legs), *body.arms]
    for k, move in enumerate(moves(robot)):
        limb = next((limb for limb in limbs if k in limb), (k,))
        mirror = np.array([1, -1 if " right " in move.words else 1, 1])
        assert (limb in limbs[1::2]) == (" right " in move.words)
        assert body.joints[k].lower < pose[k] + move.angle < body.joints[k].upper
        poses = pose, pose + 0.1 * move.angle * (np.arange(len(pose)) == k)
        if move.words.startswith("bend"):
            before, after = (
                np.linalg.norm(np.subtract(*centres(body, p)[[limb[0], limb[-1]]])) for p in poses
            )
            assert after < before
            continue
        face = next((mirror * FACES[name] for name in FACES if f"its {name}" in move.words), None)
        if face is None:
            before, after = (centres(body, p)[limb[-1]] for p in poses)
        else:
            before, after = (motions(body, p)[k][0] @ face for p in poses)
        ways = [mirror * WAYS[name] for name in WAYS if name in move.words.partition(" its ")[2]]
        way = np.sum(ways, axis=0) / np.sqrt(len(ways))
        assert way @ (after - before) > 0.75 * np.linalg.norm(after - before), move


def test_no_two_joints_get_the_same_words(robot):
    assert len({move.words for move in moves(robot)}) == len(robot.servos)


@pytest.mark.parametrize("name", ["l_hip_yaw", "r_ank_roll", "l_sho_pitch", "head_tilt"])
def test_an_axis_that_points_the_other_way_changes_the_sign_and_not_the_words(op3, name):
    joint = op3.body.joints[index_of(op3.body, name)]
    flipped = {"axis": tuple(-a for a in joint.axis), "lower": -joint.upper, "upper": -joint.lower}
    move = said(op3)[name]
    assert said(rebuilt(op3, **{name: flipped}))[name] == move._replace(angle=-move.angle)


def test_a_joint_at_its_stop_is_moved_the_other_way_and_a_narrow_one_less(op3):
    robot = rebuilt(op3, head_tilt={"upper": 0.1}, head_pan={"lower": -0.2, "upper": 0.25})
    tilt, pan = said(robot)["head_tilt"], said(robot)["head_pan"]
    assert tilt.words.endswith("the head so that its front goes down")
    assert (tilt.angle, pan.angle) == pytest.approx((-np.radians(30), 0.2))


def test_a_joint_along_an_arm_twists_it_and_a_low_one_is_no_neck(igus):
    upright, tail = {"axis": (0.0, 0.0, 1.0)}, {"anchor": (-0.1, 0.0, -1.0)}
    body = altered(igus.body, left_shoulder_pitch=upright, left_elbow={"rest": 0.0}, neck_yaw=tail)
    words = said(replace(igus, body=body).tuned({"arms.roll": 0.0}))
    assert words["left_shoulder_pitch"].words.startswith("twist the left arm at joint 1 of 3")
    assert "the part beyond it" in words["neck_yaw"].words
