import math
import re

import pytest
from port_cases import OP3, SERVO, case_file, understood, written

from tiltphase_gait.authoring.search import FoundGetUps
from tiltphase_gait.evaluation import margin, push
from tiltphase_gait.evaluation.speed import COURSES, top_speed
from tiltphase_gait.porting import diagnosis, folder, report, starts
from tiltphase_gait.porting.froude_scaling import centred, scaled_tuning
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.loading import load_robot, make_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.tuning import scoring


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(report, "WORN_COPIES", 2)
    traits = margin.single_traits
    monkeypatch.setattr(margin, "single_traits", lambda *robot: dict([*traits(*robot).items()][:2]))
    monkeypatch.setattr(folder, "BRACE_GENERATIONS", 0)
    monkeypatch.setattr(folder, "GET_UP_SECONDS", 0.01)
    monkeypatch.setattr(push, "_MIDDLE_PUSH", 0.3)
    monkeypatch.setattr(push, "_RUNGS", 0)


@pytest.mark.slow
def test_five_joint_legs_walk_and_a_second_port_keeps_the_wiring(tiltphase, tmp_path, hurried):
    out = tmp_path / "robot"
    out.mkdir()
    (out / "op3.urdf").write_text(OP3)
    (out / "op3.yaml").write_text("joints.l_knee.id: 0\njoints.l_knee.offset: 0.05\n")
    (tmp_path / "gears.yaml").write_text("joints.head_pan.gear: 2.0\n")
    command = ["port", case_file("five-joint-legs"), "--servo", SERVO, "--out", out]
    assert "--force" in tiltphase(*command)[2]
    more = ["--servo", "head*=XC430-W150", "--volts", 12, "--mass", 3.3, "--trials", 9]
    code, text, err = tiltphase(*command, *more, "--params", tmp_path / "gears.yaml", "--force")
    assert code == 0, err
    for words in ("no ankle roll", "3.30 kg", "are kept", "load 0.", "found no get-up from"):
        assert words in text
    for words in ("--seed 0 --trials 9", "of 2 worn copies", "trait that hurts most", "on one leg"):
        assert words in text
    assert ("it braces" in text) == load_robot(out).settings.safety.brace
    assert (out / "op3.png").stat().st_size > 10_000
    robot = load_robot(out)
    knee, pan = (next(s for s in robot.servos if s.joint == n) for n in ("l_knee", "head_pan"))
    assert (knee.id, knee.offset, knee.model.volts) == (0, 0.05, 12.0)
    assert (pan.model.name, pan.model.gear) == ("XC430-W150", 2.0)
    assert robot.settings.pd.foot.p_gain[0] == 0.0

    fair = 0.4 * math.sqrt(robot.body.tip_scale)
    speed = top_speed(robot, COURSES["forward"], 0)
    assert speed >= fair
    assert float(re.search(r"top speed ([\d.]+)", text)[1]) == pytest.approx(speed, abs=0.006)
    assert int(re.search(r"N·s \((\d+) of 20 pushes", text)[1]) >= 16
    walk = Lockstep(robot, seed=77)
    walk.velocity = (fair, 0.0, 0.0)
    assert walk.run(10.0)
    assert walk.twin.position[0] > 6.0 * fair
    assert walk.walker.ik_failures() == 0


@pytest.mark.slow
def test_a_robot_that_does_not_walk_fails_and_leaves_nothing(tiltphase, tmp_path, monkeypatch):
    monkeypatch.setattr(starts, "_START_SEEDS", 1)
    monkeypatch.setattr(starts, "_CHECK_SEEDS", 1)
    crawling = "Crawler, 12 V, 40 kg·cm, 3 s/60°"
    out = tmp_path / "out"
    command = ["port", written(tmp_path, OP3), "--servo", crawling, "--trials", 1]
    code, text, err = tiltphase(*command, "--out", out)
    assert code == 1
    assert re.search("does not walk.*Crawler of '.*too weak or too slow", err, re.I)
    assert "top speed" not in text
    assert not out.exists()


def test_a_link_on_the_floor_and_a_tight_limit_are_named(op3, tmp_path):
    low = OP3.replace(
        '<link name="l_knee_link">',
        '<link name="l_knee_link"><collision><origin xyz="0 0 -0.15"/>'
        '<geometry><sphere radius="0.01"/></geometry></collision>',
    )
    robot = make_robot("op3", urdf.read(written(tmp_path, low)), op3.settings)
    assert "link 'l_knee_link' touches the floor" in diagnosis.what_limits(robot)
    tight = re.sub(
        r'(<joint name="l_hip_pitch".*?<limit )lower="[^"]*"',
        r'\1lower="-0.5"',
        OP3,
        count=1,
        flags=re.S,
    )
    robot = centred(scaled_tuning(understood(written(tmp_path, tight)).robot, op3))
    assert "'l_hip_pitch' runs into its limits" in diagnosis.what_limits(robot)


def test_the_same_seed_gives_the_same_folder_from_an_mjcf(
    tiltphase, tmp_path, hurried, monkeypatch
):
    """The trials are left out for time. test_search.py repeats the search itself."""
    monkeypatch.setattr(folder, "with_safe_limits", lambda robot, seed: robot)
    monkeypatch.setattr(report, "figures", lambda *_: [])
    monkeypatch.setattr(report, "margin", lambda *_: [])
    monkeypatch.setattr(folder, "find_get_ups", lambda *_, **__: FoundGetUps((), {}))
    monkeypatch.setattr(
        scoring, "assess", lambda r, *_: scoring.Score({"": -r.settings.stride.lift}, {})
    )
    monkeypatch.setattr(starts, "fit_in_place", lambda robot, strides=3: None)
    files = []
    for out in (tmp_path / "a/mine", tmp_path / "b/mine"):
        command = ["port", case_file("mjcf"), "--servo", SERVO, "--seed", 3, "--trials", 1]
        code, _, err = tiltphase(*command, "--out", out)
        assert code == 0, err
        files.append([(out / name).read_text() for name in ("mine.urdf", "mine.yaml")])
    assert files[0] == files[1]
    walk = Lockstep(load_robot(out))
    walk.velocity = (0.1, 0.0, 0.0)
    assert walk.run(5.0)
    assert walk.twin.position[0] > 0.25
