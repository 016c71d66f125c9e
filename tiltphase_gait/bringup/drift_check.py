"""Tells whether a robot that stands on a flat floor still agrees with its calibration."""

import math
from collections.abc import Iterator

from tiltphase_gait.drivers.bus.config_check import OK, WARN, Finding
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import Vec3, conjugate, norm, rotate
from tiltphase_gait.motion.calibration.stance import Stance

# In rad, chosen in the twin. Stiff servos hold a sound robot's soles a little off flat, and a floor
# may slope. Soles that are off by more than the last are not on a floor at all.
_ASKEW, _SLOPE, _NOT_STANDING = math.radians(3.0), math.radians(4.0), 0.35
_REMEDY = (
    "if it stands on a level floor with both soles flat, tighten its horns and the IMU, and run "
    "`tiltphase calibrate robot`"
)


def drift_findings(body: Body, angles: list[float], gravity: Vec3) -> Iterator[Finding]:
    """Judge the joints' angles in rad, beside the resting acceleration in the trunk frame."""
    stance = Stance(body)
    stance.measure(angles)
    x, y, z = rotate(conjugate(stance.floor_to_trunk), gravity)
    roll, pitch, _ = stance.turned
    step = stance.apart[2] / max(norm(stance.apart), 1e-9)
    # Soles without ankle roll need not lie flat from side to side.
    askew = max(abs(pitch), abs(step), abs(roll) * body.legs[0].has_ankle_roll)
    slope = math.atan2(math.hypot(x, y), z)
    if max(askew, slope) > _NOT_STANDING:
        yield Finding(OK, "the calibration was not checked, since the robot is not on its soles")
        return
    found = (
        f"the soles seem {math.degrees(askew):.1f}° askew to each other, and "
        f"{math.degrees(slope):.1f}° off level"
    )
    if askew > _ASKEW or slope > _SLOPE:
        yield Finding(WARN, f"the robot has drifted from its calibration: {found}", _REMEDY)
    else:
        yield Finding(OK, f"the calibration holds: {found}")
