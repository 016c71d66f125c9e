"""Finds which way is up and which is forward, from the legs. The numbers are rules of thumb."""

import numpy as np

from tiltphase_gait.porting.limbs import Limbs, mass_centre
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.shapes import unit
from tiltphase_gait.robot.geometry import hip_and_ankle
from tiltphase_gait.robot.segments import Segment
from tiltphase_gait.robot.urdf import Array

# Cosines within which a direction is taken for a nearby axis: 6°, and 44° since legs may be bent.
_SNAP_LATERAL, _SNAP_UP = 0.995, 0.72
# Votes for a forward direction. The knee's bend and the foot have one each.
_KNEE_LIMIT_VOTES, _ROS_CONVENTION_VOTES = 2.0, 1.5
# A whole vote takes a bend of 0.2 rad, or a foot whose middle is 0.04 legs ahead of its ankle.
_VOTES_PER_BEND, _VOTES_PER_FOOT_OFFSET = 5.0, 25.0


def _snapped(direction: Array, candidates: list[Array], cosine: float) -> Array:
    """Return the first candidate that lies nearly along the direction, or else the direction."""
    for candidate in candidates:
        if abs(candidate @ direction) > cosine:
            return np.asarray(candidate * np.sign(candidate @ direction))
    return direction


def _forward_votes(parts: list[Segment], meshes: Meshes, forward: Array, up: Array) -> float:
    """Weigh the signs that a leg faces this way: its knee's limits, its bend and its foot."""
    knee, foot = parts[3], parts[-1]
    hip, ankle = hip_and_ankle(parts)
    lower, upper = (knee.joint.limits if knee.joint else None) or (0.0, 0.0)
    by_limits = np.clip(lower + upper, -1, 1) * (knee.axis @ np.cross(up, forward))
    bulge = np.cross(unit(ankle - knee.anchor), unit(knee.anchor - hip)) @ np.cross(forward, up)
    ahead = meshes.points(foot.collisions or foot.visuals) @ forward
    middle = 0.5 * (ahead.min() + ahead.max()) if len(ahead) else foot.centre @ forward
    by_foot = (middle - ankle @ forward) / np.linalg.norm(hip - ankle)
    votes = np.clip([_VOTES_PER_BEND * bulge, _VOTES_PER_FOOT_OFFSET * by_foot], -1, 1)
    return float(_KNEE_LIMIT_VOTES * by_limits + votes[0] + votes[1])


def trunk_axes(segments: list[Segment], legs: Limbs, meshes: Meshes, flip: bool) -> Array:
    """Return the 3×3 rotation from the trunk frame to the root's. `flip` turns forward round."""
    parts = [segments[k] for k in legs[0]]
    x, y, z = np.eye(3)
    hip, ankle = hip_and_ankle(parts)
    apart = mass_centre(segments, legs[0]) - mass_centre(segments, legs[1])
    # The hips lie side by side even where a file's centres of mass are not mirrored.
    hips = hip - hip_and_ankle([segments[k] for k in legs[1]])[0]
    lateral = unit(hips if np.linalg.norm(hips) > 0.3 * np.linalg.norm(apart) else apart)
    lateral = _snapped(lateral, [y, x, z, parts[3].axis], _SNAP_LATERAL)
    rise = unit(hip - ankle - lateral * (lateral @ (hip - ankle)))
    # The file's own vertical is trusted if it fits, then a hip yaw axis, then the legs.
    axes = (z, *(part.axis for part in parts[:3]), y, x)
    up = _snapped(rise, [axis for axis in axes if abs(axis @ lateral) < 0.02], _SNAP_UP)
    up = unit(up - lateral * (lateral @ up))
    forward = np.cross(lateral, up)
    votes = (_forward_votes([segments[k] for k in leg], meshes, forward, up) for leg in legs)
    evidence = 0.5 * sum(votes)
    evidence += _ROS_CONVENTION_VOTES * forward[0] if min(up[2], abs(forward[0])) > 0.999 else 0.0
    forward = forward if (evidence >= 0) != flip else -forward
    return np.asarray(np.c_[forward, np.cross(up, forward), up])
