"""Holds the pages' links, paths, names and figures to the code."""

import fnmatch
import re
from pathlib import Path

import numpy as np
import pytest

from tiltphase_gait import Biped, TiltphaseError
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.params import DECLARED, NODES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
UP = np.array([0.0, 0.0, 9.81])


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def rows(page, heading):
    """Return the cells of the tables under a heading, without their titles."""
    section = re.search(rf"^#+ {heading}\n(.*?)(?=^#|\Z)", prose(ROOT / page), re.S | re.M)[1]
    lines = re.findall(r"^\|(?!---)(.*)\|\n(?!\|---)", section, re.M)
    return [[cell.strip() for cell in line.split("|")] for line in lines]


def figures(heading, robot):
    (row,) = (r for r in rows("docs/ros-interface.md", heading) if r[0] == f"`{robot.name}`")
    return [float(cell) for cell in row[1:]]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def test_the_readme_links_every_page():
    assert [p.name for p in PAGES[1:] if f"{p.name})" not in prose(ROOT / "README.md")] == []


@each_page
def test_the_files_that_a_page_names_exist(page):
    paths = [word for word in quoted(prose(page)) if re.fullmatch(r"[\w./-]+/\w+\.py", word)]
    paths += [w for w in quoted(prose(page)) if re.fullmatch(r"(config|test|docs)/[\w./-]+", w)]
    homes = (ROOT, ROOT / "tiltphase_gait")
    assert [path for path in paths if not any((home / path).exists() for home in homes)] == []


@each_page
def test_the_parameters_that_a_page_names_exist(page):
    groups = {name.partition(".")[0] for name in DECLARED}
    names = [
        word
        for word in quoted(prose(page))
        if re.fullmatch(r"\w+(\.[\w*]+)+", word) and word.partition(".")[0] in groups
    ]
    names = [name for name in names if not name.endswith((".py", ".yaml", ".urdf"))]
    assert [name for name in names if not fnmatch.filter(DECLARED, name)] == []


def test_the_layers_are_those_that_are_enforced():
    listed = re.search(r"^layers = \[(.*?)\]", (ROOT / "pyproject.toml").read_text(), re.S | re.M)
    enforced = [set(layer.split(" | ")) for layer in re.findall(r'"(.*?)"', listed[1])]
    assert [set(quoted(row[0])) for row in rows("CONTRIBUTING.md", "Layers")] == enforced[::-1]


@pytest.mark.parametrize(
    ("heading", "names"),
    [("The gait's state", STATE_NAMES), ("The corrective actions", ACTION_NAMES)],
)
def test_the_named_values_are_all_described(heading, names):
    patterns = [name for row in rows("docs/ros-interface.md", heading) for name in quoted(row[0])]
    matches = [fnmatch.filter(names, pattern) for pattern in patterns]
    assert all(matches)
    assert sorted(name for match in matches for name in match) == sorted(names)


def test_the_reasons_are_all_described():
    listed = [word for row in rows("docs/ros-interface.md", "Reasons") for word in quoted(row[0])]
    assert sorted(listed) == sorted(reason.name.lower() for reason in Reason)


def test_the_limits_on_cmd_vel(robot):
    assert figures("Limits on `cmd_vel`", robot) == pytest.approx(speed_limits(robot), abs=0.005)


def modes_during(biped, cycles, angles):
    """Run on ideal servos, which `angles` follows."""
    modes = set()
    for _ in range(cycles):
        angles[:] = biped.step((0.0, 0.0, 0.0), UP, angles).goals
        modes.add(biped.mode)
    return modes


@pytest.mark.parametrize("axis", [0, 2], ids=["distance", "heading"])
def test_a_goal_starts_a_walk_only_beyond_the_tolerance(robot, axis):
    millimetres, radians = figures("Walking to a pose", robot)
    biped = Biped(robot)
    angles = [0.0] * len(biped.joint_names)
    modes_during(biped, 1, angles)
    biped.stand()
    modes_during(biped, 600, angles)
    for share, walks in ((0.95, False), (1.05, True)):
        goal = list(biped.pose)
        goal[axis] += share * (radians if axis else millimetres / 1000)
        biped.go_to(*goal)
        assert ("walking" in modes_during(biped, 20, angles)) == walks


def wait_for_stand(robot, bias):
    biped, random = Biped(robot), np.random.default_rng(0)
    for cycle in range(300):
        gyro, acceleration = random.normal(bias, 0.003, 3), random.normal(UP, 0.05)
        biped.step(gyro, acceleration, [0.0] * len(biped.joint_names))
        try:
            biped.stand()
        except TiltphaseError:
            continue
        return cycle * robot.settings.gait.nominal_dt
    return None


def test_the_wait_for_the_gyro(robot):
    biases = re.search(r"Bias on each axis, rad/s \|(.*)\|", prose(ROOT / "docs/safety.md"))[1]
    ((_, *stated),) = rows("docs/safety.md", "The wait for the gyro")
    waits = [wait_for_stand(robot, float(bias)) for bias in biases.split("|")]
    assert waits == pytest.approx([float(cell) for cell in stated], abs=0.1)


@pytest.mark.live
def test_the_nodes_have_the_topics_and_the_diagnostics_that_are_listed(op3):
    from live import expect, rig_for

    listed, status = {}, ""
    for first, keys, _ in rows("docs/ros-interface.md", "Diagnostics"):
        status = first.strip("`") or status
        for joint in op3.body.joints:
            listed.setdefault(status.replace("<joint>", joint.name), set()).update(quoted(keys))
    inputs, outputs = (
        {name for row in rows("docs/ros-interface.md", heading) for name in quoted(row[0])}
        for heading in ("Inputs", "Outputs")
    )
    # tf2_msgs is optional, and the rest are ROS's own.
    ignored = {"/tf", "/tf_static", "/rosout", "/parameter_events"}
    outputs = {name.replace("<node>", node) for name in outputs for node in NODES} - ignored
    with rig_for() as rig:
        operator, node = rig.operator, rig.operator.node
        space = node.get_namespace()

        def topics(ask):
            found = {name for each in NODES for name, _ in ask(each, space)}
            found = {name for name in found if "/_action/" not in name}
            return {name.removeprefix(space + "/") for name in found} - ignored

        expect(operator, lambda: len(operator.statuses) >= len(listed))
        wanted = {(name, space) for name in NODES}
        expect(operator, lambda: set(node.get_node_names_and_namespaces()) >= wanted)
        expect(operator, lambda: topics(node.get_publisher_names_and_types_by_node) >= outputs)
        assert topics(node.get_publisher_names_and_types_by_node) == outputs
        assert topics(node.get_subscriber_names_and_types_by_node) | outputs == inputs | outputs
        sent = {
            status.name.removeprefix(space[1:] + "/"): {pair.key for pair in status.values}
            for status in operator.statuses.values()
        }
    assert sent == listed
