"""`parameter_files.add`, through which every calibration stores what it has found."""

import math

import numpy as np
import pytest
import yaml

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.files.parameter_files import add, read

RESULTS = {"joints.l_knee.offset": -0.05, "imu.mount_roll": 1e-5}
FILES = {
    "empty": "",
    "only a comment": "# mine",
    "flat": "# mine\ngait.frequency: 3  # mine\njoints.l_knee.offset: 0.2  # mine",
    "indented": "---\n  # mine\n  gait.frequency: 3\n",
    "nested": "joints:\n  l_knee:\n    offset: 0.2 # mine\ngait:\n  frequency: 3\n",
    "no value yet": "gait.frequency: 3 # mine\njoints.l_knee.offset: ~\n",
    "windows": "# mine\r\ngait.frequency: 3\r\n",
    "ros": "/**:\n  ros__parameters:\n    # mine\n    gait:\n      frequency: 3\n",
    "flow, old names": "{gait.frequency: 3, imu.mount_roll: 1, joints.l_knee.offset: 0} # mine",
    "a node's section wins": "gait:\n ros__parameters:\n  joints.l_knee.offset: 0.2 # mine\n"
    "/**:\n ros__parameters:\n  gait.frequency: 3\n",
    "another package": "camera:\n  ros__parameters:\n    exposure: [1, 2] # mine\n",
}
TEAM = """/**:
  ros__parameters:
    joints.l_knee.offset: 0.3
/red/gait:
  ros__parameters:
    joints.l_knee.offset: 0.1
/blue/**:
  ros__parameters:
    gait.frequency: 3
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my_robot.yaml"


@pytest.mark.parametrize("form", FILES)
def test_results_join_a_file_and_all_else_in_it_stays(form, path):
    text = FILES[form]
    path.write_bytes(text.encode())
    before = read(path)
    add(path, RESULTS, "Measured.")
    after = path.read_bytes().decode()
    assert read(path) == before | RESULTS
    assert after.count("# mine") == text.count("# mine")
    assert ("exposure: [1, 2]" in after) == (form == "another package")
    assert (after.count("\r\n") == after.count("\n") > 0) == (form == "windows")
    assert path.with_name("my_robot.yaml.bak").read_bytes() == text.encode()


def test_a_new_file_suits_ros_and_takes_numpys_numbers(path):
    add(path, {"imu.mount_roll": np.float64(0.25)}, "Measured.")
    assert yaml.safe_load(path.read_text()) == {
        "/**": {"ros__parameters": {"imu.mount_roll": 0.25}}
    }
    assert path.read_text().startswith("# Measured.\n")


def test_every_earlier_version_is_kept_and_no_change_makes_none(path):
    for roll in (0.1, 0.2, 0.3, 0.4, 0.4):
        add(path, {"imu.mount_roll": roll})
    kept = {file.suffix: read(file)["imu.mount_roll"] for file in path.parent.iterdir()}
    assert kept == {".1": 0.1, ".2": 0.2, ".bak": 0.3, ".yaml": 0.4}


@pytest.mark.parametrize("name", ["red", "blue", "green"])
def test_one_robots_results_reach_no_other_in_a_teams_file(name, path):
    path.write_text(TEAM)
    expected = {robot: read(path, robot) for robot in ("red", "blue", "green")}
    expected[name] |= RESULTS
    add(path, RESULTS, namespace=name)
    assert {robot: read(path, robot) for robot in expected} == expected


@pytest.mark.parametrize(
    "bad", [{"imu.mount_roll": math.nan}, {"joints.l_knee.offset": 7.0}, {"imu.mount_rol": 0.1}]
)
def test_an_impossible_result_changes_nothing(bad, path):
    path.write_text("gait.frequency: 3")
    with pytest.raises(ParameterError, match="stays as it was"):
        add(path, RESULTS | bad)
    assert [file.read_text() for file in path.parent.iterdir()] == ["gait.frequency: 3"]


def test_a_file_that_cannot_be_read_is_left_alone(path):
    path.write_text("gait.frequency: [")
    with pytest.raises(ParameterError, match="not valid YAML"):
        add(path, RESULTS)
    assert [file.read_text() for file in path.parent.iterdir()] == ["gait.frequency: ["]


@pytest.mark.parametrize(
    "text", ["{gait.frequency: 3}", "joints.l_knee.offset: &both 0.2\njoints.r_knee.offset: *both"]
)
def test_a_file_that_defeats_an_edit_is_written_anew(text, path):
    path.write_text(text)
    before = read(path)
    add(path, RESULTS)
    assert read(path) == before | RESULTS


@pytest.mark.parametrize(
    "text",
    [
        "/red/gait: &all\n  ros__parameters:\n    joints.l_knee.offset: 0.1\n/blue/gait: *all\n",
        "{camera: {ros__parameters: {exposure: 2}}}",
    ],
)
def test_results_are_set_aside_where_an_edit_would_harm_another_section(text, path):
    path.write_text(text)
    with pytest.raises(ParameterError, match=r"results are in .*my_robot\.yaml\.new"):
        add(path, RESULTS, namespace="red")
    assert path.read_text() == text
    assert read(path.with_name("my_robot.yaml.new")) == RESULTS
