import math

import pytest
from port_cases import OP3, SERVO, case_file, understood, written

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.porting.folder import with_known_wiring
from tiltphase_gait.porting.froude_scaling import quickest_rate, scaled_tuning
from tiltphase_gait.porting.hardware import describe_servos
from tiltphase_gait.porting.urdf_import import PortOptions, import_urdf
from tiltphase_gait.robot.urdf_writer import to_text
from tiltphase_gait.sim.lockstep import Lockstep

CASE = "collada-feet"


def models(robot):
    return {servo.joint: servo.model for servo in robot.servos}


def test_later_patterns_win_and_each_joint_is_tuned_for_its_own_servo(op3):
    plain = scaled_tuning(understood(CASE, "XM430-W210").robot, op3)
    mixed = understood(
        CASE, "XM430-W210", "*=2XL430-W250", "?_[hka]*=XM430-W210", "*knee=XH540-W270"
    )
    by_joint = models(mixed.robot)
    assert [by_joint[j].name for j in ("l_el", "l_hip_yaw", "r_knee")] == [
        "2XL430-W250",
        "XM430-W210",
        "XH540-W270",
    ]
    knee = next(joint for joint in mixed.robot.urdf.joints if joint.name == "r_knee")
    assert knee.effort == by_joint["r_knee"].stall_torque > 9
    effort = scaled_tuning(mixed.robot, op3).settings.effort
    assert effort.knee < 0.6 * plain.settings.effort.knee
    assert effort.hip_roll == plain.settings.effort.hip_roll


@pytest.mark.parametrize(
    "model",
    [
        "XH430-W350",
        "XD540-T270",
        "XW430-T333",
        "2XL430-W250",
        "2XC430-W250",
        "XC330-T288",
        "AX-12",
        "STS3215",
    ],
)
def test_any_model_may_sit_in_the_neck(model):
    robot = understood(CASE, "MX-28", f"head_*={model}").robot
    assert models(robot)["head_pan"].name.startswith(model)
    assert ("twin only" in describe_servos(robot)[-1]) == (model == "STS3215")


@pytest.mark.parametrize(
    ("servos", "volts", "bus"),
    [
        ([SERVO], None, (2, "opencr", "topic", 10.5)),
        (["MX-106"], 14.8, (2, "opencr", "topic", 14.0)),
        (["MX-28", "head*=AX-12A"], 12.0, (1, "none", "witmotion", 10.5)),
        (["STS3215"], None, (2, "none", "witmotion", 7.0)),
    ],
)
def test_the_bus_suits_the_servos(servos, volts, bus):
    s = understood(CASE, *servos, volts=volts).robot.settings
    assert (s.bus.protocol, s.bus.board, s.imu.source, s.safety.min_voltage) == bus


def test_an_ax_gets_a_stiffness_and_a_travel_that_it_has(op3):
    robot = scaled_tuning(understood(CASE, "AX-18A").robot, op3)
    assert math.log2(robot.settings.effort.knee) % 1 == 0
    assert max(joint.upper for joint in robot.body.joints) <= math.radians(150)


@pytest.mark.parametrize(
    ("servos", "volts", "cause"),
    [
        ([SERVO, "*nkee=MX-64"], None, "matches no moving joint.*knee"),
        (["*knee=MX-64"], None, "without a pattern"),
        (["XL330-M288"], 12.0, "not 12 V"),
    ],
)
def test_a_choice_that_cannot_be_meant_is_refused(servos, volts, cause):
    with pytest.raises(RobotError, match=cause):
        understood(CASE, *servos, volts=volts)


def ported_again(folder, first, edits, *servos, source=None):
    (folder / "op3.urdf").write_text(to_text(first.robot.urdf))
    parameter_files.write(folder / "op3.yaml", first.hardware | edits)
    return import_urdf(
        source or case_file(CASE), with_known_wiring(PortOptions(servos), folder)
    ).robot


def test_a_second_port_keeps_the_wiring_and_finds_ids_for_new_joints(tmp_path):
    edits = {
        "joints.l_knee.id": 0,
        "joints.r_knee.id": 21,
        "joints.l_knee.offset": 0.1,
        "joints.l_knee.direction": -1,
        "joints.l_knee.gear": 1.5,
        "joints.l_el.servo": "MX-64",
        "bus.protocol": 1,
        "bus.board": "cm740",
        "bus.baud": 2000000,
        "imu.mount_yaw": 1.0,
        "safety.min_voltage": 11.0,
    }
    first, fingers = understood(CASE, "MX-28"), case_file("mimic-finger")
    robot = ported_again(tmp_path, first, edits | {"stride.lift": 0.2}, "MX-28", source=fingers)
    assert {name: robot.settings[name] for name in edits} == edits
    assert robot.settings.stride.lift != 0.2
    assert robot.settings["joints.r_el.id"] == first.hardware["joints.r_el.id"]
    assert "joints.l_thumb.id" in robot.settings


def test_other_servos_get_another_bus_but_the_same_ids(tmp_path):
    robot = ported_again(tmp_path, understood(CASE), {"joints.l_knee.id": 77}, "STS3215")
    s = robot.settings
    assert (s.bus.board, s.bus.volts, s.safety.min_voltage) == ("none", 7.4, 7.0)
    assert s["joints.l_knee.id"] == 77


def frame(link, parent, rpy):
    return (
        f'<link name="{link}"/><joint name="to_{link}" type="fixed"><parent link="{parent}"/>'
        f'<child link="{link}"/><origin rpy="{rpy}"/></joint>'
    )


def test_the_trunks_imu_frame_gives_the_mounting_and_a_camera_is_kept(op3, tmp_path):
    frames = (
        frame("head_imu", "head_tilt_link", "1 0 0")
        + frame("BodyIMU", "base_link", "1.5708 0 -1.5708")
        + frame("minimum", "base_link", "0 1 0")
    )
    text = OP3.replace("imu_link", "board").replace("</robot>", frames + "</robot>")
    first = understood(written(tmp_path, text))
    robot, imu = first.robot, first.robot.settings.imu
    assert (imu.mount_roll, imu.mount_pitch, imu.mount_yaw) == (1.5708, 0.0, -1.5708)
    assert robot.urdf.links["imu_link"].to_root[:3, 0] == pytest.approx((0, -1, 0), abs=1e-4)
    assert next(s.name for s in robot.segments if "camera_link" in s.links) == "head_tilt"
    assert Lockstep(scaled_tuning(robot, op3)).march(2.0)
    # A corrected URDF corrects the mounting that came from it.
    (tmp_path / "out").mkdir()
    assert ported_again(tmp_path / "out", first, {}, SERVO).settings.imu.mount_roll == 0.0


def test_step_rates_stay_plausible_whatever_the_donor(op3):
    robot = scaled_tuning(understood(CASE).robot, op3.tuned({"gait.frequency": 7.0}))
    assert robot.settings.gait.frequency == pytest.approx(quickest_rate(robot.body), rel=1e-3)
    assert 4.2 < robot.settings.gait.frequency < 4.5
