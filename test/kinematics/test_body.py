import itertools
from dataclasses import replace

import numpy as np
import pytest
from formulas import floats, near, unit
from forward_kinematics import Reference
from stick_figure import FIGURE, X, Y, Z, altered, figure, joint, motions
from transforms3d.quaternions import quat2mat

from tiltphase_gait.kinematics.body import joint_roles, make_links, pose_chain, posed_links
from tiltphase_gait.robot.loading import robot_files

HIP = {"hip_yaw": Z, "hip_roll": X, "hip_pitch": Y}


def test_every_joint_is_where_mujoco_puts_it(robot):
    body, reference = robot.body, Reference(robot_files(robot.name)[0].read_text())
    angles = np.random.default_rng(0).uniform(-1.5, 1.5, len(body.joints)).tolist()
    reference.pose(body, angles)
    for each, link in zip(body.joints, posed_links(body, angles), strict=True):
        assert link.origin == near(reference.data.joint(each.name).xanchor)
        assert link.axis == near(reference.data.joint(each.name).xaxis)


def test_a_link_carries_its_points_with_it():
    angles, point = np.random.default_rng(1).uniform(-2, 2, 18).tolist(), (0.1, -0.2, 0.3)
    placed = zip(posed_links(FIGURE, angles), motions(FIGURE, angles), strict=True)
    for link, (rotation, shift) in placed:
        assert quat2mat(link.rotation) == near(rotation)
        assert link.carry(point) == near(rotation @ point + shift)


def test_a_chain_of_new_links_takes_the_rest_pose():
    chain = make_links(altered(FIGURE, l_hip_pitch={"rest": -np.pi / 2}))[:6]
    pose_chain(chain)
    assert chain[5].origin == near((0.41, 0.06, -0.1))


@pytest.mark.parametrize("count", [17, 19])
def test_a_pose_needs_one_angle_for_each_joint(count):
    with pytest.raises(ValueError):
        posed_links(FIGURE, [0.0] * count)


@pytest.mark.parametrize(
    ("part", "field"),
    [(FIGURE, "leg_scale"), (FIGURE.joints[0], "mass"), (FIGURE.legs[0], "length")],
)
def test_a_body_cannot_be_changed_under_those_who_share_it(part, field):
    with pytest.raises(AttributeError):
        setattr(part, field, getattr(part, field))


@pytest.mark.parametrize("order", list(itertools.permutations(HIP)))
@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_hips_joints_come_in_any_order_and_direction(order, sign):
    axes = [floats(sign * unit(np.add(HIP[role], 0.1))) for role in order]
    body = altered(FIGURE, **{f"l_{n}": {"axis": a} for n, a in zip(HIP, axes, strict=True)})
    assert joint_roles(body)[:6] == [*order, "knee", "ankle_pitch", "ankle_roll"]


def test_a_pitch_axis_that_is_the_most_upright_is_not_also_the_yaw():
    body = altered(
        FIGURE,
        l_hip_yaw={"axis": floats(unit((0.8, -0.3, 0.5)))},
        l_hip_pitch={"axis": floats(unit((0.0, 0.75, 0.65)))},
    )
    assert joint_roles(body)[:3] == ["hip_yaw", "hip_roll", "hip_pitch"]


def test_the_ankles_joints_come_in_either_order():
    body = altered(FIGURE, r_ankle_pitch={"axis": X}, r_ankle_roll={"axis": Y})
    assert joint_roles(body)[9:12] == ["knee", "ankle_roll", "ankle_pitch"]


def test_a_five_joint_leg_has_no_ankle_roll_and_a_neck_is_no_limb():
    body = figure(leg_joints=5, arm_joints=1)
    body = replace(body, joints=(*body.joints, joint("neck", -1, (0.0, 0.0, 0.2), Z)))
    assert joint_roles(body) == [*HIP, "knee", "ankle_pitch"] * 2 + ["arm", "arm", "other"]
    assert FIGURE.legs[0].has_ankle_roll and not body.legs[0].has_ankle_roll
