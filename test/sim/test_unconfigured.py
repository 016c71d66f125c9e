"""The twin on which first steps are rehearsed: its hardware, and the hand that moves it."""

import math
import subprocess
import sys

import numpy as np
import pytest
from driving import Bench, Loop
from owner import Owner, wiring

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.unconfigured import twin_hardware
from tiltphase_gait.sim.worn import worn_robot

CALIBRATED = {"joints.l_knee.offset": 0.1, "imu.mount_roll": 0.05, "joints.l_el.id": 77}


@pytest.fixture
def calibrated(tmp_path):
    parameter_files.add(tmp_path / "mine.yaml", CALIBRATED)
    return [tmp_path / "mine.yaml"]


def test_every_id_is_wrong_half_the_joints_are_reversed_and_the_errors_are_large(robot):
    built, variation = twin_hardware(robot.name, worn=1, unconfigured=True)
    pairs = list(zip(built.servos, robot.servos, strict=True))
    assert all(a.id != b.id for a, b in pairs)
    assert {a.id for a, _ in pairs} == {b.id for _, b in pairs}
    assert sum(a.direction != b.direction for a, b in pairs) == 10
    assert math.hypot(*variation.imu_rotation) == pytest.approx(math.radians(4.0))
    assert variation.zero_errors == pytest.approx(2 * np.array(worn_robot(robot, 1).zero_errors))
    assert wiring(twin_hardware(robot.name, worn=2, unconfigured=True)[0]) != wiring(built)


def test_only_an_unconfigured_twin_stays_as_it_is_whatever_the_parameters_say(calibrated):
    plain, tuned = (twin_hardware("op3", files, "", 1, True) for files in ([], calibrated))
    assert (tuned[0].servos, tuned[1]) == (plain[0].servos, plain[1])
    assert tuned[0].settings.imu.mount_roll == 0.0
    robot, variation = twin_hardware("op3", calibrated, "", 1)
    assert {name: robot.settings[name] for name in CALIBRATED} == CALIBRATED
    assert variation == worn_robot(robot, 1)
    assert twin_hardware("op3")[1] is None


@pytest.mark.parametrize(("target", "needs"), [(["--sim"], "--worn"), (["--port", "p"], "--sim")])
def test_run_says_what_else_the_flag_needs(target, needs, tiltphase):
    code, _, err = tiltphase("run", "--robot", "op3", *target, "--unconfigured")
    assert (code, f"needs {needs}" in err) == (1, True)


def test_the_hand_turns_joints_smoothly_and_no_further_than_their_stops():
    bench = Bench("x")
    start = bench.twin.angles.copy()
    bench.handle("l_knee +20°: head_pan -400")
    bench.wait(0.25)
    assert bench.twin.angles[3] - start[3] == pytest.approx(math.radians(10), abs=0.01)
    bench.wait(0.5)
    expected = start.copy()
    expected[3], expected[18] = start[3] + math.radians(20), -2.2
    assert bench.twin.angles == pytest.approx(expected)
    for command, pose in (("back", start), ("zero", 0.0 * start), ("crouch", start)):
        bench.handle(command)
        bench.wait(0.6)
        assert bench.twin.angles == pytest.approx(pose)
        assert max(bench.twin.sole_heights) < 0.01


@pytest.mark.parametrize("command", ["wave", "l_knee", "l_knee far", "l_knee nan", "knee 30"])
def test_the_hand_refuses_nonsense(command):
    with pytest.raises(TiltphaseError, match=r"no command|no joint"):
        Bench("x").handle(command)


def test_the_hand_lets_go_of_a_robot_with_torque_and_picks_up_one_that_has_collapsed():
    bench = Bench("x", free=True)
    loop, start = Loop(bench), bench.twin.angles.copy()
    bench.handle("tip")
    loop.engage()
    loop.run(5)
    assert not bench.hand.busy
    with pytest.raises(TiltphaseError, match="torque is on"):
        bench.handle("zero")
    loop.cut()
    loop.run(60)
    assert bench.twin.angles != pytest.approx(start, abs=0.1)
    bench.handle("head_pan 0")
    bench.wait(0.6)
    assert bench.twin.angles == pytest.approx(start)


def test_the_tilt_check_can_be_rehearsed(tiltphase, monkeypatch):
    bench = Bench("x")

    def say(text):
        print(text)
        if "Slowly tip it" in text:
            bench.wait(0.3)
            bench.handle("tip")

    monkeypatch.setattr("tiltphase_gait.cli.doctor._say", say)
    with bench.plugged():
        code, out, _ = tiltphase("doctor", "--robot", "op3", "--port", "p", "--tilt-check", 6)
    assert code == 0, out
    assert out.partition("Slowly tip it")[2].count("\nok ") == 2, out


@pytest.mark.live
def test_typing_to_the_twin_calibrates_it_over_a_pseudo_terminal(tiltphase, tmp_path, monkeypatch):
    mine, built = tmp_path / "my_robot.yaml", twin_hardware("op3", worn=1, unconfigured=True)
    # All but three joints have been answered for, which saves a minute.
    answered = {
        f"joints.{s.joint}.{field}": getattr(s, field)
        for s in built[0].servos[3:]
        for field in ("id", "direction")
    }
    parameter_files.write(tmp_path / "my_robot.yaml.unfinished", answered)
    mine.touch()
    command = [sys.executable, "-m", "tiltphase_gait.sim.live.server", "--robot", "op3"]
    command += ["--folder", tmp_path, "--worn", "1", "--unconfigured"]
    robot = ("--robot", "op3", "--port", tmp_path / "servos", "--params", mine, "--out", mine)
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as twin:
        try:
            assert "listening" in twin.stdout.readline()
            owner = Owner(lambda line: print(line, file=twin.stdin, flush=True))
            monkeypatch.setattr("tiltphase_gait.cli.calibrate_wiring._say", owner)
            assert tiltphase("calibrate", "wiring", *robot)[0] == 0
        finally:
            twin.terminate()
    assert twin.returncode == 0
    assert wiring(load_robot("op3", [mine])) == wiring(built[0])
