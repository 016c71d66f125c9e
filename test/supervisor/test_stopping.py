"""Every stop ends in time, and every answer is true."""

import math

import pytest
from desk import Desk

from tiltphase_gait.messages.servo_io import Alarm, Dropout
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.output import RELAX_TIME
from tiltphase_gait.supervisor.stop_deadline import STOP_TIME

# The blend into the halt pose follows the last step.
LONGEST_STOP = STOP_TIME + 0.5
SLUGGISH = {"command.ramp_forward": 0.05, "stride.shortest_walk": 5, "timing.slower_gain": 60}


@pytest.mark.parametrize("tilt", [(0.4, 0), (-0.6, 0), (0.35, 0.45), (0, -0.6)])
def test_a_robot_in_a_tether_relaxes(robot, tilt):
    # The desk tips as fast as a robot falls, which would be braced for.
    desk = Desk(robot, {"safety.brace": False}).walk()
    desk.tilt = tilt
    desk.run(1.0)
    assert desk.mode == Mode.WALKING
    assert desk.requests.relax() is None
    desk.reach(Mode.WAITING, LONGEST_STOP + RELAX_TIME)
    assert not any(desk.driver.strengths)


def heat(desk):
    desk.readings.temperatures[3] = 75.0


def drain(desk):
    desk.readings.voltage = 9.0
    desk.run(1.0)


STOPS = {
    "halt": lambda desk: setattr(desk, "velocity", None) or desk.requests.halt(),
    "zero": lambda desk: setattr(desk, "velocity", (0.0, 0.0, 0.0)),
    "heat": heat,
    "battery": drain,
    "shutdown": lambda desk: desk.requests.shut_down(),
}


@pytest.mark.parametrize("stop", STOPS)
def test_every_stop_has_a_deadline_whatever_the_tuning(op3, stop):
    desk = Desk(op3, SLUGGISH | {"reflex.enabled": False, "safety.min_voltage": 10.5})
    desk.walk((9.0, 0.0, 0.0))
    desk.supervisor.walker.command, desk.tilt = (1.0, 0.0, 0.0), (0.55, 0.0)
    desk.run(0.5)
    STOPS[stop](desk)
    desk.reach(Mode.STANDING, LONGEST_STOP)
    desk.run(1.0)
    assert desk.mode == Mode.STANDING
    assert all(desk.driver.strengths)


@pytest.mark.parametrize("walking", [False, True])
def test_a_shutdown_finishes_a_relax(op3, walking):
    desk = Desk(op3).walk() if walking else Desk(op3).stand()
    desk.requests.relax()
    desk.run(0.5)
    desk.requests.shut_down()
    assert desk.requests.stand().kind == FaultKind.SHUTTING_DOWN
    desk.until(desk.supervisor.at_rest)
    assert not any(desk.driver.strengths)


def test_a_relax_is_not_forgotten_under_a_running_command(op3):
    desk = Desk(op3).walk()
    desk.requests.relax()
    desk.reach(Mode.RELAXING)
    desk.run(0.5 * RELAX_TIME)
    assert desk.driver.strengths[0] == pytest.approx(0.5, abs=0.02)
    desk.reach(Mode.WAITING)
    desk.run(1.0)
    assert not any(desk.driver.strengths)


def test_a_fall_after_a_restart_cuts_the_torque_that_was_found(op3):
    desk = Desk(op3, holding=True)
    assert (desk.mode, desk.command.active) == (Mode.WAITING, False)
    desk.tilt = (0.0, 1.5)
    desk.reach(Mode.FALLEN, 0.4)
    assert not any(desk.driver.strengths)


def test_a_limp_robot_that_lies_has_not_fallen(op3):
    desk = Desk(op3)
    desk.tilt = (0.0, 1.5)
    desk.run(1.0)
    assert (desk.mode, desk.command.active) == (Mode.WAITING, False)


def test_relaxing_after_a_restart_fades_only_those_that_hold(op3):
    desk = Desk(op3, holding=True)
    desk.driver.strengths[4] = 0.0
    desk.cycle()
    desk.requests.relax()
    desk.run(1.0)
    assert desk.driver.strengths == pytest.approx([0.5] * 4 + [0] + [0.5] * 15)


def test_walk_is_refused_while_a_relax_is_pending_and_stand_cancels_that(op3):
    desk = Desk(op3).walk()
    desk.requests.relax()
    assert "stopping to relax" in str(desk.requests.walk())
    assert desk.requests.stand() is None
    assert desk.requests.walk() is None
    desk.run(LONGEST_STOP + RELAX_TIME)
    assert (desk.mode, desk.command.strength) == (Mode.WALKING, 1.0)


def test_the_answer_names_the_mode_that_a_request_leads_to(op3):
    desk = Desk(op3)
    for request, mode in (
        ("stand", Mode.RISING),
        ("walk", Mode.WALKING),
        ("halt", Mode.STANDING),
        ("walk", Mode.WALKING),
        ("relax", Mode.RELAXING),
        ("torque_off", Mode.WAITING),
    ):
        assert getattr(desk.requests, request)() is None
        assert desk.requests.expected_mode() == mode
        desk.reach(mode)


@pytest.mark.parametrize("mode", [Mode.WAITING, Mode.RISING, Mode.WALKING, Mode.RELAXING])
def test_torque_off_takes_one_cycle(op3, mode):
    desk = Desk(op3, holding=True)
    if mode != Mode.WAITING:
        desk.requests.stand()
        desk.requests.relax() if mode == Mode.RELAXING else desk.requests.walk()
    desk.reach(mode)
    assert desk.requests.torque_off() is None
    desk.cycle()
    assert (desk.mode, any(desk.driver.strengths)) == (Mode.WAITING, False)


@pytest.mark.parametrize(("speed", "steps"), [(1e-6, False), (0.002, False), (0.02, True)])
def test_a_drifting_joystick_is_no_command(robot, speed, steps):
    desk = Desk(robot).stand()
    desk.velocity = (speed, 0.0, -speed)
    desk.run(1.0)
    assert (desk.mode == Mode.WALKING) == steps


@pytest.mark.parametrize(("timeout", "mode"), [(0.5, Mode.STANDING), (0, Mode.WALKING)])
def test_a_command_expires(op3, timeout, mode):
    desk = Desk(op3, {"command.timeout": timeout}).walk()
    desk.velocity = None
    desk.run(LONGEST_STOP + 0.5)
    assert desk.mode == mode


def test_a_command_that_is_not_finite_counts_as_zero(op3):
    desk = Desk(op3).walk()
    desk.velocity = (math.nan, 0.1, math.inf)
    desk.reach(Mode.STANDING, LONGEST_STOP)


HARDWARE = {
    FaultKind.SILENT: ("missed", 60),
    FaultKind.ALARM: ("alarms", [Alarm.OVERLOAD]),
    FaultKind.HOT: ("temperatures", 71.0),
    FaultKind.SETBACK: ("dropouts", Dropout.WATCHDOG),
}


@pytest.mark.parametrize("kind", HARDWARE)
def test_a_servo_fault_stops_the_walk_until_the_next_stand(op3, kind):
    desk = Desk(op3).walk()
    values, knee = getattr(desk.readings, HARDWARE[kind][0]), desk.names.index("l_knee")
    sound, values[knee] = values[knee], HARDWARE[kind][1]
    desk.reach(Mode.STANDING, LONGEST_STOP)
    values[knee] = sound
    desk.run(2.0)
    refusal = desk.requests.walk()
    assert (desk.mode, refusal.kind, refusal.joint) == (Mode.STANDING, kind, "l_knee")
    assert str(refusal).startswith("l_knee ")
    assert desk.requests.stand() is None
    desk.reach(Mode.WALKING)


def test_a_hot_reading_must_repeat(op3):
    desk = Desk(op3).walk()
    for celsius, faults in (
        (35, set()),
        (150, set()),
        (35, set()),
        (90, set()),
        (90, {FaultKind.HOT}),
    ):
        desk.readings.take_temperature(0, celsius)
        desk.run(0.1)
        assert desk.faults == faults


def test_a_warm_servo_lowers_the_speed_with_a_warning(op3):
    desk = Desk(op3, {"safety.easing_span": 15, "governor.enabled": False}).walk((9.0, 0.0, 0.0))
    shares = []
    for celsius in (50.0, 62.5, 69.0):
        desk.readings.temperatures[3] = celsius
        desk.cycle()
        shares.append((round(desk.supervisor.walker.state.command[0], 2), desk.faults))
    assert shares == [(1.0, set()), (0.65, {FaultKind.WARM}), (0.35, {FaultKind.WARM})]
    assert desk.mode == Mode.WALKING


def test_a_pose_out_of_reach_is_counted_and_told(op3):
    desk = Desk(op3).walk()
    assert desk.supervisor.walker.ik_failures() == 0
    leg = desk.supervisor.walker.generator.left.leg
    leg.solve((0.0, 0.0, 0.3), (0.0, 0.0, 0.0, 1.0), [0.0] * 20)
    desk.cycle()
    assert (desk.supervisor.walker.ik_failures(), desk.faults) == (1, {FaultKind.UNREACHABLE})


def test_a_lost_port_refuses_all_and_comes_back_waiting(op3):
    desk = Desk(op3).walk()
    desk.driver.close()
    for _ in range(2):
        for request in (desk.requests.relax, desk.requests.torque_off, desk.requests.stand):
            assert request().kind == FaultKind.DISCONNECTED
        desk.cycle()
    desk.driver.open()
    desk.run(1.0)
    assert (desk.mode, desk.command.active) == (Mode.WAITING, False)


@pytest.mark.parametrize("share", [0.35, 0.5])
def test_a_kick_that_is_halted_on_one_leg_ends_standing(robot, share):
    walk = Lockstep(robot)
    walk.run(2.0)
    kick = next(motion for motion in robot.motions if motion.name == "kick_right")
    walk.biped.play("kick_right")
    assert walk.run(share * sum(frame.duration + frame.pause for frame in kick.keyframes))
    walk.biped.halt()
    assert walk.run(5.0)
    assert walk.mode == Mode.STANDING
