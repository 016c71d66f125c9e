"""The `imu_filter` node: IMU driver and complementary filter."""

import threading
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.clock import Clock, ClockType

from tiltphase_gait.attitude.stream import ImuStream
from tiltphase_gait.drivers.dynamixel.boards import uses_board_imu
from tiltphase_gait.drivers.imu.serial_imu import SerialImu
from tiltphase_gait.drivers.imu.sources import ImuDriver, make_imu
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.nodes.background import in_background
from tiltphase_gait.nodes.covariance import HEADING_ERROR, TILT_ERROR
from tiltphase_gait.nodes.parameters.tunable import TunableNode
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import ImuSample
from tiltphase_gait.nodes.transport.publisher_lock import PublisherLock
from tiltphase_gait.params import IMU_FILTER
from tiltphase_gait.supervisor.faults import Fault, FaultKind

_RAW = "imu/data_raw"
# Start-up may take this long, in seconds, before silence is worth a warning.
_STARTUP_TIME = 4.0
# Samples that arrive together are stamped at most this far apart: one period of an IMU at 100 Hz.
_LONGEST_SPACING_NS = 10_000_000
# A stamp that is a year ahead of a simulator's clock tells the real time, and not the robot's.
_ANOTHER_CLOCK_NS = 365 * 86_400 * 10**9


class ImuFilterNode(TunableNode):
    """Publishes the trunk's attitude on `imu/data`, for each raw sample. `main` runs it.

    Samples come from `imu/data_raw`, or from a serial or I²C IMU, which a thread here reads.
    """

    def __init__(self) -> None:
        super().__init__(IMU_FILTER)
        simulated, topics = bool(self.get_parameter("use_sim_time").value), self.settings.topics
        self._now_ns = self._simulated_ns if simulated else time.time_ns
        self._in_simulator = simulated and topics.enabled
        self._stream = ImuStream(self.settings, replaying=simulated)
        self._filter = self._stream.filter
        from_board = uses_board_imu(self.settings) and not topics.enabled
        self._raw_lock = PublisherLock(0.0 if from_board else None)
        self._filter_mutex = threading.Lock()
        prefix = self.settings.frames.prefix
        self._publisher = messages.ImuPublisher(self, "imu/data", prefix + messages.TRUNK_FRAME)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._samples = 0  # since the last report, which comes once a second
        self._start_time, self._last_trouble = time.monotonic(), ""
        self._last_report_ns = 0
        self.create_timer(1.0, self._report, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._driver: ImuDriver | None = None
        self._raw: messages.ImuPublisher | None = None
        self._topic = topics.imu if topics.enabled else _RAW
        if topics.enabled or self.settings.imu.source == "topic":
            if self.resolve_topic_name(self._topic) != self.resolve_topic_name(_RAW):
                # So that a bag holds the samples where a replay looks for them.
                self._raw = messages.ImuPublisher(self, _RAW, prefix + messages.IMU_FRAME)
            messages.subscribe_imu(self, self._topic, self._on_raw)
            return
        self._driver = make_imu(self.settings)
        self._driver.wait_for_port(self.settings.bus.startup_timeout)
        self._raw = messages.ImuPublisher(self, _RAW, prefix + messages.IMU_FRAME)
        self.on_destroy.callback(self._driver.close)
        self.on_destroy.enter_context(in_background(partial(self._read_driver, self._driver)))

    def retune(self) -> None:
        """Pass the changed settings on to the filter."""
        with self._filter_mutex:
            self._filter.configure(self.settings)

    def _simulated_ns(self) -> int:
        return int(self.get_clock().now().nanoseconds)

    def _read_driver(self, imu: ImuDriver, done: threading.Event) -> None:
        last = 0
        while not done.is_set():
            samples = imu.read(0.1)
            now = self._now_ns()
            for number, sample in enumerate(samples, start=1):
                # Samples that arrive together were taken one after another, the last one now.
                spacing = min(max(now - last, 0) // len(samples), _LONGEST_SPACING_NS)
                stamp = now - (len(samples) - number) * spacing
                with self._filter_mutex:
                    self._update(stamp, *sample)
            last = now if samples else last

    def _on_raw(self, sample: ImuSample) -> None:
        if not self._raw_lock.admit(time.monotonic(), sample.source):
            return
        stamp = sample.stamp_ns
        if self._in_simulator:
            now = self._now_ns()
            stamp = stamp if 0 < stamp < now + _ANOTHER_CLOCK_NS else now
        self._update(stamp, sample.gyro, sample.acceleration)

    def _update(self, stamp_ns: int, gyro: Vec3, acceleration: Vec3) -> None:
        """Filter one sample, in rad/s and m/s² in the IMU's frame, and publish the result."""
        if self._raw:
            self._raw.publish(stamp_ns, gyro, acceleration)
        estimate, received = self._filter, self._now_ns()
        if not self._stream.update(stamp_ns, gyro, acceleration, received):
            return
        self._samples += 1
        self._publisher.publish(
            stamp_ns or received,
            estimate.rate_in_trunk,
            estimate.acceleration_in_trunk,
            estimate.trunk_to_world,
        )

    def _trouble(self) -> str:
        """Return the most pressing problem since the last report, or ""."""
        if self._driver and self._driver.problem:
            return self._driver.problem
        with self._filter_mutex:
            doubts = self._stream.take_warnings()
        if self._raw_lock.contested(time.monotonic()):
            return str(Fault(FaultKind.SECOND_SOURCE, detail=self._topic))
        if doubts:
            return ". ".join(str(doubt.value) for doubt in doubts)
        if self._driver and self._driver.warning:
            return self._driver.warning
        if time.monotonic() - self._start_time < _STARTUP_TIME or self._samples:
            return ""
        if self._in_simulator and self._now_ns() == self._last_report_ns:
            return ""  # a paused simulator owes no samples
        if self._driver:
            serial = isinstance(self._driver, SerialImu)
            suspects = "imu.baud and the format" if serial else "its wires and its power"
            return f"no IMU samples from {self.settings.imu.port}; check {suspects}"
        return f"no IMU samples on {self._topic}; is its publisher running?"

    def _report(self) -> None:
        """Publish the diagnostics, and refresh the covariances of `imu/data`."""
        trouble, stream = self._trouble(), self._stream
        variances = (TILT_ERROR**2, TILT_ERROR**2, HEADING_ERROR**2)
        self._publisher.format.set_variances(variances, stream.gyro_variance, stream.force_variance)
        if trouble and trouble != self._last_trouble:
            self.get_logger().warning(trouble)
        bias = " ".join(f"{part:.4f}" for part in self._filter.bias)
        level = DiagnosticStatus.WARN if trouble else DiagnosticStatus.OK
        values = {"rate (Hz)": self._samples, "gyro bias (rad/s)": bias}
        status = messages.status(f"{self.label}: IMU", level, trouble or "OK", values)
        report = DiagnosticArray(status=[status])
        self._diagnostics.publish(messages.stamped(report, self.get_clock().now().nanoseconds))
        self._last_trouble, self._last_report_ns = trouble, self._now_ns()
        self._samples = 0
