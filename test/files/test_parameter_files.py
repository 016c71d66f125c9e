import shutil

import pytest

from tiltphase_gait.errors import ParameterError, TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot, robot_files

WANTED = {"gait.frequency": 3.0, "pd.mean_window": 8}
FLAT = "gait.frequency: 3\npd.mean_window: 8\n"
FORMS = {
    "flat": FLAT.encode(),
    "numbers": b"gait.frequency: 3e0\npd.mean_window: 08.0",
    "nested": b"gait:\n  frequency: 3\npd:\n  mean_window: 8\nlean:\n  # limit: 0.1\n",
    "any node": b"/**:\n  ros__parameters:\n    gait: {frequency: 3}\n    pd.mean_window: 8",
    "named nodes": b"/robot1/gait: {ros__parameters: {gait.frequency: 3}}\n"
    b"/**: {ros__parameters: {gait.frequency: 2}}\n"
    b"camera: {ros__parameters: {exposure: [1, 2]}}\n"
    b"robot1: {tilt_phase_controller: {ros__parameters: {pd.mean_window: 8}}}",
    "ros2 param dump": b"/gait:\n  ros__parameters:\n    gait:\n      frequency: 3.0\n"
    b"    use_sim_time: false\n"
    b"    startup:\n      robot: op3\n    start_type_description_service: true\n"
    b"---\npd.mean_window: 8",
    "no-break spaces": FLAT.replace(" ", "\xa0").encode(),
    "byte-order mark": FLAT.encode("utf-8-sig"),
    "UTF-16 and CRLF": FLAT.replace("\n", "\r\n").encode("utf-16"),
    "code page": f"# größer\n{FLAT}".encode("cp1252"),
}
BOMB = "a: &a {x: 1}\n" + "".join(
    f"{b}: &{b} {{{', '.join(f'k{k}: *{a}' for k in range(9))}}}\n"
    for a, b in zip("abcdefgh", "bcdefghi", strict=True)
)
MISTAKES = {
    "gait.frequncy: 3": "line 1: unknown parameter 'gait.frequncy'; did you mean 'gait.frequency'",
    "frequency: 3": "did you mean 'gait.frequency'",
    "gait.frequency: 3\ngait.frequency: 4": "duplicate key 'gait.frequency' on lines 1 and 2",
    "gait.frequency: 3\ngait: {frequency: 4}": "duplicate key",
    "gait.frequency: 30": "from 1.5 to 8",
    "gait.frequency: .nan": "must be a number",
    "gait.frequency: true": "must be a number",
    "gait.frequency: 2,5": "decimal point",
    "gait.frequency: [3]": "not a list",
    "pd.mean_window: 2.5": "whole number",
    "lean.enabled: 3": "true or false",
    "bus.protocol: '1.5'": "whole number",
    "gaits: {ros__parameters: {gait.frequency: 3}}": "unknown node 'gaits'",
    "gait:\n\tfrequency: 3": "spaces, not tabs",
    "- 1": "name: value",
    "[" * 5000: "nested more than 16",
    "a: &a {b: *a}": "nested more than 16",
    "startup:\n" + "".join(f"  {line}\n" for line in BOMB.splitlines()): "more than 10000 entries",
    "#" * (2 << 20): "larger than the limit",
}


@pytest.mark.parametrize("form", FORMS)
def test_files_load_as_people_write_them(tmp_path, form):
    (tmp_path / "p.yaml").write_bytes(FORMS[form])
    values = parameter_files.read(tmp_path / "p.yaml")
    assert values == WANTED
    assert [type(values[name]) for name in WANTED] == [float, int]


@pytest.mark.parametrize("text", MISTAKES, ids=lambda text: text[:30])
def test_mistakes_are_named(tmp_path, text):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(ParameterError) as error:
        parameter_files.read(tmp_path / "p.yaml")
    assert MISTAKES[text] in str(error.value)
    assert "p.yaml" in str(error.value)


def test_written_files_read_back_and_keep_their_predecessor(tmp_path):
    path, values = tmp_path / "p.yaml", {"bus.port": "007: #x", "attitude.integral_time": 1e12}
    parameter_files.write(path, WANTED)
    parameter_files.write(path, values, "made from\ngait.frequency: 7\x1b")
    assert parameter_files.read(path) == values
    assert parameter_files.read(tmp_path / "p.yaml.bak") == WANTED


def test_a_robot_folder_loads_with_later_files_winning(tmp_path):
    for path in robot_files("op3"):
        shutil.copy(path, tmp_path)
    for name, value in (("a", 3), ("b", 4)):
        (tmp_path / f"{name}.yaml").write_text(f"gait.frequency: {value}")
    assert (
        load_robot(tmp_path, [tmp_path / "a.yaml", tmp_path / "b.yaml"]).settings["gait.frequency"]
        == 4
    )


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"joints.l_kne.offset": 0.1}, "did you mean 'l_knee'"),
        ({"joints.l_knee.id": 1}, "both have id 1"),
        ({"joints.l_knee.direction": 0}, "1 or -1"),
        ({"bus.servo": "SG90"}, "unknown servo model"),
        ({"robot.left_sole": "l_knee_link"}, "six joints"),
    ],
)
def test_impossible_robots_are_refused(overrides, cause):
    with pytest.raises(TiltphaseError, match=cause):
        load_robot("op3", overrides=overrides)
