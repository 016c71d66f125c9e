"""Which faults are in force, and for how long each lasts."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.servo_io import Readings
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import NEVER, Fault, FaultKind
from tiltphase_gait.supervisor.imu_monitor import ImuMonitor
from tiltphase_gait.supervisor.servo_monitor import ServoMonitor

# Feedback must be back for this long, in seconds, before walking resumes.
_RECOVERY_TIME: Final = 1.0
# Seconds for which a past event is shown: long enough for diagnostics at 1 Hz.
_WARNING_TIME: Final = 2.0
_REACH_MARGIN: Final = 0.02  # rad beyond a joint's reach that are not worth a warning


@final
class FaultMonitor:
    """The supervisor's one source of faults, from its monitors of the IMU and the servos.

    docs/safety.md says what follows from each.
    """

    def __init__(self, body: Body, readings: Readings, real_imu: bool) -> None:
        self._count, self._joints, self._reaches = len(body.joints), body.joints, readings.reaches
        self.servos = ServoMonitor(body, readings)
        self.imu = ImuMonitor(readings.positions, real_imu)
        # A fault of the IMU or the controller, which passes by itself.
        self.feedback: Fault | None = Fault(FaultKind.NO_IMU)
        self.hardware: Fault | None = None  # of a servo or the battery; lasts while engaged
        self.gave_up: Fault | None = None  # of a motion; lasts until engaged again
        self.contact: Fault | None = None  # the robot is lifted, or a blocked joint has stopped it
        self.blocked: list[Fault] = []  # of the joints that yield
        self.second_source: Fault | None = None  # set by whoever receives the attitude
        self.will_get_up = False  # by itself, which whoever is near should know
        self.shutting_down = False  # never cleared
        self.actions_age = NEVER  # s since the controller last answered
        self._sound_feedback_time = self._warning_age = NEVER
        self._brief_warning: Fault | None = None
        self._ik_failures = 0

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.servos.configure(settings)
        self.imu.configure(settings)
        self._stale_time = settings.safety.stale_time

    def _feedback_fault(self, of_the_imu: Fault | None) -> Fault | None:
        if of_the_imu is None and self.actions_age > self._stale_time:
            return Fault(FaultKind.NO_ACTIONS)
        return of_the_imu

    def update(self, dt: float, engaged: bool, shaking: float, ik_failures: int) -> None:
        """Count a cycle of `dt` s. `ik_failures` counts all failures of inverse kinematics.

        `shaking` is as for `ImuMonitor.update`.
        """
        self.actions_age += dt
        fault = self._feedback_fault(self.imu.update(dt, shaking))
        self._sound_feedback_time = self._sound_feedback_time + dt if fault is None else 0.0
        if fault is not None or self._sound_feedback_time > _RECOVERY_TIME or not engaged:
            self.feedback = fault
        fault = self.servos.update(dt, engaged)
        if self.hardware is None or not engaged:
            self.hardware = fault
        if engaged:
            self.gave_up = None
        self._warning_age += dt
        if ik_failures != self._ik_failures:
            self._ik_failures = ik_failures
            self.warn_briefly(Fault(FaultKind.UNREACHABLE))

    def warn_briefly(self, warning: Fault) -> None:
        """Tell of something that has happened, for a few seconds."""
        self._brief_warning, self._warning_age = warning, 0.0

    def within_reach(self, index: int, angles: list[float]) -> list[float]:
        """Confine rad to a joint's limits and its servo's travel, and warn if that cuts any."""
        joint, (low, high) = self._joints[index], self._reaches[index]
        low, high = max(low, joint.lower), min(high, joint.upper)
        furthest = max(angles) if max(angles) - high > low - min(angles) else min(angles)
        if not low - _REACH_MARGIN <= furthest <= high + _REACH_MARGIN:
            span = f"{low:.2f} to {high:.2f}"
            self.warn_briefly(Fault(FaultKind.OUT_OF_REACH, joint.name, furthest, span))
        return [clamp(angle, low, high) for angle in angles]

    def blocking_fault(self) -> Fault | None:
        """Return what forbids the robot to move now."""
        if self.shutting_down:
            return Fault(FaultKind.SHUTTING_DOWN)
        return self.hardware or self.feedback or self.contact

    def blind(self) -> bool:
        """Tell whether the IMU is lost or frozen, so that no fall would show in it."""
        fault = self.feedback
        return fault is not None and fault.kind in (FaultKind.NO_IMU, FaultKind.IMU_FROZEN)

    def preflight_check(self, halt: list[float] | None, engaged: bool = False) -> Fault | None:
        """Return what forbids torque: for rising into the pose `halt`, or without one, lying."""
        hardware = self.servos.fault(False)
        if hardware is not None and hardware.kind == FaultKind.BUS:
            return hardware
        of_the_imu = self.imu.fault()
        # A slow IMU is good enough to stand on, and to look for the cause.
        slow = of_the_imu is not None and of_the_imu.kind == FaultKind.IMU_SLOW
        return (
            self._feedback_fault(None if slow else of_the_imu)
            or self.imu.preflight_check(halt is not None, engaged)
            or hardware
            or self.servos.pose_check(halt)
        )

    def clear_faults(self) -> None:
        """Call this once the preflight check has passed, and the servos are switched on afresh."""
        self.hardware = self.feedback = self.contact = None

    def errors(self) -> list[Fault]:
        """Return the faults in force that stop the robot, or have stopped it."""
        found = (self.hardware, self.feedback, self.contact, self.gave_up)
        return [fault for fault in found if fault is not None]

    def warnings(self) -> list[Fault]:
        """Return the faults in force that stop nothing."""
        found = [self.second_source, *[self.servos.servo_warning(k) for k in range(self._count)]]
        found += self.blocked
        if self.will_get_up:
            found.append(Fault(FaultKind.WILL_GET_UP))
        if self._warning_age < _WARNING_TIME:
            found.append(self._brief_warning)
        return [fault for fault in found if fault is not None]
