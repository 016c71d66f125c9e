"""X servos whose joints cross the end of the encoder's turn, as ToddlerBot's do."""

import math

import pytest
from driving import Bench, Gait, Loop, robot_of

from tiltphase_gait.bringup.doctor import examine
from tiltphase_gait.bringup.joint_offsets import measure_offsets
from tiltphase_gait.supervisor.modes import Mode

ANKLE = "l_ank_roll"


def extended(offset=math.pi, **joint):
    """Return a bench with the ankle's zero at the wrap, its servo, and its index."""
    values = {f"joints.{ANKLE}.{name}": value for name, value in joint.items()}
    bench = Bench("x", values | {f"joints.{ANKLE}.offset": offset})
    servo = bench.bus.servo(ANKLE)
    servo.put(11, 4)
    return bench, servo, bench.place(servo)


def assert_served(loop, servo, k, angles=(-0.6, 0.0, 0.6)):
    for angle in angles:
        loop.command.goals[k] = loop.bench.twin.angles[k] = angle
        loop.run(2)
        assert (servo.goal, loop.readings.positions[k]) == pytest.approx((angle, angle), abs=2e-3)


@pytest.mark.parametrize("start", [-0.2, 0.2])
@pytest.mark.parametrize(
    ("options", "register"),
    [
        ({}, None),
        ({"offset": -3.1, "direction": -1}, None),
        ({"offset": 3.6, "gear": 0.857}, None),
        ({"offset": 1.5, "gear": 2.0}, None),
        ({}, (10, 1, 1)),  # reversed
        ({}, (20, -9000, 4)),  # a homing offset that position mode would ignore
        ({}, (48, 100, 4)),  # a position limit, which this mode ignores
    ],
)
def test_the_mode_is_kept_and_both_sides_of_the_wrap_are_served(start, options, register):
    bench, servo, k = extended(**options)
    if register:
        servo.put(*register)
    bench.twin.angles[k] = start
    loop = Loop(bench)
    assert (loop.readings.problem, bench.writes(servo, 11)) == ("", [])
    loop.engage()
    assert servo.goal == pytest.approx(start, abs=2e-3)
    assert_served(loop, servo, k)


def test_in_position_mode_the_refusal_names_the_other_and_doctor_passes_that():
    bench, servo, _ = extended(-math.pi)  # the halt pose is then beyond the wrap
    with bench.plugged():
        findings = [str(f) for f in examine(bench.robot, "port") if f.level != "ok"]
    assert not [text for text in findings if ANKLE in text]
    servo.put(11, 3)
    assert "set Operating Mode (11) to 4" in Loop(bench).readings.problem


def test_a_geared_joint_reaches_one_turn_round_the_middle_of_its_range():
    bench, servo, k = extended(gear=8.0)
    loop = Loop(bench)
    loop.engage()
    loop.command.goals[k] = 3.0
    loop.cycle()
    assert servo.goal == pytest.approx(servo.servo.middle + math.pi / 8, abs=2e-3)


def test_turns_that_it_counted_while_limp_are_not_unwound():
    bench, servo, k = extended()
    loop = Loop(bench)
    servo.turns += 3
    loop.run(2)
    loop.engage()
    assert_served(loop, servo, k)


def test_a_wrong_reading_does_not_send_the_joint_round():
    bench, servo, k = extended()
    loop = Loop(bench)
    loop.engage()
    servo.forced_motion = (0, 0, 50000)
    loop.run(3)
    assert servo.goal == pytest.approx(loop.command.goals[k], abs=2e-3)


@pytest.mark.parametrize("silent_at_stand", [False, True])
def test_a_power_dip_on_the_other_side_of_the_wrap_never_swings_it(silent_at_stand):
    bench, servo, k = extended()
    bench.twin.angles[k] = -0.2
    loop = Loop(bench)
    loop.engage()
    assert_served(loop, servo, k, [0.2])
    servo.boot()
    servo.sense(0.2, 0.0, 0.0)
    if silent_at_stand:
        servo.mute = True
        loop.run(5)
        loop.engage()
        servo.mute = False
    loop.run(50)
    assert not servo.torque_on
    assert loop.readings.dropouts[k]
    loop.engage()
    assert servo.torque_on
    assert servo.goal == pytest.approx(0.2, abs=2e-3)


def test_torque_on_by_goal_is_refused_in_this_mode():
    bench, servo, _ = extended()
    servo.put(10, 8)
    assert "bit 3 of Drive Mode (10)" in Loop(bench).readings.problem


@pytest.mark.parametrize("known", [0.0, 3.1, -3.1])
@pytest.mark.parametrize("start", [-0.2, 0.2])
def test_calibration_finds_the_zero_nearest_the_known_one(known, start):
    bench, _, k = extended(3.05)
    bench.twin.angles[k] = start
    with bench.plugged():
        robot = robot_of("x", {f"joints.{ANKLE}.offset": known})
        offset = measure_offsets(robot, "port", {ANKLE: start})[ANKLE]
    assert offset == pytest.approx(3.05 - math.tau * (known < 0), abs=2e-3)


def test_it_walks_with_every_zero_at_the_wrap():
    joints = [servo.joint for servo in robot_of("x").servos]
    bench = Bench("x", {f"joints.{joint}.offset": 3.14 for joint in joints}, free=True)
    for servo in bench.servos:
        servo.put(11, 4)
    gait = Gait(bench)
    gait.walk()
    gait.run(200)
    assert gait.supervisor.mode == Mode.WALKING
    assert bench.twin.position[0] > 0.05
    assert not bench.twin.touched_floor


@pytest.mark.live
def test_the_live_twin_of_such_a_robot_is_in_this_mode(plugged):
    virtual = plugged(robot_of("x", {f"joints.{ANKLE}.offset": 3.1}))
    assert [s.servo.joint for s in virtual.bus.servos if s.get(11) == 4] == [ANKLE]
