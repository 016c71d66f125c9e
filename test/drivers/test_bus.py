"""Start-up and reading, with the real dynamixel-sdk against the virtual bus in simulated time."""

import math

import dynamixel_sdk as sdk
import pytest
from driving import FAMILIES, ROBOTS, Bench, Loop, robot_of

from tiltphase_gait.drivers.bus.packets import crc16
from tiltphase_gait.drivers.dynamixel.link import Protocol2Link
from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.sim.live.virtual_bus.wire import status_packet

QUICK = {"bus.startup_timeout": 0.3}
families = pytest.mark.parametrize("family", FAMILIES)


def test_checksums_are_those_of_the_vendors_examples():
    ping = list(bytes.fromhex("ff ff fd 00 01 03 00 01"))
    assert crc16(0, ping, len(ping)) == 0x4E19
    answer = status_packet(2, 1, 0, bytes.fromhex("06 04 26"))
    assert answer == bytes.fromhex("ff ff fd 00 01 07 00 55 00 06 04 26 65 5d")
    assert status_packet(1, 1, 0, b"\x18\x05") == bytes.fromhex("ff ff 01 04 00 18 05 dd")


def test_byte_stuffing_agrees_with_the_sdks():
    ours, theirs = Protocol2Link(None).handler, sdk.Protocol2PacketHandler()
    for body in ([3, 1, 2], [3, 255, 255, 253], [3, 255, 255, 255, 253, 253, 0, 255, 255, 253]):
        plain = [255, 255, 253, 0, 1, len(body) + 2, 0, *body, 0, 0]
        stuffed = plain[:]
        ours.addStuffing(stuffed)
        assert stuffed == theirs.addStuffing(plain[:])
        assert ours.removeStuffing(stuffed) == plain


@pytest.mark.parametrize("board", ["opencr", "bonn", "cm730", "cm740"])
def test_each_board_gives_trunk_axes_and_clips(board):
    bench = Bench("x" if board == "opencr" else "mx", {"bus.board": board})
    loop = Loop(bench)
    bench.twin.imu = lambda: ((0.5, -1.0, 2.0), (3.0, -5.0, 100.0))
    gyro, acceleration = loop.bus.read_imu()
    assert gyro == pytest.approx((0.5, -1.0, 2.0), abs=0.02)
    assert acceleration == pytest.approx((3, -5, 9.81 * (2 if board == "opencr" else 4)), abs=0.1)
    assert ("--tilt-check" in loop.readings.problem) == board.startswith("cm")


@pytest.mark.parametrize("scale", [1.0, 2.0])
def test_the_bonn_gyro_gives_8_75_millidegrees_a_count(scale):
    bench = Bench("mx")
    loop, bench.bus.board.frozen = Loop(bench, {"bus.gyro_scale": scale}), True
    bench.bus.board.put(32, 10000, 2)
    assert math.degrees(loop.bus.read_imu()[0][0]) == pytest.approx(87.5 * scale)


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
def test_a_bus_is_refused_just_if_it_cannot_keep_the_beat(family, latency):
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


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"bus.servo": "HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°"}, "no driver; it works in the twin"),
        ({"joints.l_el.servo": "AX-12A"}, "l_el is a AX-12A, which needs bus.protocol: 1"),
        ({"joints.l_el.servo": "STS3250"}, "cannot share a bus"),
        ({"bus.servo": "STS3250"}, "set bus.board: none"),
        ({"joints.l_el.id": 200}, "which is the board's"),
    ],
)
def test_a_bus_that_cannot_be_is_refused_with_the_cause(overrides, words):
    with pytest.raises(TiltphaseError, match=words):
        make_driver(robot_of("x", overrides))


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
