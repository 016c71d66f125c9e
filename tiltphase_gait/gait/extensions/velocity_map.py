"""From velocities in SI units to the dimensionless command, and back."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3, norm, scale, wrap
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# Steps over which the trunk's sway is smoothed out of the speed trim.
_SMOOTHING_STEPS: Final = 1.0


@final
class _Stride:
    """How far a step truly goes in one direction. Servos near their top speed fall behind."""

    def __init__(self, full: float, slow: float) -> None:
        self._full, self._slow = full, slow

    def per_command(self, command: float) -> float:
        return self._full * (1.0 + self._slow * (1.0 - abs(command)))


@final
class VelocityMap:
    def __init__(self, leg_scale: float, settings: Settings) -> None:
        stride, c = settings.stride, settings.command
        self._forward = _Stride(leg_scale * stride.forward * c.yield_forward, c.slow_yield_forward)
        self._backward = _Stride(
            leg_scale * stride.backward * c.yield_backward, c.slow_yield_backward
        )
        self._sideways = _Stride(
            leg_scale * stride.sideways * c.yield_sideways, c.slow_yield_sideways
        )
        self._turn = _Stride(stride.turn * c.yield_turn, c.slow_yield_turn)
        self._roundness = c.roundness
        self._frequency = settings.gait.frequency
        gain = settings.pace.frequency_gain if settings.pace.enabled else 0.0
        # Speed must keep rising with the command.
        self._frequency_gain = max(gain, -0.25 * self._frequency)

    def pace_frequency(self, command: Vec3) -> float:
        """Return the step rate that this command adds to the nominal one."""
        return self._frequency_gain * abs(command[0])

    def _per_command(self, command: Vec3) -> Vec3:
        vx, vy, vz = command
        rate = self._frequency + self.pace_frequency(command)
        step = (self._forward if vx > 0.0 else self._backward).per_command(vx)
        return rate * step, rate * self._sideways.per_command(vy), rate * self._turn.per_command(vz)

    def velocity(self, command: Vec3) -> Vec3:
        """Return (m/s forward, m/s left, rad/s)."""
        x, y, z = self._per_command(command)
        return x * command[0], y * command[1], z * command[2]

    def command(self, velocity: Vec3) -> Vec3:
        """Return the command for a velocity, scaled down as a whole if it is beyond the limits."""
        vx, vy, vz = clip(velocity[0], 1e3), clip(velocity[1], 1e3), clip(velocity[2], 1e3)
        if not norm((vx, vy, vz)) > 1e-9:
            return ZERO
        command = (math.copysign(1.0, vx), 1.0, 1.0)
        for _ in range(8):
            x, y, z = self._per_command(command)
            command = (vx / x, vy / y, vz / z)
            command = scale(command, 1.0 / max(self._size(command), 1.0))
        return command

    def _size(self, command: Vec3) -> float:
        (x, y, z), p = command, self._roundness
        if p == 2.0:
            return norm(command)
        return math.pow(math.pow(abs(x), p) + math.pow(abs(y), p) + math.pow(abs(z), p), 1.0 / p)


@final
class HeadingHold:
    """Feet slip and pushes turn the robot. This steers it back to the commanded heading."""

    def __init__(self) -> None:
        self.reset(0.0)

    def configure(self, settings: Settings) -> None:
        self._gain = settings.heading.gain if settings.heading.enabled else 0.0
        self._max_error = settings.heading.max_error

    def reset(self, yaw: float) -> None:
        self._yaw = yaw
        self._error = 0.0

    def update(self, dt: float, wanted_rate: float, yaw: float) -> float:
        """Return the turning rate to add."""
        self._error = clip(self._error + dt * wanted_rate - wrap(yaw - self._yaw), self._max_error)
        self._yaw = yaw
        return self._gain * self._error


@final
class SpeedHold:
    """Floors and servos give more or less than a step's length. This trims the steps to match.

    It integrates the distance by which odometry falls behind the command, so that no error in
    speed lasts. Distance lost beyond the largest trim is forgotten.
    """

    def __init__(self, leg_scale: float) -> None:
        self._leg_scale = leg_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        self._frequency = settings.gait.frequency
        self._enabled = settings.speed.enabled and settings.speed.gain > 0.0
        self._gain = settings.speed.gain / (self._leg_scale * self._frequency)
        self._limit = settings.speed.limit
        stride = settings.stride
        self._strides: Vec3 = (stride.forward, stride.backward, stride.sideways)

    def reset(self) -> None:
        self._wanted: Vec2 = (0.0, 0.0)  # forward and left, in legs a step
        self._trim: Vec2 = (0.0, 0.0)

    def update(self, dt: float, wanted: Vec3, moved: Vec2, trust: float) -> None:
        """Take the velocity in m/s, and the metres moved in `dt` s, both forward and left."""
        k = trust * self._gain
        x = clip(self._wanted[0] + k * (dt * wanted[0] - moved[0]), self._limit[1])
        y = clip(self._wanted[1] + k * (dt * wanted[1] - moved[1]), self._limit[0])
        if not self._enabled:
            x = y = 0.0
        share = dt / (dt + _SMOOTHING_STEPS / self._frequency)
        self._wanted, trim = (x, y), self._trim
        self._trim = (trim[0] + share * (x - trim[0]), trim[1] + share * (y - trim[1]))

    def trimmed(self, command: Vec3) -> Vec2:
        """Return the forward and the sideways command, with the trim."""
        forward, backward, sideways = self._strides
        step = command[0] * (forward if command[0] > 0.0 else backward) + self._trim[0]
        return step / (forward if step > 0.0 else backward), command[1] + self._trim[1] / sideways
