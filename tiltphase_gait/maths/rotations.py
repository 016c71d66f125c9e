"""Vectors and Hamilton quaternions (w, x, y, z) as plain tuples, which mypyc keeps unboxed.

Angles are in radians, by the right-hand rule. A rotation named `a_to_b` turns a vector's
coordinates in the frame a into those in the frame b. ROS messages put w last.
"""

import math
from typing import Final

Vec2 = tuple[float, float]
Vec3 = tuple[float, float, float]
Quat = tuple[float, float, float, float]

PI: Final = 3.141592653589793
TAU: Final = 6.283185307179586
GRAVITY: Final = 9.81  # m/s²
# mypyc miscompiles a Final tuple of floats, so such constants go without the mark.
ZERO: Vec3 = (0.0, 0.0, 0.0)
IDENTITY: Quat = (1.0, 0.0, 0.0, 0.0)


def wrap(angle: float) -> float:
    """Return the same angle within (−π, π]."""
    if -PI < angle <= PI:
        return angle
    return PI - (PI - angle) % TAU


def norm2(u: Vec2) -> float:
    """Return the length of a 2D vector (not its square)."""
    return math.sqrt(u[0] * u[0] + u[1] * u[1])


def scale2(u: Vec2, k: float) -> Vec2:
    """Return k u, for a 2D vector."""
    return k * u[0], k * u[1]


def add(a: Vec3, b: Vec3) -> Vec3:
    """Return a + b."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def sub(a: Vec3, b: Vec3) -> Vec3:
    """Return a − b."""
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scale(a: Vec3, k: float) -> Vec3:
    """Return k a."""
    return a[0] * k, a[1] * k, a[2] * k


def add_scaled(a: Vec3, b: Vec3, k: float) -> Vec3:
    """Return a + k b."""
    return a[0] + k * b[0], a[1] + k * b[1], a[2] + k * b[2]


def raised(point: Vec3, height: float) -> Vec3:
    """Return a point, moved along z."""
    return point[0], point[1], point[2] + height


def lerp(a: Vec3, b: Vec3, u: float) -> Vec3:
    """Interpolate linearly: return a + u (b − a). With a small u this is one step of a low-pass."""
    return a[0] + u * (b[0] - a[0]), a[1] + u * (b[1] - a[1]), a[2] + u * (b[2] - a[2])


def dot(a: Vec3, b: Vec3) -> float:
    """Return a · b."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vec3, b: Vec3) -> Vec3:
    """Return a × b."""
    ax, ay, az = a
    bx, by, bz = b
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx


def norm(a: Vec3) -> float:
    """Return the length |a|."""
    return math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


def multiply(a: Quat, b: Quat) -> Quat:
    """Return the product a b, which rotates a vector by b and then by a."""
    aw, ax, ay, az = a
    bw, bx, by, bz = b
    return (
        aw * bw - ax * bx - ay * by - az * bz,
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
    )


def conjugate(q: Quat) -> Quat:
    """Return q*, which is the inverse of a unit quaternion."""
    return q[0], -q[1], -q[2], -q[3]


def is_rotation(q: Quat) -> bool:
    """Tell whether a quaternion from outside is finite, and roughly of unit norm."""
    w, x, y, z = q
    return 0.5 < w * w + x * x + y * y + z * z < 2.0


def normalised(q: Quat) -> Quat:
    """Scale to unit norm. A quaternion with no direction becomes the identity."""
    w, x, y, z = q
    size = math.sqrt(w * w + x * x + y * y + z * z)
    if not 1e-12 < size < 1e150:
        return IDENTITY
    return w / size, x / size, y / size, z / size


def nlerp(a: Quat, b: Quat, u: float) -> Quat:
    """Return a rotation from a at u = 0 to b at u = 1. Their dot product must be positive."""
    x, y, z = lerp((a[1], a[2], a[3]), (b[1], b[2], b[3]), u)
    return normalised((a[0] + u * (b[0] - a[0]), x, y, z))


def rotate(q: Quat, v: Vec3) -> Vec3:
    """Rotate a vector by a unit quaternion: return q v q*."""
    w, x, y, z = q
    vx, vy, vz = v
    tx, ty, tz = 2.0 * (y * vz - z * vy), 2.0 * (z * vx - x * vz), 2.0 * (x * vy - y * vx)
    return (
        vx + w * tx + y * tz - z * ty,
        vy + w * ty + z * tx - x * tz,
        vz + w * tz + x * ty - y * tx,
    )


def z_axis(q: Quat) -> Vec3:
    """Return where a unit quaternion turns (0, 0, 1): a tilted plane's normal, for one."""
    w, x, y, z = q
    return 2.0 * (x * z + w * y), 2.0 * (y * z - w * x), 1.0 - 2.0 * (x * x + y * y)


def about(axis: Vec3, angle: float) -> Quat:
    """Return the rotation about a unit axis."""
    s = math.sin(0.5 * angle)
    return math.cos(0.5 * angle), s * axis[0], s * axis[1], s * axis[2]


def about_y(angle: float) -> Quat:
    """Return the rotation about y, the paper's q_y. A positive angle pitches forward."""
    return math.cos(0.5 * angle), 0.0, math.sin(0.5 * angle), 0.0


def about_z(angle: float) -> Quat:
    """Return the rotation about z. A positive angle turns to the left."""
    return math.cos(0.5 * angle), 0.0, 0.0, math.sin(0.5 * angle)


def from_roll_pitch_yaw(roll: float, pitch: float, yaw: float) -> Quat:
    """Return R_z(yaw) R_y(pitch) R_x(roll), the rotation that a URDF origin writes as `rpy`."""
    return multiply(multiply(about_z(yaw), about_y(pitch)), about((1.0, 0.0, 0.0), roll))


def to_roll_pitch_yaw(q: Quat) -> Vec3:
    """The inverse of `from_roll_pitch_yaw`. It also holds at a pitch of a quarter turn."""
    w, x, y, z = q
    # Half the sum of yaw and roll, and half their difference. Gimbal lock frees one of the two.
    mean, spread = math.atan2(z + x, w - y), math.atan2(z - x, w + y)
    pitch = 2.0 * math.atan2(norm2((z - x, w + y)), norm2((z + x, w - y))) - 0.5 * PI
    return wrap(mean - spread), pitch, wrap(mean + spread)
