"""Finds how the two legs differ, from how they stand on the same floor.

Wrong zeros pitch one sole against the other, and make one leg longer. Stiff servos then fight each
other through the floor, and the robot limps. An IMU that is rolled, or a floor that slopes to one
side, looks like a longer leg and has the same cure.
"""

from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Chosen in the twin. The estimates settle over so many steps' time at rest, and in the walk.
_STANDING_STEPS: Final = 0.6
_WALKING_STEPS: Final = 8.0
# A sole lies flat between these shares of its step, whatever the delay.
_FLAT_FROM: Final = 0.4
_FLAT_UNTIL: Final = 0.9
# A sole or a trunk that is further off than these rad is tipping, and counts for no more.
_TIPPING_SOLE: Final = 0.01
_TIPPING_TRUNK: Final = 0.15
# Differences beyond these rad come from what the robot stands on.
_LARGEST_PITCH: Final = 0.25
_LARGEST_SLOPE: Final = 0.1


@final
class UnevenLegs:
    """What the encoders and the IMU show of soles that lie flat on one floor.

    The supervisor updates it, and the gait asks for the same, so that neither leg has to force it.
    """

    def __init__(self, body: Body) -> None:
        self._leg_scale = body.leg_scale
        self._left_pitch = self._right_pitch = 0.0
        self.height = 0.0  # m by which the left sole is above the right
        self.pitch = 0.0  # rad by which its toes point further down

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the estimates."""
        self._enabled = settings.stance.uneven_legs
        self._spacing = 2.0 * settings.stance.width * self._leg_scale

    def update(self, state: GaitState, roll: float, odometry: Odometry) -> None:
        """Take a cycle of standing or stepping, with the lateral deviation tilt in rad."""
        if not self._enabled:
            self.height = self.pitch = 0.0
            return
        steps, (left, right) = state.dt * state.frequency, odometry.sole_pitches()
        if not state.stepping:
            share = steps / (steps + _STANDING_STEPS)
            self._left_pitch += share * (left - self._left_pitch)
            self._right_pitch += share * (right - self._right_pitch)
            self.height += share * (odometry.left_sole[2] - odometry.right_sole[2] - self.height)
        else:
            # Both feet are seldom down together, but a longer leg rolls the trunk away from it.
            roll = clip(roll, _TIPPING_TRUNK)
            self.height += steps / _WALKING_STEPS * self._spacing * roll
            if _FLAT_FROM < state.step_progress() / PI < _FLAT_UNTIL:
                share = steps / (0.5 * _WALKING_STEPS * (_FLAT_UNTIL - _FLAT_FROM))
                if state.phase > 0.0:
                    self._right_pitch += share * clip(right - self._right_pitch, _TIPPING_SOLE)
                else:
                    self._left_pitch += share * clip(left - self._left_pitch, _TIPPING_SOLE)
        self.height = clip(self.height, _LARGEST_SLOPE * self._spacing)
        self.pitch = clip(self._left_pitch - self._right_pitch, _LARGEST_PITCH)
