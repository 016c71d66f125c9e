"""What the gait node tells the world: joints, odometry and diagnostics."""

import statistics
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry as OdometryMessage

from tiltphase_gait.gait.odometry import Odometry
from tiltphase_gait.hardware.bus import ServoBus
from tiltphase_gait.hardware.loop import GaitLoop
from tiltphase_gait.hardware.safety import Mode
from tiltphase_gait.nodes import messages
from tiltphase_gait.nodes.realtime import has_priority
from tiltphase_gait.robot.loading import Robot

try:
    from tf2_msgs.msg import TFMessage
except ImportError:
    TFMessage = None

_OK, _WARN, _ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
OVERRUN = 1.5  # periods
# Topics that nobody hears are not sent. Asking is costly too, so it is done every so many cycles.
_LOOKING_INTERVAL = 10


class MotionReporter:
    def __init__(self, node: Any, robot: Robot, loop: GaitLoop) -> None:
        self._loop = loop
        self._cycles = 0
        names = [joint.name for joint in robot.body.joints]
        self._states = messages.NamedValuesPublisher(node, "joint_states", names)
        self._commands = messages.NamedValuesPublisher(node, "joint_commands", names)
        self._odometry = Odometry(robot.body)
        self._odom = node.create_publisher(OdometryMessage, "odom", messages.OUTGOING)
        self._message = OdometryMessage(child_frame_id=robot.urdf.root)
        self._message.header.frame_id = "odom"
        self._tf = node.create_publisher(TFMessage, "/tf", 50) if TFMessage else None
        self._transform = TransformStamped(
            header=self._message.header, child_frame_id=robot.urdf.root
        )

    def _look_for_listeners(self) -> None:
        self._commands_wanted, self._states_wanted = self._commands.wanted(), self._states.wanted()
        self._odom_wanted = bool(self._odom.get_subscription_count())
        self._tf_wanted = bool(self._tf and self._tf.get_subscription_count())

    def publish(self, stamp_ns: int, dt: float) -> None:
        loop, readings = self._loop, self._loop.readings
        if self._cycles % _LOOKING_INTERVAL == 0:
            self._look_for_listeners()
        self._cycles += 1
        if loop.command.active and loop.command.strength > 0.0 and self._commands_wanted:
            self._commands.publish(stamp_ns, loop.command.goals)
        if not readings.connected or min(readings.missed) < 0:
            return
        if self._states_wanted:
            self._states.publish(
                stamp_ns, readings.positions, readings.velocities, readings.torques
            )
        odometry, message = self._odometry, self._message
        walking = loop.mode == Mode.WALKING
        odometry.update(dt, readings.positions, loop.health.trunk_to_world, walking)
        if self._odom_wanted or self._tf_wanted:
            messages.stamped(message, stamp_ns)
        if self._odom_wanted:
            messages.set_vector(message.pose.pose.position, odometry.position)
            messages.set_quaternion(message.pose.pose.orientation, odometry.trunk_to_odom)
            messages.set_vector(message.twist.twist.linear, odometry.velocity)
            message.twist.twist.angular.z = odometry.turn_rate
            self._odom.publish(message)
        if self._tf and self._tf_wanted:
            messages.set_vector(self._transform.transform.translation, odometry.position)
            messages.set_quaternion(self._transform.transform.rotation, odometry.trunk_to_odom)
            self._tf.publish(TFMessage(transforms=[self._transform]))


class HealthReporter:
    """Publishes once a second, and at once when the mode or a fault changes."""

    def __init__(self, node: Any, robot: Robot, loop: GaitLoop, bus: ServoBus) -> None:
        self._node, self._robot, self._loop, self._bus = node, robot, loop, bus
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._due = self._earliest = 0.0
        self._summary = ""
        self._periods: list[float] = []
        self._latencies: list[float] = []
        self._overruns = self._late = self._failures = 0

    def count_cycle(self, period: float, latency: float, on_time: bool) -> None:
        self._periods.append(period)
        self._latencies.append(latency)
        self._overruns += period > OVERRUN * self._loop.walker.state.nominal_dt
        self._late += self._loop.engaged() and not on_time

    def publish(self, now: float, stamp_ns: int) -> None:
        loop = self._loop
        fault = loop.hardware_fault or loop.feedback_fault
        summary = loop.mode.name.lower() + (f": {fault}" if fault else "")
        if now < (self._due if summary == self._summary else self._earliest):
            return
        level = _ERROR if fault or loop.mode in (Mode.FALLEN, Mode.DISCONNECTED) else _OK
        if summary != self._summary:
            # While the other nodes start, missing feedback is no news.
            if level == _OK or (loop.mode == Mode.WAITING and not loop.hardware_fault):
                self._node.get_logger().info(summary)
            else:
                self._node.get_logger().error(summary)
        self._summary, self._due, self._earliest = summary, now + 1.0, now + 0.1
        mode = self._status("mode", level, summary, {"mode": loop.mode.name.lower()})
        statuses = [mode, self._timing(), *self._bus_and_battery(), *self._servos()]
        self._publisher.publish(messages.stamped(DiagnosticArray(status=statuses), stamp_ns))

    def _status(self, name: str, level: bytes, message: str, values: dict[str, object]) -> Any:
        return messages.status(
            f"{self._node.label}: {name}", level, message, values, self._robot.name
        )

    def _timing(self) -> Any:
        periods, latencies = self._periods, self._latencies
        self._periods, self._latencies = [], []
        mean = statistics.fmean(periods)
        slow = len(periods) > 20 and mean > 1.05 * self._loop.walker.state.nominal_dt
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
        low = self._loop.health.battery_fault(readings)
        voltage: dict[str, object] = {"voltage (V)": f"{readings.voltage:.1f}"}
        return [
            self._status("bus", level, message, {"errors": bus.failures, "fast read": bus.fast}),
            self._status("battery", _ERROR if low else _OK, low or "OK", voltage),
        ]

    def _servos(self) -> list[Any]:
        readings, statuses = self._bus.readings, []
        for index, servo in enumerate(self._robot.servos):
            fault = self._loop.health.servo_fault(readings, index) or readings.setbacks[index]
            values: dict[str, object] = {
                "id": servo.id,
                "temperature (°C)": round(readings.temperatures[index]),
                "stale cycles": readings.missed[index],
            }
            level, message = (_ERROR, f"{servo.joint} {fault}") if fault else (_OK, "OK")
            if not readings.connected:
                level, message = DiagnosticStatus.STALE, "the port is not connected"
            statuses.append(self._status(f"servo {servo.joint}", level, message, values))
        return statuses
