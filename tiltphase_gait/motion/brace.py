"""Protects the head and the gears in a fall, before the robot goes limp.

The poses are in terms of any robot's build: which way the arms point, how the legs fold, and where
the head turns. B-Human and Bit-Bots also turn the head away from the floor.
"""

from typing import Final, final

from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body, joint_roles, posed_links
from tiltphase_gait.maths.rotations import Vec2, Vec3, norm, norm2, scale
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.posture import Observation

# A search in the twin found these, for a fall to the front, the back and a side. Each has how far
# the arms point forward and outward, for 1 downward; and then the rad by which the thighs, the
# shanks and the head pitch forward of the halt pose.
POSES: Final = [
    [1.0, 0.3, 0.0, 0.0, -0.8],
    [-0.5, 0.3, -0.8, 0.0, 0.8],
    [0.0, 0.0, 0.0, 0.0, 0.0],
]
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
# A neck joint pitches the head if its axis is within this cosine of the trunk's y.
_PITCH_AXIS: Final = 0.8


def is_falling(observation: Observation) -> bool:
    """Tell whether a tilted trunk is on its way to the floor, and there is time to brace."""
    (x, y), rate = observation.tilt, observation.rate
    tilt = norm2((x, y))
    return tilt < _LYING_TILT and x * rate[0] + y * rate[1] > _FALLING_RATE * tilt


@final
class Brace(Behaviour):
    """Heads for a pose that suits the fall, as fast as the servos go. `halt` is the halt pose."""

    def __init__(self, body: Body, observation: Observation, halt: list[float]) -> None:
        super().__init__("bracing", halt, Ending.LIMP)
        self.on_feet = self.stays_upright = False
        self.min_effort = _EFFORT
        self._time = self._landed_time = 0.0
        tilt, rate = observation.tilt, observation.rate
        ahead = (tilt[0] + _TIME_AHEAD * rate[0], tilt[1] + _TIME_AHEAD * rate[1])
        forward, outward, thigh, shank, head = _blended_pose(ahead)
        for side in range(2):
            direction: Vec3 = (forward, outward * (1.0 - 2.0 * side), -1.0)
            Arm(body, side).solve(scale(direction, 1.0 / norm(direction)), self.targets)
        turns = {"hip_pitch": thigh, "knee": shank - thigh, "other": head}
        links = posed_links(body, halt)
        for k, role in enumerate(joint_roles(body)):
            joint, along = body.joints[k], links[k].axis[1]
            if abs(along) > _PITCH_AXIS:
                self.targets[k] += along * turns.get(role, 0.0)
            self.targets[k] = clamp(self.targets[k], joint.lower, joint.upper)

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        self._time += dt
        lies = norm2(observation.tilt) > _LYING_TILT and norm(observation.rate) < _LANDED_RATE
        self._landed_time = self._landed_time + dt if lies else 0.0
        if self._landed_time >= _LANDED_TIME or self._time >= _LONGEST:
            self.ending = Ending.LIMP


def _blended_pose(tilt: Vec2) -> list[float]:
    """Mix the poses by the direction of a tilt: to the right, and forward."""
    along = tilt[1] ** 2 / max(tilt[0] ** 2 + tilt[1] ** 2, 1e-9)
    straight = POSES[0 if tilt[1] > 0.0 else 1]
    return [along * a + (1.0 - along) * b for a, b in zip(straight, POSES[2], strict=True)]
