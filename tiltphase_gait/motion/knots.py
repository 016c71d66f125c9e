"""Resolves a motion's keyframes, which name some joints, into whole poses with their slopes."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.interpolation import monotone_slope
from tiltphase_gait.maths.rotations import add, conjugate, multiply, rotate, sub
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support

_LEFT_SHARES: Final = {Support.LEFT: 1.0, Support.RIGHT: 0.0}


@final
class Knot:
    """A pose on the path that `KeyframePlayer` follows, `span` seconds after the one before."""

    def __init__(self, span: float, pose: list[float], support: Support) -> None:
        self.span, self.pose, self.support = span, pose, support
        self.slopes = [0.0] * len(pose)  # rad/s
        self.left_support = _LEFT_SHARES.get(support, 0.5)
        self.trunk_pitch: float | None = None  # as in `Keyframe`
        self.planted = False


def used_joints(body: Body, motion: Motion) -> list[bool]:
    """Off its feet, a robot needs every joint. On them, a motion takes those that it names."""
    frames = motion.keyframes
    if motion.leaves_feet or not motion.starts_upright():
        return [True] * len(body.joints)
    both_legs = motion.balance or any(frame.halt or frame.planted for frame in frames)
    legs = body.legs[0].joints + body.legs[1].joints
    return [
        (both_legs and k in legs) or any(k in frame.angles for frame in frames)
        for k in range(len(body.joints))
    ]


def make_knots(body: Body, motion: Motion, start: list[float], halt: list[float]) -> list[Knot]:
    """Return the path from the pose `start`: a knot for it, each keyframe and each pause."""
    upright, used = motion.starts_upright(), used_joints(body, motion)
    knots = [Knot(0.0, start, Support.BOTH if upright else Support.NONE)]
    for frame in motion.keyframes:
        last, first = knots[-1], len(knots) == 1
        support = last.support if frame.support is None else frame.support
        pose = list(last.pose)
        for k, joint in enumerate(body.joints):
            if k in frame.angles:
                pose[k] = clamp(frame.angles[k], joint.lower, joint.upper)
            # A fallen robot's joints lie anywhere, so the first keyframe gathers them all.
            elif used[k] and (frame.halt or (first and not upright)):
                pose[k] = halt[k]
        if frame.planted:
            pose = _planted(body, frame, support, halt, pose)
        span = frame.duration
        if first:
            furthest = max([abs(a - b) for a, b in zip(pose, start, strict=True)])
            span = max(span, furthest / motion.approach_speed)
        knots.append(Knot(span, pose, support))
        knots[-1].planted = frame.planted
        if frame.pause > 0.0:
            knots.append(Knot(frame.pause, pose, support))
        knots[-1].trunk_pitch = frame.trunk_pitch
    for n in range(1, len(knots) - 1):
        _set_slopes(knots[n - 1], knots[n], knots[n + 1])
    return knots


def _planted(
    body: Body, frame: Keyframe, support: Support, halt: list[float], pose: list[float]
) -> list[float]:
    """Return `pose` with the free leg bent so that the soles lie to each other as at the halt."""
    side = 0 if support == Support.LEFT else 1
    standing, free = Leg(body, side), Leg(body, 1 - side)
    then, rotation_then = standing.sole_pose(halt)
    now, rotation_now = standing.sole_pose(pose)
    tip, rotation = free.sole_pose(halt)
    turn, solved = multiply(rotation_now, conjugate(rotation_then)), list(pose)
    free.solve(add(now, rotate(turn, sub(tip, then))), multiply(turn, rotation), solved)
    return [pose[k] if k in frame.angles else solved[k] for k in range(len(pose))]


def _set_slopes(last: Knot, knot: Knot, following: Knot) -> None:
    for k in range(len(knot.pose)):
        before = (knot.pose[k] - last.pose[k]) / knot.span
        knot.slopes[k] = monotone_slope(before, (following.pose[k] - knot.pose[k]) / following.span)
