"""Reads an owner's file, whether URDF, xacro or MJCF. Its root element tells which."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.description import Description
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.mjcf.reader import read_mjcf
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.porting.source import expand_xacro
from tiltphase_gait.robot import urdf

_XACRO_PREFIX = ' xmlns:xacro="http://www.ros.org/wiki/xacro"'
_FEWEST_JOINTS = 10  # of two legs without ankle roll


def _parsed(path: Path) -> Element:
    text = urdf.read_text(path)
    if "<xacro:" in text and "xmlns:xacro" not in text:
        # Whoever expanded the file by hand has often deleted the declaration, and left a tag.
        text = re.sub(r"<robot(?=[\s>])", "<robot" + _XACRO_PREFIX, text)
    return urdf.parse_xml(text, path)


def _complete_as_it_is(root: Element, path: Path) -> bool:
    """Tell whether a file that is not named as xacro is a whole robot without its macros."""
    try:
        joints = urdf.from_xml(root, path).joints
    except RobotError:
        return False
    return path.suffix != ".xacro" and sum(j.kind != "fixed" for j in joints) >= _FEWEST_JOINTS


def read_description(path: Path) -> Description:
    """Return what a file says of its robot. A bad file raises `RobotError`."""
    root, notes = _parsed(path), []
    tags = [element.tag.partition("}")[2] for element in root.iter() if "xacro}" in element.tag]
    if tags or path.suffix == ".xacro":
        try:
            root = urdf.parse_xml(expand_xacro(path), path)
        except RobotError as error:
            if not _complete_as_it_is(root, path):
                raise
            names = listed([f"<xacro:{tag}>" for tag in dict.fromkeys(tags)], "tag")
            notes.append(f"read as a plain URDF, without {names}, since {error}")
    if root.tag == "mujoco":
        return read_mjcf(root, path)
    if root.tag != "robot":
        part = "; port the file that includes this one" * (root.tag == "mujocoinclude")
        raise RobotError(
            f"{path}: its root element is <{root.tag}>, where a URDF has <robot> and an MJCF has "
            f"<mujoco>{part}"
        )
    return Description(urdf.from_xml(root, path), Meshes(path), notes)
