"""What the gait node tells the world: joints, odometry and diagnostics."""

import statistics
from collections import Counter
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.nodes.frames import FramePublisher
from tiltphase_gait.nodes.realtime import has_priority
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

_OK, _WARN, _ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
_OVERRUN = 1.5  # control periods; a longer cycle is counted as an overrun
# The loop cannot keep its rate if the mean of so many cycles or more is so many control periods.
_FEWEST_CYCLES, _SLOW = 20, 1.05
# Seconds between reports, and between looks for a change that is worth one at once.
_REPORT_INTERVAL, _CHECK_INTERVAL = 1.0, 0.05
_MOST_WARNINGS = 3  # in one report
_HARMLESS_LOSSES = 2  # replies between two reports
_MOST_NAMED = 3  # joints in one message
# Topics that nobody hears are not sent. Asking is costly too, so it is done every so many cycles.
_SUBSCRIBER_CHECK_CYCLES = 10


class MotionReporter:
    """Publishes the joints' readings and goals, and the frames. `GaitNode` calls it each cycle.

    It leaves out the topics that a driver has `taken`, which are given by their full names.
    """

    def __init__(self, node: Any, robot: Robot, supervisor: Supervisor, taken: set[str]) -> None:
        self._supervisor = supervisor
        self._cycles = 0
        names = [joint.name for joint in robot.body.joints]
        self._states, self._commands = (
            None
            if node.resolve_topic_name(topic) in taken
            else messages.NamedValuesPublisher(node, topic, names)
            for topic in ("joint_states", "joint_commands")
        )
        self._frames = FramePublisher(node, robot, supervisor)

    def publish(self, stamp_ns: int) -> None:
        """Send what has subscribers, with the cycle's stamp."""
        command, readings = self._supervisor.command, self._supervisor.readings
        if self._cycles % _SUBSCRIBER_CHECK_CYCLES == 0:
            self._commands_wanted = self._commands and self._commands.has_subscribers()
            self._states_wanted = self._states and self._states.has_subscribers()
            self._frames.check_subscribers()
        self._cycles += 1
        if command.active and command.strength > 0.0 and self._commands and self._commands_wanted:
            self._commands.publish(stamp_ns, command.goals)
        # A count below zero marks a servo that has never been read.
        if not readings.connected or min(readings.missed) < 0:
            return
        if self._states and self._states_wanted:
            columns = readings.positions, readings.velocities, readings.torques
            self._states.publish(stamp_ns, *columns)
        self._frames.publish(stamp_ns)


class HealthReporter:
    """Publishes /diagnostics once a second, and at once when the mode or a fault changes.

    `GaitNode` calls it each cycle. docs/ros-interface.md lists the statuses and their keys.
    """

    def __init__(self, node: Any, robot: Robot, supervisor: Supervisor, bus: Driver) -> None:
        self._node, self._robot, self._supervisor, self._bus = node, robot, supervisor, bus
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._next_report = self._next_check = 0.0
        self._summary = ""
        self._last_situation: object = None
        self._logged_kinds: set[FaultKind] = set()
        self._periods: list[float] = []
        self._latencies: list[float] = []
        self._overruns = self._late_actions = self._failures = 0
        self._losses: Counter[int] = Counter()  # cycles without a reply since the last report

    def count_cycle(self, period: float, latency: float, on_time: bool) -> None:
        """Take a cycle's period, and its time from IMU read to goal write, both in s.

        It was `on_time` if its own actions came before the goals were written.
        """
        self._periods.append(period)
        self._latencies.append(latency)
        self._overruns += period > _OVERRUN * self._supervisor.walker.state.nominal_dt
        self._late_actions += self._supervisor.engaged and not on_time
        if max(missed := self._bus.readings.missed) > 0:
            self._losses.update(k for k, cycles in enumerate(missed) if cycles > 0)

    def publish(self, now: float, stamp_ns: int, refusals: list[str]) -> None:
        """Report if it is time to. `now` is monotonic, in s, and `refusals` join the warnings."""
        if now < self._next_check:
            return
        self._next_check = now + _CHECK_INTERVAL
        monitor, mode = self._supervisor.monitor, self._supervisor.mode
        self._check_reach()
        errors, warnings = monitor.errors(), monitor.warnings()
        situation = (mode, [(fault.kind, fault.joint) for fault in errors + warnings])
        if now < self._next_report and situation == self._last_situation:
            return
        level = _ERROR if errors or mode in (Mode.FALLEN, Mode.DISCONNECTED) else _OK
        summary = mode.name.lower() + (f": {errors[0]}" if errors else "")
        if situation != self._last_situation:
            self._log(summary, level, warnings)
        self._last_situation, self._next_report = situation, now + _REPORT_INTERVAL
        values: dict[str, object] = {
            "mode": mode.name.lower(),
            "state": self._supervisor.state.name.lower(),
            "support": self._supervisor.estimator.support.feet.value,
            "fault": errors[0].kind.name.lower() if errors else "",
            "faults": "\n".join(map(str, errors + warnings)),
            "unreachable poses": self._supervisor.walker.ik_failures(),
        }
        remarks = "; ".join([*map(str, warnings[:_MOST_WARNINGS]), *refusals])
        statuses = [
            self._status("mode", level, summary, values),
            self._status("warnings", _WARN if remarks else _OK, remarks or "OK", {}),
            self._timing(),
            *self._bus_and_battery(),
            *self._servos(),
        ]
        self._publisher.publish(messages.stamped(DiagnosticArray(status=statuses), stamp_ns))

    def _check_reach(self) -> None:
        """A driver holds each goal to its servo's travel, whichever motion it comes from."""
        supervisor = self._supervisor
        if supervisor.engaged:
            angles = supervisor.output.angles
            for k, (low, high) in enumerate(supervisor.readings.reaches):
                if not low <= angles[k] <= high:
                    supervisor.monitor.within_reach(k, [angles[k]])

    def _log(self, summary: str, level: bytes, warnings: list[Fault]) -> None:
        """Log the warnings of a new kind, and the summary if it has changed."""
        logger, supervisor = self._node.get_logger(), self._supervisor
        for warning in [w for w in warnings if w.kind not in self._logged_kinds][:_MOST_WARNINGS]:
            logger.warning(str(warning))
        self._logged_kinds = {warning.kind for warning in warnings}
        if summary == self._summary:
            return
        self._summary = summary
        # While the other nodes start, missing feedback is no news.
        if level == _OK or (supervisor.mode == Mode.WAITING and not supervisor.monitor.hardware):
            logger.info(summary)
        else:
            logger.error(summary)

    def _status(self, name: str, level: bytes, message: str, values: dict[str, object]) -> Any:
        full_name = f"{self._node.label}: {name}"
        return messages.status(full_name, level, message, values, self._robot.name)

    def _timing(self) -> Any:
        periods, latencies = self._periods, self._latencies
        self._periods, self._latencies = [], []
        mean, dt = statistics.fmean(periods), self._supervisor.walker.state.nominal_dt
        slow = len(periods) > _FEWEST_CYCLES and mean > _SLOW * dt
        values: dict[str, object] = {
            "period mean (ms)": f"{1000 * mean:.2f}",
            "period max (ms)": f"{1000 * max(periods):.2f}",
            "latency median (ms)": f"{1000 * statistics.median(latencies):.2f}",
            "latency max (ms)": f"{1000 * max(latencies):.2f}",
            "overruns": self._overruns,
            "late actions": self._late_actions,
            "real-time priority": has_priority(),
        }
        message = "the loop cannot keep its rate" if slow else "OK"
        return self._status("loop timing", _WARN if slow else _OK, message, values)

    def _lost_replies(self) -> str:
        """Say whose. A silent servo holds up those after it in a read, so the worst come first."""
        servos, worst = self._robot.servos, self._losses.most_common()
        names = [servos[k].joint for k, count in worst if 2 * count > worst[0][1]]
        if 0 < len(names) <= _MOST_NAMED:
            return (
                f"replies from {', '.join(names)} are being lost; check the cables that lead there"
            )
        who = f"{', '.join(names[:_MOST_NAMED])} and others" if names else "the bus"
        return (
            f"replies from {who} are being lost; check the shared cables and the supply, and run "
            "`tiltphase doctor`"
        )

    def _bus_and_battery(self) -> list[Any]:
        bus, readings = self._bus, self._bus.readings
        noisy, self._failures = bus.failures > self._failures + _HARMLESS_LOSSES, bus.failures
        level = _ERROR if readings.problem else _WARN if noisy else _OK
        message = readings.problem or (self._lost_replies() if noisy else "OK")
        self._losses.clear()
        low = self._supervisor.monitor.servos.battery_fault()
        voltage: dict[str, object] = {"voltage (V)": f"{readings.voltage:.1f}"}
        return [
            self._status("bus", level, message, {"errors": bus.failures, "fast read": bus.fast}),
            self._status("battery", _ERROR if low else _OK, str(low or "OK"), voltage),
        ]

    def _servos(self) -> list[Any]:
        readings, statuses = self._bus.readings, []
        for index, servo in enumerate(self._robot.servos):
            monitor = self._supervisor.monitor.servos
            fault, warning = monitor.servo_fault(index, True), monitor.servo_warning(index)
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
