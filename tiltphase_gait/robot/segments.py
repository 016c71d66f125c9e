"""The rigid parts of a robot: links merged across fixed joints, in the root's frame at zero."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot.urdf import Array, Joint, Link, Shape, Urdf

UNIT_CUBE = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))  # its corners
# The corners round each face of a box, as rows of `UNIT_CUBE` or of one shape's `corners`.
BOX_FACES = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]]


@dataclass
class Segment:
    """All that moves as one with a joint. The core's `Body`, the twin and `port` build on these.

    Everything is in SI units, in the root's frame at the zero pose. That holds for the shapes'
    `to_link` too.
    """

    joint: Joint | None  # none for the trunk
    parent: int  # index among the segments
    anchor: Array  # a point on the joint's axis
    axis: Array
    links: list[str] = field(default_factory=list)
    mass: float = 0.0
    centre: Array = field(default_factory=lambda: np.zeros(3))  # of mass
    inertia: Array = field(default_factory=lambda: np.zeros((3, 3)))  # about the centre
    visuals: list[Shape] = field(default_factory=list)
    collisions: list[Shape] = field(default_factory=list)

    @property
    def name(self) -> str:
        """Its joint's name, or the trunk's first link's."""
        return self.joint.name if self.joint else self.links[0]

    def absorb(self, link: Link) -> None:
        """Add a link's shapes and mass. Inertias combine by the parallel axis theorem."""
        self.links.append(link.name)
        self.visuals += [replace(s, to_link=link.to_root @ s.to_link) for s in link.visuals]
        self.collisions += [replace(s, to_link=link.to_root @ s.to_link) for s in link.collisions]
        if link.mass > 0:
            rotation = link.to_root[:3, :3]
            centre = rotation @ link.centre + link.to_root[:3, 3]
            mass = self.mass + link.mass
            shift = point_inertia(centre - self.centre) * self.mass * link.mass / mass
            self.inertia = self.inertia + rotation @ link.inertia @ rotation.T + shift
            self.centre = (self.mass * self.centre + link.mass * centre) / mass
            self.mass = mass


def point_inertia(offset: Array) -> Array:
    """Return the 3×3 inertia of a unit mass about a point that is `offset` away."""
    return np.asarray(offset @ offset * np.eye(3) - np.outer(offset, offset))


def corners(shapes: list[Shape]) -> Array:
    """Return the corners of each primitive's bounding box, one a row."""
    points = [np.zeros((0, 3))]
    for shape in shapes:
        if shape.kind != "mesh":
            extent = shape.size if shape.kind == "box" else np.full(3, 2 * shape.size[0])
            if shape.kind == "cylinder":
                extent[2] = shape.size[1]
            points.append(UNIT_CUBE * extent @ shape.to_link[:3, :3].T + shape.to_link[:3, 3])
    return np.vstack(points)


def merge(urdf: Urdf) -> list[Segment]:
    """Return the trunk, then a segment for each moving joint, parents first."""
    segments = [Segment(None, -1, np.zeros(3), np.zeros(3))]
    segments[0].absorb(urdf.links[urdf.root])
    segment_of = {urdf.root: 0}
    for joint in urdf.joints:
        child = urdf.links[joint.child]
        if joint.kind == "fixed":
            segment_of[child.name] = segment_of[joint.parent]
        elif joint.mimic:
            raise RobotError(
                f"joint '{joint.name}' mimics '{joint.mimic}': a parallel linkage cannot be driven"
            )
        elif joint.kind in ("revolute", "continuous"):
            segment_of[child.name] = len(segments)
            anchor, axis = child.to_root[:3, 3], child.to_root[:3, :3] @ joint.axis
            segments.append(Segment(joint, segment_of[joint.parent], anchor, axis))
        else:
            raise RobotError(f"joint '{joint.name}' is {joint.kind or 'untyped'}, not revolute")
        segments[segment_of[child.name]].absorb(child)
    return segments


def chain_to(segments: list[Segment], index: int) -> list[int]:
    """Return the segments from the trunk, which is left out, down to this one."""
    chain = []
    while index > 0:
        chain.append(index)
        index = segments[index].parent
    return chain[::-1]
