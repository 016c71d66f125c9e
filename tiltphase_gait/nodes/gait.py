"""The `gait` node, which owns the servo port and keeps the beat."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from std_srvs.srv import Trigger

from tiltphase_gait.control.signals import ACTION_NAMES, STATE_NAMES, Actions
from tiltphase_gait.errors import RobotError
from tiltphase_gait.hardware.bus import ServoBus
from tiltphase_gait.hardware.loop import GaitLoop
from tiltphase_gait.hardware.port import BusError, wait_for_path
from tiltphase_gait.hardware.safety import Mode
from tiltphase_gait.nodes import messages
from tiltphase_gait.nodes.cdr import ImuSample
from tiltphase_gait.nodes.reporting import HealthReporter, MotionReporter
from tiltphase_gait.nodes.saving import TuningSaver
from tiltphase_gait.nodes.tunable import TunableNode
from tiltphase_gait.params import GAIT
from tiltphase_gait.robot.loading import load_robot

# Goals go out with the last actions once this share of the period has passed.
_ACTIONS_DEADLINE = 0.6
# Up to this many missed beats are made up, which keeps the mean rate.
_MOST_BEHIND = 3
_LATE_START = 0.2  # periods
_LONGEST_STOP = 3.8
_REOPEN_INTERVAL = 0.5
_DISCOVERY_TIME = 5.0


class GaitNode(TunableNode):
    def __init__(self) -> None:
        super().__init__(GAIT)
        if not self.startup["startup.robot"]:
            raise RobotError("no robot was named; use robot.launch.py, or set startup.robot")
        robot = load_robot(self.startup["startup.robot"], overrides=self.settings)
        self._bus = ServoBus(robot)
        wait_for_path(self.settings.text("bus.port"), self.settings.real("bus.startup_timeout"))
        self._bus.open()
        for note in self._bus.notes:
            self.get_logger().warning(note)
        models = [servo.model for servo in robot.servos]
        self._loop = loop = GaitLoop(robot.body, models, self.settings, self._bus.readings)
        self._reopener: threading.Thread | None = None
        self._actions = Actions()
        self._actions_stamp = self._imu_stamp = 0
        self._actions_fresh = self._skipped = False
        self._unread_time = 0.0
        self._stamps: deque[int] = deque(maxlen=10)

        self._raw_imu: messages.ImuPublisher | None = None
        if self._bus.has_imu:
            self._raw_imu = messages.ImuPublisher(self, "imu/data_raw", messages.IMU_FRAME)
        self._state = messages.NamedValuesPublisher(self, "gait/state", STATE_NAMES)
        self._motion = MotionReporter(self, robot, loop)
        self._health = HealthReporter(self, robot, loop, self._bus)
        self._saver = TuningSaver(self, robot.name)
        twist = TwistStamped if self.settings.flag("command.stamped") else Twist
        self.create_subscription(twist, "cmd_vel", self._on_velocity, messages.INCOMING)
        messages.subscribe_imu(self, "imu/data", self._on_imu)
        messages.subscribe_named_values(self, "gait/actions", ACTION_NAMES, self._on_actions)
        self._serve("gait/relax", loop.relax)
        self._serve("gait/walk", loop.walk)
        self._serve("gait/halt", loop.halt)
        self._cycles_before_stand = round(_DISCOVERY_TIME / self.settings.real("gait.nominal_dt"))

    def retune(self) -> None:
        self._loop.configure(self.settings)

    def _serve(self, name: str, request: Callable[[], str]) -> None:
        def respond(_: Any, response: Any) -> Any:
            refusal = request()
            if refusal:
                self.get_logger().warning(f"{name} refused: {refusal}")
            response.success, response.message = (
                not refusal,
                refusal or self._loop.mode.name.lower(),
            )
            return response

        self.create_service(Trigger, name, respond)

    def _offer_stand(self) -> None:
        """Nodes take seconds to find each other. A client that waits for the service should not
        be refused for that, so it appears once the feedback has, or should have."""
        self._cycles_before_stand -= 1
        if not self._loop.feedback_fault:
            self._cycles_before_stand = min(self._cycles_before_stand, 20)
        if not self._cycles_before_stand:
            self._serve("gait/stand", self._stand)

    def _stand(self) -> str:
        self._bus.restore_power()
        return self._loop.stand()

    def _on_velocity(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        if not self._loop.set_velocity(
            time.monotonic(), (twist.linear.x, twist.linear.y, twist.angular.z)
        ):
            self.get_logger().warning("cmd_vel is not finite; stopping", throttle_duration_sec=5.0)

    def _on_imu(self, sample: ImuSample) -> None:
        if self._loop.health.observe(sample.orientation, sample.gyro, sample.acceleration):
            self._imu_stamp = sample.stamp_ns

    def _on_actions(self, stamp_ns: int, values: list[float]) -> None:
        # Only answers to our own recent states count, so a bag playing nearby moves nothing.
        if stamp_ns in self._stamps and self._actions.load(values):
            self._actions_stamp, self._actions_fresh = stamp_ns, True

    def run(self, executor: Any, stop: threading.Event) -> None:
        """Keep the beat until `stop` is set and the robot has come to rest."""
        dt = self.settings.real("gait.nominal_dt")
        beat = time.monotonic()
        previous, give_up = beat - dt, float("inf")
        try:
            while not stop.is_set() or (self._loop.mode == Mode.WALKING and beat < give_up):
                if stop.is_set():
                    self._loop.shut_down()
                    give_up = min(give_up, beat + _LONGEST_STOP)
                start = time.monotonic()
                self._cycle(executor, start, start - previous, dt)
                self._read_back(start, behind=start - beat > _LATE_START * dt)
                previous, beat = start, max(beat + dt, time.monotonic() - _MOST_BEHIND * dt)
                # Even a late cycle serves what is waiting.
                executor.spin_once(timeout_sec=max(beat - time.monotonic(), 0.0))
                while (left := beat - time.monotonic()) > 0.0:
                    executor.spin_once(timeout_sec=left)
        finally:
            self._bus.close()

    def _cycle(self, executor: Any, start: float, period: float, dt: float) -> None:
        bus, loop = self._bus, self._loop
        stamp = self.get_clock().now().nanoseconds
        self._stamps.append(stamp)
        sample = bus.read_imu()
        if sample and self._raw_imu:
            self._raw_imu.publish(stamp, *sample)
        state = loop.begin(start)
        state.imu_age_ns = 0 if sample else stamp - self._imu_stamp
        self._state.publish(stamp, state.values())

        deadline = max(start + _ACTIONS_DEADLINE * dt, time.monotonic() + 0.2 * dt)
        while self._actions_stamp != stamp and (left := deadline - time.monotonic()) > 0.0:
            executor.spin_once(timeout_sec=left)
        bus.write(loop.finish(self._actions if self._actions_fresh else None))
        self._actions_fresh = False
        self._health.count_cycle(period, time.monotonic() - start, self._actions_stamp == stamp)

    def _read_back(self, start: float, behind: bool) -> None:
        """The goals do not need the joints. So these are read afterwards, and a computer or bus
        that is too slow for the beat reads them only in every second cycle."""
        loop, stamp = self._loop, self._stamps[-1]
        self._unread_time += loop.walker.state.dt
        self._skipped = behind and not self._skipped
        if not self._skipped:
            self._bus.read_servos()
            self._motion.publish(stamp, self._unread_time)
            self._unread_time = 0.0
        self._health.publish(start, stamp)
        if self._cycles_before_stand:
            self._offer_stand()
        if loop.mode == Mode.DISCONNECTED and not (self._reopener and self._reopener.is_alive()):
            self._reopener = threading.Thread(target=self._reopen, daemon=True)
            self._reopener.start()

    def _reopen(self) -> None:
        """Start-up takes seconds, in which the services must still answer."""
        while not self._bus.readings.connected:
            time.sleep(_REOPEN_INTERVAL)
            try:
                self._bus.open()
            except BusError as error:
                self._bus.readings.problem = str(error)
