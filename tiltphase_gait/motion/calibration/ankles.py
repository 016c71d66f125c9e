"""Keeps both soles flat and evenly pressed, from how far the ankles' servos yield."""

from typing import Final, final

from tiltphase_gait.estimation.tracking import Tracking
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import GRAVITY, Vec3
from tiltphase_gait.maths.shaping import clip

# Chosen in the twin. Times are in seconds for each √m of leg.
_YIELDING_TIME: Final = 0.12
_SMOOTHING_TIME: Final = 0.6
_FLAT_RATE: Final = 0.01  # rad in that unit of time
_MOST_GIVE: Final = 0.35  # rad


@final
class YieldingAnkles:
    """Wrong zeros would have a sole stand on its edge. So the ankles give way to the floor.

    They do so in roll, and against each other in pitch. Together in pitch they hold the robot up.
    """

    def __init__(self, body: Body, tracking: Tracking) -> None:
        roles = joint_roles(body)
        self._rolls = [k for k, role in enumerate(roles) if role == "ankle_roll"]
        self._pitches = [k for k, role in enumerate(roles) if role == "ankle_pitch"]
        self._joints, self._gravity = tracking.joints, GravityModel(body)
        self._weight = GRAVITY * body.mass
        self.give = [0.0] * len(roles)  # rad, to be added to the targets
        self._rates = [0.0] * len(roles)
        self.pressure_ahead = 0.0  # m by which the centre of pressure is ahead of the model's

    def centre_of_mass(self, targets: list[float], left_support: float, up: Vec3) -> Vec3:
        """Pose the model, and return its centre of mass. Both vectors are in the trunk frame."""
        self._gravity.update(targets, left_support, up, 0.0, 1.0)
        return self._gravity.centre_of_mass

    def update(self, step: float) -> None:
        """Let `step` pass, in seconds for each √m of leg."""
        for k in self._rolls:
            self._yield(k, step, self._excess(k))
        left, right = self._pitches
        left_sign, right_sign = self._toes_down(left), self._toes_down(right)
        on_left, on_right = left_sign * self._excess(left), right_sign * self._excess(right)
        self._yield(left, step, 0.5 * left_sign * (on_left - on_right))
        self._yield(right, step, 0.5 * right_sign * (on_right - on_left))
        self.pressure_ahead = (on_left + on_right) / self._weight

    def flat(self) -> bool:
        """Tell whether the soles have come to lie."""
        return max([abs(rate) for rate in self._rates]) < _FLAT_RATE

    def _excess(self, index: int) -> float:
        """Return the N·m that a joint gives beyond its share of the weight."""
        return self._joints[index].torque - self._gravity.loads[index].torque

    def _toes_down(self, index: int) -> float:
        return 1.0 if self._gravity.loads[index].link.axis[1] > 0.0 else -1.0

    def _yield(self, index: int, step: float, torque: float) -> None:
        rate = -torque / (self._joints[index].stiffness * (step + _YIELDING_TIME))
        self.give[index] = clip(self.give[index] + step * rate, _MOST_GIVE)
        self._rates[index] += step / _SMOOTHING_TIME * (rate - self._rates[index])
