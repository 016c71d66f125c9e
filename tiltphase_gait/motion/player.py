"""Plays a keyframe motion."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import (
    Vec3,
    add,
    add_scaled,
    conjugate,
    cross,
    dot,
    multiply,
    norm,
    rotate,
    sub,
)
from tiltphase_gait.maths.shaping import clamp, clip, ease
from tiltphase_gait.motion.ankle_balance import AnkleBalance
from tiltphase_gait.motion.behaviour import Behaviour, Ending, Observation
from tiltphase_gait.motion.keyframes import Motion, Support
from tiltphase_gait.params import Settings

# How far the trunk may be from a keyframe's `trunk_pitch`, in radians.
_PITCH_TOLERANCE: Final = 0.8
# A joint this far from its target, in radians, holds a lying robot up for at most this long.
_LATE: Final = 0.6
_LONGEST_DELAY: Final = 0.7
_BALANCE_FADE_TIME: Final = 0.1
# A robot stands once its trunk has been this near upright for this long, and is not on its way
# past that in the time ahead; or once it has had time to settle.
_CALM_TILT: Final = 0.17
_CALM_TIME: Final = 0.1
_TIME_AHEAD: Final = 0.14
_LONGEST_SETTLING: Final = 1.0


def _plant(body: Body, support: Support, halt: list[float], pose: list[float]) -> None:
    """Bend the free leg so that the soles lie to each other as in the halt pose."""
    side = 0 if support == Support.LEFT else 1
    standing, free = Leg(body, side), Leg(body, 1 - side)
    then, rotation_then = standing.sole_pose(halt)
    now, rotation_now = standing.sole_pose(pose)
    tip, rotation = free.sole_pose(halt)
    turn = multiply(rotation_now, conjugate(rotation_then))
    free.solve(add(now, rotate(turn, sub(tip, then))), multiply(turn, rotation), pose)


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


@final
class _Knot:
    """A pose on the path, and what holds on the way to it."""

    def __init__(self, span: float, pose: list[float], support: Support) -> None:
        self.span, self.pose, self.support = span, pose, support
        self.slopes = [0.0] * len(pose)
        self.left_support = {Support.LEFT: 1.0, Support.RIGHT: 0.0}.get(support, 0.5)
        self.trunk_pitch: float | None = None
        self.planted = False


def _knots(
    body: Body, motion: Motion, start: list[float], halt: list[float], uses: list[bool]
) -> list[_Knot]:
    upright = motion.starts_upright()
    knots = [_Knot(0.0, start, Support.BOTH if upright else Support.NONE)]
    for frame in motion.keyframes:
        last, first = knots[-1], len(knots) == 1
        support = last.support if frame.support is None else frame.support
        pose = list(last.pose)
        for k, joint in enumerate(body.joints):
            if k in frame.angles:
                pose[k] = clamp(frame.angles[k], joint.lower, joint.upper)
            elif uses[k] and (frame.halt or (first and not upright)):
                pose[k] = halt[k]
        if frame.planted:
            planted = list(pose)
            _plant(body, support, halt, planted)
            pose = [pose[k] if k in frame.angles else planted[k] for k in range(len(pose))]
        span = frame.duration
        if first:
            furthest = max([abs(a - b) for a, b in zip(pose, start, strict=True)])
            span = max(span, furthest / motion.approach_speed)
        knots.append(_Knot(span, pose, support))
        knots[-1].planted = frame.planted
        if frame.pause > 0.0:
            knots.append(_Knot(frame.pause, pose, support))
        knots[-1].trunk_pitch = frame.trunk_pitch
    for n in range(1, len(knots) - 1):
        last, knot, following = knots[n - 1], knots[n], knots[n + 1]
        for k in range(len(start)):
            before = (knot.pose[k] - last.pose[k]) / knot.span
            after = (following.pose[k] - knot.pose[k]) / following.span
            # With the harmonic mean of the two chords, a cubic never overshoots.
            if before * after > 0.0:
                knot.slopes[k] = 2.0 * before * after / (before + after)
    return knots


@final
class KeyframePlayer(Behaviour):
    """Each joint follows a cubic, and stops at a keyframe only to reverse, pause or end."""

    def __init__(
        self, body: Body, settings: Settings, motion: Motion, start: list[float], halt: list[float]
    ) -> None:
        super().__init__(motion.name, start, motion.ending)
        self.uses = used_joints(body, motion)
        if motion.ending == Ending.STANDING:
            # A joint that another program holds must find the halt pose beneath it afterwards.
            self.targets = [start[k] if used else halt[k] for k, used in enumerate(self.uses)]
        self.effort = motion.effort
        self.on_feet = motion.starts_upright()
        self.guarded = self.on_feet and not motion.leaves_feet
        self._knots = _knots(body, motion, list(self.targets), halt, self.uses)
        self.duration = sum([knot.span for knot in self._knots])  # s, without the settling
        self._balance = AnkleBalance(body, settings) if motion.balance else None
        self._fall_angle = settings.safety.fall_angle
        self._standing_pitch = settings.gait.nominal_pitch
        # Another last pose may lean on purpose.
        self._calm_tilt = _CALM_TILT * (1.0 if motion.keyframes[-1].halt else 2.5)
        waits = not self.on_feet and motion.keyframes[0].pause > 0.0
        self._patience = _LONGEST_DELAY if waits else 0.0
        self._index = 1
        self._time = self._weight = self._calm_time = 0.0

    def update(self, dt: float, observation: Observation) -> None:
        knots = self._knots
        if self._held_up(dt, observation):
            return
        self._time += dt
        while self._index < len(knots) and self._time >= knots[self._index].span - 1e-9:
            passed = knots[self._index]
            self._index, self._time = self._index + 1, self._time - passed.span
            pitch = passed.trunk_pitch
            if pitch is not None and _astray(observation.up, pitch) > _PITCH_TOLERANCE:
                self.outcome = Ending.FAILED
                return
        over = self._index == len(knots)
        index = min(self._index, len(knots) - 1)
        self._interpolate(
            knots[index - 1], knots[index], 1.0 if over else self._time / knots[index].span
        )
        if self._balance is not None:
            wanted = 1.0 if self.on_feet and self._calm_time == 0.0 else 0.0
            self._weight += clip(wanted - self._weight, dt / _BALANCE_FADE_TIME)
            self._balance.correct(dt, observation, self.left_support, self._weight, self.targets)
        if over:
            self._finish(dt, observation)

    def _held_up(self, dt: float, observation: Observation) -> bool:
        """A limb that lay under the robot may be late, so the first pause waits for it."""
        if self._patience <= 0.0 or self._index != 2:
            return False
        pairs = zip(self.targets, observation.positions, strict=True)
        late = max([abs(target - angle) for target, angle in pairs]) > _LATE
        self._patience -= dt if late else 0.0
        return late

    def wind_down(self) -> bool:
        """Skip to the keyframe before the next planted one, and play on if that leads home."""
        knots, index = self._knots, self._index
        landings = [n for n in range(max(index, 2), len(knots)) if knots[n].planted]
        homeward = self.guarded and self.planned == Ending.STANDING
        if not homeward or index < 2 or not landings or landings[0] < len(knots) - 3:
            return False
        if landings[0] - 1 > index:
            self._interpolate(knots[index - 1], knots[index], self._time / knots[index].span)
            here = _Knot(0.0, list(self.targets), knots[index].support)
            here.left_support = self.left_support
            rest = knots[landings[0] - 1 :]
            rest[0].slopes = here.slopes
            self._knots, self._index, self._time = [here, here, *rest], 2, 0.0
        return True

    def sorting_limbs(self) -> bool:
        return self._index == 1

    def _interpolate(self, last: _Knot, knot: _Knot, u: float) -> None:
        rise, bend = u * u * (3.0 - 2.0 * u), knot.span * u * (1.0 - u)
        for k in range(len(self.targets)):
            swerve = bend * (last.slopes[k] * (1.0 - u) - knot.slopes[k] * u)
            self.targets[k] = last.pose[k] + rise * (knot.pose[k] - last.pose[k]) + swerve
        self.left_support = last.left_support + ease(u) * (knot.left_support - last.left_support)
        self.on_feet = knot.support != Support.NONE and (last.support != Support.NONE or u == 1.0)

    def _finish(self, dt: float, observation: Observation) -> None:
        if self.planned != Ending.STANDING or (self.guarded and self._balance is None):
            self.outcome = self.planned
            return
        astray = _astray(observation.up, self._standing_pitch)
        ahead = add_scaled(observation.up, cross(observation.up, observation.rate), _TIME_AHEAD)
        calm = max(astray, _astray(ahead, self._standing_pitch)) < self._calm_tilt
        self._calm_time = self._calm_time + dt if calm else 0.0
        if astray > self._fall_angle and not self.guarded:
            self.outcome = Ending.FAILED
        elif self._calm_time >= _CALM_TIME or self._time >= _LONGEST_SETTLING:
            self.outcome = Ending.STANDING


def _astray(up: Vec3, pitch: float) -> float:
    """Return the angle from a vertical in the trunk frame to that of a trunk so pitched."""
    return math.acos(clip(dot(up, (-math.sin(pitch), 0.0, math.cos(pitch))) / norm(up), 1.0))
