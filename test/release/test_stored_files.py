"""What users stored with a release opens whole."""

import gzip
import io
from pathlib import Path

import numpy as np
import pytest

from tiltphase_gait import robot_settings
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep

DATA = Path(__file__).parent / "data" / "0.1.0"


def test_the_bag_replays_to_its_recorded_actions(tiltphase):
    code, out, err = tiltphase("replay", DATA / "bag")
    assert code == 0, err
    rows = np.genfromtxt(io.StringIO(out), delimiter=",", names=True)
    recorded = [name for name in rows.dtype.names if name.startswith("recorded_")]
    assert np.count_nonzero(np.isfinite(rows["recorded_arm_y"]) & (rows["mode"] == 3)) > 200
    for name in recorded:
        assert np.nanmax(np.abs(rows[name] - rows[name.removeprefix("recorded_")])) < 1e-9, name


def test_the_saved_tuning_loads():
    assert robot_settings(None, [DATA / "tuning.yaml"]).changes_from(robot_settings(None)) == {
        "pd.arm.p_gain_sagittal": 1.0,
        "gait.frequency": 5.0,
        "safety.stand_speed": 2.0,
    }


def test_the_ported_folder_walks():
    walk = Lockstep(load_robot(DATA / "ported"))
    walk.velocity = (0.25, 0.0, 0.0)
    assert walk.run(10.0)
    assert walk.twin.position[0] > 1.2


@pytest.mark.slow
def test_the_study_resumes(tiltphase, tmp_path):
    (tmp_path / "tuned.study").write_bytes(gzip.decompress((DATA / "op3.study.gz").read_bytes()))
    arguments = ["--robot", "op3", "--out", tmp_path / "tuned.yaml", "--check-seeds", 1]
    code, _, err = tiltphase("tune", *arguments, "--trials", 4)
    assert code == 0, err
    assert "has 3 of 4 trials" in err
