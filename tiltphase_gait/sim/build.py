"""The body that a variation gives a robot: a load on its trunk, and other soles."""

from dataclasses import replace

import numpy as np
from transforms3d.quaternions import quat2mat

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.kinematics.body import Body, LegGeometry
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import Segment, corners, point_inertia
from tiltphase_gait.robot.urdf import Shape
from tiltphase_gait.sim.variation import Variation

SOLES = ("flat", "rounded", "studs", "short")
# In leg scales. For an OP3, a plate of 8 mm, edges rounded to 9 mm, and studs that are 4 mm high
# and 12 mm in from the edges.
_PLATE, _ROUNDING, _STUD, _STUD_INSET = 0.036, 0.04, 0.02, 0.055
_SHORT = 0.85  # of the sole's length
_Z_TO_X = np.array([[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]])


def _shape(kind: str, size: tuple[float, ...], centre: tuple[float, float, float]) -> Shape:
    to_sole = np.eye(4)
    to_sole[:3, 3] = centre
    if kind == "capsule":
        to_sole[:3, :3] = _Z_TO_X
    return Shape(kind, np.array(size), to_sole)


def _sole(body: Body, kind: str) -> list[Shape]:
    """Return a plate and what it stands on, in the sole's frame."""
    length, width, leg = body.sole_length, body.sole_width, body.leg_scale
    if kind == "short":
        length, radius, under = _SHORT * length, 0.0, []
    elif kind == "rounded":
        radius = _ROUNDING * leg
        size, y = (radius, length - 2.0 * radius), 0.5 * width - radius
        under = [_shape("capsule", size, (0.0, side * y, radius)) for side in (1, -1)]
    elif kind == "studs":
        radius, inset = _STUD * leg, _STUD_INSET * leg
        x, y = 0.5 * length - inset, 0.5 * width - inset
        places = [(end * x, side * y, radius) for end in (1, -1) for side in (1, -1)]
        under = [_shape("sphere", (radius,), place) for place in places]
    else:
        raise TiltphaseError(f"unknown sole '{kind}'; choose one of {', '.join(SOLES)}")
    plate = _PLATE * leg
    return [_shape("box", (length, width, plate), (0.0, 0.0, radius + 0.5 * plate)), *under]


def _resoled(foot: Segment, body: Body, leg: LegGeometry, kind: str) -> Segment:
    """Replace those of a foot's shapes that reach down to the sole."""
    sole_to_root = np.eye(4)
    sole_to_root[:3, :3], sole_to_root[:3, 3] = quat2mat(leg.sole_to_trunk), leg.sole
    up, lowest = sole_to_root[:3, 2], _ROUNDING * body.leg_scale
    kept = [s for s in foot.collisions if ((corners([s]) - leg.sole) @ up).min() > lowest]
    new = [replace(shape, to_link=sole_to_root @ shape.to_link) for shape in _sole(body, kind)]
    return replace(foot, collisions=kept + new)


def _loaded(trunk: Segment, variation: Variation) -> Segment:
    """Add the payload as a point mass."""
    offset, mass = np.array(variation.payload_offset), trunk.mass + variation.payload
    share = variation.payload / mass
    inertia = trunk.inertia + share * trunk.mass * point_inertia(offset)
    return replace(trunk, mass=mass, centre=trunk.centre + share * offset, inertia=inertia)


def varied_segments(robot: Robot, variation: Variation) -> list[Segment]:
    """Return the robot's segments, with the variation's masses and soles."""
    scale = variation.mass_scale
    segments = [replace(s, mass=scale * s.mass, inertia=scale * s.inertia) for s in robot.segments]
    segments[0] = _loaded(segments[0], variation)
    for leg in robot.body.legs if variation.sole != "flat" else ():
        foot = leg.joints[-1] + 1
        segments[foot] = _resoled(segments[foot], robot.body, leg, variation.sole)
    return segments
