import math
from dataclasses import replace

import numpy as np
import pytest
from formulas import floats, near, softly, turned, unit
from forward_kinematics import Reference
from stick_figure import FIGURE, LEG, X, Y, altered, figure, flat_footed, sole
from transforms3d.quaternions import mat2quat, quat2mat

from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.geometry import build_body
from tiltphase_gait.robot.loading import robot_files
from tiltphase_gait.robot.segments import merge

OP3 = robot_files("op3")[0].read_text()
FIVE_JOINTS = OP3.replace('ank_roll" type="revolute"', 'ank_roll" type="fixed"')
STANCE = {"stance.hip_height": 0.88, "stance.width": 0.25}
LEVEL = (1.0, 0.0, 0.0, 0.0)
BENT = flat_footed((0.0, 0.0, -0.36), (0.0, 0.0, -0.36))
# Axes that are out of order, not square and do not meet, and a sole whose frame is turned.
SKEWED = altered(
    FIGURE,
    l_hip_yaw={"axis": floats(unit((1.0, 0.2, 0.1))), "anchor": (0.0, 0.04, -0.06)},
    l_hip_roll={"axis": floats(unit((0.1, -0.3, -1.0))), "anchor": (0.03, 0.06, -0.08)},
    l_ankle_pitch={"axis": X},
    l_ankle_roll={"axis": Y, "anchor": (0.02, 0.06, -0.52)},
)
SKEWED = replace(
    SKEWED, legs=(replace(FIGURE.legs[0], sole_to_trunk=(0.8, 0.0, 0.0, 0.6)), FIGURE.legs[1])
)


def body_of(text, settings):
    model = urdf.from_xml(urdf.parse_xml(text.partition("?>")[2], "test"), "test")
    return build_body(model, merge(model), settings)


def test_a_sole_without_ankle_roll_takes_the_place_heading_and_pitch_asked():
    settings = Settings(STANCE)
    body, reference = body_of(FIVE_JOINTS, settings), Reference(FIVE_JOINTS)
    generator, actions = KeypointGenerator(body, settings), Actions()
    actions.support_foot, actions.swing_out, actions.lean = (0.2, 0.1), (0.15, 0.0), (0.0, 0.1)
    for phase in np.linspace(-math.pi, math.pi, 60).tolist():
        generator.plan(phase, (0.6, 0.5, -0.6), actions)
        generator.solve()
        reference.pose(body, generator.angles)
        for link, asked in (("l_sole", generator.left), ("r_sole", generator.right)):
            truth = reference.frame(link)
            assert truth[:3, 3] == pytest.approx(asked.tip, abs=1e-4)
            assert truth[:3, 0] == pytest.approx(quat2mat(asked.sole_to_trunk)[:, 0], abs=1e-3)
    assert generator.left.leg.failures == generator.right.leg.failures == 0
    tip, rotation = generator.right.leg.sole_pose(generator.angles)
    assert np.c_[quat2mat(rotation), tip] == pytest.approx(truth[:3], abs=1e-9)


@pytest.mark.parametrize(("rest", "ahead"), [(0.0, 1), (-0.8, -1)])
def test_a_knee_that_rests_bent_backward_keeps_pointing_backward(rest, ahead):
    settings = Settings({**STANCE, "joints.l_knee.rest": rest})
    body, reference = body_of(OP3, settings), Reference(OP3)
    reference.pose(body, halt_pose(body, settings))
    assert ahead * reference.frame("l_knee_link")[0, 3] > 0.03
    assert reference.frame("l_sole")[:3, 3] == pytest.approx(
        reference.frame("r_sole")[:3, 3] * (1, -1, 1), abs=1e-4
    )


def test_roles_follow_the_axes_and_not_the_order():
    start = OP3.index('<joint name="l_hip_yaw"')
    rolled = OP3[start:].replace('"0 0 -1"', '"1 0 0"', 1).replace('"-1 0 0"', '"0 0 1"', 1)
    body = body_of(OP3[:start] + rolled, Settings())
    left, right = ([joint_roles(body)[k] for k in leg.joints] for leg in body.legs)
    assert right == ["hip_yaw", "hip_roll", "hip_pitch", "knee", "ankle_pitch", "ankle_roll"]
    assert left == ["hip_roll", "hip_yaw", *right[2:]]


def pose_of(body, angles, side=0):
    tip, rotation = sole(body, side, angles)
    return floats(tip), floats(mat2quat(rotation @ quat2mat(body.legs[side].sole_to_trunk)))


def solved(leg, tip, orientation=LEVEL):
    angles = [9.0] * 18
    leg.solve(floats(tip), orientation, angles)
    return angles


@pytest.mark.parametrize(
    ("body", "side"), [(FIGURE, 0), (FIGURE, 1), (SKEWED, 0), (figure(leg_joints=5), 0)]
)
def test_a_sole_pose_gives_back_the_angles_that_made_it(body, side):
    leg, own, random = Leg(body, side), list(body.legs[side].joints), np.random.default_rng(0)
    for sign in (1.0, -1.0) * 4:  # q and −q are one orientation
        angles = BENT[: len(body.joints)] + random.uniform(-0.35, 0.35, len(body.joints))
        tip, orientation = pose_of(body, angles, side)
        found = np.array(solved(leg, tip, floats(sign * np.array(orientation))))
        assert found[own] == near(angles[own], 3e-4)
        assert set(np.delete(found, own)) == {9.0}
        again = Leg(body, side).sole_pose(angles.tolist())
        assert (again[0], quat2mat(again[1])) == (near(tip), near(quat2mat(orientation)))
    assert leg.failures == 0


@pytest.mark.parametrize("joint", range(6))
def test_the_small_change_of_one_cycle_is_followed_to_second_order(joint):
    def error(change):
        leg, angles = Leg(SKEWED, 0), np.add(BENT, 0.2)
        for _ in range(3):
            solved(leg, *pose_of(SKEWED, angles))
        angles[joint] += change
        return math.dist(solved(leg, *pose_of(SKEWED, angles))[:6], angles[:6])

    assert error(0.004) < 1e-4
    assert error(0.001) <= error(0.004) / 15 + 1e-12


@pytest.mark.parametrize("reach", [0.98, 0.99, 1.0, 1.5])
def test_a_leg_stretches_towards_what_it_cannot_reach_and_never_locks_its_knee(reach):
    leg, way, tilt = Leg(FIGURE, 0), unit((0.3, 0.2, -1.0)), turned(0.1, 0.3)
    hip, ankle_to_tip = np.array(FIGURE.legs[0].hip), tilt @ (0.0, 0.0, -0.05)
    for _ in range(2):
        angles = solved(leg, hip + reach * LEG * way + ankle_to_tip, floats(mat2quat(tilt)))
    tip, rotation = sole(FIGURE, 0, angles)
    assert tip - ankle_to_tip - hip == near(softly(reach, 0.996, 0.012) * LEG * way, 1e-6)
    assert rotation == near(tilt, 1e-6)
    assert angles[3] > 0.15


@pytest.mark.parametrize(("straight", "sign"), [(0.5, 1.0), (-0.9, 1.0), (0.5, -1.0)])
@pytest.mark.parametrize("bend", [0.4, 2.7])
def test_a_knee_bends_its_own_way_from_wherever_it_is_straight(straight, sign, bend):
    shank = turned(y=-straight)
    ankle, tip = (floats((0.01, 0.06, -0.3) + shank @ (0, 0, -drop)) for drop in (0.2, 0.25))
    body = altered(FIGURE, l_ankle_pitch={"anchor": ankle}, l_ankle_roll={"anchor": ankle})
    geometry = replace(body.legs[0], ankle=ankle, sole=tip, straight_knee=straight, knee_sign=sign)
    body = replace(body, legs=(geometry, body.legs[1]))
    angles = [0.0, 0.0, -sign * bend / 2, straight + sign * bend, -sign * bend / 2] + [0.0] * 13
    assert solved(Leg(body, 0), *pose_of(body, angles))[:6] == near(angles[:6], 1e-3)


def changed(**joints):
    names = [joint.name for joint in FIGURE.joints]
    return [joints.get(name, angle) for name, angle in zip(names, BENT, strict=True)]


@pytest.mark.parametrize(
    "pose",
    [
        pose_of(FIGURE, changed(l_hip_yaw=2.5)),
        pose_of(FIGURE, changed(l_hip_yaw=-2.5)),
        pose_of(FIGURE, changed(l_ankle_roll=2.5)),
        pose_of(FIGURE, changed(l_hip_pitch=-1.45, l_knee=2.9, l_ankle_pitch=-1.45)),
        ((math.nan, 0.0, 0.0), LEVEL),
    ],
    ids=["toe behind", "toe behind the other way", "sole up", "knee folded", "not a number"],
)
def test_a_pose_that_is_not_found_leaves_the_angles_and_the_next_pose_unharmed(pose):
    leg = Leg(FIGURE, 0)
    for count in (1, 2):
        assert solved(leg, *pose) == [9.0] * 18
        assert leg.failures == count
    assert solved(leg, *pose_of(FIGURE, BENT)) == solved(Leg(FIGURE, 0), *pose_of(FIGURE, BENT))


@pytest.mark.parametrize(("rest", "yaw"), [(0.0, 2.3), (0.0, -2.3), (1.0, 2.8)])
def test_a_hip_turns_far_from_its_rest_in_one_call(rest, yaw):
    body, angles = altered(FIGURE, l_hip_yaw={"rest": rest}), changed(l_hip_yaw=yaw)
    assert solved(Leg(body, 0), *pose_of(body, angles))[:6] == near(angles[:6], 1e-3)


def test_a_leg_that_was_measured_with_a_straight_knee_still_solves():
    leg = Leg(FIGURE, 0)
    assert leg.sole_pose([0.0] * 18)[0] == near(FIGURE.legs[0].sole)
    assert solved(leg, *pose_of(FIGURE, BENT))[:6] == near(BENT[:6], 1e-3)
