import math

import numpy as np
import pytest
from forward_kinematics import Reference
from transforms3d.quaternions import quat2mat

from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.geometry import build_body
from tiltphase_gait.robot.loading import robot_files
from tiltphase_gait.robot.segments import merge

OP3 = robot_files("op3")[0].read_text()
FIVE_JOINTS = OP3.replace('ank_roll" type="revolute"', 'ank_roll" type="fixed"')
STANCE = {"stance.hip_height": 0.88, "stance.width": 0.25}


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
