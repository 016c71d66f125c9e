"""Checks a robot's bus, servos and IMU without moving it."""

import statistics
from collections.abc import Callable, Iterator
from pathlib import Path

from tiltphase_gait.bringup.imu_check import check, imu_findings
from tiltphase_gait.bringup.probing import find_link, idle_power_state, servos_powered
from tiltphase_gait.drivers.bus import config_check, discovery
from tiltphase_gait.drivers.bus.config_check import FAIL, OK, WARN, Finding
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.timing import LATENCY_REMEDY, measure_latency, measure_timing
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID, configured_board, uses_board_imu
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.faults import Fault, FaultKind

_MENDED = "the gait node corrects this when it starts with torque off"


def _link_findings(robot: Robot, link: DataLink) -> Iterator[Finding]:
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


def _failure(error: BusError) -> Finding:
    text, _, remedy = str(error).partition("; ")
    return Finding(FAIL, text, remedy)


def _census(robot: Robot, link: DataLink, servos: list[FoundServo]) -> Iterator[Finding]:
    """Fill in the servos that answer."""
    missing = {}
    for servo in robot.servos:
        try:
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
    usual = link.port.reply_margin
    if servos:
        link.port.reply_margin = 0.006 + 1.5 * measure_latency(link, servos[0])
    others = sorted({*range(254)} - {BOARD_ID, *(servo.id for servo in robot.servos)})
    strangers = [str(k) for k in progress(others, "other ids", len(others)) if link.ping(k)]
    link.port.reply_margin = usual
    remedy = "correct the servo's id, or the robot's joints.<name>.id"
    yield check(not strangers, f"unexpected ids: {', '.join(strangers) or 'none'}", remedy, WARN)


def _supply_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    def volts(found: FoundServo) -> float:
        return 0.1 * found.get(found.table.voltage)

    usual = statistics.median(map(volts, servos))
    enough = usual >= robot.settings.safety.min_voltage
    yield check(enough, f"the voltage is {usual:.1f} V", "charge the battery")
    if over := [s.model.name for s in servos if volts(s) > 1.15 * s.model.sheet.supply[1]]:
        text = f"the voltage is high for the {' and the '.join(dict.fromkeys(over))}"
        yield Finding(WARN, text, "check the data sheet")


def _health_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    warned: dict[str, list[str]] = {}
    for found in servos:
        table, (alarms, warnings) = found.table, found.decode_errors(found.error_bits())
        causes = ", ".join(alarm.value for alarm in alarms)
        celsius = found.get(table.temperature)
        if alarms:
            text, _, remedy = str(Fault(FaultKind.ALARM, found.joint, detail=causes)).partition(
                "; "
            )
            yield Finding(FAIL, text, remedy)
        elif table.shuts_by_limit and found.full_output and not found.get(table.output_limit):
            text = f"{found.joint} has shut down, as by an overload: {table.output_limit} is 0"
            yield Finding(
                FAIL, text, "free the joint, let it cool, and switch its power off and on"
            )
        if celsius >= robot.settings.safety.max_temperature:
            yield Finding(FAIL, f"{found.joint} is too hot at {celsius} °C", "let it cool")
        for warning in warnings:
            warned.setdefault(warning.value, []).append(found.joint)
    for cause, joints in warned.items():
        text = f"{', '.join(joints)} warn of {cause}, and work on"
        yield Finding(WARN, text, "check that against the data sheet; a full battery may do it")


def _setting_findings(robot: Robot, servos: list[FoundServo]) -> Iterator[Finding]:
    delay = round(1e6 * max(found.return_delay for found in servos))
    if any(found.table.return_delay for found in servos):
        text = f"the longest return delay is {delay} µs"
        yield check(delay <= 10, text, f"set it to 0; {_MENDED}", WARN)
    if loose := [found.joint for found in servos if found.mode_changes()]:
        yield Finding(WARN, f"not in position mode: {', '.join(loose)}", _MENDED)
    yield from (finding._replace(level=FAIL) for finding in config_check.wrong_models(servos))
    yield from config_check.leftover_settings(servos)
    judge = config_check.ConfigCheck(robot)
    yield from judge.limits(servos)
    # Calibration is the step after this one.
    for level, text, remedy in judge.calibration(robot.settings):
        yield Finding(WARN, text + ", so gait/stand will be refused" * (level == FAIL), remedy)


def _budget_finding(robot: Robot, link: DataLink, servos: list[FoundServo]) -> Finding:
    board = configured_board(robot.settings) if uses_board_imu(robot.settings) else None
    imu = board.sensors if board else None
    budget = measure_timing(link, servos, imu, robot.settings.gait.nominal_dt)
    return check(budget.fits, str(budget), budget.remedy)


def examine(
    robot: Robot,
    port: str,
    read_only: bool = False,
    tilt_check: float | None = None,
    instruct: Callable[[str], object] = lambda text: None,
) -> Iterator[Finding]:
    """Yield what is found. `tilt_check` is in seconds, and `instruct` tells the owner to begin."""
    with find_link(robot, port) as link:
        yield from _link_findings(robot, link)
        if read_only and idle_power_state(robot, link) is not None:
            text = "servo power is off, so the servos were not checked"
            yield Finding(WARN, text, "run this without --read-only")
        else:
            with servos_powered(robot, link):
                servos: list[FoundServo] = []
                yield from _census(robot, link, servos)
                if servos:
                    yield from _supply_findings(robot, servos)
                    yield from _health_findings(robot, servos)
                    yield from _setting_findings(robot, servos)
                    yield _budget_finding(robot, link, servos)
        yield from imu_findings(robot.settings, link, tilt_check, instruct)
