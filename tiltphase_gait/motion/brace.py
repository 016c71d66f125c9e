"""Protects the head and the gears in a fall, before the robot goes limp.

The poses are in terms of any robot's build: which way the arms point, how the legs fold, and where
the head turns. B-Human and Bit-Bots also turn the head away from the floor.
"""

import math
from typing import Final, final

from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body, joint_roles, posed_links
from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3, dot, norm, norm2, scale
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params.brace import BraceGroup, BracePose

_EFFORT: Final = 1.0
# The fall's direction is that of the tilt these seconds ahead.
_TIME_AHEAD: Final = 0.1
# The robot has landed once it tilts by these rad, and turns by less than these rad/s for these
# seconds. It is limp after the last seconds, whatever happens.
_LYING_TILT: Final = 1.1
_LANDED_RATE: Final = 1.5
_LANDED_TIME: Final = 0.15
_LONGEST: Final = 1.0
# A trunk that tips by fewer rad/s is in someone's hands, which quick limbs could hurt.
_FALLING_RATE: Final = 1.0


def is_falling(observation: Observation) -> bool:
    """Tell whether a tilted trunk is on its way to the floor, and there is time to brace."""
    (x, y), rate = observation.tilt, observation.rate
    tilt = norm2((x, y))
    return tilt < _LYING_TILT and x * rate[0] + y * rate[1] > _FALLING_RATE * tilt


@final
class Brace(Behaviour):
    """Heads for a pose that suits the fall, as fast as the servos go. `halt` is the halt pose."""

    def __init__(
        self, body: Body, observation: Observation, halt: list[float], poses: BraceGroup
    ) -> None:
        super().__init__("bracing", halt, Ending.LIMP)
        self.on_feet = self.stays_upright = False
        self.min_effort = _EFFORT
        self._time = self._landed_time = 0.0
        tilt, rate = observation.tilt, observation.rate
        ahead = (tilt[0] + _TIME_AHEAD * rate[0], tilt[1] + _TIME_AHEAD * rate[1])
        links, roles = posed_links(body, halt), joint_roles(body)
        for side, outward in enumerate((1.0, -1.0)):
            row = _blended_row(poses, ahead, is_lower=outward * ahead[0] <= 0.0)
            direction: Vec3 = (math.tan(row[0]), outward * math.tan(row[1]), -1.0)
            Arm(body, side).solve(scale(direction, 1.0 / norm(direction)), self.targets)
            turns: dict[str, Vec3] = {  # as rotation vectors in the trunk frame
                "hip_pitch": (0.0, row[2], 0.0),
                "knee": (0.0, row[3], 0.0),
                "hip_roll": (outward * row[4], 0.0, 0.0),
                "hip_yaw": (0.0, 0.0, outward * row[5]),
            }
            for k in body.legs[side].joints:
                self.targets[k] += dot(links[k].axis, turns.get(roles[k], ZERO))
        for k, joint in enumerate(body.joints):
            nod = row[6] * links[k].axis[1] if roles[k] == "other" else 0.0
            self.targets[k] = clamp(self.targets[k] + nod, joint.lower, joint.upper)

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        self._time += dt
        lies = norm2(observation.tilt) > _LYING_TILT and norm(observation.rate) < _LANDED_RATE
        self._landed_time = self._landed_time + dt if lies else 0.0
        if self._landed_time >= _LANDED_TIME or self._time >= _LONGEST:
            self.ending = Ending.LIMP


def _row(pose: BracePose, is_lower: bool) -> list[float]:
    limbs = pose.lower if is_lower else pose.upper
    leg = [limbs.hip, limbs.knee, limbs.spread, limbs.toe_out]
    return [limbs.arm_forward, limbs.arm_outward, *leg, pose.nod]


def _blended_row(poses: BraceGroup, tilt: Vec2, is_lower: bool) -> list[float]:
    """Mix one side's limbs, and then the nod, by a tilt's direction: to the right, and forward."""
    along = tilt[1] ** 2 / max(tilt[0] ** 2 + tilt[1] ** 2, 1e-9)
    straight = _row(poses.front if tilt[1] > 0.0 else poses.back, is_lower)
    side = _row(poses.side, is_lower)
    return [along * a + (1.0 - along) * b for a, b in zip(straight, side, strict=True)]
