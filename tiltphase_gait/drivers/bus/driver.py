"""The servo bus of a running robot, in any family."""

import contextlib

from tiltphase_gait.drivers.bus import config_check, discovery
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.polling import SILENT_CYCLES, Poller
from tiltphase_gait.drivers.bus.timing import measure_timing
from tiltphase_gait.drivers.bus.writer import ServoWriter
from tiltphase_gait.drivers.dynamixel.boards import (
    BOARD_ID,
    SERVO_POWER,
    configured_board,
    uses_board_imu,
)
from tiltphase_gait.drivers.port import PORT_ERRORS, BusError, Port
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.loading import Robot

# These are chosen by judgement.
_MOST_PROBLEMS = 3  # named at once
# A servo that lies further beyond its own position limits would leap to them when switched on.
_MOST_OUTSIDE = 0.15  # rad
_SUMMARY_INTERVAL = 10  # reads


class ServoBus:
    """The `Driver` for serial servos and their board, which `make_driver` builds.

    It owns the port. `discovery` finds the servos, a `ServoWriter` commands them, and a `Poller`
    reads them. After `open`, no method raises or waits for long.
    """

    def __init__(self, robot: Robot, link_class: type[DataLink]) -> None:
        self._robot, self._settings, self._link_class = robot, robot.settings, link_class
        self._board = configured_board(robot.settings)
        self._check = config_check.ConfigCheck(robot)
        self.has_imu = uses_board_imu(robot.settings)
        self.readings = Readings(len(robot.servos))
        self.notes: list[str] = []
        self.fast = False
        self._port: Port | None = None
        self._board_voltage = 0.0
        self._cycles = self._reads = 0  # cycles since the last read, and reads in all

    @property
    def failures(self) -> int:
        """Replies that were lost or corrupt since start-up ended."""
        return self._link.failures if self._port else 0

    def open(self) -> None:
        """Find and prepare the devices, or raise `BusError`. Nothing moves, and no torque drops."""
        bus = self._settings.bus
        port = Port(bus.port, bus.baud)
        self._link = self._link_class(port)
        try:
            self._prepare(port.io.now() + bus.startup_timeout)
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
        self.notes = discovery.correct_eeprom(link, servos)
        imu = board.sensors if board and self.has_imu else None
        timing = measure_timing(link, servos, imu, settings.gait.nominal_dt)
        self.fast = timing.fast
        self._writer = ServoWriter(link, servos, self.readings, self._settings)
        self._poller = Poller(link, servos, self.readings, timing, self._writer.verify)
        link.port.reply_margin = timing.reply_margin
        link.failures = 0

        self._startup_problems = [] if timing.fits else [f"{timing}; {timing.remedy}"]
        if board and imu and board.axes_doubtful:
            self._startup_problems.append(
                f"the IMU axes of a stock {board.title} are uncertain; run `tiltphase "
                "doctor --tilt-check` and set bus.gyro_axes and bus.accelerometer_axes"
            )
        self._startup_problems += [
            f"{found.needed_changes()[0][0]} of {found.joint} must change, which needs its torque "
            "off; support the robot, call gait/relax and restart"
            for found in servos
            if found.needed_changes()
        ]
        self._reading_problems = list(map(str, config_check.supply_and_turns(servos)))
        remarks = [*config_check.wrong_models(servos), *config_check.leftover_settings(servos)]
        remarks += config_check.ungrouped(servos, timing.grouped)
        self.notes += map(str, self._check_config() + remarks)

    def _check_config(self) -> list[config_check.Finding]:
        """Run the checks that depend on the joints' offsets, which may change while running."""
        findings = [*self._check.calibration(self._settings), *self._check.limits(self._servos)]
        self._config_problems = [str(each) for each in findings if each.level == config_check.FAIL]
        self.readings.reaches[:] = [found.reach() for found in self._servos]
        self._update_summary()
        return findings

    def _update_summary(self) -> None:
        """Refresh the readings' voltage, and their reason why the bus is unfit to walk on."""
        readings = self.readings
        voltages = [volts for volts in (self._board_voltage, self._poller.voltage) if volts > 0]
        readings.voltage = min(voltages, default=0.0)
        limp = not any(readings.holding)
        # Under torque, a braking motor or one wrong reading must not stop the walk.
        if limp or self._reading_problems:
            self._reading_problems = list(map(str, config_check.supply_and_turns(self._servos)))
        problems = self._reading_problems + self._startup_problems + self._config_problems
        if limp:
            for found, angle in zip(self._servos, readings.positions, strict=True):
                low, high = found.reach()
                outside = not low - _MOST_OUTSIDE <= angle <= high + _MOST_OUTSIDE
                if outside and not found.counted_turns():
                    problems.append(
                        f"{found.joint} is at {angle:.2f} rad, and its servo reaches only "
                        f"{low:.2f} to {high:.2f}; move it there by hand"
                    )
        readings.problem = "; ".join(problems[:_MOST_PROBLEMS])

    def _lose_port(self) -> None:
        self._close_port()
        self.readings.problem = f"lost {self._link.port.port_name}; check its cable"

    def _close_port(self) -> None:
        port, self._port, self.readings.connected = self._port, None, False
        if port:
            with contextlib.suppress(*PORT_ERRORS):
                port.closePort()

    def close(self) -> None:
        """Let go of the port. Servos that have torque keep holding their pose."""
        if self.readings.connected:
            try:
                self._writer.release()
            except PORT_ERRORS:
                self._lose_port()
        self._close_port()

    def configure(self, settings: Settings) -> None:
        """Take the parameters that may change while running, such as the joints' offsets."""
        self._settings = settings
        if self.readings.connected:
            self._writer.configure(settings)
            self._check_config()

    def restore_power(self) -> None:
        """Have the board switch the servos' supply on, if all of them have long been silent."""
        if self._board and self.readings.connected and min(self.readings.missed) > SILENT_CYCLES:
            try:
                self._link.write(BOARD_ID, SERVO_POWER, 1)
            except PORT_ERRORS:
                self._lose_port()

    def read_imu(self) -> tuple[Vec3, Vec3] | None:
        """Return the board's rad/s and m/s², or None if they did not arrive."""
        if self._board and self.has_imu and self.readings.connected:
            try:
                if reply := self._link.read(BOARD_ID, self._board.sensors):
                    gyro, acceleration, self._board_voltage = self._board.decode(reply.data)
                    return gyro, acceleration
            except PORT_ERRORS:
                self._lose_port()
        return None

    def write(self, command: ServoCommand) -> None:
        """Send this cycle's command, unless it is inactive."""
        self._cycles += 1
        if command.active and self.readings.connected:
            try:
                self._writer.write(command)
            except PORT_ERRORS:
                self._lose_port()

    def read_servos(self) -> None:
        """Bring `readings` up to date."""
        cycles, self._cycles = max(self._cycles, 1), 0
        if self.readings.connected:
            try:
                self._poller.read(cycles)
            except PORT_ERRORS:
                self._lose_port()
                return
            self._reads += 1
            if self._reads % _SUMMARY_INTERVAL == 0:
                self._update_summary()
