"""Checks a robot's bus, servos and IMU without moving it."""

import statistics
from collections.abc import Callable, Iterator
from pathlib import Path

from tiltphase_gait.bringup.contact_check import contact_finding
from tiltphase_gait.bringup.imu_check import check, imu_findings
from tiltphase_gait.bringup.probing import (
    IDS,
    answering,
    find_link,
    idle_power_state,
    servos_powered,
)
from tiltphase_gait.drivers.bus import config_check, discovery
from tiltphase_gait.drivers.bus.config_check import FAIL, OK, WARN, Finding
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.timing import LATENCY_REMEDY, measure_latency, measure_timing
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID, configured_board, uses_board_imu
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.faults import Fault, FaultKind

_GAIT_CORRECTS = "the gait node corrects this when it starts with torque off"
_HIGH_VOLTAGE = 1.15  # of the data sheet's highest supply; a guess that lets a full battery pass
_LONGEST_RETURN_DELAY = 10  # µs


def _link_findings(robot: Robot, link: DataLink) -> Iterator[Finding]:
    """Check the baud rate, the protocol, the USB adapter and the board."""
    bus, baud = robot.settings.bus, link.port.baudrate
    protocol = f" and bus.protocol: {link.protocol}" if link.protocol else ""
    yield check(
        baud == bus.baud and link.protocol in (bus.protocol, None),
        f"devices answer on {link}",
        f"set bus.baud: {baud}{protocol}, or change the devices to match",
    )
    adapter = Path(link.port.port_name).resolve().name
    timer = Path("/sys/bus/usb-serial/devices", adapter, "latency_timer")
    if timer.exists():
        time = int(timer.read_text())
        yield check(time <= 1, f"the USB latency timer is {time} ms", LATENCY_REMEDY)
    if board := configured_board(robot.settings):
        try:
            there = discovery.check_board(link, board)
        except BusError as error:
            yield _failure(error)
        else:
            text = f"the {board.title} (id {BOARD_ID}) {'answers' if there else 'is missing'}"
            yield check(there, text, "check its power and firmware, or correct bus.board")


def _failure(error: BusError | Fault) -> Finding:
    """Split a message of the form "cause; remedy"."""
    text, _, remedy = str(error).partition("; ")
    return Finding(FAIL, text, remedy)


def _id_findings(robot: Robot, link: DataLink, servos: list[FoundServo]) -> Iterator[Finding]:
    """Check for missing and unexpected ids, and add each servo that answers to `servos`."""
    missing = {}
    for servo in robot.servos:
        try:
            # One lost reply does not make a servo missing.
            if not (link.ping(servo.id) or link.ping(servo.id)):
                missing[servo.id] = f"{servo.id} ({servo.joint})"
            elif found := discovery.inspect(link, servo):
                servos.append(found)
            else:
                text = f"{servo.joint} answers only pings, as at a status return level of 0"
                yield Finding(FAIL, text, "start the gait node once, which corrects that")
        except BusError as error:
            yield _failure(error)
    if missing:
        hint = discovery.other_protocol_hint(link, list(missing))
        text = f"missing ids: {', '.join(missing.values())}"
        yield Finding(FAIL, text, hint.removesuffix(", or run `tiltphase doctor`"))
    else:
        yield Finding(OK, f"all {len(robot.servos)} servos answer")
    latency = measure_latency(link, servos[0]) if servos else None
    others = sorted(set(IDS) - {BOARD_ID, *(servo.id for servo in robot.servos)})
    strangers = list(map(str, answering(link, others, latency)))
    remedy = "correct the servo's id, or find the joints' ids with `tiltphase calibrate wiring`"
    yield check(not strangers, f"unexpected ids: {', '.join(strangers) or 'none'}", remedy, WARN)


def _supply_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    usual = statistics.median(found.voltage for found in servos)
    enough = usual >= robot.settings.safety.min_voltage
    safe = [found for found in servos if not config_check.overvoltage(found)]
    if safe:
        yield check(enough, f"the voltage is {usual:.1f} V", "charge the battery")
    yield from config_check.supply_and_turns(servos)
    over = [s.model.name for s in safe if s.voltage > _HIGH_VOLTAGE * s.model.sheet.supply[1]]
    if over:
        text = f"the voltage is high for the {' and the '.join(dict.fromkeys(over))}"
        yield Finding(WARN, text, "check the data sheet")


def _health_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    warned: dict[str, list[str]] = {}
    for found in servos:
        table, (alarms, warnings) = found.table, found.decode_errors(found.error_bits())
        causes = ", ".join(alarm.value for alarm in alarms)
        celsius = found.get(table.temperature)
        if alarms:
            yield _failure(Fault(FaultKind.ALARM, found.joint, detail=causes))
        elif table.shuts_by_limit and found.full_output and not found.get(table.output_limit):
            text = f"{found.joint} has shut down, as by an overload: {table.output_limit} is 0"
            remedy = "free the joint, let it cool, and switch its power off and on"
            yield Finding(FAIL, text, remedy)
        if celsius >= robot.settings.safety.max_temperature:
            yield Finding(FAIL, f"{found.joint} is too hot at {celsius} °C", "let it cool")
        if not config_check.overvoltage(found):
            for warning in warnings:
                warned.setdefault(warning.value, []).append(found.joint)
    for cause, joints in warned.items():
        text = f"{', '.join(joints)} warn of {cause}, and work on"
        yield Finding(WARN, text, "check that against the data sheet; a full battery may do it")


def _setting_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    delay = round(1e6 * max(found.return_delay for found in servos))
    if any(found.table.return_delay for found in servos):
        text = f"the longest return delay is {delay} µs"
        yield check(delay <= _LONGEST_RETURN_DELAY, text, f"set it to 0; {_GAIT_CORRECTS}", WARN)
    if loose := [found.joint for found in servos if found.mode_changes()]:
        yield Finding(WARN, f"not in position mode: {', '.join(loose)}", _GAIT_CORRECTS)
    yield from (finding._replace(level=FAIL) for finding in config_check.wrong_models(servos))
    yield from config_check.leftover_settings(servos)
    configuration = config_check.ConfigCheck(robot)
    yield from configuration.limits(servos)
    # Calibration is the step after this one.
    for level, text, remedy in configuration.calibration(robot.settings):
        yield Finding(WARN, text + ", so gait/stand will be refused" * (level == FAIL), remedy)


def _firmware_finding(servos: list[FoundServo]) -> Finding:
    versions: dict[str, list[str]] = {}
    for found in servos:
        versions.setdefault(found.firmware, []).append(found.joint)
    *rare, usual = sorted(versions, key=lambda version: len(versions[version]))
    listed = "".join(f"{version} in {', '.join(versions[version])}; " for version in rare)
    return Finding(OK, f"the firmware is {listed}{usual} in {'the others' if rare else 'all'}")


def _traffic_findings(robot: Robot, link: DataLink, servos: list[FoundServo]) -> Iterator[Finding]:
    board = configured_board(robot.settings) if uses_board_imu(robot.settings) else None
    imu = board.sensors if board else None
    timing = measure_timing(link, servos, imu, robot.settings.gait.nominal_dt)
    yield _firmware_finding(servos)
    yield from config_check.ungrouped(servos, timing.grouped)
    yield check(timing.fits, str(timing), timing.remedy)
    yield contact_finding(link, servos, timing.reply_margin)


def examine(
    robot: Robot,
    port: str,
    read_only: bool = False,
    tilt_check: float | None = None,
    instruct: Callable[[str], object] = lambda text: None,
) -> Iterator[Finding]:
    """Yield what is found of the robot on this serial port, for `tiltphase doctor`.

    `read_only` leaves the servos' power off if it is. `tilt_check` gives the owner so many seconds
    to tip the robot, and `instruct` shows the text that tells them to begin.
    """
    with find_link(robot, port) as link:
        yield from _link_findings(robot, link)
        if read_only and idle_power_state(robot, link) is not None:
            text = "servo power is off, so the servos were not checked"
            yield Finding(WARN, text, "run this without --read-only")
        else:
            with servos_powered(robot, link):
                servos: list[FoundServo] = []
                yield from _id_findings(robot, link, servos)
                if servos:
                    yield from _supply_findings(robot, servos)
                    yield from _health_findings(robot, servos)
                    yield from _setting_findings(robot, servos)
                    yield from _traffic_findings(robot, link, servos)
        yield from imu_findings(robot.settings, link, tilt_check, instruct)
