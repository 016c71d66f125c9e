import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tiltphase_gait
from tiltphase_gait.cli.main import _COMMANDS


@pytest.mark.parametrize("command", _COMMANDS)
def test_every_command_has_help(tiltphase, command):
    code, out, _ = tiltphase(*command.split(), "--help")
    assert code == 0
    assert f"tiltphase {command}" in out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("run --robot op3 --port {}/absent", "absent does not exist"),
        ("doctor --robot op3 --port {}/absent", "absent does not exist"),
        ("demo --robot op4", "unknown robot 'op4'; give igus_op, op3"),
        ("run --robot op3 --sim --params {}/bad.yaml", "did you mean 'gait.frequency'"),
        ("run --robot op3 --port x --namespace a-b", "no ROS namespace"),
        ("bench speed --robot op3 --params {}/absent", "cannot read"),
        ("replay {}/absent", "does not exist"),
        ("replay {}", "no .mcap or .db3"),
    ],
)
def test_a_mistake_gets_one_clear_message(tiltphase, tmp_path, command, cause):
    (tmp_path / "bad.yaml").write_text("gait.frequenzy: 3")
    code, _, err = tiltphase(*command.format(tmp_path).split())
    assert code == 1
    assert cause in err
    assert err.count("\n") == 1


def test_timing_reports_each_stage_in_both_forms(tiltphase):
    result = json.loads(
        tiltphase("bench", "timing", "--robot", "op3", "--stages-only", "--json")[1]
    )
    assert result["compiled"] == (not tiltphase_gait._INTERPRETED_BECAUSE)
    for figures in (result, result["interpreted"]):
        assert all(
            figures[f"{stage}_us"] > 0
            for stage in ("attitude", "controller", "gait", "actuators", "cycle")
        )


def test_an_edited_source_file_is_never_overruled_by_its_compiled_module(tmp_path):
    if tiltphase_gait._INTERPRETED_BECAUSE:
        pytest.skip(f"the core runs interpreted, as {tiltphase_gait._INTERPRETED_BECAUSE}")
    copy = shutil.copytree(Path(tiltphase_gait.__file__).parent, tmp_path / "tiltphase_gait")

    def loaded():
        code = "import tiltphase_gait.control.controller as c, tiltphase_gait.maths.shaping as s; "
        code += "print(c.__file__.endswith('.py'), s.clip(5.0, 1.0))"
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(
            [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
        ).split()

    assert loaded() == ["False", "1.0"]
    with (copy / "maths/shaping.py").open("a") as source:
        source.write("\ndef clip(x, limit): return 'edited'\n")
    assert loaded() == ["True", "edited"]


def test_the_python_example_in_the_docs_runs(capsys):
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    for example in page.split("```python")[1:]:
        exec(example.partition("```")[0], {})
    assert "walking" in capsys.readouterr().out.split()
    assert all(hasattr(tiltphase_gait, name) for name in tiltphase_gait.__all__)
