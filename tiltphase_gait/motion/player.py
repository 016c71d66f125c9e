"""Plays a keyframe motion."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.interpolation import hermite
from tiltphase_gait.maths.rotations import Vec3, add_scaled, cross, dot, norm
from tiltphase_gait.maths.shaping import clip, ease
from tiltphase_gait.motion.ankle_balance import AnkleBalance
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.keyframes import Motion, Support
from tiltphase_gait.motion.knots import Knot, make_knots, used_joints
from tiltphase_gait.motion.posture import Observation, Posture, posture_of
from tiltphase_gait.params import Settings

# All were chosen in the twin, and are in radians and seconds.
# How far the trunk may be from a keyframe's `trunk_pitch`.
_PITCH_TOLERANCE: Final = 0.8
# A joint this far from its target holds a lying robot's motion up, for at most this long.
_LATE_JOINT: Final = 0.6
_LONGEST_WAIT: Final = 0.7
_BALANCE_FADE_TIME: Final = 0.1
# A robot stands once its trunk has been this near upright for this long, and is not on its way
# past that in the time ahead; or once it has had time to settle.
_CALM_TILT: Final = 0.17
_CALM_TIME: Final = 0.1
_TIME_AHEAD: Final = 0.14
_LONGEST_SETTLING: Final = 1.0
# A last pose other than the halt pose may lean on purpose, so it is allowed this many times more.
_LEANING_ALLOWANCE: Final = 2.5
# A planted keyframe is a landing if it is among this many knots at the motion's end.
_LANDING_KNOTS: Final = 3


def _tilt_error(up: Vec3, pitch: float) -> float:
    """Return the angle from a vertical in the trunk frame to that of a trunk so pitched."""
    return math.acos(clip(dot(up, (-math.sin(pitch), 0.0, math.cos(pitch))) / norm(up), 1.0))


@final
class KeyframePlayer(Behaviour):
    """Plays one motion from the pose `start`, for the supervisor or for a `GetUp`.

    Each joint follows a cubic, and stops at a keyframe only to reverse, pause or end. `halt` is the
    halt pose, and both are in rad.
    """

    def __init__(
        self, body: Body, settings: Settings, motion: Motion, start: list[float], halt: list[float]
    ) -> None:
        super().__init__(motion.name, start, motion.ending)
        self.used_joints = used = used_joints(body, motion)
        if motion.ending == Ending.STANDING:
            # A joint that another program holds must find the halt pose beneath it afterwards.
            self.targets = [start[k] if used[k] else halt[k] for k in range(len(used))]
        self.min_effort = motion.effort
        self.on_feet = motion.starts_upright()
        self.stays_upright = self.on_feet and not motion.leaves_feet
        self._knots = make_knots(body, motion, list(self.targets), halt)
        self.duration = sum([knot.span for knot in self._knots])  # s, without the settling
        self._balance = AnkleBalance(body, settings) if motion.balance else None
        self._fall_angle = settings.safety.fall_angle
        self._standing_pitch = settings.gait.nominal_pitch
        self._calm_tilt = _CALM_TILT * (1.0 if motion.keyframes[-1].halt else _LEANING_ALLOWANCE)
        self._pauses_at_first = motion.keyframes[0].pause > 0.0
        self._wait_left = _LONGEST_WAIT if self._pauses_at_first and not self.on_feet else 0.0
        self._next = 1  # the knot that the joints are heading for
        self._time = 0.0  # s since the knot before it
        self._balance_weight = self._calm_time = 0.0
        self._starts_lying = not self.on_feet
        self._upright = False  # as last seen

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        knots = self._knots
        if self._waits_for_a_limb(dt, observation):
            return
        self._time += dt
        self._upright = posture_of(observation) == Posture.UPRIGHT
        while self._next < len(knots) and self._time >= knots[self._next].span - 1e-9:
            passed = knots[self._next]
            self._next, self._time = self._next + 1, self._time - passed.span
            pitch = passed.trunk_pitch
            if pitch is not None and _tilt_error(observation.up, pitch) > _PITCH_TOLERANCE:
                self.ending = Ending.FAILED
                return
        self._interpolate()
        if self._balance is not None:
            wanted = 1.0 if self.on_feet and self._calm_time == 0.0 else 0.0
            weight = self._balance_weight
            weight = self._balance_weight = weight + clip(wanted - weight, dt / _BALANCE_FADE_TIME)
            self._balance.correct(dt, observation, self.left_support, weight, self.targets)
        if self._next == len(knots):
            self._settle(dt, observation)

    def land_early(self) -> bool:
        """Skip to the keyframe before the foot lands, if the motion ends standing soon after.

        A get-up that is back on its feet just goes on, since it could not hold the pose there.
        """
        knots, index = self._knots, self._next
        if self._starts_lying:
            last_stretch = self.on_feet or index >= len(knots) - 1
            return self._upright and last_stretch and self.planned_ending == Ending.STANDING
        landings = [n for n in range(index, len(knots)) if knots[n].planted]
        ends_standing = self.stays_upright and self.planned_ending == Ending.STANDING
        if not (ends_standing and landings) or self.approaching_start():
            return False
        if landings[0] < len(knots) - _LANDING_KNOTS:
            return False
        if landings[0] - 1 > index:
            self._interpolate()
            here = Knot(0.0, list(self.targets), knots[index].support)
            here.left_support = self.left_support
            rest = knots[landings[0] - 1 :]
            rest[0].slopes = here.slopes
            # `here` stands twice, since heading for knot 1 means that the motion has not begun.
            self._knots, self._next, self._time = [here, here, *rest], 2, 0.0
        return True

    def approaching_start(self) -> bool:
        """Tell whether the joints are still on their way to the first keyframe."""
        return self._next == 1

    def at_start(self) -> bool:
        """Tell whether the motion has yet to leave its first keyframe, and that one's pause."""
        return self._next == 1 or (self._next == 2 and self._pauses_at_first)

    def _waits_for_a_limb(self, dt: float, observation: Observation) -> bool:
        """A limb that lay under the robot may be late, so the first pause (knot 2) waits for it."""
        if self._wait_left <= 0.0 or self._next != 2:
            return False
        pairs = zip(self.targets, observation.positions, strict=True)
        late = max([abs(target - angle) for target, angle in pairs]) > _LATE_JOINT
        self._wait_left -= dt if late else 0.0
        return late

    def _interpolate(self) -> None:
        """Set the targets and the support between the last knot and the next."""
        index = min(self._next, len(self._knots) - 1)
        last, knot = self._knots[index - 1], self._knots[index]
        u = self._time / knot.span if index == self._next else 1.0
        for k in range(len(self.targets)):
            start, end = last.pose[k], knot.pose[k]
            self.targets[k] = hermite(start, last.slopes[k], end, knot.slopes[k], knot.span, u)
        self.left_support = last.left_support + ease(u) * (knot.left_support - last.left_support)
        self.on_feet = knot.support != Support.NONE and (last.support != Support.NONE or u == 1.0)

    def _settle(self, dt: float, observation: Observation) -> None:
        """After the last knot, a motion that risked its balance waits until the trunk is calm."""
        risky = self._balance is not None or not self.stays_upright
        if self.planned_ending != Ending.STANDING or not risky:
            self.ending = self.planned_ending
            return
        up, pitch = observation.up, self._standing_pitch
        error = _tilt_error(up, pitch)
        error_ahead = _tilt_error(add_scaled(up, cross(up, observation.rate), _TIME_AHEAD), pitch)
        calm = max(error, error_ahead) < self._calm_tilt
        self._calm_time = self._calm_time + dt if calm else 0.0
        if error > self._fall_angle and not self.stays_upright:
            self.ending = Ending.FAILED
        elif self._calm_time >= _CALM_TIME or self._time >= _LONGEST_SETTLING:
            self.ending = Ending.STANDING
