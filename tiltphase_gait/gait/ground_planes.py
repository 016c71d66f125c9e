"""Applies the swing ground plane to the keypoints, with the paper's press-in and ease-off.

A foot that lands in the swing ground plane meets the real floor on time, however the trunk is
tilted. To right the trunk, it then presses down towards the nominal plane while the other foot
eases off. So there are three planes, each with a share of the tilt P_S:

    swing plane       all of it                      at either foot's touchdown
    exchange plane    `stride.plane_exchange`        at either foot's lift-off
    mid-stance plane  `stride.plane_mid_stance`      in mid-stance and at the apex
"""

from typing import Final, final

from tiltphase_gait.gait.keypoints import (
    APEX,
    LIFT_OFF,
    MID_STANCE,
    OTHER_LANDS,
    OTHER_LIFTS,
    TOUCHDOWN,
    FootPath,
)
from tiltphase_gait.maths.rotations import (
    Quat,
    Vec2,
    Vec3,
    dot,
    lerp,
    raised,
    rotate,
    scale2,
    sub,
    z_axis,
)
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.params import Settings

# Keeps heights finite should a plane ever be near vertical: the cosine of 78°.
_MIN_COSINE: Final = 0.2


def _height_over(normal: Vec3, offset: Vec3) -> float:
    """Return how far a point lies vertically above a plane, from its offset to a point in it."""
    return dot(normal, offset) / max(normal[2], _MIN_COSINE)


@final
class GroundPlanes:
    """The generator's second stage, which tilts the flat footprints of both feet."""

    def __init__(self, left: FootPath, right: FootPath, settings: Settings) -> None:
        self._left, self._right = left, right
        self._exchange_share = settings.stride.plane_exchange
        self._mid_stance_share = settings.stride.plane_mid_stance
        self._press_in = settings.stride.press_in
        self.swing_normal: Vec3 = (0.0, 0.0, 1.0)
        self.exchange_normal: Vec3 = (0.0, 0.0, 1.0)

    def tilt(self, swing_plane: Vec2) -> None:
        """Move each keypoint into its plane, for the swing ground plane P_S in rad."""
        swing = quat_from_tilt(swing_plane)
        exchange = quat_from_tilt(scale2(swing_plane, self._exchange_share))
        mid_stance = quat_from_tilt(scale2(swing_plane, self._mid_stance_share))
        self.swing_normal, self.exchange_normal = z_axis(swing), z_axis(exchange)
        touchdown, other_lifts = self._turn(TOUCHDOWN, swing), self._turn(OTHER_LIFTS, exchange)
        other_lands, lift_off = self._turn(OTHER_LANDS, swing), self._turn(LIFT_OFF, exchange)
        middle = self._turn(MID_STANCE, mid_stance)
        self._turn(APEX, mid_stance)

        # Over a double support, the front foot presses in and the rear one eases off. Raising the
        # swing plane by `press` divides that motion between them.
        motion = lerp(sub(other_lifts, touchdown), sub(lift_off, other_lands), self._press_in)
        press = _height_over(self.swing_normal, motion)
        # Raising both planes by `level` then puts single support's ends in line with its middle.
        bulge = sub(middle, lerp(other_lifts, other_lands, 0.5))
        level = _height_over(z_axis(mid_stance), bulge) - 0.5 * press
        self._raise(TOUCHDOWN, press + level)
        self._raise(OTHER_LANDS, press + level)
        self._raise(OTHER_LIFTS, level)
        self._raise(LIFT_OFF, level)

    def _turn(self, index: int, rotation: Quat) -> Vec3:
        """Rotate one keypoint of both feet about the gait centre, and return their mean."""
        left, right = self._left.points[index], self._right.points[index]
        left.position = rotate(rotation, left.position)
        right.position = rotate(rotation, right.position)
        return lerp(left.position, right.position, 0.5)

    def _raise(self, index: int, height: float) -> None:
        left, right = self._left.points[index], self._right.points[index]
        left.position, right.position = (
            raised(left.position, height),
            raised(right.position, height),
        )
