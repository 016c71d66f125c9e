import math

import pytest
from desk import KNEE, STILL, Desk, bare_halt_pose, bare_op3

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.supervisor.faults import FaultKind

GRAVITY = (0.0, 0.0, 9.81)


@pytest.fixture
def desk():
    return Desk(bare_op3(), settle=0)


def test_time_is_counted_in_control_periods():
    loop = Desk(bare_op3(), {"gait.nominal_dt": 0.02}, settle=0).loop
    assert [loop.time, *[loop.cycle() and loop.time for _ in range(2)]] == [0.0, 0.02, 0.04]


def test_a_step_takes_the_callers_readings_as_those_of_every_servo(desk):
    desk.readings.missed[:], pose = [-1] * 20, bare_halt_pose()
    pose[KNEE] = 1.1
    for _ in range(2):
        command = desk.loop.step([0, 0, 0], [0, 0, 9.81], pose)
    assert command is desk.command
    assert (desk.readings.positions, desk.readings.missed) == (pose, [0] * 20)
    assert desk.faults == set()


@pytest.mark.parametrize(
    ("readings", "name"),
    [
        (((0.0, 0.0), GRAVITY, [0.0] * 20), "gyro"),
        ((STILL, "down", [0.0] * 20), "acceleration"),
        ((STILL, GRAVITY, [0.0] * 19), "positions"),
    ],
)
def test_a_bad_reading_is_named_and_does_no_harm(desk, readings, name):
    with pytest.raises(TiltphaseError, match=name):
        desk.loop.step(*readings)
    assert (desk.loop.time, desk.readings.positions) == (0.0, bare_halt_pose())


def test_a_sample_that_the_filter_drops_is_no_sign_of_life(desk):
    desk.loop.sense((math.nan, 0.0, 0.0), GRAVITY)
    desk.loop.cycle()
    assert desk.faults == {FaultKind.NO_IMU}


def test_the_controllers_answer_can_be_lost(desk):
    desk.controller_alive = False
    desk.run(0.05)
    assert desk.faults == {FaultKind.NO_ACTIONS}


def test_new_parameters_reach_the_controller_and_are_counted(desk):
    loop, revisions = desk.loop, []
    for _ in range(3):
        revisions.append(
            loop.controller.follow(0.0, desk.supervisor.walker.state, (0.0, 0.0)).revision
        )
        loop.configure(desk.robot.settings)
    assert revisions == [0, 1, 2]


def test_new_parameters_reach_the_filter_and_the_supervisor():
    desk = Desk(bare_op3(), bias=(0.0, 0.0, 0.1), settle=0)
    desk.loop.configure(
        desk.robot.settings.updated({"gyro_calibration.enabled": True, "gait.frequency": 3.0})
    )
    desk.run(3.0)
    assert desk.loop.attitude.bias[2] == pytest.approx(0.1, abs=0.01)
    assert desk.supervisor.walker.state.frequency == 3.0
