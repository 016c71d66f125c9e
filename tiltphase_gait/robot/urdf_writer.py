"""Writes links and joints as a plain URDF."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
from transforms3d.euler import mat2euler

from tiltphase_gait.robot.urdf import Array, Joint, Link, Shape, Urdf


def to_text(urdf: Urdf) -> str:
    """Return the URDF's XML. Of a joint, what it mimics is not written."""
    root = Element("robot", name=urdf.name)
    _add_link(root, urdf.links[urdf.root])
    for joint in urdf.joints:
        _add_joint(root, joint)
        _add_link(root, urdf.links[joint.child])
    indent(root)
    return '<?xml version="1.0"?>\n' + tostring(root, encoding="unicode") + "\n"


def words(values: Iterable[float]) -> str:
    """Format numbers as an XML attribute."""
    return " ".join(f"{round(float(value), 12) + 0.0:.10g}" for value in values)


def add_element(parent: Element, tag: str, **attributes: Any) -> Element:
    """Add an XML child, and return it. Each attribute is text, a number or a row of numbers."""
    texts = {k: v if isinstance(v, str) else words(np.ravel(v)) for k, v in attributes.items()}
    return SubElement(parent, tag, texts)


def _add_origin(parent: Element, pose: Array) -> None:
    origin = add_element(parent, "origin", xyz=pose[:3, 3])
    if not np.allclose(pose[:3, :3], np.eye(3), rtol=0, atol=1e-12):
        # Rounding first keeps a pitch of exactly 90° from amplifying noise.
        origin.set("rpy", words(mat2euler(pose[:3, :3].round(12))))


def _add_shape(link: Element, tag: str, shape: Shape) -> None:
    element = SubElement(link, tag)
    _add_origin(element, shape.to_link)
    attributes = {
        "box": {"size": words(shape.size)},
        "cylinder": {"radius": words(shape.size[:1]), "length": words(shape.size[1:])},
        "sphere": {"radius": words(shape.size)},
        "mesh": {"filename": shape.filename, "scale": words(shape.size)},
    }[shape.kind]
    SubElement(SubElement(element, "geometry"), shape.kind, attributes)
    if tag == "visual":
        name = "colour_" + "".join(f"{round(255 * part):02x}" for part in shape.colour)
        SubElement(SubElement(element, "material", name=name), "color", rgba=words(shape.colour))


def _add_link(root: Element, link: Link) -> None:
    element = SubElement(root, "link", name=link.name)
    if link.mass > 0:
        inertial = SubElement(element, "inertial")
        add_element(inertial, "origin", xyz=link.centre)
        add_element(inertial, "mass", value=link.mass)
        (xx, xy, xz), (_, yy, yz), (_, _, zz) = link.inertia
        add_element(inertial, "inertia", ixx=xx, ixy=xy, ixz=xz, iyy=yy, iyz=yz, izz=zz)
    for shape in link.visuals:
        _add_shape(element, "visual", shape)
    for shape in link.collisions:
        _add_shape(element, "collision", shape)


def _add_joint(root: Element, joint: Joint) -> None:
    element = SubElement(root, "joint", name=joint.name, type=joint.kind)
    SubElement(element, "parent", link=joint.parent)
    SubElement(element, "child", link=joint.child)
    _add_origin(element, joint.to_parent)
    if joint.kind == "fixed":
        return
    add_element(element, "axis", xyz=joint.axis)
    travel = {"lower": joint.limits[0], "upper": joint.limits[1]} if joint.limits else {}
    add_element(element, "limit", **travel, effort=joint.effort, velocity=joint.velocity)
