"""Two soles on one floor: where the floor is from the trunk, and how they lie to each other."""

from typing import final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec3,
    add,
    conjugate,
    lerp,
    multiply,
    normalised,
    rotate,
    scale,
    sub,
)


def small_rotation(vector: Vec3) -> Quat:
    """Return the rotation for a rotation vector in rad, exact to the second order."""
    return normalised((1.0, 0.5 * vector[0], 0.5 * vector[1], 0.5 * vector[2]))


def rotation_vector(q: Quat) -> Vec3:
    """The inverse of `small_rotation`."""
    return scale((q[1], q[2], q[3]), 2.0 / q[0])


@final
class Stance:
    """The kinematics of double support, in metres and radians.

    The *floor frame* lies midway between the soles, in place and in orientation.
    """

    def __init__(self, body: Body) -> None:
        self._left, self._right = Leg(body, 0), Leg(body, 1)
        self.floor_to_trunk: Quat = IDENTITY
        self.floor_in_trunk: Vec3 = ZERO
        # From the right sole to the left one, in the floor frame. The second is a rotation vector.
        self.apart: Vec3 = ZERO
        self.turned: Vec3 = ZERO

    def measure(self, angles: list[float]) -> None:
        """Set the four fields from all joints' angles."""
        left, left_to_trunk = self._left.sole_pose(angles)
        right, right_to_trunk = self._right.sole_pose(angles)
        self.turned = rotation_vector(multiply(conjugate(right_to_trunk), left_to_trunk))
        self.floor_to_trunk = multiply(right_to_trunk, small_rotation(scale(self.turned, 0.5)))
        self.floor_in_trunk = lerp(left, right, 0.5)
        self.apart = rotate(conjugate(self.floor_to_trunk), sub(left, right))

    def in_soles(self, vector: Vec3) -> tuple[Vec3, Vec3]:
        """Return a vector of the floor frame in the left sole's frame, and in the right one's."""
        left_to_floor = small_rotation(scale(self.turned, 0.5))
        return rotate(conjugate(left_to_floor), vector), rotate(left_to_floor, vector)

    def solve(self, angles: list[float]) -> None:
        """Write the legs' entries of `angles`, from the four fields."""
        for leg, half in ((self._left, 0.5), (self._right, -0.5)):
            tip = add(self.floor_in_trunk, rotate(self.floor_to_trunk, scale(self.apart, half)))
            sole_to_floor = small_rotation(scale(self.turned, half))
            leg.solve(tip, multiply(self.floor_to_trunk, sole_to_floor), angles)
