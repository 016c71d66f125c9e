"""From velocities in SI units to the dimensionless command, and back."""

import math
from typing import final

from tiltphase_gait.maths.rotations import ZERO, Vec3, norm, scale, wrap
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings


@final
class VelocityMap:
    def __init__(self, leg_scale: float, settings: Settings) -> None:
        def per_step(way: str) -> float:
            return settings.real("stride." + way) * settings.real("command.yield_" + way)

        self._forward = leg_scale * per_step("forward")
        self._backward = leg_scale * per_step("backward")
        self._sideways = leg_scale * per_step("sideways")
        self._turn = per_step("turn")
        self._frequency = settings.real("gait.frequency")
        gain = settings.real("pace.frequency_gain") if settings.flag("pace.enabled") else 0.0
        # Speed must keep rising with the command.
        self._frequency_gain = max(gain, -0.4 * self._frequency)

    def pace_frequency(self, command: Vec3) -> float:
        """Return the step rate that this command adds to the nominal one."""
        return self._frequency_gain * abs(command[0])

    def velocity(self, command: Vec3) -> Vec3:
        """Return (m/s forward, m/s left, rad/s)."""
        rate = self._frequency + self.pace_frequency(command)
        step = self._forward if command[0] > 0.0 else self._backward
        return (
            rate * step * command[0],
            rate * self._sideways * command[1],
            rate * self._turn * command[2],
        )

    def command(self, velocity: Vec3) -> Vec3:
        """Return the command for a velocity, scaled down as a whole if it is beyond the limits."""
        vx, vy, vz = velocity
        if not norm((clip(vx, 1e3), clip(vy, 1e3), clip(vz, 1e3))) > 1e-9:
            return ZERO
        step = self._forward if vx > 0.0 else self._backward
        needed = (clip(vx, 1e3) / step, clip(vy, 1e3) / self._sideways, clip(vz, 1e3) / self._turn)
        # command · (f + gain · |command_x|) = needed, a quadratic in the step rate.
        f, gain = self._frequency, self._frequency_gain
        rate = 0.5 * (f + math.sqrt(f * f + 4.0 * gain * min(abs(needed[0]), f + gain)))
        return scale(needed, 1.0 / max(rate, norm(needed)))


@final
class HeadingHold:
    """Feet slip and pushes turn the robot. This steers it back to the commanded heading."""

    def __init__(self) -> None:
        self.reset(0.0)

    def configure(self, settings: Settings) -> None:
        self._gain = settings.real("heading.gain") if settings.flag("heading.enabled") else 0.0
        self._max_error = settings.real("heading.max_error")

    def reset(self, yaw: float) -> None:
        self._yaw = yaw
        self._error = 0.0

    def update(self, dt: float, wanted_rate: float, yaw: float) -> float:
        """Return the turning rate to add."""
        self._error = clip(self._error + dt * wanted_rate - wrap(yaw - self._yaw), self._max_error)
        self._yaw = yaw
        return self._gain * self._error
