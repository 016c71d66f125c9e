"""The whole core on the virtual bus in simulated time, and what it makes of injected faults."""

import math

import numpy as np
import pytest
from driving import FAMILIES, Bench, Gait, Loop

from tiltphase_gait.maths.rotations import from_roll_pitch_yaw
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.modes import Mode

families = pytest.mark.parametrize("family", FAMILIES)


@families
def test_it_stands_up_from_the_measured_pose_and_walks_through_corrupt_replies(family):
    bench = Bench(family, free=True)
    head, bench.twin.angles[-2] = bench.servos[-2], 1.0
    gait = Gait(bench)
    gait.velocity = (0.2, 0.0, 0.0)
    gait.run(20)
    assert not any(bench.torques())
    gait.velocity = (0.0, 0.0, 0.0)
    gait.walk()
    goals = [head.angle(w.value) for w in bench.writes(head, head.GOAL)]
    assert goals[0] == pytest.approx(1.0, abs=0.01)
    assert np.abs(np.diff(goals)).max() < 0.03
    bench.bus.corruption = 0.05
    gait.run(250)
    assert gait.supervisor.mode == Mode.WALKING
    assert gait.bus.failures > 15
    assert bench.twin.position[0] > 0.1
    assert not bench.twin.touched_floor


def test_stand_refuses_with_the_reason():
    bench = Bench("x")
    gait = Gait(bench)
    gait.imu_alive = False
    assert "no IMU samples" in gait.refusal()
    gait.imu_alive, gait.controller_alive = True, False
    assert "tilt_phase_controller" in gait.refusal()
    gait.controller_alive = True
    bench.twin.angles[-2] = 3.1
    gait.until(lambda: "head_pan is at 3.10 rad" in gait.refusal(), 20)
    bench.trunk_to_imu = from_roll_pitch_yaw(math.pi, 0.0, 0.0)
    assert "upside down" in gait.refusal()
    assert not any(bench.torques())


@pytest.mark.parametrize("family", ["x", "mx"])
def test_a_relax_after_a_restart_fades_those_that_hold_and_leaves_their_limits_full(family):
    bench = Bench(family)
    Loop(bench).engage()
    bench.elbow.put(bench.elbow.TORQUE, 0)
    holding, gait = bench.torques(), Gait(bench)
    assert not gait.requests.relax()
    gait.run(100)
    assert bench.torques() == holding
    assert bench.knee.output()[1] == pytest.approx(0.5, abs=0.02)
    gait.reach(Mode.WAITING)
    gait.run(12)
    assert not any(bench.torques())
    assert {s.get(s.LIMIT, 2) for s in bench.servos} == {885 if family == "x" else 1023}


def test_a_full_battery_on_mx_servos_is_no_reason_to_refuse():
    bench = Bench("mx")
    for device in (*bench.servos, bench.bus.board):
        device.volts = 16.8
    gait = Gait(bench)
    gait.until(lambda: not gait.requests.stand())
    assert "input voltage" in str(gait.supervisor.monitor.servos.servo_warning(0))


@pytest.mark.parametrize(("brace", "cycles"), [(False, 9), (True, 109)])
def test_a_fall_cuts_torque_within_100_ms_of_the_threshold_or_the_brace(robot, brace, cycles):
    walk = Lockstep(robot.tuned({"safety.brace": brace}))
    walk.march(1.0)
    walk.twin.push(3.0 * robot.mass, 1.0)
    while math.hypot(*walk.twin.tilt) < robot.settings["safety.fall_angle"]:
        assert walk.time < 10
        walk.cycle()
    for _ in range(cycles):
        walk.cycle()
    assert not walk.twin.model.actuator_gainprm[:, 0].any()


def test_after_a_fall_torque_stays_off_until_stand_and_a_reset_sets_it_on_its_feet():
    bench = Bench("x", free=True)
    gait = Gait(bench, {"motion.auto_get_up": False})
    gait.stand()
    bench.twin.push(3.0 * bench.robot.mass, 0.0)
    gait.reach(Mode.FALLEN)
    gait.run(110)
    assert gait.requests.stand()
    bench.reset()
    gait.run(20)
    assert bench.held
    assert not any(bench.torques())
    gait.stand()
    bench.reset()
    gait.run(60)
    assert all(bench.torques())
    assert not bench.held
    assert not bench.twin.touched_floor
    assert bench.twin.angles == pytest.approx(gait.supervisor.walker.balance.pose, abs=0.12)


def test_a_robot_that_is_reset_while_it_braces_is_held_until_it_is_limp():
    bench = Bench("x", free=True)
    gait = Gait(bench, {"motion.auto_get_up": False})
    gait.stand()
    gait.run(10)
    bench.twin.push(3.0 * bench.robot.mass, 0.0)
    gait.reach(Mode.FALLEN)
    assert any(bench.torques())
    bench.reset()
    gait.run(110)
    assert (bench.held, bench.twin.touched_floor, any(bench.torques())) == (True, False, False)


def drain(bench):
    for device in bench.servos:
        device.volts = 0.8 * device.servo.model.volts


FAULTS = {
    "does not answer": lambda bench: setattr(bench.elbow, "silent", True),
    "reports a hardware error (overload)": lambda bench: bench.elbow.fail(5),
    "is too hot": lambda bench: setattr(bench.knee, "temperature", 78),
    "battery is low": drain,
}


@pytest.mark.parametrize(("family", "fault"), list(zip(FAMILIES, FAULTS, strict=True)))
def test_a_fault_brings_the_robot_to_rest_and_is_named(family, fault):
    bench = Bench(family, free=True)
    gait = Gait(bench)
    gait.walk()
    FAULTS[fault](bench)
    gait.reach(Mode.STANDING)
    gait.run(40)
    assert gait.supervisor.mode == Mode.STANDING
    assert fault in str(gait.requests.walk())
    assert not bench.twin.touched_floor
    assert bench.knee.output()[1] == 1.0


@pytest.mark.parametrize("bad", [1e300])
def test_absurd_commands_and_samples_harm_nothing(op3, bad):
    walk = Lockstep(op3)
    walk.march(1.0)
    walk.velocity = (bad, -bad, bad)
    for _ in range(300):
        assert not walk.supervisor.monitor.imu.observe(
            (bad, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 9.8)
        )
        assert not walk.controller.actions.load([bad] * 20)
        walk.cycle()
    assert not walk.fallen
    assert math.hypot(*walk.supervisor.walker.command) <= (1.001 if math.isfinite(bad) else 0)
