"""Replaces masses and inertias that are absent, placeholders or impossible."""

import numpy as np

from tiltphase_gait.porting.anatomy import Anatomy
from tiltphase_gait.porting.hulls import Hull, has_plausible_inertia
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.robot.segments import Segment, corners, point_inertia
from tiltphase_gait.robot.urdf import Array, Shape
from tiltphase_gait.sim.scene import OP3_LEG_SCALE

# Each part holds a servo or a bracket, however small it is drawn. This share is spread evenly.
_EVEN_SHARE = 0.2
# A rule of thumb: mass grows from the OP3's by this power of the leg's length.
_OP3_MASS, _GROWTH = 3.1, 1.3
_USUAL_RANGE = (0.3, 3.5)  # shares of that mass, outside which the owner is asked to check


def usual_mass(leg_length: float) -> float:
    """Return the kilograms of a typical servo humanoid whose hips are this far from its ankles."""
    return float(_OP3_MASS * (leg_length / OP3_LEG_SCALE) ** _GROWTH)


def _solid(shapes: list[Shape]) -> tuple[float, Array, Array]:
    """Return the volume, the centre and the inertia per kilogram of the shapes' bounding boxes."""
    boxes = corners(shapes).reshape(-1, 8, 3)
    centres = boxes.mean(axis=1)
    volumes = np.array([abs(np.linalg.det(box[[1, 2, 4]] - box[0])) for box in boxes])
    shares = volumes / volumes.sum()
    centre = shares @ centres
    inertia = np.zeros((3, 3))
    for share, box, middle in zip(shares, boxes, centres, strict=True):
        # A solid box has a third of the inertia of its corners.
        own = sum(point_inertia(corner - middle) for corner in box) / 24.0
        inertia += share * (own + point_inertia(middle - centre))
    return float(volumes.sum()), centre, inertia


def _fits(part: Segment, hull: Hull, leg_length: float) -> bool:
    """Tell whether a part's inertia is possible, for the robot's size and for its own shapes."""
    if not has_plausible_inertia(part, leg_length):
        return False
    diagonal = np.linalg.norm(np.ptp(corners(hull.collisions + hull.visuals), axis=0))
    radius = np.sqrt(0.5 * np.trace(part.inertia) / part.mass)  # RMS, of its mass from its centre
    return bool(0.04 * diagonal < radius < max(diagonal, 0.3 * leg_length))


def _centre_trunk(anatomy: Anatomy) -> list[str]:
    """A centre of mass as far out as a hip comes from a mix-up of frames."""
    trunk, left = anatomy.segments[0], anatomy.trunk_to_root[:, 1]
    aside = float((trunk.centre - anatomy.origin) @ left)
    hip = anatomy.segments[anatomy.legs[0][0]].anchor
    if abs(aside) < 0.8 * abs((hip - anatomy.origin) @ left):
        return []
    trunk.centre = trunk.centre - aside * left
    return [f"the trunk's centre of mass, which was {abs(aside):.3f} m to one side, is centred"]


def _fill_in(anatomy: Anatomy, hulls: list[Hull]) -> tuple[list[str], list[str]]:
    """Estimate from the hulls what the file lacks. Returns links given a mass, or an inertia."""
    parts, leg = anatomy.segments, anatomy.leg_length
    solids = [_solid(hull.collisions) for hull in hulls]
    volumes = np.array([solid[0] for solid in solids])
    shares = (1.0 - _EVEN_SHARE) * volumes / volumes.sum() + _EVEN_SHARE / len(parts)
    stated = sum(part.mass for part in parts)
    absent = [not anatomy.weighed or part.mass < 1e-4 * stated for part in parts]
    known = sum(share for share, lacking in zip(shares, absent, strict=True) if not lacking)
    unweighed, implausible = [], []
    for part, hull, solid, share, lacking in zip(parts, hulls, solids, shares, absent, strict=True):
        if lacking:
            # A bare link between two joints is no part at all.
            share *= 1.0 if part.collisions or part.visuals or not known else 0.1
            part.mass = float(share * (stated / known if known else usual_mass(leg)))
            part.centre, part.inertia = solid[1], part.mass * solid[2]
            unweighed.append(part.links[0])
        elif not _fits(part, hull, leg):
            # Whoever left the inertia out mostly left the centre at the joint, too.
            at_origin = np.linalg.norm(part.centre - part.anchor) < 1e-4
            part.centre = solid[1] if at_origin else part.centre
            part.inertia = part.mass * solid[2]
            implausible.append(part.links[0])
    return unweighed, implausible


def mend_masses(anatomy: Anatomy, hulls: list[Hull], total: float | None) -> list[str]:
    """Make each segment's mass properties usable and sum to `total` kg. Say what was estimated."""
    unweighed, implausible = _fill_in(anatomy, hulls)
    parts, notes = anatomy.segments, _centre_trunk(anatomy)
    found = sum(part.mass for part in parts)
    if not anatomy.weighed:
        notes.append("all masses and inertias, from the shapes: the file has none, or placeholders")
    elif unweighed:
        notes.append(f"masses and inertias, from the shapes, of {listed(unweighed, 'link')}")
    if implausible:
        links = listed(implausible, "link")
        notes.append(f"inertias, from the shapes, of {links}: the file's are implausible")
    if total is not None:
        for part in parts:
            part.mass, part.inertia = part.mass * total / found, part.inertia * total / found
        if anatomy.weighed:
            notes.append(f"all masses are scaled from {found:.2f} kg to the {total:g} kg given")
    elif not anatomy.weighed:
        notes.append(f"a total of {found:.1f} kg, from the legs' length; weigh it and give --mass")
    elif not _USUAL_RANGE[0] < found / usual_mass(anatomy.leg_length) < _USUAL_RANGE[1]:
        notes.append(f"{found:.3g} kg is unusual for such legs; if it is wrong, give --mass")
    return notes
