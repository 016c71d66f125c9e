"""Swaps a pose's left and right, by the robot's geometry and not its joints' names."""

from typing import Final, final

from tiltphase_gait.errors import RobotError
from tiltphase_gait.kinematics.body import Body, LinkPose, posed_links
from tiltphase_gait.maths.rotations import Vec3, cross, dot, norm, sub

# Outside the limbs, a joint is another's image if the cosine between their axes is above this, and
# they lie within this many legs. Both are generous, since real models are not quite symmetric.
_MIN_ALIGNMENT: Final = 0.9
_MAX_DISTANCE: Final = 0.1
# The distance along the axis only decides between joints that share one.
_TIE_BREAK: Final = 0.01


def _mirrored_axis(link: LinkPose) -> Vec3:
    """An axis of rotation keeps its y component in the mirror, where a point's would flip."""
    x, y, z = link.axis
    return -x, y, -z


def _distance(link: LinkPose, other: LinkPose) -> float:
    """How far one joint's mirror image is from another's axis, in metres."""
    x, y, z = link.origin
    offset = sub((x, -y, z), other.origin)
    return norm(cross(offset, other.axis)) + _TIE_BREAK * norm(offset)


@final
class Mirror:
    """Pairs each joint with its image, for mirrored motions. `pose` is any symmetric one."""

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
            alike = [j for j in others if abs(dot(axis, links[j].axis)) > _MIN_ALIGNMENT]
            nearest = sorted([(_distance(links[k], links[j]), j) for j in alike])
            if nearest and nearest[0][0] < _MAX_DISTANCE * body.leg_scale:
                pairs[k] = nearest[0][1]
        self.partners = pairs  # by joint index; a joint in the middle is its own
        self._signs = {
            k: 1.0 if dot(_mirrored_axis(links[k]), links[j].axis) > 0.0 else -1.0
            for k, j in pairs.items()
        }

    def angles(self, angles: dict[int, float]) -> dict[int, float]:
        """Return the mirror image of some joints' angles, each in rad by its joint's index."""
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
