"""Which faults are in force, and for how long each lasts."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.imu_monitor import ImuMonitor
from tiltphase_gait.supervisor.servo_io import Readings
from tiltphase_gait.supervisor.servo_monitor import ServoMonitor

# Feedback must be back for this long, in seconds, before walking resumes.
_RECOVERY_TIME: Final = 1.0
_WARNING_TIME: Final = 2.0
_NEVER: Final = 1e9


@final
class FaultMonitor:
    def __init__(self, body: Body, readings: Readings, real_imu: bool) -> None:
        self._count = len(body.joints)
        self.servos = ServoMonitor(body, readings)
        self.imu = ImuMonitor(readings.positions, real_imu)
        self.feedback: Fault | None = Fault(FaultKind.NO_IMU)  # passes by itself
        self.hardware: Fault | None = None  # lasts while the robot is engaged
        self.gave_up: Fault | None = None  # lasts until it is engaged again
        self.second_source: Fault | None = None  # set by whoever receives the attitude
        self.shutting_down = False  # for good
        self.actions_age = _NEVER
        self._feedback_age = self._notice_age = _NEVER
        self._notice: Fault | None = None
        self._unreached = 0

    def configure(self, settings: Settings) -> None:
        self.servos.configure(settings)
        self.imu.configure(settings)
        self._stale_time = settings.safety.stale_time

    def _feedback_fault(self, of_the_imu: Fault | None) -> Fault | None:
        if of_the_imu is None and self.actions_age > self._stale_time:
            return Fault(FaultKind.NO_ACTIONS)
        return of_the_imu

    def update(self, dt: float, engaged: bool, stepping: bool, unreached: int) -> None:
        """Count a cycle. `unreached` is how often inverse kinematics has failed so far."""
        self.actions_age += dt
        fault = self._feedback_fault(self.imu.update(dt, stepping))
        self._feedback_age = self._feedback_age + dt if fault is None else 0.0
        if fault is not None or self._feedback_age > _RECOVERY_TIME or not engaged:
            self.feedback = fault
        fault = self.servos.update(dt, engaged)
        if self.hardware is None or not engaged:
            self.hardware = fault
        if engaged:
            self.gave_up = None
        self._notice_age += dt
        if unreached != self._unreached:
            self._unreached = unreached
            self.notice(Fault(FaultKind.UNREACHABLE))

    def notice(self, warning: Fault) -> None:
        """Tell of something that has happened, for a few seconds."""
        self._notice, self._notice_age = warning, 0.0

    def blocking_fault(self) -> Fault | None:
        """Return what forbids the robot to move now."""
        if self.shutting_down:
            return Fault(FaultKind.SHUTTING_DOWN)
        return self.feedback if self.hardware is None else self.hardware

    def preflight_check(self, upright: bool, halt: list[float] | None) -> Fault | None:
        """Return what forbids switching the servos on afresh."""
        hardware = self.servos.fault(False)
        if hardware is not None and hardware.kind == FaultKind.BUS:
            return hardware
        return (
            self._feedback_fault(self.imu.fault())
            or self.imu.objection(upright)
            or hardware
            or self.servos.pose_objection(halt)
        )

    def clear_faults(self) -> None:
        """The robot has been found fit, and is being switched on afresh."""
        self.hardware = self.feedback = None

    def errors(self) -> list[Fault]:
        return [f for f in (self.hardware, self.feedback, self.gave_up) if f is not None]

    def warnings(self) -> list[Fault]:
        found = [self.second_source, *[self.servos.servo_warning(k) for k in range(self._count)]]
        if self._notice_age < _WARNING_TIME:
            found.append(self._notice)
        return [fault for fault in found if fault is not None]
