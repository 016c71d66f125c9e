"""Finds how fast this robot can safely go on this floor, and keeps the command below that.

The more a robot rocks, the less speed it takes to topple it. So each direction has a ceiling, which
climbs while the walk is calm, sinks while the trunk rocks, and drops while steps are being placed.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3, norm2, scale
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Chosen in the twin. The deviation's mean, and how far it strays from that, are over these steps.
_MEAN_STEPS: Final = 4.0
_ROCKING_STEPS: Final = 2.0
# The climb begins to slow this share below the rocking that is allowed. A ceiling sinks at most so
# many times as fast as it climbs, and drops so many times as fast while long steps are placed.
_SLOWING_ZONE: Final = 0.3
_FASTEST_SINKING: Final = 2.0
_DROPPING: Final = 3.0
# After a drop, the climb has this share of its speed.
_WARY_CLIMB: Final = 0.3
# A command within this share of its ceiling is trying it.
_NEAR: Final = 0.95


@final
class SpeedGovernor:
    """`WalkCommand` passes each command through this. The ceilings last from walk to walk."""

    def __init__(self, settings: Settings) -> None:
        self._ceilings = [1.0] * 4  # shares of the limits: forward, backward, sideways and turning
        self._start = 1.0
        self._wary = [False] * 4
        self._mean_pitch = self._rocking = 0.0  # rad
        self._climbing = True
        self.holding_back = False  # more is asked for than the robot has found to be safe
        self.ceiling = 1.0  # in the direction of the last command
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep what has been found unless `governor.start` changes."""
        governor = settings.governor
        self.enabled, self._lowest = governor.enabled, governor.lowest
        self.holding_back = self.holding_back and self.enabled
        self._climb, self._most_rocking = governor.climb, governor.rocking
        if governor.start != self._start:
            # Only forward and backward does a fall come with little warning.
            self._ceilings[0] = self._ceilings[1] = self._start = governor.start
        self._ceilings = [max(ceiling, self._lowest) for ceiling in self._ceilings]

    def _ceiling(self, command: Vec3) -> float:
        """Return the mean of the ceilings, weighted by a command that is not zero."""
        x, y, z, ceilings = abs(command[0]), abs(command[1]), abs(command[2]), self._ceilings
        along = ceilings[0 if command[0] > 0.0 else 1]
        return (x * along + y * ceilings[2] + z * ceilings[3]) / (x + y + z)

    def limited(self, command: Vec3, size: float) -> Vec3:
        """Return a command whose `size` is a share of the limits, scaled down to its ceiling."""
        self.ceiling = self._ceiling(command) if size > 0.0 else 1.0
        beyond = size > self.ceiling and self.ceiling < 1.0
        self.holding_back = beyond and not self._climbing
        return scale(command, self.ceiling / size) if beyond else command

    def update(
        self, state: GaitState, command: Vec3, size: float, deviation: Vec2, disturbance: float
    ) -> None:
        """Learn from a cycle of walking at a command of some `size`.

        `deviation` is the deviation tilt in rad, and `disturbance` the `DisturbanceLevel`.
        """
        steps = state.dt * state.frequency
        # A lean into the walk is a deviation too, but a steady one.
        self._mean_pitch += steps / _MEAN_STEPS * (deviation[1] - self._mean_pitch)
        rocking = norm2((deviation[0], deviation[1] - self._mean_pitch))
        self._rocking += steps / _ROCKING_STEPS * (rocking - self._rocking)
        # What disturbs a slow robot is not its speed.
        if size < _NEAR * self._lowest:
            self._climbing = True
            return
        # The energy of the walk, which a stumble sets free, goes with the square of its speed.
        calm = (1.0 - size * size * self._rocking / self._most_rocking) / _SLOWING_ZONE
        change = clamp(calm, -_FASTEST_SINKING, 1.0) - _DROPPING * disturbance
        self._climbing = change > 0.5
        if change > 0.0 and size < _NEAR * self._ceiling(command):
            return
        dropping = change < 0.0 and disturbance > 0.5
        change *= state.dt * self._climb / max(abs(command[0]), abs(command[1]), abs(command[2]))
        self._move(0 if command[0] > 0.0 else 1, change * abs(command[0]), dropping)
        self._move(2, change * abs(command[1]), dropping)
        self._move(3, change * abs(command[2]), dropping)

    def _move(self, direction: int, change: float, dropping: bool) -> None:
        if change == 0.0:
            return
        if change > 0.0 and self._wary[direction]:
            change *= _WARY_CLIMB
            self._climbing = False
        ceiling = clamp(self._ceilings[direction] + change, self._lowest, 1.0)
        self._ceilings[direction] = ceiling
        self._wary[direction] = ceiling < 1.0 and (self._wary[direction] or dropping)
