"""Start-up and reading, with the real dynamixel-sdk against the virtual bus in simulated time."""

import math
from unittest import mock

import pytest
from driving import FAMILIES, ROBOTS, Bench, Loop, robot_of

from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.port import BusError

QUICK = {"bus.startup_timeout": 0.3}
families = pytest.mark.parametrize("family", FAMILIES)


@pytest.mark.parametrize("family", ROBOTS)
def test_joints_are_read_and_driven_in_si_units(family):
    knee = next(s.joint for s in robot_of(family).servos if "knee" in s.joint)
    mounting = {"gear": 1.5, "direction": -1, "offset": -0.4}
    bench = Bench(family, {f"joints.{knee}.{name}": value for name, value in mounting.items()})
    loop, k = Loop(bench), bench.place(bench.knee)
    assert loop.readings.problem == ""
    assert loop.bus.fast == (family == "x")
    loop.engage()
    loop.command.goals[k] += 0.1
    bench.twin.velocities[k], bench.twin.data.actuator_force[k] = 0.5, 2.0
    loop.run(10)
    assert loop.readings.positions == pytest.approx(bench.twin.angles, abs=6e-3)
    assert loop.readings.velocities[k] == pytest.approx(0.5, abs=0.02)
    damping = bench.robot.actuators[k].damping
    assert loop.readings.torques[k] == pytest.approx(2.0 - 0.5 * damping, abs=0.03)
    assert [servo.goal for servo in bench.servos] == pytest.approx(loop.command.goals, abs=3e-3)
    stiffnesses = [s.servo.stiffness(s.output()[0]) for s in bench.servos]
    assert stiffnesses == pytest.approx(loop.command.stiffnesses)
    assert all(bench.torques())
    assert loop.bus.failures == 0


@pytest.mark.parametrize(
    ("family", "tick", "degrees"), [("x", 3072, 90), ("ax", 0, -150), ("sts", 1024, -90)]
)
def test_ticks_are_the_manuals(family, tick, degrees):
    bench = Bench(family)
    loop, head = Loop(bench), bench.bus.servo("head_pan")
    loop.engage()
    loop.command.goals[bench.place(head)] = math.radians(degrees)
    loop.cycle()
    assert bench.writes(head, head.GOAL)[-1].value == tick


@pytest.mark.parametrize("family", ["x", "sts"])
def test_it_falls_back_on_plainer_reads(family):
    bench = Bench(family)
    for servo in bench.servos[3:] if family == "x" else bench.servos:
        servo.fast_read, servo.sync_read = False, family == "x"
    loop = Loop(bench)
    bench.twin.angles[:] += 0.1
    loop.run(10)
    assert not loop.bus.fast
    assert loop.readings.positions == pytest.approx(bench.twin.angles, abs=2e-3)


@pytest.mark.parametrize("fast", [True, False])
def test_negative_readings_stay_small(fast):
    bench = Bench("x")
    bench.servos[0].forced_motion, bench.servos[0].fast_read = (-1, -3, -5), fast
    loop = Loop(bench)
    loop.run(2)
    assert loop.readings.torques[0] == pytest.approx(-3.8 / 2.1 * 0.00269)
    assert loop.readings.velocities[0] == pytest.approx(-3 * 0.229 * math.tau / 60)
    assert loop.readings.positions[0] == pytest.approx(-2053 * math.tau / 4096)


@families
@pytest.mark.parametrize("fault", ["silent", "refusing"])
def test_one_failing_servo_keeps_its_last_position_and_blinds_us_to_no_other(family, fault):
    bench = Bench(family)
    loop = Loop(bench)
    before, missed = loop.readings.positions[3], loop.readings.missed
    setattr(bench.servos[3], fault, True)
    bench.twin.angles[:] += 0.1
    assert loop.until(lambda: missed[3] > 60 and sum(missed) == missed[3]) < 75
    assert loop.readings.positions[3] == before
    assert loop.readings.positions[4:] == pytest.approx(bench.twin.angles[4:], abs=6e-3)
    setattr(bench.servos[3], fault, False)
    assert loop.until(lambda: not any(missed)) < 25


@families
def test_corrupt_replies_are_never_taken_for_positions_or_errors(family):
    bench = Bench(family)
    loop = Loop(bench)
    before, bench.bus.corruption = loop.readings.positions[:], 0.2
    for _ in range(80):
        loop.cycle()
        assert loop.readings.positions == before
        assert not any(loop.readings.alarms)
    assert loop.bus.failures > 15


@pytest.mark.parametrize("family", ROBOTS)
def test_goals_keep_100_hz_with_wire_time_and_usb_latency(family):
    bench = Bench(family)
    assert bench.reply_delay == 0.001
    loop, fresh = Loop(bench), 0
    loop.engage()
    loop.run(10)
    start, knee = bench.time, bench.place(bench.knee)
    for cycle in range(50):
        bench.twin.angles[knee] += 0.02 if cycle < 25 else -0.02
        before = loop.readings.positions[knee]
        loop.cycle()
        fresh += loop.readings.positions[knee] != before
    assert 50 / (bench.time - start) > 99
    assert fresh / (bench.time - start) >= {"ax": 18, "x": 99, "mx": 99}.get(family, 50)


@pytest.mark.parametrize("family", ["x", "mx"])
@pytest.mark.parametrize("latency", [0.002, 0.003, 0.004, 0.0045, 0.016])
def test_a_bus_is_refused_just_if_it_cannot_keep_the_control_period(family, latency):
    bench = Bench(family)
    bench.reply_delay = latency
    loop = Loop(bench)
    loop.engage()
    loop.run(10)
    start = bench.time
    loop.run(40)
    assert ("latency timer" in loop.readings.problem) == (40 / (bench.time - start) < 98.5)
    assert bool(loop.readings.problem) == (latency > 0.003)


def test_a_silent_board_is_named_with_port_and_baud_and_a_slow_one_is_waited_for():
    bench = Bench("x")
    bench.bus.board.busy_until = 2.0
    with pytest.raises(BusError, match=r"id 200.*ttyUSB0 at 2000000 baud"):
        Loop(bench, QUICK)
    assert Loop(bench).readings.connected
    assert bench.time > 2.0


def test_the_bonn_boards_power_state_2_is_not_taken_for_on():
    bench = Bench("mx")
    bench.bus.board.put(24, 2)
    assert Loop(bench, QUICK).readings.connected
    assert bench.bus.board.get(24) == 1


def test_the_bonn_firmware_for_x_servos_starts():
    bench = Bench("bonn x")
    for servo in bench.servos:
        servo.put(68, 1)  # as that firmware sets them: no answer to a write
    loop = Loop(bench)
    loop.engage()
    assert (bench.bus.board.get(0, 2), loop.readings.problem) == (0x7402, "")
    assert all(bench.torques())


def test_mixed_protocols_are_suspected():
    bench = Bench("x")
    for servo in bench.servos[:2]:
        servo.protocol = 1
    with pytest.raises(BusError, match=r"8 \(l_hip_yaw\), 10 \(l_hip_roll\); a protocol mismatch"):
        Loop(bench, QUICK)


def test_another_model_is_noted_and_another_family_refused():
    bench = Bench("mx")
    bench.knee.put(0, 310, 2)
    assert any("is a MX-64, not a MX-106" in note for note in Loop(bench).bus.notes)
    for number, words in ((12, "is a AX-12A, not a MX-106"), (999, "model number 999")):
        bench.knee.put(0, number, 2)
        with pytest.raises(BusError, match=words):
            Loop(bench)


def test_a_servo_without_a_driver_keeps_its_physics_behind_the_virtual_bus():
    robot = robot_of("x", {"bus.servo": "HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°, 0.24°"})
    bench = Bench(robot)
    Loop(bench).engage()
    assert all(bench.torques())
    ours, theirs = robot.actuators[0], bench.robot.actuators[0]
    for name in ("max_torque", "damping", "armature", "stiffness_per_effort"):
        assert getattr(theirs, name) == pytest.approx(getattr(ours, name), rel=1e-5)


@families
def test_an_unplugged_port_is_reported_and_can_be_reopened(family):
    bench = Bench(family)
    loop = Loop(bench)
    loop.engage()
    bench.unplugged = True
    loop.run(2)
    assert not loop.readings.connected
    assert "check its cable" in loop.readings.problem
    bench.unplugged = False
    loop.open()
    assert (loop.readings.connected, loop.readings.problem) == (True, "")
    assert all(loop.readings.holding)


def test_an_interrupted_read_leaves_the_port_usable(monkeypatch):
    bench = Bench("x")
    loop = Loop(bench)
    loop.engage()

    def interrupt(length):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(loop.bus._port, "readPort", interrupt)
        loop.bus.read_servos()
    loop.cut()
    loop.cycle()
    assert not any(bench.torques())


def test_before_it_is_opened_and_after_it_is_closed_it_touches_nothing():
    bench = Bench("x")
    loop, unopened = Loop(bench), make_driver(bench.robot)
    loop.engage()
    with mock.patch.object(loop.bus._port.io, "close") as close:
        loop.bus.close()
    close.assert_called_once()
    bench.loses = lambda packet: pytest.fail("a packet was sent")
    for bus in (unopened, loop.bus):
        bus.readings.missed[:] = [99] * 20
        bus.configure(bench.robot.settings), bus.restore_power(), bus.write(loop.command)
        bus.read_servos(), bus.close()
        assert (bus.read_imu(), bus.failures, bus.readings.connected) == (None, 0, False)
    assert (unopened.notes, unopened.fast) == ([], False)


def test_an_inactive_command_and_an_unused_imu_cause_no_traffic():
    bench = Bench("mx", {"bus.board": "cm740", "bus.use_imu": False})
    loop = Loop(bench)
    bench.loses = lambda packet: pytest.fail("a packet was sent")
    loop.bus.write(loop.command)
    assert (loop.bus.read_imu(), loop.readings.problem) == (None, "")


@pytest.mark.parametrize("method", ["read_imu", "write", "read_servos", "restore_power", "close"])
def test_no_method_raises_when_the_port_goes(method):
    bench = Bench("x")
    loop = Loop(bench)
    loop.engage()
    bench.unplugged, loop.readings.missed[:] = True, [51 * (method == "restore_power")] * 20
    getattr(loop.bus, method)(*[loop.command] * (method == "write"))
    assert (loop.readings.connected, loop.readings.problem) == (
        False,
        "lost /dev/ttyUSB0; check its cable",
    )


@pytest.mark.parametrize(
    ("error", "raised"), [(OSError, BusError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_a_start_that_fails_lets_go_of_the_port(error, raised):
    bench = Bench("x")
    bench.loses = mock.Mock(side_effect=error)
    with mock.patch("driving.SimulatedIo.close") as close, pytest.raises(raised):
        Loop(bench)
    close.assert_called_once()


def test_power_is_restored_only_when_every_servo_has_long_been_silent():
    bench = Bench("x")
    loop = Loop(bench)
    bench.bus.board.put(24, 0)
    for least, power in ((50, 0), (51, 1)):
        loop.readings.missed[:] = [least] + [99] * 19
        loop.bus.restore_power()
        assert bench.bus.board.get(24) == power


def test_a_lost_reply_costs_five_milliseconds_and_half_again_the_latency():
    bench = Bench("x")
    bus, bench.bus.board.mute = Loop(bench).bus, True
    start = bench.time = bench.time + 0.01
    assert (bus.read_imu(), bus.failures) == (None, 1)
    assert bench.time - start == pytest.approx(0.005 + 1.5 * 0.001 + 38 * 5e-6, abs=1e-6)


def test_missed_counts_the_cycles_since_the_last_read():
    bench = Bench("x")
    loop, bench.servos[-1].silent, counts = Loop(bench), True, []
    for cycles in (2, 0, 3, 1):
        for _ in range(cycles):
            loop.bus.write(loop.command)
        loop.bus.read_servos()
        counts.append(loop.readings.missed[-1])
    assert counts == [2, 3, 6, 7]


@pytest.mark.parametrize(("board", "volts"), [(0.0, 11.1), (0.5, 0.5), (12.0, 11.1)])
def test_the_voltage_is_the_lower_of_the_boards_and_the_servos_in_every_tenth_read(board, volts):
    bench = Bench("x")
    loop, bench.bus.board.volts = Loop(bench), board
    loop.run(9)
    assert loop.readings.voltage == pytest.approx(11.1)
    loop.run(1)
    assert loop.readings.voltage == pytest.approx(volts)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("beyond", "holding", "refused"),
    [(0.148, False, False), (0.152, False, True), (0.3, True, False)],
)
def test_a_limp_joint_far_beyond_its_servos_limits_is_refused(sign, beyond, holding, refused):
    bench = Bench("x")
    head = bench.bus.servo("head_pan")
    head.put(52, 1024, 4), head.put(48, 3072, 4)
    loop = Loop(bench)
    loop.readings.positions[bench.place(head)] = sign * (math.pi / 2 + beyond)
    loop.readings.holding[0] = holding
    loop.bus.configure(bench.robot.settings)
    assert ("reaches only -1.57 to 1.57; move it there by hand" in loop.readings.problem) == refused


def test_three_problems_are_named_at_a_time():
    bench = Bench("x")
    for servo in bench.servos:
        servo.put(10, 2)
    assert Loop(bench).readings.problem.count("would not follow") == 3


def test_new_parameters_are_checked_at_once_and_outlast_a_reopening():
    loop = Loop(Bench("x"))
    loop.bus.configure(loop.robot.settings.updated({"joints.l_knee.offset": 3.0}))
    assert "l_knee reaches only" in loop.readings.problem
    loop.open()
    assert "l_knee reaches only" in loop.readings.problem
