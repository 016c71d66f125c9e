"""`tiltphase calibrate joints` on the virtual bus, in simulated time."""

import numpy as np
import pytest
from driving import FAMILIES, ROBOTS, Bench, Loop

from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot


@pytest.fixture
def calibrate(tiltphase, tmp_path):
    """Return a function that runs the command on a family's robot, which writes `out`."""

    def run(bench, family, *more, overrides=None):
        name, values = ROBOTS[family]
        parameter_files.write(tmp_path / "robot.yaml", values | (overrides or {}), "")
        robot = ("--robot", name, "--params", tmp_path / "robot.yaml")
        with bench.plugged():
            return tiltphase("calibrate", "joints", *robot, "--port", "p", "--out", run.out, *more)

    run.out = tmp_path / "offsets.yaml"
    return run


@pytest.mark.parametrize("family", FAMILIES)
def test_joint_offsets_are_read_into_an_override_file(family, calibrate):
    bench = Bench(family)
    bench.twin.angles[:] = 0.0
    bench.twin.servos.zero_errors = errors = np.random.default_rng(0).uniform(-0.1, 0.1, 20)
    calibrate.out.write_text("arms.roll: 0.3")
    assert calibrate(bench, family)[0] == 0
    values = parameter_files.read(calibrate.out)
    offsets = [values[f"joints.{s.joint}.offset"] for s in bench.robot.servos]
    assert offsets == pytest.approx(-errors, abs=3e-3)
    assert values["arms.roll"] == 0.3

    errors[-2] = 3.1
    code, _, err = calibrate(bench, family)
    assert code == 1
    assert bench.robot.servos[-2].joint in err
    assert parameter_files.read(calibrate.out) == values
    assert all(write.device == 200 for write in bench.bus.writes)


def test_a_robot_whose_horns_are_far_off_is_calibrated_and_may_then_stand(calibrate):
    needy, bench = {"bus.needs_calibration": True}, Bench("mx")
    joints = [servo.joint for servo in bench.robot.servos]
    errors = np.random.default_rng(1).uniform(-0.8, 0.8, 20)
    errors[joints.index("left_shoulder_pitch")] = 1.57
    pose, bench.twin.servos.zero_errors = bench.twin.angles.copy(), errors
    bench.twin.angles[:] = 0.0
    assert calibrate(bench, "mx", overrides={"bus.needs_calibration": False})[0] == 1
    code, out, _ = calibrate(bench, "mx", "--joints", ",".join(joints[2:]), overrides=needy)
    assert code == 0
    assert f"Still to calibrate before standing: --joints {joints[0]},{joints[1]}" in out
    assert "Still" not in calibrate(bench, "mx", overrides=needy)[1]

    bench.twin.angles[:] = pose
    calibrated = load_robot("igus_op", [calibrate.out], needy)
    loop = Loop(bench, calibrated.settings)
    assert loop.readings.problem == ""
    assert loop.readings.positions == pytest.approx(pose, abs=3e-3)
    loop.engage()
    assert "torque is on" in calibrate(bench, "mx")[2]
