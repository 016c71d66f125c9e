"""Parameter files that serve several robots and packages, and YAML's less usual forms."""

import time
from pathlib import Path

import pytest

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.files.parameter_files import parse, read

DATA = Path(__file__).parents[1] / "data" / "parameters"
PAN = "joints.head_pan.offset"
# The namespaces in which rclpy gives a node called gait the values of each selector.
SELECTED = {
    "/gait": [""],
    "/*": [""],
    "/red/gait": ["red"],
    "red/gait": ["red"],
    "/*/gait": ["red"],
    "/red/*": ["red"],
    "/red/**": ["red", "red/a"],
    "/red/a/gait": ["red/a"],
    "/blue/**": [],
    "/**/gait": ["", "red", "red/a"],
    "/**": ["", "red", "red/a"],
}


@pytest.fixture
def warnings(monkeypatch):
    told = []
    monkeypatch.setattr(parameter_files, "warn", told.append)
    return told


def section(selector, offset=0.1):
    return f'"{selector}": {{ros__parameters: {{{PAN}: {offset}}}}}\n'


@pytest.mark.parametrize("selector", SELECTED)
def test_selectors_match_as_in_ros(selector):
    assert [n for n in ("", "red", "red/a") if parse(section(selector), n)] == SELECTED[selector]


def test_each_robot_of_a_team_gets_its_own_section():
    assert read(DATA / "team.yaml", "red") == {PAN: 0.1}
    assert read(DATA / "team.yaml", "/blue/") == {PAN: -0.2}


def test_a_robot_without_a_section_is_told(warnings):
    assert read(DATA / "team.yaml", "green") == {}
    assert "skipping the sections for /red/gait, /blue/gait" in warnings[0]


def test_offline_no_robot_is_chosen_silently(warnings):
    with pytest.raises(ParameterError, match="/blue, /red; choose one"):
        read(DATA / "team.yaml")
    assert parse(section("/red/gait")) == {PAN: 0.1}
    assert "/red are used" in warnings[0]
    assert parse(section("/gait", 0.3) + section("/red/gait")) == {PAN: 0.3}


def test_a_bare_node_name_suits_any_robot_unless_the_file_tells_them_apart(warnings):
    assert parse(section("gait"), "red") == {PAN: 0.1}
    assert parse(section("gait") + section("/blue/gait"), "red") == {}
    assert "skipping the sections for gait, /blue/gait" in warnings[0]


@pytest.mark.parametrize("namespace", [None, "", "red"])
def test_other_packages_sections_are_skipped(namespace, warnings):
    assert read(DATA / "shared.yaml", namespace) == {"stride.lift": 0.05}
    others = "imu_filter_node: {ros__parameters: {gain: !x 1}}\n/cam/imu_filter: "
    assert parse(others + "{ros__parameters: {use_mag: no}}\n/idle:\n", namespace) == {}
    assert not warnings


def test_merge_keys_merge():
    assert read(DATA / "merge.yaml") == {f"joints.{side}_knee.direction": -1 for side in "lr"}
    text = "joints: {a: &a {id: 1, offset: 0.1}, b: &b {id: 2, offset: 0.2, direction: -1}, "
    values = parse(text + "c: {id: 3, <<: [*a, *b]}}")
    assert [values[f"joints.c.{field}"] for field in ("id", "offset", "direction")] == [3, 0.1, -1]


def test_null_sets_nothing_and_quoted_it_is_text():
    assert read(DATA / "null.yaml") == {}
    assert parse("bus.port: ~\ngait.frequency: NULL\njoints:\n  l_knee:\n") == {}
    assert parse("imu.port: 'null'") == {"imu.port": "null"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((DATA / "renamed.yaml").read_text(), "line 3: unknown node 'walker'"),
        ("walker: {ros__parameters: {gait.frequncy: 3}}", "unknown node 'walker'"),
        ((DATA / "tag.yaml").read_text(), "line 1: the tag !degrees"),
        ("imu: !degrees {mount_roll: 2}", "the tag !degrees"),
        ("pd: !include other.yaml", "the tag !include"),
        ("gait: {<<: 3}", "'<<' takes a section"),
        ("gait: &a {<<: *a}", "nested more than 16"),
        ("gait.frequency:", "must be a number"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(ParameterError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    "cell", ["1" * 60_000 + "x", "1" + " " * 60_000 + "x", "1" * 60_000], ids=len
)
def test_a_huge_value_gets_a_short_answer_at_once(cell):
    start = time.process_time()
    with pytest.raises(ParameterError) as error:
        parse(f"gait.frequency: {cell}")
    # In quadratic time it takes minutes.
    assert time.process_time() - start < 5
    assert len(str(error.value)) < 300
