"""The passive complementary filter, with quick learning and no magnetometer.

See Allgeuer and Behnke, "Robust Sensor Fusion for Biped Robot Attitude Estimation", Humanoids 2014.
"""

from typing import Final, final

from tiltphase_gait.attitude.gyro_calibration import GyroCalibration
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec2,
    Vec3,
    add,
    add_scaled,
    conjugate,
    cross,
    from_roll_pitch_yaw,
    lerp,
    multiply,
    norm,
    normalised,
    rotate,
    scale,
    sub,
)
from tiltphase_gait.maths.tilt_phase import tilt_from_quat
from tiltphase_gait.params import Settings

# Beyond any real sensor: 2000 °/s on three axes, and raw counts as the acceleration's unit.
_MAX_RATE: Final = 100.0
_MAX_ACCELERATION: Final = 1e6
# A sample this many times the running mean of the acceleration's size is a glitch.
_MAX_SPIKE: Final = 16.0
_ONE_SAMPLE: Final = 0.025


def imu_to_trunk(settings: Settings) -> Quat:
    """Return the IMU's mounting rotation."""
    roll, pitch = settings.real("imu.mount_roll"), settings.real("imu.mount_pitch")
    return from_roll_pitch_yaw(roll, pitch, settings.real("imu.mount_yaw"))


@final
class AttitudeFilter:
    """Estimates the trunk's orientation from a gyro and an accelerometer."""

    def __init__(self, settings: Settings) -> None:
        self._calibration = GyroCalibration(settings)
        self.configure(settings)
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, keeping the estimate."""
        self._calibration.configure(settings)
        self._gain = settings.real("attitude.gain")
        self._integral_time = settings.real("attitude.integral_time")
        self._startup_gain = settings.real("attitude.startup_gain")
        self._startup_integral_time = settings.real("attitude.startup_integral_time")
        self._startup_duration = settings.real("attitude.startup_duration")
        self._smoothing_time = settings.real("attitude.acceleration_time_constant")
        self._imu_to_trunk = imu_to_trunk(settings)

    def reset(self) -> None:
        """Forget everything, and begin quick learning again."""
        self._calibration.reset()
        self.trunk_to_world: Quat = IDENTITY
        self.bias: Vec3 = ZERO
        self.rate_in_trunk: Vec3 = ZERO  # without the bias
        self.acceleration_in_trunk: Vec3 = ZERO
        self._blend = 0.0  # Λ
        self._feedback: Vec3 = ZERO  # ε⁻
        self._derivative: Quat = (0.0, 0.0, 0.0, 0.0)  # q̇⁻
        self._up_in_world: Vec3 = ZERO
        self._typical_size = 0.0

    def tilt(self) -> Vec2:
        """Return the body tilt P_B."""
        return tilt_from_quat(self.trunk_to_world)

    def update(self, dt: float, gyro: Vec3, acceleration: Vec3) -> bool:
        """Take a sample in the IMU's frame: rad/s, and any unit that reads +z at rest.

        Returns false, and changes nothing, if the sample is not finite or absurdly large.
        """
        size = norm(acceleration)
        if not (0.0 <= dt < 10.0 and norm(gyro) < _MAX_RATE and size < _MAX_ACCELERATION):
            return False
        gyro = rotate(self._imu_to_trunk, gyro)
        self.acceleration_in_trunk = rotate(self._imu_to_trunk, acceleration)
        if self._calibration.enabled:
            self.bias = self._calibration.update(dt, gyro, self.bias)

        blend = self._blend = min(1.0, self._blend + dt / self._startup_duration)
        gain = blend * self._gain + (1.0 - blend) * self._startup_gain
        integral_time = blend * self._integral_time + (1.0 - blend) * self._startup_integral_time
        feedback = self._correction(dt, size, gain) if size > 1e-12 else ZERO
        self.bias = add_scaled(self.bias, add(feedback, self._feedback), -0.5 * dt / integral_time)
        self.rate_in_trunk = sub(gyro, self.bias)

        q, old = self.trunk_to_world, self._derivative
        x, y, z = scale(add(self.rate_in_trunk, feedback), 0.5)
        new = multiply(q, (0.0, x, y, z))
        # A gyro sample is close to the mean rate over its period. The authors' trapezoid delays
        # it by half a period, an error that only their strong accelerometer feedback hides.
        # Across lost samples the trapezoid is the better guess.
        if self._smoothing_time > 0.0 and dt < _ONE_SAMPLE:
            old = new
        half = 0.5 * dt
        self.trunk_to_world = normalised(
            (
                q[0] + half * (new[0] + old[0]),
                q[1] + half * (new[1] + old[1]),
                q[2] + half * (new[2] + old[2]),
                q[3] + half * (new[3] + old[3]),
            )
        )
        self._feedback, self._derivative = feedback, new
        return True

    def _correction(self, dt: float, size: float, gain: float) -> Vec3:
        """Return ε, the rate that turns the measured up direction towards the vertical."""
        q = self.trunk_to_world
        up = rotate(q, self.acceleration_in_trunk)
        if self._smoothing_time > 0.0:
            up = self._smoothed(dt, up, size)
        length = norm(up)
        if length <= 1e-12:
            return ZERO
        # The correction (1 + h_z, h_y, −h_x, 0) has no fused yaw, and 2 w (x, y, z) of it is this.
        in_world = (gain * up[1] / length, -gain * up[0] / length, 0.0)
        # The average turns with the corrected frame, or the two would chase each other.
        self._up_in_world = add_scaled(up, cross(in_world, up), dt)
        return rotate(conjugate(q), in_world)

    def _smoothed(self, dt: float, up: Vec3, size: float) -> Vec3:
        """Low-pass in the world frame, where the accelerations of walking average out."""
        share = dt / (dt + self._smoothing_time * self._blend * self._blend + 1e-12)
        limit = _MAX_SPIKE * self._typical_size
        if 0.0 < limit < size:
            up, size = scale(up, limit / size), limit
        self._typical_size += share * (size - self._typical_size)
        return lerp(self._up_in_world, up, share)
