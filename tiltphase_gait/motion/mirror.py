"""Swaps left and right in a motion, by the robot's geometry."""

from dataclasses import replace
from typing import Final, final

from tiltphase_gait.errors import RobotError
from tiltphase_gait.kinematics.body import Body, LinkPose, posed_links
from tiltphase_gait.maths.rotations import Vec3, cross, dot, norm, sub
from tiltphase_gait.motion.behaviour import Posture
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support

_POSTURES: Final = {Posture.LEFT: Posture.RIGHT, Posture.RIGHT: Posture.LEFT}
_SUPPORTS: Final = {Support.LEFT: Support.RIGHT, Support.RIGHT: Support.LEFT}


def _mirrored_axis(link: LinkPose) -> Vec3:
    x, y, z = link.axis
    return -x, y, -z


def _distance(link: LinkPose, other: LinkPose) -> float:
    """How far one joint's mirror image is from another's axis, in metres."""
    x, y, z = link.origin
    offset = sub((x, -y, z), other.origin)
    return norm(cross(offset, other.axis)) + 0.01 * norm(offset)


@final
class Mirror:
    """Pairs each joint with its image. `pose` is any in which the robot is symmetric."""

    def __init__(self, body: Body, pose: list[float]) -> None:
        self._body, self._pose = body, pose
        links = posed_links(body, pose)
        pairs: dict[int, int] = {}
        for left, right in ((body.legs[0].joints, body.legs[1].joints), body.arms):
            if len(left) == len(right):
                for a, b in zip(left, right, strict=True):
                    pairs[a], pairs[b] = b, a
        others = [k for k in range(len(links)) if k not in pairs]
        for k in others:
            axis = _mirrored_axis(links[k])
            alike = [j for j in others if abs(dot(axis, links[j].axis)) > 0.9]
            nearest = sorted([(_distance(links[k], links[j]), j) for j in alike])
            if nearest and nearest[0][0] < 0.1 * body.leg_scale:
                pairs[k] = nearest[0][1]
        self.partners = pairs
        self._signs = {
            k: 1.0 if dot(_mirrored_axis(links[k]), links[j].axis) > 0.0 else -1.0
            for k, j in pairs.items()
        }

    def angles(self, angles: dict[int, float]) -> dict[int, float]:
        """Return the mirror image of some joints' angles."""
        image: dict[int, float] = {}
        for k, angle in angles.items():
            if k not in self.partners:
                name = self._body.joints[k].name
                raise RobotError(f"joint '{name}' has no mirror image; write both motions out")
            j = self.partners[k]
            # A neck that rests turned aside is still symmetric about its zero.
            here, there = (0.0, 0.0) if j == k else (self._pose[k], self._pose[j])
            image[j] = there + self._signs[k] * (angle - here)
        return image

    def _keyframe(self, frame: Keyframe) -> Keyframe:
        support = frame.support
        if support is not None:
            support = _SUPPORTS.get(support, support)
        return replace(frame, angles=self.angles(frame.angles), support=support)

    def motion(self, motion: Motion, name: str) -> Motion:
        return replace(
            motion,
            name=name,
            starts_from=tuple([_POSTURES.get(p, p) for p in motion.starts_from]),
            keyframes=tuple([self._keyframe(frame) for frame in motion.keyframes]),
        )
