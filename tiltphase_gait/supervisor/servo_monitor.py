"""Watches the servos and the battery."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import ramp
from tiltphase_gait.messages.servo_io import Alarm, Readings
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import NEVER, Fault, FaultKind

# Seconds. A battery sags for a moment under a hard step.
_LOW_VOLTAGE_TIME: Final = 1.0
# How far outside its limits a limp joint may plausibly lie, in radians.
_LIMIT_MARGIN: Final = 0.5
# The share of the speed limits that is left just before a hot servo stops the robot.
_HOT_SPEED: Final = 0.3


def _listed(alarms: list[Alarm]) -> str:
    return ", ".join([str(alarm.value) for alarm in alarms])


@final
class ServoMonitor:
    """Judges the driver's `Readings`, for the `FaultMonitor` and the diagnostics."""

    def __init__(self, body: Body, readings: Readings) -> None:
        self._joints, self._readings = body.joints, readings
        self._names = [joint.name for joint in body.joints]
        self._low_voltage_time = NEVER
        self._hottest = 0.0  # °C
        self.all_read = False  # every joint's position is known

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        safety = settings.safety
        self._silent_cycles = int(safety.silent_time / settings.gait.nominal_dt)
        self._max_temperature = safety.max_temperature
        self._warm = safety.max_temperature - safety.easing_span
        self._min_voltage = safety.min_voltage
        self._max_travel = safety.max_stand_travel

    def update(self, dt: float, engaged: bool) -> Fault | None:
        """Count a cycle of `dt` seconds, and return `fault`."""
        readings = self._readings
        if readings.voltage > 0.0:
            low = readings.voltage < self._min_voltage
            self._low_voltage_time = self._low_voltage_time + dt if low else 0.0
        self._hottest, self.all_read = 0.0, True
        for celsius in readings.temperatures:
            self._hottest = max(self._hottest, celsius)
        for missed in readings.missed:
            self.all_read = self.all_read and missed >= 0
        return self.fault(engaged)

    def fault(self, engaged: bool) -> Fault | None:
        """Return the first fault of the bus, a servo or the battery."""
        if self._readings.problem:
            return Fault(FaultKind.BUS, detail=self._readings.problem)
        for index in range(len(self._names)):
            fault = self.servo_fault(index, engaged)
            if fault is not None:
                return fault
        return self.battery_fault()

    def servo_fault(self, index: int, engaged: bool) -> Fault | None:
        """Return what stops one servo. A dropout counts only while `engaged`: standing mends it."""
        readings = self._readings
        missed = readings.missed[index]
        if missed < 0 or missed > self._silent_cycles:
            return Fault(FaultKind.SILENT, self._names[index])
        if readings.alarms[index]:
            return Fault(
                FaultKind.ALARM, self._names[index], detail=_listed(readings.alarms[index])
            )
        if readings.temperatures[index] >= self._max_temperature:
            return Fault(FaultKind.HOT, self._names[index], readings.temperatures[index])
        dropout = readings.dropouts[index]
        if engaged and dropout is not None:
            return Fault(FaultKind.SETBACK, self._names[index], detail=str(dropout.value))
        return None

    def servo_warning(self, index: int) -> Fault | None:
        """Return what is amiss with one servo that works on."""
        readings = self._readings
        if self._warm < readings.temperatures[index] < self._max_temperature:
            return Fault(FaultKind.WARM, self._names[index], readings.temperatures[index])
        if readings.warnings[index]:
            return Fault(
                FaultKind.WARNING, self._names[index], detail=_listed(readings.warnings[index])
            )
        return None

    def battery_fault(self) -> Fault | None:
        """Return a fault if the voltage has been low for a while, or was from the start."""
        voltage = self._readings.voltage
        if 0.0 < voltage < self._min_voltage and self._low_voltage_time > _LOW_VOLTAGE_TIME:
            return Fault(FaultKind.BATTERY, value=voltage)
        return None

    def speed_share(self) -> float:
        """Return the share of the speed limits that the hottest servo allows."""
        if self._hottest <= self._warm:
            return 1.0
        return ramp(self._hottest, self._warm, 1.0, self._max_temperature, _HOT_SPEED)

    def pose_check(self, halt: list[float] | None) -> Fault | None:
        """Name a joint that lies outside its limits, or too far from the halt pose if given."""
        for index, joint in enumerate(self._joints):
            angle = self._readings.positions[index]
            if not joint.lower - _LIMIT_MARGIN <= angle <= joint.upper + _LIMIT_MARGIN:
                return Fault(FaultKind.FAR_JOINT, joint.name, angle, "its limits")
            if halt is not None and abs(angle - halt[index]) > self._max_travel:
                return Fault(FaultKind.FAR_JOINT, joint.name, angle, f"{halt[index]:.2f}")
        return None
