import math
import re

import numpy as np
import pytest
from forward_kinematics import Reference, degrees_between
from humanoids import Humanoid
from hypothesis import given, settings
from hypothesis import strategies as st
from port_cases import OP3, SERVO, case_file, names, part, understood, with_parts, written
from transforms3d.quaternions import quat2mat

from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.porting import anatomy
from tiltphase_gait.porting.froude_scaling import scaled_tuning, with_arms_in_range
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.reading import read_description

LEFT_LEG = ["l_hip_yaw", "l_hip_roll", "l_hip_pitch", "l_knee", "l_ank_pitch", "l_ank_roll"]


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_random_humanoids_are_understood_and_their_feet_go_where_asked(tmp_path_factory, seed):
    humanoid = Humanoid(seed)
    path = humanoid.write(tmp_path_factory.mktemp("humanoid"))
    robot = understood(path).robot.tuned({"stance.hip_height": 0.85})
    body, reference = robot.body, Reference(path.read_text())
    for side, leg, arm in zip(("left", "right"), body.legs, body.arms, strict=True):
        assert [body.joints[k].name for k in leg.joints] == humanoid.legs[side]
        assert [body.joints[k].name for k in arm] in (humanoid.arms[side], [])

    found = anatomy.find_anatomy(read_description(path).model, Meshes(path))
    generator, actions, random = (
        KeypointGenerator(body, robot.settings),
        Actions(),
        np.random.default_rng(seed),
    )
    command = tuple(random.uniform(-0.55, 0.55, 3).tolist())
    for name in ("support_foot", "lean", "swing_out", "swing_plane", "hip_shift"):
        setattr(actions, name, tuple(random.uniform(-0.07, 0.07, 2).tolist()))
    for phase in np.linspace(-math.pi, math.pi, 50).tolist():
        generator.plan(phase, command, actions)
        generator.solve()
        reference.pose(body, generator.angles)
        for side, asked in (("left", generator.left), ("right", generator.right)):
            link, sole_to_link = humanoid.feet[side]
            truth = reference.frame(link) @ sole_to_link
            assert (
                np.linalg.norm(found.origin + found.trunk_to_root @ asked.tip - truth[:3, 3]) < 1e-3
            )
            assert (
                degrees_between(found.trunk_to_root @ quat2mat(asked.sole_to_trunk), truth[:3, :3])
                < 0.2
            )


def test_a_waist_between_the_root_and_the_legs(tmp_path):
    chest = """<link name="chest"><inertial><mass value="0.3"/>
        <inertia ixx="1e-3" iyy="1e-3" izz="1e-3"/></inertial></link>
        <joint name="waist" type="continuous"><parent link="chest"/><child link="base_link"/>
        <axis xyz="0 0 1"/></joint></robot>"""
    text = re.sub(r'base_link("/>\s*<child link="._sho)', r"chest\1", OP3).replace(
        "</robot>", chest
    )
    (tmp_path / "r.urdf").write_text(text)
    body = understood(tmp_path / "r.urdf").robot.body
    assert [body.joints[k].name for k in body.arms[0]] == ["l_sho_pitch", "l_sho_roll", "l_el"]
    assert next(joint.axis for joint in body.joints if joint.name == "waist") == pytest.approx(
        (0, 0, -1)
    )


@pytest.mark.parametrize("weighed", [True, False])
def test_an_upper_body_on_a_waist_is_no_leg(tmp_path, weighed):
    text = case_file("waist-steals-a-leg").read_text()
    text = text if weighed else re.sub(r"<inertial>.*?</inertial>", "", text, flags=re.S)
    robot = understood(written(tmp_path, text)).robot
    assert names(robot, robot.body.legs[0].joints) == LEFT_LEG
    assert names(robot, robot.body.arms[1]) == ["r_sho_pitch", "r_sho_roll", "r_el"]
    assert "waist" in names(robot)


@pytest.mark.parametrize(
    ("case", "welded", "count"),
    [("idle-gear-on-a-leg", "l_knee_pinion", 20), ("mimic-finger", "l_finger", 22)],
)
def test_idle_gears_and_followers_are_welded_and_keep_their_mass(op3, case, welded, count):
    found = understood(case)
    assert welded not in names(found.robot)
    assert sorted(servo.id for servo in found.robot.servos) == list(range(1, count + 1))
    assert any("welded" in line and welded in line for line in found.found)
    assert found.robot.mass == pytest.approx(op3.mass + (0.004 if count == 20 else 0.02))


def test_toes_sliders_and_gears_off_the_legs_are_welded_unless_named(tmp_path):
    extras = [
        *(part(f"{s}_toe", f"{s}_ank_roll_link", at="0.08 0 -0.025") for s in "lr"),
        part("jaw", "l_el_link", kind="prismatic"),
        part("pinion", "base_link", mass=0.002),
        part("ear", "base_link", mass=0.002),
        part("tail", "base_link", mass=0.05),
    ]
    path = written(tmp_path, with_parts(*extras))
    robot = understood(path, SERVO, "ear=XL330-M288", "tail=none").robot
    assert names(robot, robot.body.legs[0].joints) == LEFT_LEG
    assert len(names(robot)) == 21
    assert "ear" in names(robot)


def test_a_joint_that_mimics_its_pinion_is_geared(tmp_path):
    mimic = '<mimic joint="pinion" multiplier="-0.5"/><child link="l_knee_link"/>'
    text = OP3.replace('<child link="l_knee_link"/>', mimic)
    path = written(tmp_path, with_parts(part("pinion", "l_hip_pitch_link", 0.002), text=text))
    servos = {servo.joint: servo for servo in understood(path).robot.servos}
    assert "pinion" not in servos
    assert (servos["l_knee"].model.gear, servos["l_knee"].direction) == (2.0, -1)


def test_arms_hang_alike_wherever_a_joint_lies_on_its_axis(op3, tmp_path):
    poses = []
    for source_file in ("arms-hang-askew", written(tmp_path, OP3)):
        robot = scaled_tuning(understood(source_file).robot, op3).tuned({"arms.clearance": 0.0})
        pose = robot.halt_pose()
        poses.append([[pose[k] for k in arm] for arm in robot.body.arms])
    assert np.array(poses[0]) == pytest.approx(np.array(poses[1]), abs=0.01)
    assert np.abs(poses[0][0]) == pytest.approx(np.abs(poses[0][1]), abs=0.01)


def limited(text, joint, lower, upper):
    pattern = rf'(<joint name="{joint}".*?<limit )lower="[^"]*" upper="[^"]*"'
    return re.sub(pattern, rf'\1lower="{lower}" upper="{upper}"', text, count=1, flags=re.S)


def test_arms_hang_within_their_limits(op3, tmp_path):
    text = limited(limited(OP3, "l_sho_pitch", -2.0, -0.4), "r_sho_pitch", 0.4, 2.0)
    robot = with_arms_in_range(scaled_tuning(understood(written(tmp_path, text)).robot, op3))
    pose = robot.halt_pose()
    assert -0.65 < pose[robot.body.arms[0][0]] < -0.4


def test_knees_bend_backward_where_the_hips_allow_nothing_else(tmp_path):
    text = OP3
    for side, hip in (("l", (-0.2, 1.5)), ("r", (-1.5, 0.2))):
        text = limited(limited(text, f"{side}_knee", -1.6, 1.6), f"{side}_hip_pitch", *hip)
        text = limited(text, f"{side}_ank_pitch", -1.6, 1.6)
    bird, plain = (understood(written(tmp_path, each)).robot.body for each in (text, OP3))
    assert [leg.knee_sign for leg in bird.legs] == [-leg.knee_sign for leg in plain.legs]


def test_a_knee_whose_limits_are_reversed_bends_as_the_other_does(op3, tmp_path):
    knee = op3.body.joints[op3.body.legs[0].joints[3]]
    found = understood(written(tmp_path, limited(OP3, "l_knee", -knee.upper, -knee.lower)))
    body = found.robot.body
    assert body.joints[body.legs[0].joints[3]].upper == pytest.approx(knee.upper)
    assert [leg.knee_sign for leg in body.legs] == [leg.knee_sign for leg in op3.body.legs]
    assert any("'l_knee' are reversed" in line for line in found.estimated)


@pytest.mark.parametrize("up", [1, -1])
def test_an_arm_that_could_hang_two_ways_gets_its_elbow_bending_forward(tmp_path, up):
    text = re.sub(r'(sho_roll" type.*?<axis xyz=)"[^"]*"', r'\1"0 0 1"', OP3, flags=re.S)
    for side, sign in (("l", up), ("r", -up)):
        text = limited(text, f"{side}_el", *sorted((0, 2 * sign)))
        text = limited(limited(text, f"{side}_sho_pitch", -2, 2), f"{side}_sho_roll", -2, 2)
    body = understood(written(tmp_path, text)).robot.body
    # The forearm bends towards `up` at the zero pose, and the shoulder turns that forward.
    assert up * body.joints[body.arms[0][0]].rest > 1.2


def fixed(joint):
    return OP3.replace(f'{joint}" type="revolute"', f'{joint}" type="fixed"')


XACRO = '<robot name="x" xmlns:xacro="http://www.ros.org/wiki/xacro">{}</robot>'
REFUSALS = {
    "only the ankle roll may be missing": fixed("hip_yaw"),
    "must turn as the knee does": fixed("ank_pitch"),
    "the legs must have the same joints": fixed("l_ank_roll"),
    "'extra' both carry link 'l_ank_pitch_link': a parallel": with_parts(
        '<joint name="extra" type="continuous"><parent link="l_hip_pitch_link"/>'
        '<child link="l_ank_pitch_link"/></joint>'
    ),
    "'l_ank_pitch' mimics 'l_knee': a parallel": OP3.replace(
        '<child link="l_ank_pitch_link"/>',
        '<child link="l_ank_pitch_link"/><mimic joint="l_knee"/>',
    ),
    "'rod' swings a rod as long as a bone beside the leg: a parallel": with_parts(
        part("rod", "l_hip_roll_link", box="0.01 0.01 0.11")
    ),
    "too weak": OP3.replace('value="1.34928"', 'value="60"'),
    "'l_knee' is prismatic": OP3.replace('"l_knee" type="revolute"', '"l_knee" type="prismatic"'),
    "link 'base_link': <mass": OP3.replace('value="1.34928"', 'value="1,3"'),
    "not well-formed": OP3[:5000],
    "entities": '<!DOCTYPE r [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><robot name="&b;"/>',
    "nested more than": "<a>" * 5000 + "</a>" * 5000,
    "larger than": "<robot>" + " " * (9 << 20),
    "recursion": XACRO.format('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>'),
    "package 'absent' was not found": XACRO.format('<xacro:include filename="$(find absent)/a"/>'),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_driven_is_refused_by_name(tiltphase, tmp_path, cause):
    (tmp_path / "r.urdf").write_text(REFUSALS[cause])
    code, _, err = tiltphase(
        "port", tmp_path / "r.urdf", "--servo", SERVO, "--out", tmp_path / "out"
    )
    assert code == 1
    assert cause in err
    assert not (tmp_path / "out").exists()


def test_a_floating_world_joint_is_no_obstacle(tmp_path):
    humanoid = next(
        h for h in map(Humanoid, range(20)) if h.root.find("link[@name='world']") is not None
    )
    humanoid.root.find("joint").set("type", "floating")
    assert understood(humanoid.write(tmp_path)).robot.mass == pytest.approx(humanoid.mass)
