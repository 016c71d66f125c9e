"""The `gait` node, which owns the servos and keeps the control period."""

import math
import threading
import time
from collections import deque
from typing import Any

from rcl_interfaces.msg import SetParametersResult

from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.drivers.port import BusError, wait_for_path
from tiltphase_gait.drivers.topics import TopicDriver
from tiltphase_gait.errors import RobotError
from tiltphase_gait.messages.actions import ACTION_NAMES, Actions
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.nodes.command_server import CommandServer
from tiltphase_gait.nodes.parameters.saving import TuningSaver
from tiltphase_gait.nodes.parameters.tunable import TunableNode
from tiltphase_gait.nodes.reporting import HealthReporter, MotionReporter
from tiltphase_gait.nodes.simulated_time import ClockWaiter, SimulatedTime
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import ImuSample
from tiltphase_gait.nodes.transport.joint_topics import JointTopics
from tiltphase_gait.nodes.transport.publisher_lock import PublisherLock, new_publisher_id
from tiltphase_gait.params import GAIT
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Event, Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

# The timings below are our own choices, and have been tried on the virtual bus only.
# Goals go out with the last actions once the first share of the control period has passed. After a
# slow IMU read, the controller still gets the second share to answer in.
_ACTIONS_DEADLINE, _SHORTEST_WAIT = 0.6, 0.2
# Up to this many missed periods are made up, which keeps the mean rate.
_MOST_BEHIND = 3
_LATE_START = 0.2  # periods after its time, beyond which a cycle counts as late
# Sync writes get no answer, so the last command before exit is repeated for this many cycles.
_FINAL_CYCLES = 12
# Seconds for which another filter's attitude waits for ours to appear.
_FILTER_WAIT = 2.0
_REOPEN_INTERVAL = 0.5  # s
# gait/stand appears so many cycles after the feedback does, or else after so many seconds.
_SETTLING_CYCLES, _DISCOVERY_TIME = 20, 5.0
# The stamps of so many recent cycles are kept, to know the actions and attitudes that answer them.
_KEPT_STATE_STAMPS, _KEPT_IMU_STAMPS = 10, 200
_SECOND_SOURCE = Fault(FaultKind.SECOND_SOURCE, detail="imu/data")


class GaitNode(TunableNode):
    """Runs the supervisor's cycle on a bus or over topics, with the other two nodes' feedback.

    `supervisor.control_loop.ControlLoop` is the same cycle without ROS. `main` calls `run`. The
    executor is spun only from there, so callbacks never interrupt the supervisor.
    """

    def __init__(self) -> None:
        super().__init__(GAIT)
        if not self.startup["startup.robot"]:
            raise RobotError("no robot was named; use robot.launch.py, or set startup.robot")
        robot = load_robot(self.startup["startup.robot"], overrides=self.settings)
        self._simulated: SimulatedTime | None = None
        if self.get_parameter("use_sim_time").value:
            self._simulated = SimulatedTime(round(self.settings.gait.nominal_dt * 1e9))
        self.add_on_set_parameters_callback(self._keep_the_clock)
        self._bus, taken_topics = self._make_driver(robot)
        self._bus.open()
        for note in self._bus.notes:
            self.get_logger().warning(note)
        real_imu = not self.settings.topics.enabled
        self._supervisor = supervisor = Supervisor(
            robot.body, robot.actuators, robot.motions, self.settings, self._bus.readings, real_imu
        )
        supervisor.walker.state.source = new_publisher_id()
        self._reopener = threading.Thread()  # none is running yet
        self._actions = Actions()
        self._stamp = self._actions_stamp = self._imu_stamp = 0
        self._actions_fresh = self._skipped_read = False
        self._state_stamps: deque[int] = deque(maxlen=_KEPT_STATE_STAMPS)
        self._imu_stamps: deque[int] = deque(maxlen=_KEPT_IMU_STAMPS)
        self._filter_lock = PublisherLock(_FILTER_WAIT)

        prefix = self.settings.frames.prefix
        self._raw_imu: messages.ImuPublisher | None = None
        if self._bus.has_imu:
            self._raw_imu = messages.ImuPublisher(self, "imu/data_raw", prefix + messages.IMU_FRAME)
        self._state_publisher = messages.NamedValuesPublisher(self, "gait/state", STATE_NAMES)
        self._commands = CommandServer(self, supervisor, self._bus, robot.urdf.root)
        self._motion = MotionReporter(self, robot, supervisor, taken_topics)
        self._health = HealthReporter(self, robot, supervisor, self._bus)
        self._saver = TuningSaver(self, robot.name)
        messages.subscribe_imu(self, "imu/data", self._on_imu)
        messages.subscribe_named_values(self, "gait/actions", ACTION_NAMES, self._on_actions)
        self._cycles_before_stand = round(_DISCOVERY_TIME / self.settings.gait.nominal_dt)

    def _make_driver(self, robot: Robot) -> tuple[Driver, set[str]]:
        """Return the driver, and the full names of the topics that it uses."""
        if self.settings.topics.enabled:
            topics = JointTopics(self, robot, lambda: self._stamp)
            return TopicDriver(robot, topics.receive, topics.send), topics.taken
        driver = make_driver(robot)
        wait_for_path(self.settings.bus.port, self.settings.bus.startup_timeout)
        return driver, set()

    def _keep_the_clock(self, changes: list[Any]) -> Any:
        """Refuse to change `use_sim_time`, since the loop cannot change clocks in mid-step."""
        simulated = self._simulated is not None
        if any(change.name == "use_sim_time" and change.value != simulated for change in changes):
            reason = "use_sim_time is read at start-up; restart with it as a launch argument"
            self.get_logger().warning(f"refused: {reason}")
            return SetParametersResult(successful=False, reason=reason)
        return SetParametersResult(successful=True)

    def steady_time(self) -> float:
        """Return the supervisor's time in s, real or simulated, which never goes back."""
        return self._simulated.seconds if self._simulated else time.monotonic()

    def retune(self) -> None:
        """Pass the changed settings on to the supervisor and the bus."""
        self._supervisor.configure(self.settings)
        self._bus.configure(self.settings)

    def _offer_stand(self) -> None:
        """Count down to offering the services that switch torque on.

        Nodes take seconds to find each other. A client that waits for gait/stand should not be
        refused for that, so the service appears once the feedback has, or should have.
        """
        self._cycles_before_stand -= 1
        if not self._supervisor.monitor.feedback:
            self._cycles_before_stand = min(self._cycles_before_stand, _SETTLING_CYCLES)
        if not self._cycles_before_stand:
            self._commands.offer_torque_on_services()
            if self.settings.topics.enabled and not self._simulated:
                self._warn_of_an_unused_clock()

    def _warn_of_an_unused_clock(self) -> None:
        if self.count_publishers("/clock"):
            self.get_logger().warning(
                "/clock is published, but the gait keeps real time; for a simulator, restart with "
                "use_sim_time:=true or --use-sim-time"
            )

    def _on_imu(self, sample: ImuSample) -> None:
        """Only attitude from one filter counts, and only if made from our own IMU's samples."""
        supervisor, now = self._supervisor, time.monotonic()
        if self._bus.has_imu and sample.stamp_ns not in reversed(self._imu_stamps):
            self._filter_lock.reject(now)
        elif self._filter_lock.admit(now, sample.source, not supervisor.engaged):
            supervisor.walker.state.imu_source = sample.source
            if supervisor.monitor.imu.observe(sample.orientation, sample.gyro, sample.acceleration):
                self._imu_stamp = sample.stamp_ns

    def _on_actions(self, stamp_ns: int, values: list[float]) -> None:
        # Only answers to our own recent states count, so a bag playing nearby moves nothing.
        if stamp_ns in self._state_stamps and self._actions.load(values):
            self._actions_stamp, self._actions_fresh = stamp_ns, True

    def run(self, executor: Any, stop: threading.Event) -> None:
        """Run a cycle in each control period, until `stop` is set and the robot is at rest."""
        try:
            if self._simulated:
                self._run_on_simulated_time(executor, stop, self._simulated)
            else:
                self._run_in_real_time(executor, stop)
        finally:
            self._bus.close()

    def _count_down(self, cycles_left: int) -> int:
        """Bring the robot to rest, and return how many cycles remain before the exit."""
        self._commands.requests.shut_down()
        return cycles_left - 1 if self._supervisor.at_rest() else _FINAL_CYCLES

    def _run_in_real_time(self, executor: Any, stop: threading.Event) -> None:
        dt = self.settings.gait.nominal_dt
        due = time.monotonic()
        previous, cycles_left = due - dt, _FINAL_CYCLES
        # Every state that is not at rest has a deadline, so this ends.
        while cycles_left:
            if stop.is_set():
                cycles_left = self._count_down(cycles_left)
            start = time.monotonic()
            self._begin_cycle(start, time.time_ns())
            deadline = max(start + _ACTIONS_DEADLINE * dt, time.monotonic() + _SHORTEST_WAIT * dt)
            while self._actions_stamp != self._stamp and (left := deadline - time.monotonic()) > 0:
                executor.spin_once(timeout_sec=left)
            self._finish_cycle(start, start - previous)
            self._read_and_report(start, behind=start - due > _LATE_START * dt)
            previous, due = start, max(due + dt, time.monotonic() - _MOST_BEHIND * dt)
            # Even a late cycle serves what is waiting.
            executor.spin_once(timeout_sec=max(due - time.monotonic(), 0.0))
            while (left := due - time.monotonic()) > 0.0:
                executor.spin_once(timeout_sec=left)

    def _run_on_simulated_time(
        self, executor: Any, stop: threading.Event, clock: SimulatedTime
    ) -> None:
        dt, waiter = self.settings.gait.nominal_dt, ClockWaiter(self, executor, clock, stop)
        previous, cycles_left = math.inf, _FINAL_CYCLES
        while cycles_left and waiter.until_due(lambda: self._imu_stamp):
            if stop.is_set():
                cycles_left = self._count_down(cycles_left)
            start = time.monotonic()
            if clock.start_cycle():
                self._begin_again()
            self._begin_cycle(clock.seconds, clock.stamp_ns)
            waiter.until(lambda: self._actions_stamp == self._stamp, _ACTIONS_DEADLINE * dt)
            self._finish_cycle(start, max(clock.seconds - previous, dt))
            self._read_and_report(start, clock.is_behind())
            previous = clock.seconds

    def _begin_again(self) -> None:
        """The clock went back, so the simulator has put the robot where it began."""
        self._state_stamps.clear()
        self._actions_stamp = 0
        if not isinstance(self._bus, TopicDriver):
            return
        self.get_logger().warning("/clock went back, so the gait begins again; call gait/stand")
        # As for a port that was lost and is back: all ends, and nothing is sent until asked.
        self._supervisor.fire(Event.PORT_LOST)
        self._supervisor.tasks.review(self._supervisor.state)
        self._supervisor.fire(Event.PORT_BACK)
        self._supervisor.odometry.reset()
        self._bus.forget()
        self._bus.read_servos()

    def _begin_cycle(self, now: float, stamp: int) -> None:
        """Read the IMU, and publish the gait's state. `now` is as `steady_time` gives it."""
        self._stamp = stamp
        self._state_stamps.append(stamp)
        # This needs no new sample, so it comes first and the sample is the fresher for it.
        state = self._supervisor.begin(now)
        sample = self._bus.read_imu()
        if sample and self._raw_imu:
            self._imu_stamps.append(stamp)
            self._raw_imu.publish(stamp, *sample)
        state.imu_age_ns = 0 if sample else stamp - self._imu_stamp
        self._state_publisher.publish(stamp, state.values())

    def _finish_cycle(self, start: float, period: float) -> None:
        """Write the goals. The cycle began at the monotonic `start`, `period` s after the last."""
        self._bus.write(self._supervisor.finish(self._actions if self._actions_fresh else None))
        self._actions_fresh = False
        on_time = self._actions_stamp == self._stamp
        self._health.count_cycle(period, time.monotonic() - start, on_time)

    def _read_and_report(self, start: float, behind: bool) -> None:
        """Read the servos and publish the reports, after the goals, which need neither.

        A computer or bus that is `behind` its control period reads only in every second cycle.
        """
        supervisor, stamp = self._supervisor, self._stamp
        self._skipped_read = behind and not self._skipped_read
        if not self._skipped_read:
            self._bus.read_servos()
            self._motion.publish(stamp)
        contested = self._filter_lock.contested(start)
        supervisor.monitor.second_source = _SECOND_SOURCE if contested else None
        self._commands.update(start, stamp)
        self._health.publish(start, stamp, self._commands.refusals(start))
        if self._cycles_before_stand:
            self._offer_stand()
        if supervisor.mode == Mode.DISCONNECTED and not self._reopener.is_alive():
            self._reopener = threading.Thread(target=self._reopen, daemon=True)
            self._reopener.start()

    def _reopen(self) -> None:
        """Open a lost port again. It takes seconds, so it has a thread, and services go on."""
        while not self._bus.readings.connected:
            time.sleep(_REOPEN_INTERVAL)
            try:
                self._bus.open()
            except BusError as error:
                self._bus.readings.problem = str(error)
