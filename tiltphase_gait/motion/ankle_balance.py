"""Tilt feedback for a motion: the supporting ankles turn against a trunk that tips."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body, make_links, pose_chain
from tiltphase_gait.maths.rotations import (
    ZERO,
    Vec3,
    add_scaled,
    cross,
    dot,
    lerp,
    norm,
    rotate,
    scale,
)
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params import Settings

# Chosen in the twin. The joints follow their targets about this late, in seconds.
_LAG: Final = 0.05
_RATE_SMOOTHING_TIME: Final = 0.02
_MAX_CORRECTION: Final = 0.2  # rad, of each ankle joint
_FIRST_ANKLE_JOINT: Final = 4  # its place in the leg


@final
class _SupportLeg:
    """The left (side 0) or the right (side 1) leg, with its sole taken to be on the floor."""

    def __init__(self, body: Body, side: int) -> None:
        leg, links = body.legs[side], make_links(body)
        self._joints = list(leg.joints)
        self._chain = [links[k] for k in leg.joints]
        self._normal = rotate(leg.sole_to_trunk, (0.0, 0.0, 1.0))

    def up(self, angles: list[float]) -> Vec3:
        """Return the vertical in the trunk frame, if this sole is flat on the floor."""
        for k in range(len(self._joints)):
            self._chain[k].angle = angles[self._joints[k]]
        pose_chain(self._chain)
        return rotate(self._chain[-1].rotation, self._normal)

    def turn_foot(self, turn: Vec3, share: float, angles: list[float]) -> None:
        """Add a share of a rotation vector, in the trunk frame, to the ankle as `up` posed it."""
        for k in range(_FIRST_ANKLE_JOINT, len(self._joints)):
            angles[self._joints[k]] += share * clip(dot(self._chain[k].axis, turn), _MAX_CORRECTION)


@final
class AnkleBalance:
    """PD feedback on the tilt, which `KeyframePlayer` adds to a motion that has `balance`.

    The expected tilt comes from the legs' targets, so that keyframes need not state it.
    """

    def __init__(self, body: Body, settings: Settings) -> None:
        self._left, self._right = _SupportLeg(body, 0), _SupportLeg(body, 1)
        self._gain, self._damping = settings.motion.balance_gain, settings.motion.balance_damping
        self._expected: Vec3 | None = None  # the vertical in the trunk frame
        self._rate: Vec3 = ZERO

    def correct(
        self,
        dt: float,
        observation: Observation,
        left_support: float,
        weight: float,
        angles: list[float],
    ) -> None:
        """Add `weight` times the correction to the ankles' `angles`, for a cycle of `dt` s.

        `left_support` is the left foot's share of the robot's weight.
        """
        if weight <= 0.0:
            self._expected = None
            return
        up = lerp(self._right.up(angles), self._left.up(angles), left_support)
        up = scale(up, 1.0 / max(norm(up), 1e-6))
        before = up if self._expected is None else self._expected
        expected = self._expected = lerp(before, up, dt / (dt + _LAG))
        # The motion turns the trunk on purpose, and only the rest of the gyro's rate is damped.
        rate = add_scaled(observation.rate, cross(expected, before), -1.0 / dt)
        self._rate = lerp(self._rate, rate, dt / (dt + _RATE_SMOOTHING_TIME))
        x, y, z = add_scaled(
            scale(cross(observation.up, expected), self._gain), self._rate, self._damping
        )
        # On two feet, rolling the ankles would only lift the soles' edges.
        single = abs(2.0 * left_support - 1.0)
        turn = (single * x, y, single * z)
        self._left.turn_foot(turn, weight * min(2.0 * left_support, 1.0), angles)
        self._right.turn_foot(turn, weight * min(2.0 - 2.0 * left_support, 1.0), angles)
