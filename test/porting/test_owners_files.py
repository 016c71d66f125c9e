"""Traits of real owners' files, and what a port says of them."""

import os
import re
import signal
import time
from dataclasses import replace

import pytest
from port_cases import OP3, SERVO, case_file, names, understood, written

from tiltphase_gait.errors import RobotError, TiltphaseError
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.porting import diagnosis, folder, meshes, report
from tiltphase_gait.porting.child_process import in_child_process
from tiltphase_gait.porting.starts import Budget
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.loading import make_robot
from tiltphase_gait.sim.lockstep import Lockstep


def test_masses_are_judged_after_fixed_links_are_merged(op3):
    found = understood("one-gram-dummy-links")
    assert found.robot.mass == pytest.approx(op3.mass + 24 * 0.001)
    assert not [line for line in found.estimated if "mass" in line]


def test_a_placeholder_on_every_link_is_seen_however_many_are_merged(tmp_path):
    text = case_file("one-gram-dummy-links").read_text()
    # Half of the parts keep two links with a mass, and so weigh twice as much as the others.
    text = text.replace('<mass value="0.001"', '<mass value="0"', 10)
    text = re.sub(r'<mass value="\d\.\d+"', '<mass value="0.1"', text)
    assert "placeholders" in "".join(understood(written(tmp_path, text)).estimated)


STRAY = case_file("stray-xacro-tag").read_text()


@pytest.mark.parametrize(
    ("text", "tag"),
    [
        (STRAY, "foot_gazebo"),
        (re.sub(' xmlns:xacro="[^"]*"', "", STRAY), "foot_gazebo"),
        (STRAY.replace('foot_gazebo prefix="left"', 'include filename="$(find a)/b"'), "include"),
    ],
    ids=["macro", "undeclared", "include"],
)
def test_a_stray_xacro_tag_in_a_complete_urdf_is_named(op3, tmp_path, text, tag):
    found = understood(written(tmp_path, text))
    assert names(found.robot) == names(op3)
    assert f"without 1 tag (<xacro:{tag}>)" in found.found[0]


def test_a_file_that_needs_its_macros_is_refused_for_them(tmp_path):
    with pytest.raises(RobotError, match="xacro cannot expand"):
        understood(written(tmp_path, STRAY.replace('"1.34928"', '"${mass}"')))


def fixed(*joints):
    return re.sub(f'({"|".join(joints)})" type="revolute"', r'\1" type="fixed"', OP3)


@pytest.mark.parametrize(
    ("text", "lacking"),
    [
        (case_file("no-hip-yaw").read_text(), "no hip yaw:"),
        (fixed("hip_yaw", "ank_roll"), "no hip yaw:"),
        (fixed("hip_roll"), "no hip roll:"),
        (fixed("hip_yaw", "hip_roll"), "no hip yaw and no hip roll:"),
    ],
    ids=["yaw", "yaw and ankle roll", "roll", "both"],
)
def test_a_missing_hip_axis_is_named(tmp_path, text, lacking):
    with pytest.raises(RobotError, match=f"{lacking} above the knee '._knee'"):
        understood(written(tmp_path, text))


def turning_rate(robot):
    walk = Lockstep(robot)
    walk.march(0.0)
    walk.velocity = (0.0, 0.0, 0.8)
    assert walk.run(3.0)
    return measure_gait(walk, 2.0).velocity[2]


def test_boxes_that_block_the_hips_are_trimmed_or_else_named(op3):
    # A pitched trunk yaws the hips at rest, and the twin ignores boxes that overlap there.
    straight = op3.settings.updated({"gait.nominal_pitch": 0.0})
    jammed = make_robot("op3", urdf.read(case_file("hip-boxes-nearly-touch")), straight)
    assert turning_rate(jammed) < 0.5
    assert "'l_hip_yaw_link' and 'r_hip_yaw_link' touch" in diagnosis.leg_strikes(jammed)[0]
    found = understood("hip-boxes-nearly-touch")
    assert re.search("let the hips turn.*l_hip_yaw_link", "\n".join(found.estimated))
    trimmed = make_robot("op3", found.robot.urdf, straight)
    assert turning_rate(trimmed) == pytest.approx(0.8, abs=0.1)
    # The trimming serves a new port's turns. The tuned OP3's are twice as fast, and get the note.
    assert diagnosis.leg_strikes(trimmed)
    assert not diagnosis.leg_strikes(trimmed.tuned({"stride.turn": 0.5 * straight.stride.turn}))


@pytest.mark.parametrize("hottest_row", range(3))
def test_the_load_line_names_the_joint_of_the_hottest_row(op3, monkeypatch, hottest_row):
    walk = Lockstep(op3)
    run, rows = measure_gait(walk, 0.1), iter(range(3))

    def load_trial(*_):
        row = next(rows)
        return replace(run, load=0.1 + 0.2 * (row == hottest_row), hottest=f"joint{row}")

    monkeypatch.setattr(report, "load_trial", load_trial)
    monkeypatch.setattr(report, "hardest_push", lambda *_: (1.0, 20))
    monkeypatch.setattr(report, "leg_strikes", lambda _: ["a strike"])
    lines = report.figures(op3, 0.3)
    assert f"the highest in 'joint{hottest_row}'" in "".join(lines)
    assert "a strike" in lines


@pytest.fixture
def no_search(monkeypatch):
    """Ends a port where its search would begin, with the robot's name."""

    def stop(robot, _):
        raise TiltphaseError(f"would tune '{robot.name}'")

    monkeypatch.setattr(folder, "best_tuning", stop)


def test_a_robot_is_named_after_its_folder_unless_it_has_a_name(tiltphase, tmp_path, no_search):
    source, out = written(tmp_path, OP3.replace('"op3"', '"onshape"')), tmp_path / "my duck"
    command = ["port", source, "--servo", SERVO, "--out", out, "--force"]
    assert "would tune 'my_duck'" in tiltphase(*command)[2]
    out.mkdir()
    (out / "earlier.urdf").write_text(OP3)
    assert "would tune 'earlier'" in tiltphase(*command)[2]
    (out / "earlier.urdf").write_text(OP3.replace('"l_', '"left_').replace("r_knee", "knee"))
    assert "holds another robot" in tiltphase(*command)[2]


@pytest.mark.parametrize(
    ("servos", "volts", "warning"),
    [
        (["XL330-M288"], 7.4, "made for 3.7 to 6 V, and the supply is 7.4 V: it may burn"),
        (["STS3215"], 12.0, "made for 4 to 7.4 V, and the supply is 12 V: .* the STS3215-12V"),
        ([SERVO], 8.0, "the supply is 8 V: it may reset"),
        ([SERVO, "head*=XL330-M288"], None, "XL330-M288 .* 11.1 V: .* supply of its own, of 5 V"),
        (["STS3215-12V"], 12.0, ""),
        ([SERVO], None, ""),
    ],
)
def test_a_supply_outside_a_servos_range_is_warned_of(
    tmp_path, caplog, no_search, servos, volts, warning
):
    found = understood("mjcf", *servos, volts=volts)
    with pytest.raises(TiltphaseError, match="would tune"):
        folder.port(found, tmp_path, lambda *_: None, Budget())
    assert len(found.warnings) == bool(warning)
    assert re.search(warning, caplog.text)


@pytest.mark.parametrize(
    ("cause", "edit"),
    [
        ("nested more than 64", lambda text: text.replace("<node", "<a>" * 70 + "<node")),
        (
            "entities",
            lambda text: re.sub("<COLLADA", '<!DOCTYPE r [<!ENTITY a "a">]><COLLADA', text),
        ),
        ("larger than", lambda text: text + " " * 10_000),
    ],
)
def test_a_mesh_beyond_the_limits_is_named(tmp_path, monkeypatch, cause, edit):
    monkeypatch.setattr(meshes, "_LARGEST_FILE", 10_000)
    source = case_file("collada-feet")
    (tmp_path / "foot.dae").write_text(edit(source.with_name("foot.dae").read_text()))
    with pytest.raises(RobotError, match=cause):
        understood(written(tmp_path, source.read_text()))


@pytest.mark.parametrize(
    ("cause", "work", "seconds"),
    [
        ("takes over", lambda: time.sleep(60), 0.05),
        ("crashed", lambda: os.kill(os.getpid(), signal.SIGKILL), 60),
        ("4 GB of memory", lambda: bytes(5 << 30), 60),
    ],
)
def test_a_reader_that_runs_away_is_ended(cause, work, seconds):
    with pytest.raises(RobotError, match=cause):
        in_child_process(work, seconds)
