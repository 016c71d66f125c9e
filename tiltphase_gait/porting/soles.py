"""Finds the sole of a foot. Lengths are in metres, and the thresholds are rules of thumb."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.shapes import unit
from tiltphase_gait.robot.geometry import hip_and_ankle
from tiltphase_gait.robot.segments import Segment
from tiltphase_gait.robot.urdf import Array, pose

# What lies within this of a foot's lowest point, in metres, bears on the floor.
_TREAD = 0.003
_NARROWEST = 0.005  # anything less is an edge or a point, and no sole
_SHORTEST, _LONGEST = 0.25, 3.0  # legs: of a foot that was read in part, and of any


class SoleUnknownError(RobotError):
    """Nothing in the files gives the sole's size, so `port` asks the owner for it."""


@dataclass
class Sole:
    """The rectangle on which a foot stands, in metres, as `find_sole` gives it to `rebuild`."""

    to_root: Array  # 4×4, at its centre
    length: float
    width: float


def _tread(local: Array) -> Array:
    return np.asarray(local[local[:, 2] < local[:, 2].min() + _TREAD])


def _flattest(points: Array, left: Array, up: Array) -> Array:
    """Return the normal of the foot's long flat underside, which a bent zero pose tilts."""
    forward = np.cross(left, up)
    plane = np.unique((points @ np.c_[forward, up]).round(6), axis=0)
    options = []
    for pitch in sorted(np.radians(np.arange(-60.0, 60.1, 0.25)), key=abs):
        cos, sin = np.cos(pitch), np.sin(pitch)
        ahead, height = plane @ (cos, -sin), plane @ (sin, cos)
        options.append((np.ptp(ahead[height < height.min() + 0.1 * _TREAD]), pitch))
    # Take the least pitch at which nearly the greatest length lies on the floor.
    longest = max(length for length, _ in options)
    pitch = next(pitch for length, pitch in options if length >= 0.8 * longest)
    return np.asarray(np.sin(pitch) * forward + np.cos(pitch) * up)


def _sole_axes(leg: list[Segment], trunk_to_root: Array, points: Array) -> Array:
    """The sole is parallel to the ankle's axes, however the zero pose is bent."""
    ankle, vertical = hip_and_ankle(leg)[1], trunk_to_root[:, 2]
    left = max((part.axis for part in leg[4:]), key=lambda axis: abs(axis @ leg[3].axis))
    left = left * np.sign(left @ trunk_to_root[:, 1])
    if len(leg) == 5:
        up = unit(vertical - left * (left @ vertical))
        up = _flattest(points, left, up) if len(points) else up
    else:
        up = unit(np.cross(leg[4].axis, leg[5].axis))
        up = up * np.sign(up @ (unit(leg[3].anchor - ankle) + vertical))
    # A box that lies nearly so, within 14°, knows better.
    boxes = [shape for shape in leg[-1].collisions if shape.kind == "box"]
    if boxes:
        lowest = min(boxes, key=lambda shape: shape.to_link[:3, 3] @ up)
        for normal in lowest.to_link[:3, :3].T:
            if abs(normal @ up) > 0.97:
                up = normal * np.sign(normal @ up)
    left = unit(left - up * (up @ left))
    return np.asarray(np.c_[np.cross(left, up), left, up])


def find_sole(
    leg: list[Segment], trunk_to_root: Array, meshes: Meshes, given: Sequence[float] | None
) -> Sole:
    """Return the sole of the last of a leg's segments, from the foot's lowest points.

    `given` overrules those: length, width, drop below the ankle, and perhaps an offset forward.
    """
    foot, (hip, ankle) = leg[-1], hip_and_ankle(leg)
    # The part of a foot that can be read is not always the part that it stands on.
    whole = [s for s in (foot.collisions, foot.visuals) if s and not meshes.causes(s)]
    points = meshes.points(whole[0] if whole else foot.collisions + foot.visuals)
    axes = _sole_axes(leg, trunk_to_root, points)
    tread = _tread((points - ankle) @ axes) if len(points) else np.zeros((1, 3))
    length, width, _ = np.ptp(tread, axis=0).tolist()
    centre = np.r_[0.5 * (tread.min(axis=0) + tread.max(axis=0))[:2], tread[:, 2].min()]
    reach = float(np.linalg.norm(hip - ankle))
    if given:
        length, width, drop, ahead = [*given, 0.0][:4]
        # A lone ankle axis does not say where along it the foot is, but the foot's mass does.
        aside = (foot.centre - ankle) @ axes[:, 1] if len(leg) == 5 and foot.mass > 0 else 0.0
        centre = np.array([ahead, aside, -drop])
    elif min(length, width) < _NARROWEST or (not whole and length < _SHORTEST * reach):
        causes = "".join(f" ({why})" for why in meshes.causes(foot.collisions + foot.visuals)[:1])
        raise SoleUnknownError(
            f"no shape or readable mesh gives the sole of '{foot.links[0]}'{causes}; give "
            "--sole LENGTH,WIDTH,DROP in metres, DROP being the ankle's height above the floor"
        )
    if max(length, width, -centre[2]) > _LONGEST * reach:
        raise RobotError(
            f"the sole of '{foot.links[0]}' is {length:g} m long; are its units metres?"
        )
    return Sole(pose(axes, ankle + axes @ centre), length, width)
