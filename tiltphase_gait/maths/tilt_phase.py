"""The tilt phase space: P = (p_x, p_y) is a rotation vector in the horizontal plane.

Any rotation is a fused yaw ψ about the vertical and a tilt by the angle α about a horizontal axis,
which lies at the angle γ from x. Then P = (α cos γ, α sin γ), in radians. p_x > 0 tilts to the
right and p_y > 0 tilts forward. See Allgeuer and Behnke, "Tilt Rotations and the Tilt Phase Space",
Humanoids 2018. Equation numbers are those of the tilt phase controller's paper.
"""

import math
from math import atan2  # mypyc calls it faster by this name

from tiltphase_gait.maths.rotations import PI, Quat, Vec2, Vec3, about_z, multiply, wrap


def quat_from_tilt(tilt: Vec2) -> Quat:
    """Return Q(P), the rotation with this tilt phase (2) and no fused yaw. The paper's q_P."""
    px, py = tilt
    angle = math.sqrt(px * px + py * py)
    s = math.sin(0.5 * angle) / angle if angle > 0.0 else 0.5
    return math.cos(0.5 * angle), s * px, s * py, 0.0


def tilt_from_quat(q: Quat) -> Vec2:
    """Return T(q), the tilt phase of a quaternion of any norm, sign and yaw. The paper's P_q."""
    w, x, y, z = q
    # These are cos(α/2) and sin(α/2), times the norm.
    m, n = math.sqrt(w * w + z * z), math.sqrt(x * x + y * y)
    if n == 0.0:
        return 0.0, 0.0
    if m * n == 0.0:  # upside down
        return PI * x / n, PI * y / n
    angle: float = atan2(n, m)
    k = 2.0 * angle / (m * n)
    return k * (w * x + y * z), k * (w * y - x * z)


def tilt_from_up(up: Vec3) -> Vec2:
    """Return the tilt phase of a body in whose frame the vertical has this direction."""
    x, y, z = up
    sideways = math.sqrt(x * x + y * y)
    if sideways == 0.0:
        return (PI if z < 0.0 else 0.0), 0.0
    angle: float = atan2(sideways, z)
    return angle * y / sideways, -angle * x / sideways


def tilt_then_yaw(tilt: Vec2, yaw: float) -> Quat:
    """Return Q(P) R_z(ψ), whose tilt axis is fixed to the ground and not turned by the yaw."""
    return multiply(quat_from_tilt(tilt), about_z(yaw))


def fused_yaw(q: Quat) -> float:
    """Return ψ = 2 atan2(z, w), the heading that is left when the tilt is taken out."""
    return wrap(2.0 * atan2(q[3], q[0]))


def fused_pitch(q: Quat) -> float:
    """Return θ, where sin θ = sin α sin γ, the paper's (3)."""
    return math.asin(min(max(2.0 * (q[0] * q[2] - q[1] * q[3]), -1.0), 1.0))


def fused_roll(q: Quat) -> float:
    """Return φ, where sin φ = sin α cos γ, the paper's (3)."""
    return math.asin(min(max(2.0 * (q[0] * q[1] + q[2] * q[3]), -1.0), 1.0))
