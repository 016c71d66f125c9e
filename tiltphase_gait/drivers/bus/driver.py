"""The servo bus of a running robot, in any family."""

import contextlib

from tiltphase_gait.drivers.bus import config_check, discovery
from tiltphase_gait.drivers.bus.link import Link
from tiltphase_gait.drivers.bus.polling import SILENT_CYCLES, Poller
from tiltphase_gait.drivers.bus.timing import survey
from tiltphase_gait.drivers.bus.writer import ServoDrive
from tiltphase_gait.drivers.dynamixel.boards import (
    BOARD_ID,
    SERVO_POWER,
    configured_board,
    uses_board_imu,
)
from tiltphase_gait.drivers.port import PORT_ERRORS, BusError, Port
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.servo_io import Readings, ServoCommand

_MOST_PROBLEMS = 3
# A servo that lies further beyond its own position limits would leap to them when switched on.
_MOST_OUTSIDE = 0.15  # rad
_STOCKTAKING = 10  # reads


class ServoBus:
    """A `Driver`. After `open`, no method raises or waits for long."""

    def __init__(self, robot: Robot, protocol: type[Link]) -> None:
        self._robot, self._settings, self._protocol = robot, robot.settings, protocol
        self._board = configured_board(robot.settings)
        self._review = config_check.Review(robot)
        self.has_imu = uses_board_imu(robot.settings)
        self.readings = Readings(len(robot.servos))
        self.notes: list[str] = []
        self.fast = False
        self._port: Port | None = None
        self._board_voltage = 0.0
        self._cycles = self._reads = 0

    @property
    def failures(self) -> int:
        return self._link.failures if self._port else 0

    def open(self) -> None:
        bus = self._settings.bus
        port = Port(bus.port, bus.baud)
        self._link = self._protocol(port)
        try:
            self._prepare(port.line.now() + bus.startup_timeout)
        except BaseException as error:
            with contextlib.suppress(*PORT_ERRORS):
                port.closePort()
            if isinstance(error, PORT_ERRORS):
                raise BusError(f"lost {port.port_name} while starting; check its cable") from None
            raise
        self._port, self.readings.connected = port, True

    def _prepare(self, deadline: float) -> None:
        link, board, settings = self._link, self._board, self._settings
        if board:
            discovery.power_up(link, board, deadline)
        self._servos = servos = discovery.find_servos(link, self._robot.servos, deadline)
        self.notes = discovery.mend(link, servos)
        imu = board.sensors if board and self.has_imu else None
        budget = survey(link, servos, imu, settings.gait.nominal_dt)
        self.fast = budget.fast
        self._drive = ServoDrive(link, servos, self.readings, self._settings)
        self._poller = Poller(link, servos, self.readings, budget, self._drive.verify)
        link.port.patience, link.failures = 0.005 + 1.5 * budget.latency, 0

        self._lasting = [] if budget.fits else [f"{budget}; {budget.remedy}"]
        if board and imu and board.axes_doubtful:
            self._lasting.append(
                f"the IMU axes of a stock {board.title} are uncertain; run `tiltphase "
                "doctor --tilt-check` and set bus.gyro_axes and bus.accelerometer_axes"
            )
        self._lasting += [
            f"{found.needed_changes()[0][0]} of {found.joint} must change, which needs its torque "
            "off; support the robot, call gait/relax and restart"
            for found in servos
            if found.needed_changes()
        ]
        remarks = [*self._judge(), *config_check.strangers(servos), *config_check.leftovers(servos)]
        self.notes += map(str, remarks)

    def _judge(self) -> list[config_check.Finding]:
        """Find what the offsets have a say in."""
        findings = [*self._review.calibration(self._settings), *self._review.limits(self._servos)]
        self._unfit = [str(finding) for finding in findings if finding.level == config_check.FAIL]
        self._take_stock()
        return findings

    def _take_stock(self) -> None:
        readings = self.readings
        voltages = [volts for volts in (self._board_voltage, self._poller.voltage) if volts > 0]
        readings.voltage = min(voltages, default=0.0)
        problems = self._lasting + self._unfit
        if not any(readings.holding):
            for found, angle in zip(self._servos, readings.positions, strict=True):
                low, high = found.reach()
                if not low - _MOST_OUTSIDE <= angle <= high + _MOST_OUTSIDE:
                    problems.append(
                        f"{found.joint} is at {angle:.2f} rad, and its servo reaches only "
                        f"{low:.2f} to {high:.2f}; move it there by hand"
                    )
        readings.problem = "; ".join(problems[:_MOST_PROBLEMS])

    def _lose(self) -> None:
        self._release()
        self.readings.problem = f"lost {self._link.port.port_name}; check its cable"

    def _release(self) -> None:
        port, self._port, self.readings.connected = self._port, None, False
        if port:
            with contextlib.suppress(*PORT_ERRORS):
                port.closePort()

    def close(self) -> None:
        if self.readings.connected:
            try:
                self._drive.release()
            except PORT_ERRORS:
                self._lose()
        self._release()

    def configure(self, settings: Settings) -> None:
        self._settings = settings
        if self.readings.connected:
            self._drive.configure(settings)
            self._judge()

    def restore_power(self) -> None:
        if self._board and self.readings.connected and min(self.readings.missed) > SILENT_CYCLES:
            try:
                self._link.write(BOARD_ID, SERVO_POWER, 1)
            except PORT_ERRORS:
                self._lose()

    def read_imu(self) -> tuple[Vec3, Vec3] | None:
        if self._board and self.has_imu and self.readings.connected:
            try:
                if reply := self._link.read(BOARD_ID, self._board.sensors):
                    gyro, acceleration, self._board_voltage = self._board.decode(reply.data)
                    return gyro, acceleration
            except PORT_ERRORS:
                self._lose()
        return None

    def write(self, command: ServoCommand) -> None:
        self._cycles += 1
        if command.active and self.readings.connected:
            try:
                self._drive.write(command)
            except PORT_ERRORS:
                self._lose()

    def read_servos(self) -> None:
        cycles, self._cycles = max(self._cycles, 1), 0
        if self.readings.connected:
            try:
                self._poller.read(cycles)
            except PORT_ERRORS:
                self._lose()
                return
            self._reads += 1
            if self._reads % _STOCKTAKING == 0:
                self._take_stock()
