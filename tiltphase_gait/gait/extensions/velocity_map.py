"""From velocities in SI units to the dimensionless command, and back."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec3, norm, scale
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# At full command the step rate falls by at most this share, so speed keeps rising with the command.
_MAX_SLOWING: Final = 0.25
# Far beyond any robot's m/s or rad/s. Clipping there keeps the arithmetic finite.
_HUGE: Final = 1e3
_ITERATIONS: Final = 8


@final
class _Stride:
    """How far a step truly goes in one direction. Servos near their top speed fall behind.

    `full` is the distance at full command. At a crawl, the share `extra_when_slow` comes on top.
    """

    def __init__(self, full: float, extra_when_slow: float) -> None:
        self._full, self._extra_when_slow = full, extra_when_slow

    def per_command(self, command: float) -> float:
        """Return the distance of a step, in m or rad, divided by its command."""
        return self._full * (1.0 + self._extra_when_slow * (1.0 - abs(command)))


@final
class VelocityMap:
    """The speed that each command gives, by the `command.yield_*` that were measured in the twin.

    The supervisor turns `cmd_vel` into a command with it, and `ExtendedGait` turns that back.
    """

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
        self._frequency_gain = max(gain, -_MAX_SLOWING * self._frequency)

    def pace_frequency(self, command: Vec3) -> float:
        """Return the steps per second that this command adds to the nominal rate."""
        return self._frequency_gain * abs(command[0])

    def _per_command(self, command: Vec3) -> Vec3:
        vx, vy, vz = command
        rate = self._frequency + self.pace_frequency(command)
        step = (self._forward if vx > 0.0 else self._backward).per_command(vx)
        return rate * step, rate * self._sideways.per_command(vy), rate * self._turn.per_command(vz)

    def velocity(self, command: Vec3) -> Vec3:
        """Return (m/s forward, m/s left, rad/s) for a command."""
        x, y, z = self._per_command(command)
        return x * command[0], y * command[1], z * command[2]

    def command(self, velocity: Vec3) -> Vec3:
        """Return the command for a velocity, scaled down as a whole if it is beyond the limits."""
        vx, vy, vz = clip(velocity[0], _HUGE), clip(velocity[1], _HUGE), clip(velocity[2], _HUGE)
        if not norm((vx, vy, vz)) > 1e-9:
            return ZERO
        # Step length and rate depend a little on the command, so it is found by iteration.
        command = (math.copysign(1.0, vx), 1.0, 1.0)
        for _ in range(_ITERATIONS):
            x, y, z = self._per_command(command)
            command = (vx / x, vy / y, vz / z)
            command = scale(command, 1.0 / max(self.size(command), 1.0))
        return command

    def size(self, command: Vec3) -> float:
        """Return the p-norm with p = `command.roundness`, which is 1 at the limits."""
        (x, y, z), p = command, self._roundness
        if p == 2.0:
            return norm(command)
        return math.pow(math.pow(abs(x), p) + math.pow(abs(y), p) + math.pow(abs(z), p), 1.0 / p)
