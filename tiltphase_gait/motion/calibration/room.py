"""Shrinks the routine's poses to what a robot has room for."""

from collections.abc import Iterator
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, posed_links
from tiltphase_gait.maths.rotations import (
    ZERO,
    add_scaled,
    conjugate,
    from_roll_pitch_yaw,
    lerp,
    multiply,
    rotate,
    sub,
)
from tiltphase_gait.motion.calibration.poses import Pose
from tiltphase_gait.motion.calibration.stance import Stance

# Wrong zeros and balance need these rad before a joint's limit, and these legs between the legs
# and under the shanks. A robot that stands with less keeps a share of what it has.
_JOINT_ROOM: Final = 0.15
_LEG_ROOM: Final = 0.03
_KEPT_SHARE: Final = 0.6
_KEPT_UNDER_SHANKS: Final = 0.9
_SHRINKING: Final = 0.8
_MOST_TRIES: Final = 16


@final
class Room:
    """The joints' limits and the gaps round the legs, for a robot that stands at `start` rad."""

    def __init__(self, body: Body, start: list[float]) -> None:
        self._body, self._angles, self._stance = body, list(start), Stance(body)
        self._stance.measure(start)
        self._trunk_to_floor = conjugate(self._stance.floor_to_trunk)
        self._hips_in_trunk = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        hips = sub(self._hips_in_trunk, self._stance.floor_in_trunk)
        self._hips_in_floor = rotate(self._trunk_to_floor, hips)
        wanted = [(_JOINT_ROOM, _KEPT_SHARE)] * (2 * len(body.legs[0].joints))
        wanted += [(_LEG_ROOM, _KEPT_SHARE), (_LEG_ROOM, _KEPT_UNDER_SHANKS)]
        self._needed = [
            min(room, share * standing if standing > 0.0 else -1e9)
            for (room, share), standing in zip(wanted, self._margins((ZERO, ZERO)), strict=True)
        ]

    def shrink(self, poses: list[Pose]) -> Iterator[None]:
        """Change the poses in place. It yields after each small piece of work."""
        for index in range(len(poses)):
            for _ in range(_MOST_TRIES):
                least, pose = self._lack(poses[index]), poses[index]
                yield
                if least == 0.0:
                    break
                for smaller in _smaller(pose):
                    lack = self._lack(smaller)
                    if lack < least:
                        least, poses[index] = lack, smaller
                    yield

    def _lack(self, pose: Pose) -> float:
        pairs = zip(self._needed, self._margins(pose), strict=True)
        return sum([max(needed - margin, 0.0) for needed, margin in pairs])

    def _margins(self, pose: Pose) -> list[float]:
        """Return each leg joint's rad from its nearer limit, then the two gaps, in legs."""
        body, stance, angles, (roll, pitch, yaw) = self._body, self._stance, self._angles, pose[0]
        trunk_to_floor = multiply(self._trunk_to_floor, from_roll_pitch_yaw(roll, pitch, yaw))
        stance.floor_to_trunk = conjugate(trunk_to_floor)
        hips = add_scaled(self._hips_in_floor, pose[1], body.leg_scale)
        stance.floor_in_trunk = sub(self._hips_in_trunk, rotate(stance.floor_to_trunk, hips))
        stance.solve(angles)
        links, margins, gap = posed_links(body, angles), [], 0.0
        lowest, floor = body.leg_scale, rotate(trunk_to_floor, stance.floor_in_trunk)[2]
        for leg, sign in zip(body.legs, (1.0, -1.0), strict=True):
            inmost = body.leg_scale
            for place, k in enumerate(leg.joints):
                joint = body.joints[k]
                margins.append(min(angles[k] - joint.lower, joint.upper - angles[k]))
                for corner in joint.hull if place in (2, 3) else ():  # of the thigh and the shank
                    _, y, z = rotate(trunk_to_floor, links[k].carry(corner))
                    inmost, lowest = min(inmost, sign * y), min(lowest, z - floor)
            gap += inmost
        return [*margins, gap / body.leg_scale, lowest / body.leg_scale]


def _smaller(pose: Pose) -> list[Pose]:
    """Return the pose with less roll, with less pitch, with less yaw, and less deep."""
    (roll, pitch, yaw), (x, y, z), k = pose[0], pose[1], _SHRINKING
    return [
        ((k * roll, pitch, yaw), (x, y, z)),
        ((roll, k * pitch, yaw), (x, y, z)),
        ((roll, pitch, k * yaw), (x, y, z)),
        ((roll, pitch, yaw), (x, y, k * z)),
    ]
