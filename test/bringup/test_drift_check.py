import math

import pytest
from driving import Bench, robot_of

from tiltphase_gait.bringup.doctor import examine
from tiltphase_gait.bringup.drift_check import drift_findings

UP = (0.0, 0.0, 9.8)


def verdict(robot, slipped=None, gravity=UP):
    angles = [(slipped or {}).get(joint.name, 0.0) for joint in robot.body.joints]
    (finding,) = drift_findings(robot.body, angles, gravity)
    return finding


@pytest.mark.parametrize("joint", ["l_knee", "r_hip_pitch", "l_ank_roll", "r_hip_roll"])
def test_a_horn_that_has_slipped_is_noticed(op3, joint):
    assert verdict(op3, {joint: math.radians(1.0)}).level == "ok"
    finding = verdict(op3, {joint: math.radians(4.0)})
    assert (finding.level, "calibrate robot" in finding.remedy) == ("warn", True)


def test_so_is_an_imu_that_has_moved(op3):
    assert "5.8° off level" in verdict(op3, gravity=(1.0, 0.0, 9.8)).text
    assert verdict(op3, gravity=(1.0, 0.0, 9.8)).level == "warn"
    assert verdict(op3, gravity=(0.3, 0.0, 9.8)).level == "ok"


def test_a_robot_that_is_not_on_its_soles_is_not_judged(op3):
    assert "not checked" in verdict(op3, gravity=(9.8, 0.0, 0.0)).text
    assert "not checked" in verdict(op3, {"l_knee": 0.8}).text


@pytest.mark.parametrize(
    ("offset", "words"), [(0.0, None), (0.002, "calibration holds"), (0.1, "has drifted")]
)
def test_doctor_checks_a_robot_that_has_a_calibration(offset, words):
    bench = Bench("x")
    with bench.plugged():
        findings = examine(robot_of("x", {"joints.l_knee.offset": offset}), "port")
        said = [finding.text for finding in findings if "calibration" in finding.text]
    assert [words in text for text in said] == ([True] if words else [])
