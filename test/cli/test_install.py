"""What the build and the package's own files promise."""

import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import tiltphase_gait
from tiltphase_gait._extras import missing
from tiltphase_gait.cli.reference import parameter_reference
from tiltphase_gait.nodes.middleware import isolate_ros
from tiltphase_gait.params import DECLARED
from tiltphase_gait.robot.loading import robot_settings

ROOT = Path(__file__).parents[2]


def test_every_file_gives_the_same_version(tiltphase):
    version = tiltphase_gait.__version__
    assert tiltphase("--version")[1] == f"tiltphase {version}\n"
    assert f"<version>{version}</version>" in (ROOT / "package.xml").read_text()
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version


def test_a_missing_extra_comes_with_a_command_that_leaves_the_system_alone(monkeypatch):
    monkeypatch.setattr(sys, "prefix", sys.base_prefix)
    venv, pip, export = missing("mujoco").partition("Run: ")[2].split(" && ")
    assert "-m venv --system-site-packages" in venv
    assert pip.startswith(venv.split()[-1] + "/bin/pip install")
    assert f"numpy=={importlib.metadata.version('numpy')} 'mujoco>=" in pip
    assert export.startswith("export PYTHONPATH=" + venv.split()[-1])
    assert "rosdep" in missing("rclpy")
    monkeypatch.setattr(sys, "prefix", "/a/venv")
    assert missing("rosbags").endswith("-m pip install 'rosbags>=0.11'")


@pytest.mark.parametrize(
    ("name", "entry"), re.findall(r'"(\w+) = {NAME}(\S+)"', (ROOT / "setup.py").read_text())
)
def test_each_executable_says_how_to_get_what_it_lacks(name, entry):
    module, function = entry.split(":")
    code = "import sys; sys.modules.update(mujoco=None, rclpy=None); "
    code += f"from tiltphase_gait{module} import {function}; sys.exit({function}())"
    ran = subprocess.run([sys.executable, "-c", code, "demo"], capture_output=True, text=True)
    assert (ran.returncode, len(ran.stderr.splitlines())) == (1, 1), ran.stderr
    assert re.search("(mujoco|rclpy) is missing", ran.stderr)


@pytest.mark.parametrize(
    ("version", "reason"), [("0.942", "mypy 0.942, and needs 1.9"), ("1.9.0", "mypyc 1.9.0 failed")]
)
def test_a_build_that_cannot_compile_gives_the_true_reason(tmp_path, version, reason):
    (tmp_path / "tiltphase_gait").mkdir()
    for name in ("__init__.py", "_native.py", "_extras.py"):
        shutil.copy(ROOT / "tiltphase_gait" / name, tmp_path / "tiltphase_gait")
    for path, text in {
        "mypy/version.py": f"__version__ = '{version}'",
        "mypyc/build.py": "def mypycify(paths, **options): raise SystemExit(1)",
    }.items():
        (tmp_path / path).parent.mkdir()
        (tmp_path / path).write_text(text)
        (tmp_path / path).with_name("__init__.py").touch()
    shutil.copy(ROOT / "setup.py", tmp_path)
    environment = {k: v for k, v in os.environ.items() if k != "TILTPHASE_INTERPRETED"}

    def python(folder, *arguments):
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=folder, env=environment, text=True)

    python(tmp_path, "setup.py", "build", "--build-lib", "built")
    code = "import tiltphase_gait; print(tiltphase_gait._INTERPRETED_BECAUSE)"
    assert reason in python(tmp_path / "built", "-c", code)


@pytest.mark.parametrize(
    ("distro", "variables"),
    [
        ("humble", {"ROS_LOCALHOST_ONLY", "FASTRTPS_DEFAULT_PROFILES_FILE"}),
        ("jazzy", {"FASTRTPS_DEFAULT_PROFILES_FILE"}),
        ("kilted", {"FASTDDS_DEFAULT_PROFILES_FILE"}),
    ],
)
def test_each_distribution_gets_the_variables_that_it_knows(monkeypatch, distro, variables):
    monkeypatch.setattr(os, "environ", {"ROS_DISTRO": distro})
    isolate_ros()
    assert {name for name in os.environ if name.endswith(("_ONLY", "_FILE"))} == variables


def test_the_reference_shows_the_shipped_values():
    row = next(line for line in parameter_reference().splitlines() if "`stride.forward` |" in line)
    values = [json.loads(cell) for cell in row.split("|")[2:5]]
    robots = [robot_settings(name).stride.forward for name in ("igus_op", "op3")]
    assert values == [DECLARED["stride.forward"].default, *robots]


def test_each_remedy_of_the_guide_names_a_parameter_and_a_step():
    page = (ROOT / "docs" / "tuning.md").read_text(encoding="utf-8")
    table = page.partition("## By symptom")[2].partition("\n## ")[0]
    rows = [line.split("|")[2:4] for line in table.splitlines() if line.startswith("|")][2:]
    assert len(rows) > 20
    for change, step in rows:
        patterns = re.findall(r"`([a-z_]+\.[a-z_.*]+)`", change)
        for pattern in patterns:
            assert any(re.fullmatch(pattern.replace("*", ".*"), name) for name in DECLARED), pattern
        assert re.search(r"\d", step) or not patterns, change
