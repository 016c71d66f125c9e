"""The passive complementary filter, with quick learning and no magnetometer.

See Allgeuer and Behnke, "Robust Sensor Fusion for Biped Robot Attitude Estimation", Humanoids 2014.
Quick learning is a start with a high gain, which fades to the nominal one. A positive
`attitude.acceleration_time_constant` turns on our additions: a low-pass on the acceleration in the
world frame, and alignment with gravity at the start and at rest.
"""

import math
from typing import Any, Final, final

from tiltphase_gait.attitude.gyro_calibration import GyroCalibration
from tiltphase_gait.attitude.rest import RestDetector
from tiltphase_gait.attitude.spikes import SpikeFilter
from tiltphase_gait.maths.inputs import vec3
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
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_from_quat, tilt_from_up
from tiltphase_gait.params import Settings

# The limits here are chosen by judgement.
# Beyond any real sensor: 2000 °/s on three axes, and raw counts as the acceleration's unit.
_MAX_RATE: Final = 100.0
_MAX_ACCELERATION: Final = 1e6
_MAX_DT: Final = 10.0  # s
# A sample this many times the running mean of the acceleration's size is a glitch.
_MAX_SPIKE: Final = 16.0
# A longer step, in s, has lost a sample, even at 50 Hz.
_LONGEST_PERIOD: Final = 0.025
# At rest for this many seconds, the accelerometer overrules an estimate that is off by 0.06 rad.
_CERTAIN_REST: Final = 0.5
_AGREEING_COSINE: Final = 0.9982


def imu_to_trunk(settings: Settings) -> Quat:
    """Return the IMU's mounting: the rotation from its frame to the trunk's."""
    roll, pitch = settings.imu.mount_roll, settings.imu.mount_pitch
    return from_roll_pitch_yaw(roll, pitch, settings.imu.mount_yaw)


def mounting_remedy(settings: Settings) -> str:
    """Name the parameters and values that turn the present mounting upside down."""
    roll, pitch = settings.imu.mount_roll, settings.imu.mount_pitch
    roll = round(roll - math.pi if roll > 0.0 else roll + math.pi, 4) + 0.0
    also = f" and imu.mount_pitch to {-pitch:g}" if pitch else ""
    return f"imu.mount_roll to {roll:g}{also}"


@final
class AttitudeFilter:
    """Estimates the trunk's orientation for the controller, from a gyro and an accelerometer.

    It integrates q̇ = ½ q (0, ω − b + ε). Here q is `trunk_to_world`, a quaternion (w, x, y, z); ω
    is the gyro's rate; b is `bias`; and ε is the feedback that turns the measured up direction
    towards the vertical. All rates are in rad/s in the trunk frame. `ImuStream` and `ControlLoop`
    call it for each sample.
    """

    def __init__(self, settings: Settings) -> None:
        self._calibration = GyroCalibration(settings)
        self._rest, self._spikes = RestDetector(), SpikeFilter()
        self.configure(settings)
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, keeping the estimate."""
        self._calibration.configure(settings)
        self._gain = settings.attitude.gain
        self._integral_time = settings.attitude.integral_time
        self._startup_gain = settings.attitude.startup_gain
        self._startup_integral_time = settings.attitude.startup_integral_time
        self._startup_duration = settings.attitude.startup_duration
        self._smoothing_time = settings.attitude.acceleration_time_constant
        self._imu_to_trunk = imu_to_trunk(settings)
        self.mounting_remedy = mounting_remedy(settings)

    def reset(self) -> None:
        """Forget everything, and begin quick learning again."""
        self._calibration.reset()
        self._rest.reset()
        self._spikes.reset()
        self._has_seen_gravity = False
        self.trunk_to_world: Quat = IDENTITY
        self.bias: Vec3 = ZERO
        self.rate_in_trunk: Vec3 = ZERO  # rad/s, without the bias
        self.acceleration_in_trunk: Vec3 = ZERO
        self._blend = 0.0  # Λ: 0 at the start of quick learning, and 1 after it
        self._feedback: Vec3 = ZERO  # the previous ε
        self._derivative: Quat = (0.0, 0.0, 0.0, 0.0)  # the previous q̇
        self._up_in_world: Vec3 = ZERO  # the smoothed acceleration
        self._typical_size = 0.0  # the running mean of the acceleration's size

    def dropped_spikes(self) -> int:
        """Return how many lone wrong samples have been replaced by the one before."""
        return self._spikes.count

    def tilt(self) -> Vec2:
        """Return the body tilt P_B in radians: (to the right, forward)."""
        return tilt_from_quat(self.trunk_to_world)

    def update(self, dt: float, gyro: Any, acceleration: Any) -> bool:
        """Take a sample in the IMU's frame: s, rad/s, and any unit that reads +z at rest.

        Returns false, and changes nothing, if the sample is not finite or absurdly large.
        Anything but three numbers for a vector raises `TiltphaseError`.
        """
        return self.advance(
            dt, vec3("gyro", gyro, False), vec3("acceleration", acceleration, False)
        )

    def advance(self, dt: float, gyro: Vec3, acceleration: Vec3) -> bool:
        """Do as `update`, for vectors that are already tuples of floats."""
        size = norm(acceleration)
        if not (0.0 <= dt < _MAX_DT and norm(gyro) < _MAX_RATE and size < _MAX_ACCELERATION):
            return False
        self._spikes.update(dt, gyro, acceleration)
        acceleration = self._spikes.acceleration
        gyro, size = rotate(self._imu_to_trunk, self._spikes.gyro), norm(acceleration)
        self.acceleration_in_trunk = rotate(self._imu_to_trunk, acceleration)
        rest = self._rest
        rest.update(dt, gyro, self.acceleration_in_trunk, self._calibration.threshold)
        if self._calibration.enabled:
            self.bias = self._calibration.update(dt, gyro, self.bias, rest)
        if not self._has_seen_gravity and size > 1e-12:
            self._has_seen_gravity = True
            # The authors' filter starts level, and would never leave that if upside down.
            if self._smoothing_time > 0.0 or self.acceleration_in_trunk[2] < -0.5 * size:
                self._align(self.acceleration_in_trunk, 1.0)
        elif self._smoothing_time > 0.0 and rest.duration > _CERTAIN_REST:
            # Our weak feedback would take many seconds over the error of a saturated gyro.
            self._align(rest.mean_acceleration, _AGREEING_COSINE)

        blend = self._blend = min(1.0, self._blend + dt / self._startup_duration)
        gain = blend * self._gain + (1.0 - blend) * self._startup_gain
        integral_time = blend * self._integral_time + (1.0 - blend) * self._startup_integral_time
        feedback = self._correction(dt, size, gain) if size > 1e-12 else ZERO
        self.bias = add_scaled(self.bias, add(feedback, self._feedback), -0.5 * dt / integral_time)
        self.rate_in_trunk = sub(gyro, self.bias)
        self._integrate(dt, feedback)
        return True

    def _integrate(self, dt: float, feedback: Vec3) -> None:
        """Advance q by q̇ over dt."""
        q, old = self.trunk_to_world, self._derivative
        x, y, z = scale(add(self.rate_in_trunk, feedback), 0.5)
        new = multiply(q, (0.0, x, y, z))
        # A gyro sample is close to the mean rate over its period. The authors' trapezoid delays
        # it by half a period, an error that only their strong accelerometer feedback hides.
        # Across lost samples the trapezoid is the better guess.
        if self._smoothing_time > 0.0 and dt < _LONGEST_PERIOD:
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

    def _align(self, up_in_trunk: Vec3, agreement: float) -> None:
        """Tilt the estimate onto this vertical, unless their cosine is at least `agreement`."""
        up = rotate(self.trunk_to_world, up_in_trunk)
        if up[2] < agreement * norm(up):
            self.trunk_to_world = multiply(quat_from_tilt(tilt_from_up(up)), self.trunk_to_world)
            self._up_in_world = (0.0, 0.0, norm(up))
            self._derivative = (0.0, 0.0, 0.0, 0.0)

    def _correction(self, dt: float, size: float, gain: float) -> Vec3:
        """Return ε, the rate that turns the measured up direction towards the vertical."""
        q = self.trunk_to_world
        up = rotate(q, self.acceleration_in_trunk)
        if self._smoothing_time > 0.0:
            up = self._smoothed(dt, up, size)
        length = norm(up)
        if length <= 1e-12:
            return ZERO
        # With h the unit `up`, the rotation (1 + h_z, h_y, −h_x, 0) sets h upright and has no
        # fused yaw. Normalised to (w, x, y, z), it gives ε = 2 gain w (x, y, z), which is this.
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
