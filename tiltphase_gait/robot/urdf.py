"""Reads a URDF into links and joints placed in the root's frame at the zero pose."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from numpy.typing import NDArray
from transforms3d.euler import euler2mat

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files.text import decode, errors_at, number_or_nan, read_bounded

Array = NDArray[np.float64]

# Bounds on a file, far above any real robot's, so that a wrong one is refused quickly.
MAX_BYTES = 8 << 20
MAX_LINKS = 1000
MAX_DEPTH = 64


@dataclass
class Shape:
    """A `<visual>` or a `<collision>` of a link, in metres."""

    kind: str  # box, cylinder, sphere or mesh
    size: Array  # full extents; (radius, length); (radius,); a mesh's scale
    to_link: Array  # 4×4
    colour: tuple[float, ...] = (0.6, 0.6, 0.6, 1.0)
    filename: str = ""


@dataclass
class Link:
    """A `<link>`, in SI units and in its own frame. `to_root` is its 4×4 pose at the zero pose."""

    name: str
    mass: float = 0.0
    centre: Array = field(default_factory=lambda: np.zeros(3))
    inertia: Array = field(default_factory=lambda: np.zeros((3, 3)))  # about the centre
    visuals: list[Shape] = field(default_factory=list)
    collisions: list[Shape] = field(default_factory=list)
    to_root: Array = field(default_factory=lambda: np.eye(4))


@dataclass
class Joint:
    """A `<joint>` as the file states it. The core's own is `kinematics.body.Joint`."""

    name: str
    kind: str  # the URDF's type
    parent: str
    child: str
    to_parent: Array  # 4×4, from the child's frame at an angle of zero
    axis: Array  # in the child's frame
    limits: tuple[float, float] | None = None  # rad
    effort: float = 0.0  # N·m
    velocity: float = 0.0  # rad/s
    mimic: str = ""  # the joint that this one follows
    multiplier: float = 1.0  # this one's angle per angle of that


@dataclass
class Urdf:
    """A robot's tree of links and joints, as `read` or `assemble` has checked and placed it."""

    name: str
    root: str
    links: dict[str, Link]
    joints: list[Joint]  # parents first


def pose(rotation: Array, position: Array) -> Array:
    """Return a 4×4 transform."""
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, position
    return matrix


def read_text(path: Path) -> str:
    """Return the text of an XML file of bounded size."""
    text = decode(read_bounded(path, MAX_BYTES, RobotError))
    # The declaration may name an encoding that the file had before an editor saved it.
    return re.sub(r"\A\s*<\?xml[^>]*\?>", "", text)


def parse_xml(text: str, source: Path) -> Element:
    """Parse XML, refusing entities and deep nesting."""
    try:
        root: Element = ElementTree.fromstring(text)
    except ParseError as error:
        raise RobotError(f"{source} is not well-formed XML: {error}") from None
    except DefusedXmlException:
        raise RobotError(f"{source} declares XML entities; remove its DOCTYPE") from None
    level = [root]
    for _ in range(MAX_DEPTH):
        level = [child for element in level for child in element]
    if level:
        raise RobotError(f"{source} is nested more than {MAX_DEPTH} levels deep")
    return root


def read(path: Path) -> Urdf:
    """Return the robot of a plain URDF file. A bad file raises `RobotError`."""
    return from_xml(parse_xml(read_text(path), path), path)


def from_xml(root: Element, source: Path) -> Urdf:
    """Return the robot of a `<robot>` element. `source` names the file in errors."""
    with errors_at(source, RobotError):
        if root.tag != "robot":
            raise RobotError(f"its root element is <{root.tag}>, where a URDF has <robot>")
        if max(len(root.findall("link")), len(root.findall("joint"))) > MAX_LINKS:
            raise RobotError(f"it has more than {MAX_LINKS} links or joints")
        colours = {m.get("name", ""): m.find("color") for m in root.iter("material") if len(m)}
        links = [_link(element, colours) for element in root.findall("link")]
        joints = [_joint(element) for element in root.findall("joint")]
        return assemble(root.get("name", "robot"), links, joints)


def assemble(name: str, links: list[Link], joints: list[Joint]) -> Urdf:
    """Check that the parts form one tree, and place each link."""
    for kind, names in (("link", [k.name for k in links]), ("joint", [j.name for j in joints])):
        if len(set(names)) < len(names):
            raise RobotError(f"two {kind}s are named '{max(names, key=names.count)}'")
    by_name = {link.name: link for link in links}
    carrier: dict[str, Joint] = {}
    for joint in joints:
        for end in (joint.parent, joint.child):
            if end not in by_name:
                raise RobotError(f"joint '{joint.name}' names link '{end}', which does not exist")
        if joint.child in carrier:
            raise RobotError(
                f"joints '{carrier[joint.child].name}' and '{joint.name}' both carry link "
                f"'{joint.child}': a parallel linkage cannot be driven"
            )
        carrier[joint.child] = joint
    roots = [link for link in by_name if link not in carrier]
    if len(roots) != 1:
        raise RobotError(f"its links must form one tree, but the roots are: {roots[:5] or 'none'}")
    by_name[roots[0]].to_root = np.eye(4)
    ordered: list[Joint] = []
    pending = [joint for joint in reversed(joints) if joint.parent == roots[0]]
    while pending:
        joint = pending.pop()
        by_name[joint.child].to_root = by_name[joint.parent].to_root @ joint.to_parent
        ordered.append(joint)
        pending += [other for other in reversed(joints) if other.parent == joint.child]
    if len(ordered) < len(joints):
        placed = {joint.name for joint in ordered}
        stray = next(joint for joint in joints if joint.name not in placed)
        raise RobotError(f"joint '{stray.name}' is in a closed loop, which cannot be driven")
    return Urdf(name, roots[0], by_name, ordered)


def _numbers(element: Element | None, attribute: str, default: tuple[float, ...]) -> Array:
    """Return an attribute's numbers, which must be as many as the default's."""
    text = None if element is None else element.get(attribute)
    if element is None or text is None:
        return np.array(default, dtype=float)
    values = np.array([number_or_nan(word) for word in text.split()])
    if len(values) != len(default) or not np.all(np.abs(values) < 1e100):
        raise RobotError(
            f'<{element.tag} {attribute}="{text:.60}"> needs {len(default)} finite number(s), '
            "with decimal points and separated by spaces"
        )
    return values


def _number(element: Element | None, attribute: str) -> float:
    return float(_numbers(element, attribute, (0.0,))[0])


def _origin(element: Element) -> Array:
    origin = element.find("origin")
    return pose(euler2mat(*_numbers(origin, "rpy", (0, 0, 0))), _numbers(origin, "xyz", (0, 0, 0)))


def _shapes(link: Element, tag: str, colours: dict[str, Element | None]) -> list[Shape]:
    shapes = []
    for element in link.findall(tag):
        geometry = element.find("geometry/*")
        if geometry is None or geometry.tag not in ("box", "cylinder", "sphere", "mesh"):
            continue
        size = {
            "box": _numbers(geometry, "size", (0, 0, 0)),
            "cylinder": np.array([_number(geometry, "radius"), _number(geometry, "length")]),
            "sphere": np.array([_number(geometry, "radius")]),
            "mesh": _numbers(geometry, "scale", (1, 1, 1)),
        }[geometry.tag]
        material = element.find("material")
        colour = None if material is None else colours.get(material.get("name", ""))
        rgba = tuple(_numbers(colour, "rgba", Shape.colour).tolist())
        if geometry.tag == "mesh" or size.min() > 0:
            filename = geometry.get("filename", "")
            shapes.append(Shape(geometry.tag, size, _origin(element), rgba, filename))
    return shapes


def _name(element: Element) -> str:
    name = element.get("name")
    if not name:
        raise RobotError(f"a <{element.tag}> has no name")
    return name


def _link(element: Element, colours: dict[str, Element | None]) -> Link:
    link = Link(_name(element))
    with errors_at(f"link '{link.name}'", RobotError):
        link.visuals = _shapes(element, "visual", colours)
        link.collisions = _shapes(element, "collision", colours)
        inertial = element.find("inertial")
        if inertial is not None:
            frame, tensor = _origin(inertial), inertial.find("inertia")
            inertia = [
                [_number(tensor, "i" + "".join(sorted(a + b))) for b in "xyz"] for a in "xyz"
            ]
            link.mass, link.centre = _number(inertial.find("mass"), "value"), frame[:3, 3]
            link.inertia = frame[:3, :3] @ np.array(inertia) @ frame[:3, :3].T
        if link.mass < 0:
            raise RobotError("its mass is negative")
    return link


def _joint(element: Element) -> Joint:
    name, kind = _name(element), element.get("type", "")
    parent, child, limit, mimic = map(element.find, ("parent", "child", "limit", "mimic"))
    with errors_at(f"joint '{name}'", RobotError):
        if parent is None or child is None:
            raise RobotError("it needs a <parent> and a <child>")
        axis = _numbers(element.find("axis"), "xyz", (1, 0, 0))
        length = float(np.linalg.norm(axis))
        if length == 0 and kind in ("revolute", "continuous"):
            raise RobotError("its axis is zero")
        lower, upper = _number(limit, "lower"), _number(limit, "upper")
        if lower > upper and kind == "revolute":
            raise RobotError("its lower limit is above its upper limit")
        return Joint(
            name,
            kind,
            parent.get("link", ""),
            child.get("link", ""),
            _origin(element),
            axis / (length or 1.0),
            (lower, upper) if kind == "revolute" and lower < upper else None,
            _number(limit, "effort"),
            _number(limit, "velocity"),
            "" if mimic is None else mimic.get("joint", "?"),
            float(_numbers(mimic, "multiplier", (1.0,))[0]),
        )
