"""The Python interface takes what callers give it, or refuses without harm."""

import inspect
import math
import subprocess
import sys

import numpy as np
import pytest

import tiltphase_gait
from tiltphase_gait import AttitudeFilter, Biped, GaitState, TiltPhaseController, TiltphaseError
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.messages.schema import by_name
from tiltphase_gait.params import DECLARED, Settings
from tiltphase_gait.params.checks import conflicts

STILL, UP = np.zeros(3), np.array([0, 0, 9.81], np.float32)


def run(biped, seconds, positions=None):
    for _ in range(round(100 * seconds)):
        command = biped.step(STILL, UP, np.zeros(20) if positions is None else positions)
        positions = command.goals
    return command


def test_arrays_and_lists_work_like_tuples(op3):
    results = []
    for kind in (tuple, list, np.array):
        attitude, state = AttitudeFilter(op3.settings), GaitState(op3.settings)
        assert attitude.update(0.01, kind([0, 1, 0]), kind([1, 0, 9]))
        state.command, state.phase, state.dt = kind([1, 0, 0]), np.float32(0.5), np.float64(0.01)
        actions = TiltPhaseController(op3.settings).update(1, state, kind(attitude.tilt()))
        results.append(actions.values())
    assert results[0] == results[1] == results[2]
    assert results[0][1] != 0


@pytest.mark.parametrize(
    ("t", "tilt", "field"),
    [
        (0.5, (math.nan, 0), {}),
        (0.5, (0, 0, 0), {}),
        (0.5, None, {}),
        (0.5, (1e300, 0), {}),
        (math.inf, (0, 0), {}),
        (0.5, (0, 0), {"dt": 0.0}),
        (0.5, (0, 0), {"dt": math.nan}),
        (0.5, (0, 0), {"phase": math.nan}),
        (0.5, (0, 0), {"command": (0, math.nan, 0)}),
    ],
)
def test_the_controller_refuses_nonsense_and_is_unharmed(op3, t, tilt, field):
    harmed, spared = TiltPhaseController(op3.settings), TiltPhaseController(op3.settings)
    good, bad = GaitState(op3.settings), GaitState(op3.settings)
    for k in range(100):
        if k == 50:
            with pytest.raises(TiltphaseError):
                for name, value in field.items():
                    setattr(bad, name, value)
                harmed.update(t, bad, tilt)
        results = [c.update(0.01 * k, good, (0.002 * k, 0.1)).values() for c in (harmed, spared)]
    assert results[0] == results[1]


def test_biped_stands_walks_and_relaxes_on_ideal_readings():
    biped = Biped("op3")
    with pytest.raises(TiltphaseError, match="no IMU samples"):
        biped.stand()
    assert (run(biped, 0.1).strength, biped.mode, biped.faults) == (0, "waiting", [])
    with pytest.raises(TiltphaseError, match="gait/stand first"):
        biped.walk()
    biped.stand()
    biped.walk()
    command = run(biped, 6.0)
    assert (biped.mode, command.strength, biped.faults) == ("walking", 1, [])
    assert len(command.goals) == len(command.p_gains) == len(biped.joint_names)
    assert all(type(gain) is int and 0 < gain < 16384 for gain in command.p_gains)
    biped.relax()
    assert (run(biped, 6.0, command.goals).strength, biped.mode) == (0, "waiting")


@pytest.mark.parametrize(
    "call",
    [
        lambda biped: biped.step((0, 0), UP, [0] * 20),
        lambda biped: biped.step(STILL, (0, 0, math.nan), [0] * 20),
        lambda biped: biped.step(STILL, UP, [0] * 19),
        lambda biped: biped.step(STILL, UP, [math.inf] * 20),
        lambda biped: biped.set_velocity(math.nan, 0, 0),
        lambda biped: biped.set_joints({"tail": 0.1}),
        lambda biped: biped.set_joints({"head_pan": math.nan}),
        lambda biped: biped.set_joints({"head_pan": 90}),
        lambda biped: biped.play("moonwalk"),
        lambda biped: biped.go_to(0, math.inf, 0),
    ],
)
def test_biped_refuses_nonsense_and_is_unharmed(op3, call):
    harmed, spared = Biped(op3), Biped(op3)
    for biped in (harmed, spared):
        run(biped, 0.05)
        biped.stand()
    with pytest.raises(TiltphaseError):
        call(harmed)
    assert run(harmed, 0.2) == run(spared, 0.2)


def test_biped_takes_parameter_files(tmp_path):
    (tmp_path / "mine.yaml").write_text("effort.other: 1")
    biped = Biped("op3", params=[tmp_path / "mine.yaml"])
    run(biped, 0.05)
    biped.stand()
    assert run(biped, 0.05).p_gains[biped.joint_names.index("head_pan")] == 628


def test_biped_needs_neither_ros_nor_mujoco_nor_a_serial_port():
    script = "import sys, tiltphase_gait; tiltphase_gait.Biped('op3'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"rclpy", "mujoco", "serial", "dynamixel_sdk"} & set(loaded)


def test_public_names_have_docstrings():
    for name in tiltphase_gait.__all__:
        assert getattr(tiltphase_gait, name).__doc__, name
    assert "rad/s" in AttitudeFilter.__doc__
    assert all(inspect.getdoc(getattr(Biped, m)) for m in vars(Biped) if not m.startswith("_"))


def test_each_typed_field_has_its_parameters_name():
    for name, parameter in DECLARED.items():
        if type(parameter.default) is float:
            value = parameter.low if parameter.default != parameter.low else parameter.high
            field, (*path, last) = Settings({name: value}), name.split(".")
            stem, _, axis = last.rpartition("_")
            for part in path:
                field = getattr(field, part)
            pair = getattr(field, stem, None)
            is_pair = isinstance(pair, tuple) and axis in ("lateral", "sagittal")
            assert (pair[axis == "sagittal"] if is_pair else getattr(field, last)) == value, name


def test_parameters_that_defeat_each_other_are_named(robot):
    assert conflicts(robot.settings) == conflicts(Settings()) == []
    (conflict,) = conflicts(Settings({"gait.frequency": 4}))
    assert "gait.frequency_max" in conflict


def test_a_name_that_a_message_lacks_takes_its_default():
    sent = GaitState(Settings({"gait.frequency": 3}))
    sent.phase, sent.steady_time = 1.0, 7.0
    values = dict(zip(STATE_NAMES, sent.values(), strict=True), from_a_later_release=1.0)
    del values["steady_time"]
    received = GaitState(Settings())
    assert received.load(by_name([*values][::-1], [*values.values()][::-1], STATE_NAMES))
    assert (received.phase, received.frequency, received.steady_time) == (1.0, 3.0, 0.0)
    assert by_name(["phase", "knee"], [1.0, 2.0], STATE_NAMES) == []
