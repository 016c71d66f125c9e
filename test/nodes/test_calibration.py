"""`calibrate robot` under the real nodes, and the reading of its bag."""

import math

import numpy as np
import pytest
from driving import ROBOTS
from live import expect, rig_for

from tiltphase_gait.files import parameter_files
from tiltphase_gait.identification.bag import read_routine
from tiltphase_gait.identification.windows import choose_windows
from tiltphase_gait.sim.variation import Variation

pytestmark = pytest.mark.live


def test_a_robot_on_an_ax_bus_calibrates_itself_into_its_owners_file(tiltphase, tmp_path):
    zeros = np.radians([2, -1, 3, 2, -2, 3, -3, 2, 1, -3, 2, -1, *[0] * 8])
    twin = Variation(zero_errors=tuple(zeros), imu_rotation=(0.03, -0.05, 0.0))
    out, bag = tmp_path / "mine.yaml", tmp_path / "bag"
    out.write_text("# mine\nheading.gain: 1.5\n")
    overrides = ROBOTS["ax"][1] | {"imu.source": "witmotion"}
    with rig_for(overrides=overrides, variation=twin, record=bag) as rig:
        command = ("calibrate", "robot", "--namespace", rig.description.namespace, "--out", out)
        code, _, error = tiltphase(*command)
        assert (code, "gait/stand" in error, "nothing was written" in error) == (1, True, True)
        expect(rig.operator, lambda: rig.operator.call("gait/stand").success)
        code, report, error = tiltphase(*command)
        robot = rig.robot.robot
    assert (code, "l_knee" in report) == (0, True), error
    values = parameter_files.read(out)
    offsets = [values[f"joints.{joint.name}.offset"] for joint in robot.body.joints[:12]]
    assert offsets == pytest.approx(-zeros[:12], abs=math.radians(1.0))
    assert (values["imu.mount_roll"], values["imu.mount_pitch"]) == pytest.approx(
        (0.03, -0.05), abs=0.01
    )
    assert (values["heading.gain"], out.read_text().startswith("# mine")) == (1.5, True)
    recording = read_routine(bag, robot)
    assert np.abs(recording.goals - recording.angles).mean() < 0.03
    assert len(choose_windows(robot, recording)) == 19
