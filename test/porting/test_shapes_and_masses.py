import re
import shutil

import numpy as np
import pytest
import trimesh
from forward_kinematics import Reference
from port_cases import OP3, SERVO, case_file, understood, written

from tiltphase_gait.errors import RobotError
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.porting.froude_scaling import centred, scaled_tuning
from tiltphase_gait.robot.segments import corners
from tiltphase_gait.robot.urdf_writer import to_text
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation


def hip_inertia(robot):
    return robot.body.joints[robot.body.legs[0].joints[2]].inertia


def test_a_sound_file_has_no_mass_estimated(op3, tmp_path):
    found = understood(written(tmp_path, OP3))
    assert not [line for line in found.estimated if "inertias, from" in line or "mass" in line]
    assert hip_inertia(found.robot) == pytest.approx(hip_inertia(op3))


@pytest.mark.parametrize("case", ["inertia-1000-times-too-large", "placeholder-inertia-singular"])
def test_implausible_inertias_are_estimated_and_listed(op3, case):
    found = understood(case)
    assert found.robot.mass == pytest.approx(op3.mass)
    assert hip_inertia(found.robot) == pytest.approx(hip_inertia(op3), rel=0.1)
    assert np.diag(found.robot.segments[0].inertia) == pytest.approx(
        np.diag(op3.segments[0].inertia), rel=0.25
    )
    assert any("inertias" in line and "l_knee_link" in line for line in found.estimated)


@pytest.mark.parametrize("case", ["no-inertials", "placeholder-masses"])
def test_masses_come_from_the_shapes_and_the_total_from_the_owner(op3, case):
    guessed, weighed = understood(case), understood(case, mass=3.5).robot
    assert guessed.robot.mass == pytest.approx(op3.mass, rel=0.2)
    assert any("--mass" in line for line in guessed.estimated)
    assert weighed.mass == pytest.approx(3.5)
    assert weighed.body.trunk_mass / 3.5 == pytest.approx(op3.body.trunk_mass / op3.mass, abs=0.1)
    assert hip_inertia(weighed) / 3.5 == pytest.approx(hip_inertia(op3) / op3.mass, rel=0.35)


def test_the_owners_total_scales_each_inertia_with_its_mass(op3, tmp_path):
    heavier = understood(written(tmp_path, OP3), mass=1.5 * op3.mass).robot
    for scaled, stated in zip(heavier.segments, op3.segments, strict=True):
        assert scaled.mass == pytest.approx(1.5 * stated.mass)
        assert scaled.inertia == pytest.approx(1.5 * stated.inertia, abs=1e-10)


def test_one_absent_mass_and_a_lopsided_trunk_are_mended(op3, tmp_path):
    text = re.sub(r'(name="l_knee_link">)\s*<inertial>.*?</inertial>', r"\1", OP3, flags=re.S)
    found = understood(written(tmp_path, text.replace("-0.01501 0.00013", "-0.01501 0.04")))
    assert 0.02 < found.robot.urdf.links["l_knee_link"].mass < 0.25
    assert found.robot.body.trunk_centre_of_mass[1] == pytest.approx(0.0, abs=1e-9)
    assert any("1 link (l_knee_link)" in line for line in found.estimated)
    assert understood(written(tmp_path, OP3), mass=4.0).robot.mass == pytest.approx(4.0)


@pytest.mark.parametrize(
    "case", ["collada-feet", "empty-package-name", "bent-zero-pose-mesh-boxes"]
)
def test_soles_come_from_meshes_and_nothing_is_drawn_in_the_floor(op3, case):
    robot = scaled_tuning(understood(case).robot, op3).tuned({"stance.foot_roll": 0.0})
    body, reference = robot.body, Reference(to_text(robot.urdf))
    assert (body.sole_length, body.sole_width) == pytest.approx((0.120, 0.078))
    reference.pose(body, halt_pose(body, robot.settings))
    to_sole = np.linalg.inv(reference.frame("l_sole")) @ reference.frame("l_ank_roll_link")
    heights = corners(robot.urdf.links["l_ank_roll_link"].visuals) @ to_sole[2, :3] + to_sole[2, 3]
    assert heights.min() == pytest.approx(0.0, abs=1e-5)


def test_a_sole_without_ankle_roll_is_found_in_a_bent_zero_pose(tmp_path):
    bent = case_file("bent-zero-pose-mesh-boxes")
    shutil.copy(bent.with_name("foot.stl"), tmp_path)
    text = bent.read_text().replace('ank_roll" type="revolute"', 'ank_roll" type="fixed"')
    five, six = understood(written(tmp_path, text)).robot, understood(bent).robot
    assert five.urdf.links["l_sole"].to_root == pytest.approx(
        six.urdf.links["l_sole"].to_root, abs=0.004
    )


def test_a_collada_file_in_inches(tmp_path):
    source = case_file("collada-feet")
    mesh = source.with_name("foot.dae").read_text().replace('meter="1"', 'meter="0.0254"')
    (tmp_path / "foot.dae").write_text(mesh)
    text = source.read_text().replace('"foot.dae"', '"foot.dae" scale="40 40 40"')
    body = understood(written(tmp_path, text)).robot.body
    assert body.sole_length == pytest.approx(0.12 * 40 * 0.0254)


@pytest.mark.parametrize(
    "mention",
    [
        r"..\meshes\left foot.stl",
        "package://renamed_since/meshes/Left%20Foot.STL",
        "file:///home/someone/ws/src/robot/meshes/left foot.stl",
    ],
)
def test_meshes_are_found_where_another_machine_left_them(tmp_path, mention):
    source = case_file("empty-package-name")
    for folder in ("urdf", "meshes"):
        (tmp_path / folder).mkdir()
    shutil.copy(source.with_name("foot.stl"), tmp_path / "meshes" / "left foot.stl")
    text = source.read_text().replace("package:///foot.stl", mention)
    assert understood(written(tmp_path / "urdf", text)).robot.body.sole_width == pytest.approx(
        0.078
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "not found"),
        ("<COLLADA", "cannot be read"),
        ("version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        (
            case_file("collada-feet").with_name("foot.dae").read_text().replace('"1"', '"1000"'),
            "mm",
        ),
    ],
    ids=range(4),
)
def test_an_unread_sole_says_why(tmp_path, content, cause):
    if content:
        (tmp_path / "foot.dae").write_text(content)
    with pytest.raises(RobotError, match=f"foot.dae.*{cause}.*--sole"):
        understood(written(tmp_path, case_file("collada-feet").read_text()))


def test_xacro_packages_and_meshes(tiltphase, tmp_path):
    package = tmp_path / "my_description"
    (package / "urdf").mkdir(parents=True)
    mesh = '"package://my_description/foot.stl" scale="${mm} ${mm} ${mm}"'
    (package / "urdf/body.xacro").write_text(
        case_file("collada-feet").read_text().replace('"foot.dae"', mesh)
    )
    top = package / "urdf/robot.xacro"
    top.write_text(
        '<robot name="mine" xmlns:xacro="http://www.ros.org/wiki/xacro">'
        '<xacro:property name="mm" value="0.001"/>'
        '<xacro:include filename="$(find my_description)/urdf/body.xacro"/></robot>'
    )
    code, _, err = tiltphase("port", top, "--servo", SERVO, "--out", tmp_path / "out")
    assert code == 1
    assert "--sole LENGTH,WIDTH,DROP" in err
    found = understood(top, sole=[0.1, 0.06, 0.03])
    body = found.robot.body
    assert (body.sole_length, body.tip_scale) == pytest.approx((0.1, 0.25), abs=1e-3)
    assert "foot.stl" in found.estimated[0]
    trimesh.creation.box((130, 70, 8)).export(package / "foot.stl")
    assert understood(top).robot.body.sole_length == pytest.approx(0.13)


@pytest.mark.parametrize("inertias", [True, False])
def test_parts_without_shapes_get_hulls_to_lie_and_push_on(op3, tmp_path, inertias):
    text = re.sub(r"<(visual|collision)>.*?</\1>", "", OP3, flags=re.S)
    text = text if inertias else re.sub(r"<inertia .*?/>", "", text)
    robot = understood(written(tmp_path, text), sole=[0.12, 0.078, 0.03]).robot
    assert np.ptp(robot.body.trunk_hull, axis=0) == pytest.approx((0.11, 0.12, 0.12), abs=0.04)
    ours, true = (np.array(r.body.joints[r.body.arms[0][-1]].hull) for r in (robot, op3))
    assert ours[:, 1].max() == pytest.approx(true[:, 1].max(), abs=0.02)


def test_a_coarse_ankle_is_trimmed_and_named():
    found = understood("ankle-box-grazes-the-floor")
    robot = found.robot
    assert any("trimmed" in line and "l_ank_pitch_link" in line for line in found.estimated)
    ankle = np.array(robot.body.joints[robot.body.legs[0].joints[4]].hull)
    assert 0.011 < ankle[:, 2].min() - robot.body.legs[0].sole[2] < 0.03


@pytest.mark.parametrize(
    "case",
    [
        "inertia-1000-times-too-large",
        "no-inertials",
        "waist-steals-a-leg",
        "ankle-box-grazes-the-floor",
    ],
)
def test_a_mended_op3_walks_with_the_op3s_tuning(op3, case):
    walk = Lockstep(
        centred(scaled_tuning(understood(case).robot, op3)), 0, Variation(floor="carpet")
    )
    walk.velocity = (0.2, 0.0, 0.0)
    assert walk.run(8.0)
    assert walk.twin.position[0] > 0.7
