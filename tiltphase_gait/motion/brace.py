"""Protects the head and the gears in a fall, before the robot goes limp.

B-Human and Bit-Bots also turn the head away from the floor.
"""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import norm, norm2
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.limb_pose import Limbs, limb_pose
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
        # Between a straight fall and a sideways one, their poses are blended.
        straight, side = poses.front if ahead[1] > 0.0 else poses.back, poses.side
        share = ahead[1] ** 2 / max(ahead[0] ** 2 + ahead[1] ** 2, 1e-9)
        left = _blend(straight, side, share, is_lower=ahead[0] <= 0.0)
        right = _blend(straight, side, share, is_lower=ahead[0] >= 0.0)
        nod = share * straight.nod + (1.0 - share) * side.nod
        self.targets = limb_pose(body, halt, left, right, nod)

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        self._time += dt
        lies = norm2(observation.tilt) > _LYING_TILT and norm(observation.rate) < _LANDED_RATE
        self._landed_time = self._landed_time + dt if lies else 0.0
        if self._landed_time >= _LANDED_TIME or self._time >= _LONGEST:
            self.ending = Ending.LIMP


def _blend(straight: BracePose, side: BracePose, share: float, is_lower: bool) -> Limbs:
    """Return one side's limbs, with a `share` of the straight fall's pose."""
    pairs = zip(_limbs(straight, is_lower), _limbs(side, is_lower), strict=True)
    return Limbs(*[share * a + (1.0 - share) * b for a, b in pairs])


def _limbs(pose: BracePose, is_lower: bool) -> Limbs:
    p = pose.lower if is_lower else pose.upper
    return Limbs(p.arm_forward, p.arm_outward, p.hip, p.knee, p.spread, p.toe_out)
