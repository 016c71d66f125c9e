"""Shrinks the routine's poses to what a robot has room for."""

from collections.abc import Iterator
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, posed_links
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec3,
    add,
    conjugate,
    from_roll_pitch_yaw,
    lerp,
    multiply,
    rotate,
    scale,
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
_SHRINKING: Final = 0.7
_TRIES: Final = 10
_PLACINGS: Final = 4  # each leaves up to half of the error


@final
class Room:
    """The joints' limits and the gaps round the legs, for a robot that stands at `start` rad.

    Give it the halt pose. Targets that make up for wrong zeros would seem to have no room at all.
    """

    def __init__(self, body: Body, start: list[float]) -> None:
        self._body, self._angles, self._stance = body, list(start), Stance(body)
        self._stance.measure(start)
        self._trunk_to_floor = conjugate(self._stance.floor_to_trunk)
        self._hips_in_trunk = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        hips = sub(self._hips_in_trunk, self._stance.floor_in_trunk)
        self._hips_in_floor = rotate(self._trunk_to_floor, hips)
        self._gravity = GravityModel(body)
        self._centre = self._centre_in_floor(self._trunk_to_floor)
        wanted = [(_JOINT_ROOM, _KEPT_SHARE)] * (2 * len(body.legs[0].joints))
        wanted += [(_LEG_ROOM, _KEPT_SHARE), (_LEG_ROOM, _KEPT_UNDER_SHANKS)]
        self._needed = [
            min(room, share * standing if standing > 0.0 else -1e9)
            for (room, share), standing in zip(wanted, self._margins((ZERO, ZERO)), strict=True)
        ]

    def shrink(self, poses: list[Pose]) -> Iterator[None]:
        """Change the poses in place. It yields after each small piece of work."""
        for index in range(len(poses)):
            for attempt in range(2 * _TRIES):
                least, pose = self._lack(poses[index]), poses[index]
                yield
                if least == 0.0:
                    break
                # Unless one part is found to blame, all of it shrinks, and standing has room.
                poses[index] = (scale(pose[0], _SHRINKING), scale(pose[1], _SHRINKING))
                for smaller in _smaller(pose) if attempt < _TRIES else []:
                    lack = self._lack(smaller)
                    if lack < least:
                        least, poses[index] = lack, smaller
                    yield

    def _lack(self, pose: Pose) -> float:
        pairs = zip(self._needed, self._margins(pose), strict=True)
        return sum([max(needed - margin, 0.0) for needed, margin in pairs])

    def _centre_in_floor(self, trunk_to_floor: Quat) -> Vec3:
        self._gravity.update(self._angles, 0.5, (0.0, 0.0, 1.0), 0.0)
        return rotate(
            trunk_to_floor, sub(self._gravity.centre_of_mass, self._stance.floor_in_trunk)
        )

    def _place(self, trunk_to_floor: Quat, shift: Vec3) -> None:
        """Solve for the legs as `Sweep` does, whose shift in m is that of the centre of mass."""
        hips, wanted = add(self._hips_in_floor, shift), add(self._centre, shift)
        for _ in range(_PLACINGS):
            in_trunk = rotate(self._stance.floor_to_trunk, hips)
            self._stance.floor_in_trunk = sub(self._hips_in_trunk, in_trunk)
            self._stance.solve(self._angles)
            x, y, _z = sub(wanted, self._centre_in_floor(trunk_to_floor))
            hips = add(hips, (x, y, 0.0))

    def _margins(self, pose: Pose) -> list[float]:
        """Return each leg joint's rad from its nearer limit, then the two gaps, in legs."""
        body, stance, angles, (roll, pitch, yaw) = self._body, self._stance, self._angles, pose[0]
        trunk_to_floor = multiply(self._trunk_to_floor, from_roll_pitch_yaw(roll, pitch, yaw))
        stance.floor_to_trunk = conjugate(trunk_to_floor)
        self._place(trunk_to_floor, scale(pose[1], body.leg_scale))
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
    """Return the pose with less of each in turn: roll, pitch, yaw, shift and depth."""
    (roll, pitch, yaw), (x, y, z), k = pose[0], pose[1], _SHRINKING
    return [
        ((k * roll, pitch, yaw), (x, y, z)),
        ((roll, k * pitch, yaw), (x, y, z)),
        ((roll, pitch, k * yaw), (x, y, z)),
        ((roll, pitch, yaw), (k * x, k * y, z)),
        ((roll, pitch, yaw), (x, y, k * z)),
    ]
