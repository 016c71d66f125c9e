import math
import re
from xml.etree.ElementTree import fromstring, tostring

import mujoco
import numpy as np
import pytest
import trimesh
from humanoids import Humanoid
from hypothesis import example, given, settings
from hypothesis import strategies as st
from mjcf_writer import Scene
from port_cases import SERVO, case_file, names, understood
from transforms3d.axangles import axangle2mat

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting import report
from tiltphase_gait.porting.reading import read_description
from tiltphase_gait.porting.servo_hints import with_default_servo
from tiltphase_gait.robot.urdf import pose

OP3 = case_file("mjcf").read_text()
JOINTS = re.findall(r'<joint name="(\w+)"', OP3)
SOLE = re.compile(r'<geom size="0.0635 0.028 0.004" (pos="[^"]*").*?\n.*?/>')


def saved(folder, text, *sections):
    path = folder / "robot.xml"
    path.write_text(text.replace("</mujoco>", "".join(sections) + "</mujoco>"))
    return path


def inside(body, content, text=OP3):
    return re.sub(f'(<body name="{body}"[^>]*>)', lambda found: found[1] + content, text)


def actuators(*more, without=(), kind=lambda joint: ""):
    joints = [joint for joint in (*JOINTS, *more) if joint not in without]
    return (
        "<actuator>" + "".join(f'<position joint="{j}" {kind(j)}/>' for j in joints) + "</actuator>"
    )


def small_part(name, at="0 0 0", content="", axis="0 1 0"):
    return f"""<body name="{name}" pos="{at}"><joint name="{name}" axis="{axis}"/>
        <geom size="0.005" mass="0.01"/>{content}</body>"""


def assert_same_robot(ours, truth):
    assert sorted(names(ours)) == sorted(names(truth))
    assert ours.body.sole_length == pytest.approx(truth.body.sole_length, abs=1e-6)
    assert ours.body.tip_scale == pytest.approx(truth.body.tip_scale, abs=1e-6)
    for segment in truth.segments[1:]:
        own = next(each for each in ours.segments if each.name == segment.name)
        for figure in ("anchor", "axis", "mass", "centre"):
            assert getattr(own, figure) == pytest.approx(getattr(segment, figure), abs=1e-6)
        assert own.inertia == pytest.approx(segment.inertia, abs=1e-4 * segment.inertia.max())
        assert own.joint.limits == pytest.approx(segment.joint.limits, abs=1e-6)


def test_an_mjcf_gives_the_robot_of_its_urdf():
    found = understood("mjcf")
    assert_same_robot(found.robot, understood("stray-xacro-tag").robot)
    assert "the IMU is at 'imu_link'" in found.found


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_any_style_of_scene_gives_the_robot_of_its_urdf(tmp_path_factory, seed):
    humanoid, folder = Humanoid(seed), tmp_path_factory.mktemp("scene")
    scene = Scene(humanoid, seed)
    found = understood(scene.write(folder))
    assert_same_robot(found.robot, understood(humanoid.write(folder)).robot)
    assert any("without 1 object (ball)" in line for line in found.found)
    assert any("free play" in line for line in found.found) == scene.loose


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_masses_move_as_in_mujoco_whatever_joints_a_body_has(tmp_path_factory, seed):
    random, text = np.random.default_rng(seed), ""

    def drawn(count):
        return " ".join(map(str, random.uniform(-1.0, 1.0, count)))

    for k in range(5):
        hinges = "".join(
            f'<joint name="j{k}{n}" pos="{drawn(3)}" axis="{drawn(3)}" ref="{drawn(1)}"/>'
            for n in range(random.integers(k == 0, 4))
        )
        geom = f'<geom size="0.1" pos="{drawn(3)}"/>'
        text = f'<body name="b{k}" pos="{drawn(3)}" quat="{drawn(4)}">{hinges}{geom}{text}</body>'
    text = f'<mujoco><compiler angle="radian"/><worldbody><body>{text}</body></worldbody></mujoco>'
    ours = read_description(saved(tmp_path_factory.mktemp("chain"), text)).model
    model = mujoco.MjModel.from_xml_string(text)
    data, frames = mujoco.MjData(model), {ours.root: np.eye(4)}
    data.qpos[:] = random.uniform(-2.0, 2.0, model.nq)
    mujoco.mj_kinematics(model, data)
    for joint in ours.joints:
        angle = 0.0 if joint.kind == "fixed" else data.joint(joint.name).qpos[0]
        turn = pose(axangle2mat(joint.axis, angle), np.zeros(3))
        frames[joint.child] = frames[joint.parent] @ joint.to_parent @ turn
    for name in (f"b{k}" for k in range(5)):
        centre = frames[name] @ (*ours.links[name].centre, 1.0)
        assert centre[:3] == pytest.approx(data.body(name).xipos)
    assert sum(link.mass for link in ours.links.values()) == pytest.approx(model.body_mass.sum())


@settings(max_examples=30)
@given(st.integers(0, 10**6))
@example(4095)  # a place of 1e300 m
def test_a_damaged_file_is_read_or_refused_in_words(tmp_path_factory, seed):
    random, root = np.random.default_rng(seed), fromstring(OP3)
    element = random.choice(np.array([{"e": e} for e in root.iter() if e.attrib]))["e"]
    name = random.choice(sorted(element.attrib))
    wrong = ["", "nan", "0", "0 0 0", "1,5", "-1", "1e300", "nan 0 0", "1e300 0 0", "l_knee", None]
    if (value := wrong[random.integers(len(wrong))]) is None:
        del element.attrib[name]
    else:
        element.set(name, value)
    try:
        robot = understood(saved(tmp_path_factory.mktemp("bad"), tostring(root, "unicode"))).robot
    except RobotError as error:
        assert not re.search(r"Error\(|crashed", str(error))
    else:
        assert np.isfinite([robot.mass, robot.body.tip_scale, robot.body.sole_length]).all()


def test_a_hip_of_three_joints_in_one_body_keeps_the_masses(tmp_path, op3):
    root = fromstring(OP3)
    for side in "lr":
        yaw, roll, pitch = (
            root.find(f".//body[@name='{side}_hip_{a}_link']") for a in ("yaw", "roll", "pitch")
        )
        for place, body in enumerate((yaw, roll)):
            pitch.insert(place, joint := body.find("joint"))
            body.remove(joint)
    found = understood(saved(tmp_path, tostring(root, "unicode")))
    assert names(found.robot, found.robot.body.legs[0].joints) == JOINTS[:6]
    assert found.robot.mass == pytest.approx(op3.mass, rel=1e-4)


def with_mesh_soles(folder):
    """The mesh is in mm and off its centre, and its file is named by an include in a subfolder."""
    (folder / "parts").mkdir()
    (folder / "meshes").mkdir()
    trimesh.creation.box((140, 60, 8)).apply_translation((10, 0, 0)).export(
        folder / "meshes/foot.stl"
    )
    (folder / "parts/assets.xml").write_text(
        """<mujocoinclude><compiler meshdir="meshes"/><asset><texture type="2d" file="lost.png"/>
        <material name="skin" texture="lost"/><hfield file="hills.png" size="1 1 1 1"/>
        <mesh file="foot.stl" scale=".001 .001 .001"/></asset></mujocoinclude>"""
    )
    text = SOLE.sub(r'<geom type="mesh" mesh="foot" material="skin" \1/>', OP3)
    return saved(
        folder, text, '<include file="parts\\assets.xml"/><keyframe><key qpos="1"/></keyframe>'
    )


def test_meshes_give_the_sole_and_textures_may_be_missing(tmp_path, op3):
    body = understood(with_mesh_soles(tmp_path)).robot.body
    assert (body.sole_length, body.sole_width) == pytest.approx((0.14, 0.06), abs=1e-6)
    assert body.legs[0].sole[0] == pytest.approx(op3.body.legs[0].sole[0] + 0.01, abs=1e-4)


@pytest.mark.parametrize("cause", ["it was not found", "Git LFS pointer"])
def test_a_lost_mesh_is_named_and_its_stand_in_weighs_nothing(tmp_path, cause):
    path, mesh = with_mesh_soles(tmp_path), tmp_path / "meshes/foot.stl"
    path.write_text(re.sub(r'<inertial pos="-?0.02373.*?/>', "", path.read_text()))
    assert understood(path).robot.segments[6].mass == pytest.approx(1000 * 0.14 * 0.06 * 0.008)
    mesh.unlink() if "found" in cause else mesh.write_text("version https://git-lfs.github.com")
    with pytest.raises(RobotError, match=f"'foot.stl': .*{cause}.*--sole"):
        understood(path)
    notes = "\n".join(understood(path, sole=[0.12, 0.07, 0.03]).estimated)
    assert "masses and inertias, from the shapes, of 2 links (l_ank_roll_link" in notes


def test_capsules_that_collide_only_in_pairs_give_the_sole(tmp_path):
    rails = "".join(
        f'<geom name="rail{k}" type="capsule" size="0.008" contype="0" conaffinity="0" '
        f'fromto="-0.04 {y} -0.03 0.08 {y} -0.03"/>'
        for k, y in enumerate((-0.02, 0.02))
    )
    text = inside("l_ank_roll_link", rails, SOLE.sub("", OP3))
    text = inside("r_ank_roll_link", rails.replace('"rail', '"right'), text)
    text = inside("l_ank_roll_link", '<geom size="0.06" contype="0" conaffinity="0"/>', text)
    pairs = "".join(
        f'<pair geom1="floor" geom2="{n}{k}"/>' for n in ("rail", "right") for k in "01"
    )
    floor = '<worldbody><geom name="floor" type="plane" size="0 0 1"/></worldbody>'
    body = understood(saved(tmp_path, text, floor, f"<contact>{pairs}</contact>")).robot.body
    assert (body.sole_length, body.sole_width) == pytest.approx((0.125, 0.045), abs=0.007)
    assert body.tip_scale - body.leg_scale == pytest.approx(0.038, abs=1e-4)


def test_an_attached_model_is_read(tmp_path):
    saved(tmp_path, OP3)
    (tmp_path / "scene.xml").write_text(
        """<mujoco><asset><model name="m" file="robot.xml"/></asset>
        <worldbody><attach model="m" body="base_link" prefix="a_"/></worldbody></mujoco>"""
    )
    assert names(understood(tmp_path / "scene.xml").robot) == ["a_" + joint for joint in JOINTS]


def test_the_gyros_site_gives_the_mounting_whatever_its_name(tmp_path):
    text = inside("base_link", '<site name="board" euler="0 0 1.5"/>')
    found = understood(saved(tmp_path, text, '<sensor><gyro site="board"/></sensor>'))
    assert found.hardware["imu.mount_yaw"] == 1.5
    assert "the IMU is at 'board'" in found.found


@pytest.mark.parametrize(
    "tie",
    [
        '<equality><joint joint1="l_knee" joint2="pinion" polycoef="0 -0.5 0 0 0"/></equality>',
        '<equality><joint joint1="pinion" joint2="l_knee" polycoef="0 -2 0 0 0"/></equality>',
        """<tendon><fixed range="-0.001 0.001"><joint joint="pinion" coef="0.5"/>
        <joint joint="l_knee" coef="1"/></fixed></tendon>""",
    ],
)
def test_a_motor_behind_gears_drives_its_joint(tmp_path, tie):
    text = inside("l_hip_pitch_link", small_part("pinion", "0 0 -0.08"))
    found = understood(saved(tmp_path, text, tie, actuators("pinion", without=["l_knee"])))
    knee = found.robot.settings.joint("l_knee")
    assert (knee.gear, knee.direction) == (2.0, -1)
    assert sorted(names(found.robot)) == sorted(JOINTS)


def four_bar(folder, crank):
    """A crank at the top of the thigh pulls a rod, which ends 0.02 m behind the knee."""
    rod = small_part("rod", f"{-crank} 0 0")
    text = inside("l_hip_pitch_link", small_part("crank", content=rod))
    loop = f'<connect body1="rod" body2="l_knee_link" anchor="{crank - 0.02} 0 -0.11015"/>'
    return saved(
        folder, text, f"<equality>{loop}</equality>", actuators("crank", without=["l_knee"])
    )


def test_a_parallelogram_is_a_gear_and_any_other_linkage_in_a_leg_is_refused(tmp_path):
    robot = understood(four_bar(tmp_path, 0.02)).robot
    assert sorted(names(robot)) == sorted(JOINTS)
    assert robot.settings.joint("l_knee").gear == 1.0
    with pytest.raises(RobotError, match=r"'l_knee' .*'crank': a parallel linkage"):
        understood(four_bar(tmp_path, 0.04))


def test_a_differential_is_welded_and_its_motors_hold_still(tmp_path):
    text = inside("base_link", small_part("a", "0 0.01 0.1") + small_part("b", "0 -0.01 0.1"))
    tendons = "".join(
        f"""<fixed range="-0.01 0.01"><joint joint="a" coef="1"/><joint joint="b" coef="{sign}"/>
        <joint joint="{joint}" coef="2"/></fixed>"""
        for sign, joint in ((1, "head_pan"), (-1, "head_tilt"))
    )
    driven = actuators("a", "b", without=["head_pan", "head_tilt"])
    robot = understood(saved(tmp_path, text, f"<tendon>{tendons}</tendon>", driven)).robot
    assert set(names(robot)) ^ set(JOINTS) == {"a", "b", "head_pan", "head_tilt"}


def test_a_joint_without_an_actuator_is_welded_unless_the_owner_names_it(tmp_path):
    path = saved(tmp_path, OP3, actuators(without=["head_tilt"]))
    assert "(no actuator in the model): 1 joint (head_tilt)" in "".join(understood(path).found)
    assert "head_tilt" in names(understood(path, SERVO, "head_tilt=XL430").robot)


def with_classes(folder, usual, knees):
    servo = '<position kp="21" forcerange="-8 8"/>'
    classes = "".join(f'<default class="{name}">{servo}</default>' for name in {usual, knees})
    driven = actuators(kind=lambda joint: f'class="{knees if "knee" in joint else usual}"')
    return saved(folder, OP3, f"<default>{classes}</default>", driven)


@pytest.mark.parametrize(
    ("usual", "knees", "flags", "used", "said"),
    [
        ("sts3215", "sts3215", [], ("STS3215", "STS3215"), "'sts3215', 4.1 N·m, 21 N·m/rad; used"),
        ("arm_mx-64", "MX106_leg", [], ("MX-64", "MX-106"), "2 joints (l_knee, r_knee) the class"),
        ("mx64", "mx106", ["MX-64"], ("MX-64", "MX-106"), "used: the MX-106"),
        ("mx64", "mx106", ["*knee=MX-28"], ("MX-64", "MX-28"), "The class means MX-106"),
        ("mx64", "mx106", [SERVO], (SERVO, SERVO), "The class means MX-64"),
        ("mx106", "xh-540", [], ("MX-106", "MX-106"), "The class means XH540-W150 or XH540-W270"),
        ("motor", "motor", ["AX-12A"], ("AX-12A", "AX-12A"), "The torques are far apart"),
    ],
)
def test_classes_hint_at_the_servos_and_the_owner_overrules(
    tmp_path, usual, knees, flags, used, said
):
    path = with_classes(tmp_path, usual, knees)
    found = understood(path, *with_default_servo(flags, read_description(path).servos))
    models = {servo.joint: servo.model.name for servo in found.robot.servos}
    assert (models["l_el"], models["r_knee"]) == used
    assert said in "\n".join(report.findings(found))


def test_a_class_that_may_mean_several_servos_is_not_guessed(tiltphase, tmp_path):
    path = with_classes(tmp_path, "xl330", "xl330")
    code, _, err = tiltphase("port", path, "--out", tmp_path / "out")
    assert code == 1
    assert re.search("give one --servo.*XL330-M077, XL330-M288", err)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_an_included_file_may_be_in_any_encoding(tmp_path, encoding):
    (tmp_path / "robot.xml").write_text(OP3.replace("head_pan", "tête"), encoding)
    (tmp_path / "scene.xml").write_text('<mujoco><include file="Robot.XML"/></mujoco>')
    assert "tête" in names(understood(tmp_path / "scene.xml").robot)


def test_a_quarter_turn_in_the_scene_stands_the_robot_up(tmp_path):
    text = OP3.replace('"base_link">', f'"base_link" euler="0.1 0 {math.pi}">')
    model = read_description(saved(tmp_path, text)).model
    assert model.links["l_hip_yaw_link"].to_root[:3, 3] == pytest.approx((0, -0.035, 0))


def scene(content):
    return f"<mujoco><worldbody>{content}</worldbody></mujoco>"


INCLUDE = '<include file="other.xml"/>'
NESTED = "<body>" * 40 + "{}" + "</body>" * 40
REFUSALS = {
    "includes 'other.xml', which was not found": (scene(INCLUDE), None),
    "other.xml includes itself": (scene(INCLUDE), f"<mujoco>{INCLUDE}</mujoco>"),
    "other.xml is not well-formed": (scene(INCLUDE), "<mujoco>"),
    "more than 200 files": (scene(INCLUDE * 201), "<mujoco/>"),
    "or 8 MB": (scene(INCLUDE * 9), "<mujoco/>" + " " * (1 << 20)),
    "nested more than 64": (scene(NESTED.format(INCLUDE)), f"<mujoco>{NESTED.format('')}</mujoco>"),
    "more than 1000 bodies": (scene("<body/>" * 1001), None),
    "100000 elements": (
        scene('<replicate count="999">' * 3 + "<site/>" + "</replicate>" * 3),
        None,
    ),
    "entities": (scene(INCLUDE), '<!DOCTYPE r [<!ENTITY a "a">]><mujoco model="&a;"/>'),
    "no hinge joints": (scene('<geom size="1"/>'), None),
    "hang from the world": (scene(small_part("a") + small_part("b")), None),
    "port the file that includes this one": ("<mujocoinclude/>", None),
    "cannot compile it: .*'l_knee'": (OP3.replace('"r_knee"', '"l_knee"'), None),
    "'l_knee' is prismatic": (OP3.replace('"l_knee"', '"l_knee" type="slide"'), None),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_read_is_refused_with_its_cause(tiltphase, tmp_path, cause):
    text, other = REFUSALS[cause]
    if other:
        (tmp_path / "other.xml").write_text(other)
    command = ["port", saved(tmp_path, text), "--servo", SERVO, "--out", tmp_path / "out"]
    code, _, err = tiltphase(*command)
    assert code == 1
    assert re.search(cause, err)
    assert not (tmp_path / "out").exists()
