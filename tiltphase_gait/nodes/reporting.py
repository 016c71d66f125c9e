"""What the gait node tells the world: joints, odometry and diagnostics."""

import statistics
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.nodes.frames import Frames
from tiltphase_gait.nodes.realtime import has_priority
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

_OK, _WARN, _ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
OVERRUN = 1.5  # periods
# Topics that nobody hears are not sent. Asking is costly too, so it is done every so many cycles.
_LOOKING_INTERVAL = 10


class MotionReporter:
    def __init__(self, node: Any, robot: Robot, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._cycles = 0
        names = [joint.name for joint in robot.body.joints]
        self._states = messages.NamedValuesPublisher(node, "joint_states", names)
        self._commands = messages.NamedValuesPublisher(node, "joint_commands", names)
        self._frames = Frames(node, robot, supervisor)

    def publish(self, stamp_ns: int) -> None:
        command, readings = self._supervisor.command, self._supervisor.readings
        if self._cycles % _LOOKING_INTERVAL == 0:
            self._commands_wanted, self._states_wanted = (
                self._commands.wanted(),
                self._states.wanted(),
            )
            self._frames.look_for_listeners()
        self._cycles += 1
        if command.active and command.strength > 0.0 and self._commands_wanted:
            self._commands.publish(stamp_ns, command.goals)
        if not readings.connected or min(readings.missed) < 0:
            return
        if self._states_wanted:
            self._states.publish(
                stamp_ns, readings.positions, readings.velocities, readings.torques
            )
        self._frames.publish(stamp_ns)


class HealthReporter:
    """Publishes once a second, and at once when the mode or a fault changes."""

    def __init__(self, node: Any, robot: Robot, supervisor: Supervisor, bus: Driver) -> None:
        self._node, self._robot, self._supervisor, self._bus = node, robot, supervisor, bus
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._due = self._earliest = 0.0
        self._summary = ""
        self._news: object = None
        self._told: set[FaultKind] = set()
        self._periods: list[float] = []
        self._latencies: list[float] = []
        self._overruns = self._late = self._failures = 0

    def count_cycle(self, period: float, latency: float, on_time: bool) -> None:
        self._periods.append(period)
        self._latencies.append(latency)
        self._overruns += period > OVERRUN * self._supervisor.walker.state.nominal_dt
        self._late += self._supervisor.engaged and not on_time

    def publish(self, now: float, stamp_ns: int, refusals: list[str]) -> None:
        if now < self._earliest:
            return
        self._earliest, monitor, mode = now + 0.05, self._supervisor.monitor, self._supervisor.mode
        errors, warnings = monitor.errors(), monitor.warnings()
        news = (mode, [(fault.kind, fault.joint) for fault in errors + warnings])
        if now < self._due and news == self._news:
            return
        level = _ERROR if errors or mode in (Mode.FALLEN, Mode.DISCONNECTED) else _OK
        summary = mode.name.lower() + (f": {errors[0]}" if errors else "")
        if news != self._news:
            self._log(summary, level, [fault for fault in warnings if fault.kind not in self._told])
        self._news, self._due, self._told = news, now + 1.0, {fault.kind for fault in warnings}
        values: dict[str, object] = {
            "mode": mode.name.lower(),
            "state": self._supervisor.state.name.lower(),
            "fault": errors[0].kind.name.lower() if errors else "",
            "unreachable poses": self._supervisor.walker.ik_failures(),
        }
        doubts = "; ".join([*map(str, warnings[:3]), *refusals])
        statuses = [
            self._status("mode", level, summary, values),
            self._status("warnings", _WARN if doubts else _OK, doubts or "OK", {}),
            self._timing(),
            *self._bus_and_battery(),
            *self._servos(),
        ]
        self._publisher.publish(messages.stamped(DiagnosticArray(status=statuses), stamp_ns))

    def _log(self, summary: str, level: bytes, warnings: list[Fault]) -> None:
        logger, supervisor = self._node.get_logger(), self._supervisor
        for warning in warnings[:3]:
            logger.warning(str(warning))
        if summary == self._summary:
            return
        self._summary = summary
        # While the other nodes start, missing feedback is no news.
        if level == _OK or (supervisor.mode == Mode.WAITING and not supervisor.monitor.hardware):
            logger.info(summary)
        else:
            logger.error(summary)

    def _status(self, name: str, level: bytes, message: str, values: dict[str, object]) -> Any:
        return messages.status(
            f"{self._node.label}: {name}", level, message, values, self._robot.name
        )

    def _timing(self) -> Any:
        periods, latencies = self._periods, self._latencies
        self._periods, self._latencies = [], []
        mean = statistics.fmean(periods)
        slow = len(periods) > 20 and mean > 1.05 * self._supervisor.walker.state.nominal_dt
        values: dict[str, object] = {
            "period mean (ms)": f"{1000 * mean:.2f}",
            "period max (ms)": f"{1000 * max(periods):.2f}",
            "latency median (ms)": f"{1000 * statistics.median(latencies):.2f}",
            "latency max (ms)": f"{1000 * max(latencies):.2f}",
            "overruns": self._overruns,
            "late actions": self._late,
            "real-time priority": has_priority(),
        }
        message = "the loop cannot keep its rate" if slow else "OK"
        return self._status("loop timing", _WARN if slow else _OK, message, values)

    def _bus_and_battery(self) -> list[Any]:
        bus, readings = self._bus, self._bus.readings
        noisy, self._failures = bus.failures > self._failures + 2, bus.failures
        level = _ERROR if readings.problem else _WARN if noisy else _OK
        message = readings.problem or ("replies are being lost" if noisy else "OK")
        low = self._supervisor.monitor.servos.battery_fault()
        voltage: dict[str, object] = {"voltage (V)": f"{readings.voltage:.1f}"}
        return [
            self._status("bus", level, message, {"errors": bus.failures, "fast read": bus.fast}),
            self._status("battery", _ERROR if low else _OK, str(low or "OK"), voltage),
        ]

    def _servos(self) -> list[Any]:
        readings, statuses = self._bus.readings, []
        for index, servo in enumerate(self._robot.servos):
            health = self._supervisor.monitor.servos
            fault, warning = health.servo_fault(index, True), health.servo_warning(index)
            values: dict[str, object] = {
                "id": servo.id,
                "temperature (°C)": round(readings.temperatures[index]),
                "stale cycles": readings.missed[index],
            }
            level = _ERROR if fault else _WARN if warning else _OK
            message = str(fault or warning or "OK")
            if not readings.connected:
                level, message = DiagnosticStatus.STALE, "the port is not connected"
            statuses.append(self._status(f"servo {servo.joint}", level, message, values))
        return statuses
