"""Says, in words, what is wrong with the sensors and servos."""

from typing import Final, final

from tiltphase_gait.gait.body import Body
from tiltphase_gait.hardware.exchange import Readings
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec2,
    Vec3,
    conjugate,
    dot,
    norm,
    norm2,
    normalised,
    rotate,
)
from tiltphase_gait.maths.tilt_phase import fused_yaw, tilt_from_quat
from tiltphase_gait.params import Settings

# A battery sags for a moment under a hard step.
_LOW_VOLTAGE_TIME: Final = 1.0
# How far outside its limits a limp joint may plausibly lie, in radians.
_LIMIT_MARGIN: Final = 0.5
_NEVER: Final = 1e9


@final
class Health:
    def __init__(self, body: Body) -> None:
        self._joints = body.joints
        self._names = [joint.name for joint in body.joints]
        self.trunk_to_world: Quat = IDENTITY
        self.tilt: Vec2 = (0.0, 0.0)
        self.yaw = 0.0
        self.rate: Vec3 = ZERO
        self._acceleration: Vec3 = ZERO
        self._attitude_age = _NEVER
        self.actions_age = _NEVER
        self._low_voltage_time = _NEVER

    def configure(self, settings: Settings) -> None:
        self._stale_time = settings.real("safety.stale_time")
        self._silent_cycles = int(
            settings.real("safety.silent_time") / settings.real("gait.nominal_dt")
        )
        self._fall_angle = settings.real("safety.fall_angle")
        self._max_temperature = settings.real("safety.max_temperature")
        self._min_voltage = settings.real("safety.min_voltage")
        self._max_travel = settings.real("safety.max_stand_travel")

    def observe(self, trunk_to_world: Quat, rate: Vec3, acceleration: Vec3) -> bool:
        """Take a filtered IMU sample, unless it is nonsense."""
        w, x, y, z = trunk_to_world
        if not (
            0.5 < w * w + x * x + y * y + z * z < 2.0 and norm(rate) + norm(acceleration) < 1e7
        ):
            return False
        self.trunk_to_world = normalised(trunk_to_world)
        self.tilt, self.yaw = tilt_from_quat(trunk_to_world), fused_yaw(trunk_to_world)
        self.rate, self._acceleration, self._attitude_age = rate, acceleration, 0.0
        return True

    def age(self, dt: float, voltage: float) -> None:
        """Count a cycle. Ages grow by cycles, so a stall of this process blames no other."""
        self._attitude_age += dt
        self.actions_age += dt
        if voltage > 0.0:
            low = voltage < self._min_voltage
            self._low_voltage_time = self._low_voltage_time + dt if low else 0.0

    def fallen(self) -> bool:
        return norm2(self.tilt) > self._fall_angle

    def feedback_fault(self) -> str:
        if self._attitude_age > self._stale_time:
            return "no IMU samples on imu/data"
        if self.actions_age > self._stale_time:
            return "no actions from tilt_phase_controller"
        return ""

    def servo_fault(self, readings: Readings, index: int) -> str:
        if readings.missed[index] < 0 or readings.missed[index] > self._silent_cycles:
            return "does not answer"
        if readings.alerts[index]:
            return readings.alerts[index]
        if readings.temperatures[index] >= self._max_temperature:
            return f"is too hot at {round(readings.temperatures[index])} °C"
        return ""

    def battery_fault(self, readings: Readings) -> str:
        if (
            0.0 < readings.voltage < self._min_voltage
            and self._low_voltage_time > _LOW_VOLTAGE_TIME
        ):
            return f"the battery is low at {readings.voltage:.1f} V; charge it"
        return ""

    def hardware_fault(self, readings: Readings, engaged: bool) -> str:
        """A servo's setback counts only while `engaged`, since standing up again mends it."""
        for index in range(len(self._names)):
            fault = self.servo_fault(readings, index)
            if engaged and not fault:
                fault = readings.setbacks[index]
            if fault:
                return f"{self._names[index]} {fault}"
        return self.battery_fault(readings)

    def attitude_objection(self) -> str:
        """Return why the IMU does not show a robot that is fit to stand."""
        size = norm(self._acceleration)
        if size <= 0.0:
            return "the IMU's accelerometer reads zero"
        if self._acceleration[2] < -0.5 * size:
            return "the IMU is upside down; if the robot is upright, set imu.mount_roll to 3.1416"
        if self.fallen():
            return (
                f"the trunk is tilted by {norm2(self.tilt):.2f} rad; put the robot upright, "
                "or correct imu.mount_roll and imu.mount_pitch"
            )
        up = rotate(conjugate(self.trunk_to_world), (0.0, 0.0, 1.0))
        if dot(up, self._acceleration) < 0.95 * size:
            return "the attitude estimate has not settled; hold the robot still and try again"
        return ""

    def pose_objection(self, measured: list[float], halt: list[float]) -> str:
        for joint, angle, target in zip(self._joints, measured, halt, strict=True):
            inside = joint.lower - _LIMIT_MARGIN <= angle <= joint.upper + _LIMIT_MARGIN
            if not inside or abs(angle - target) > self._max_travel:
                return (
                    f"{joint.name} is at {angle:.2f} rad, implausibly far from {target:.2f}; move "
                    "it closer by hand, or check its horn, direction and offset"
                )
        return ""
