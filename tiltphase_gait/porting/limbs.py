"""Finds the two legs in a tree of segments.

A limb is a list of indices of segments, from the trunk outward. The factors are rules of thumb.
"""

import itertools
from collections.abc import Collection

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot.geometry import check_leg
from tiltphase_gait.robot.segments import Segment, chain_to
from tiltphase_gait.robot.urdf import Array

Limbs = tuple[list[int], list[int]]


def limb_pairs(segments: list[Segment], excluded: Collection[int] = ()) -> list[Limbs]:
    """Return each two chains that lead from a common segment to an end."""
    parents = {segment.parent for segment in segments}
    ends = [k for k in range(1, len(segments)) if k not in parents and k not in excluded]
    chains = [chain_to(segments, end) for end in ends]
    return [
        ([k for k in a if k not in b], [k for k in b if k not in a])
        for a, b in itertools.combinations(chains, 2)
    ]


def carried_by(segments: list[Segment], index: int) -> list[int]:
    """Return a segment and all that hangs from it."""
    carried = [index]
    for k in range(index + 1, len(segments)):
        if segments[k].parent in carried:
            carried.append(k)
    return carried


def reach(segments: list[Segment], limb: list[int]) -> float:
    """Return the metres from a limb's first joint to the centre of its last part."""
    return float(np.linalg.norm(segments[limb[-1]].centre - segments[limb[0]].anchor))


def bulk(segments: list[Segment], limb: list[int]) -> float:
    """Return a limb's reach times its mass, in kg·m."""
    return reach(segments, limb) * sum(segments[k].mass for k in limb)


def mass_centre(segments: list[Segment], limb: list[int]) -> Array:
    """Return a limb's centre of mass, in the root's frame."""
    parts = [segments[k] for k in limb]
    return np.asarray(np.average([p.centre for p in parts], 0, [p.mass for p in parts]))


def _is_leg(segments: list[Segment], limb: list[int]) -> bool:
    try:
        check_leg([segments[k] for k in limb])
    except RobotError:
        return False
    return True


def _strip_toe(segments: list[Segment], limb: list[int]) -> list[int]:
    """A toe turns as the knee does, just beyond a whole leg, and lies level with the ankle."""
    if len(limb) not in (6, 7) or _is_leg(segments, limb) or not _is_leg(segments, limb[:-1]):
        return limb
    knee, ankle, toe = segments[limb[3]], segments[limb[4]], segments[limb[-1]]
    shank = ankle.anchor - knee.anchor
    close = abs((toe.anchor - ankle.anchor) @ shank) < 0.55 * (shank @ shank)
    return limb[:-1] if close and abs(toe.axis @ knee.axis) > 0.9 else limb


def _ratio(a: float, b: float) -> float:
    """Return the smaller over the larger."""
    return min(a, b) / max(a, b, 1e-12)


def _leg_score(segments: list[Segment], pair: Limbs) -> float:
    """Legs are bulky, alike in mass, reach and joints, jointed as legs, and mostly hang down."""
    masses = [sum(segments[k].mass for k in carried_by(segments, limb[0])) for limb in pair]
    score = min(bulk(segments, limb) for limb in pair)
    score *= (_ratio(*masses) * _ratio(*(reach(segments, limb) for limb in pair))) ** 2
    score *= 1.0 if len(pair[0]) == len(pair[1]) else 0.4
    for limb in pair:
        drop = segments[limb[0]].anchor[2] - segments[limb[-1]].centre[2]
        score *= 1.5 if _is_leg(segments, limb) else 1.0
        score *= 1.2 if drop > 0.7 * reach(segments, limb) else 1.0
    return score


def find_legs(segments: list[Segment]) -> Limbs:
    """Return the two chains that are most like legs. They may still be ones that we refuse."""
    pairs = [(_strip_toe(segments, a), _strip_toe(segments, b)) for a, b in limb_pairs(segments)]
    if not pairs:
        raise RobotError("the robot has no two limbs that could be legs")
    return max(pairs, key=lambda pair: _leg_score(segments, pair))
