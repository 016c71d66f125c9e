"""What users stored with a release opens whole."""

import gzip
import io
import json
from pathlib import Path

import numpy as np
import pytest
import yaml

from tiltphase_gait import Biped, robot_settings
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim.lockstep import Lockstep

DATA = Path(__file__).parent / "data"
SAVED = {
    "0.1.0": {"pd.arm.p_gain_sagittal": 1.0, "gait.frequency": 5.0, "safety.stand_speed": 2.0},
    "0.2.0": {"pd.arm.p_gain_sagittal": 1.0, "gait.frequency": 5.0, "motion.auto_get_up": True},
}
# Without feedforward, a joint's goal is the motion's angle.
NO_FEEDFORWARD = {f"actuator.{part}": 0.0 for part in ("gravity", "friction", "inertia", "lead")}


def test_the_bag_replays_to_its_recorded_actions(tiltphase, release):
    code, out, err = tiltphase("replay", release / "bag")
    assert code == 0, err
    rows = np.genfromtxt(io.StringIO(out), delimiter=",", names=True)
    recorded = [name for name in rows.dtype.names if name.startswith("recorded_")]
    assert np.count_nonzero(np.isfinite(rows["recorded_arm_y"]) & (rows["mode"] == 3)) > 200
    for name in recorded:
        assert np.nanmax(np.abs(rows[name] - rows[name.removeprefix("recorded_")])) < 1e-9, name


def test_the_saved_tuning_loads(release):
    settings = robot_settings(None, [release / "tuning.yaml"])
    assert settings.changes_from(robot_settings(None)) == SAVED[release.name]


def test_the_ported_folder_walks(release):
    walk = Lockstep(load_robot(release / "ported"))
    walk.velocity = (0.25, 0.0, 0.0)
    assert walk.run(10.0)
    assert walk.twin.position[0] > 1.2


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted(DATA.glob("*/ported/motions/*")), ids=lambda p: f"{p.parts[-4]}-{p.stem}"
)
def test_a_ported_get_up_still_works(tiltphase, tmp_path, path):
    arguments = ["--robot", path.parents[1], "--out", tmp_path / "strip.png", "--json"]
    report = json.loads(tiltphase("motion", "check", path.stem, *arguments)[1])
    assert (report["ending"], report["failure"]) == ("standing", "")


@pytest.mark.parametrize(
    "path", sorted(DATA.glob("*/motions/*")), ids=lambda path: f"{path.parts[-3]}-{path.stem}"
)
def test_a_motion_plays_as_it_was_written(tmp_path, path):
    written = yaml.safe_load(path.read_text(encoding="utf-8"))
    parameters = {"motion.folder": str(path.parent), **NO_FEEDFORWARD}
    (tmp_path / "mine.yaml").write_text(json.dumps(parameters))
    biped = Biped(path.parents[1] / "robots" / "op3", [tmp_path / "mine.yaml"])
    goals = [0.0] * len(biped.joint_names)

    def step():
        goals[:] = biped.step((0, 0, 0), (0, 0, 9.81), goals).goals
        return dict(zip(biped.joint_names, goals, strict=True))

    def while_it_is(*modes):
        poses = [step()]
        while biped.mode in modes and len(poses) < 2000:
            poses.append(step())
        return poses

    step()
    biped.stand()
    while_it_is("rising")
    biped.play(path.stem)
    poses = while_it_is("playing")
    frames = written["keyframes"]
    seconds = sum(frame["duration"] + frame.get("pause", 0) for frame in frames)
    assert len(poses) >= round(100 * seconds)
    remaining = iter(poses)
    for frame in frames:
        wanted = pytest.approx(frame.get("joints", {}), abs=0.01)
        assert any({name: pose[name] for name in wanted.expected} == wanted for pose in remaining)
    while_it_is("rising")
    assert biped.mode == {"standing": "standing", "holding": "waiting"}[written["ends"]]
    if "mirror" in written:
        biped.play(written["mirror"])
        assert len(while_it_is("playing")) == pytest.approx(len(poses), abs=2)


@pytest.mark.slow
def test_the_study_resumes(tiltphase, tmp_path, release):
    study = gzip.decompress((release / "op3.study.gz").read_bytes())
    (tmp_path / "tuned.study").write_bytes(study)
    arguments = ["--robot", "op3", "--out", tmp_path / "tuned.yaml", "--check-seeds", 1]
    code, _, err = tiltphase("tune", *arguments, "--trials", 4)
    assert code == 0, err
    assert "has 3 of 4 trials" in err


@pytest.mark.parametrize("name", ["op3", "igus_op"])
def test_one_file_restores_the_last_releases_walk_under_a_users_own(name):
    restored = load_robot(name, [share_folder() / "config" / f"{name}_0.2.yaml"])
    released = load_robot(DATA / "0.2.0" / "robots" / name)
    assert not restored.settings.changes_from(released.settings)
    assert load_robot(name).settings.changes_from(released.settings)
