import pytest
from driving import Bench, Loop

from tiltphase_gait.files import motion_files


@pytest.fixture
def record(tiltphase, monkeypatch, tmp_path):
    """Return a function that types lines, and calls the functions among them to move the robot."""
    monkeypatch.setattr("tiltphase_gait.authoring.recording._PERIOD", 0.0)

    def run(bench, script, *arguments):
        steps = iter(script)

        class Keyboard:
            def readline(self):
                step = next(steps, None)
                while callable(step):
                    step()
                    step = next(steps)
                return "" if step is None else step + "\n"

        monkeypatch.setattr("sys.stdin", Keyboard())
        with bench.plugged():
            code, _, err = tiltphase(
                "motion", "record", "wave", "--robot", "op3", "--out", tmp_path, *arguments
            )
        return code, err, motion_files.read_folders([tmp_path], bench.robot.body)

    return run


def test_poses_become_keyframes_and_torque_stays_off(record):
    bench = Bench("x")
    elbow, powered = bench.place(bench.elbow), []

    def bend(angle):
        powered.extend(bench.torques())
        bench.twin.angles[elbow] = angle

    script = [
        lambda: bend(-1.0),
        "",
        lambda: bend(0.3),
        "2",
        "u",
        "soon",
        lambda: bend(-2.0),
        "0.5 2",
    ]
    code, err, (wave, image) = record(
        bench, script, "--joints", "l_sho*,l_el", "--mirror", "wave_r"
    )
    assert code == 0
    assert "not taken: 'soon'" in err
    assert [(f.duration, f.pause, len(f.angles)) for f in wave.keyframes] == [
        (1, 0, 3),
        (0.5, 2, 3),
    ]
    assert [f.angles[elbow] for f in wave.keyframes] == pytest.approx([-1.0, -2.0], abs=2e-3)
    assert image.name == "wave_r"
    assert not any([*powered, *bench.torques()])


def test_a_lost_port_keeps_what_was_taken(record):
    bench = Bench("x")
    code, err, (wave,) = record(bench, ["", lambda: setattr(bench, "unplugged", True), "", ""])
    assert (code, len(wave.keyframes)) == (1, 1)
    assert "check its cable" in err


def test_a_robot_with_torque_is_refused(record):
    bench = Bench("x")
    loop = Loop(bench)
    loop.engage()
    loop.bus.close()
    code, err, motions = record(bench, [""])
    assert (code, motions) == (1, ())
    assert "gait/relax" in err
    assert all(bench.torques())
