"""Gathers an MJCF and the files that it names into one document of bounded size, for the compiler.

A port needs no textures, terrain or keyframes, so their files may be missing. So may meshes.
"""

import re
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import Element, tostring

import mujoco
import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.porting.meshes import check_mesh_file, locate
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.urdf_writer import words

# Bounds on all files together, far above any real robot's. Those of a URDF hold too.
MAX_FILES = 200
MAX_ELEMENTS = 100_000
_UNUSED = ("keyframe", "size", "visual", "skin")
_PLACEHOLDERS = {
    "texture": {"builtin": "flat", "width": "2", "height": "2"},
    "hfield": {"nrow": "2", "ncol": "2", "size": "1 1 1 1"},
}
_TETRAHEDRON = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])


def _check_size(root: Element) -> None:
    """Count the elements as they will be when each `<replicate>` is expanded."""
    elements = bodies = 0.0
    level = [(root, 1.0)]
    for _ in range(urdf.MAX_DEPTH):
        elements += sum(copies for _, copies in level)
        bodies += sum(copies for element, copies in level if element.tag == "body")
        if bodies > urdf.MAX_LINKS or elements > MAX_ELEMENTS:
            raise RobotError(f"it has more than {urdf.MAX_LINKS} bodies or {MAX_ELEMENTS} elements")
        level = [(child, copies * _copies(parent)) for parent, copies in level for child in parent]
    if level:
        raise RobotError(f"with its includes it is nested more than {urdf.MAX_DEPTH} levels deep")


def _copies(element: Element) -> float:
    count = number_or_nan(element.get("count", "")) if element.tag == "replicate" else 1.0
    return count if count > 1.0 else 1.0


class Document:
    """An MJCF whose includes are in place, and whose meshes have whole paths or stand-ins."""

    def __init__(self, root: Element, path: Path) -> None:
        self.lost_meshes: dict[str, tuple[str, str]] = {}  # by name: its file, and what is wrong
        self._stand_ins: list[Element] = []
        self._attached: dict[str, Element] = {}  # the models of `<asset><model>`, by a new name
        self._origin: dict[Element, Path] = {}  # the file in which each element is written
        self._files, self._bytes = 1, path.stat().st_size
        self._root = root
        self._prepare(root, (path.resolve(),))

    def _open(self, element: Element, main: Path, above: tuple[Path, ...]) -> tuple[Element, Path]:
        """Read the file that an element names. `above` are the files that have led to it."""
        name = element.get("file", "").replace("\\", "/")
        # As MuJoCo does, look beside the main file first.
        places = (main.parent / name, above[-1].parent / name)
        found = next((place for place in places if place.is_file()), None) or locate(name, main)
        if not (path := found and found.resolve()):
            raise RobotError(f"{above[-1].name} includes '{name}', which was not found")
        if path in above:
            raise RobotError(f"{path.name} includes itself, by way of {above[-1].name}")
        self._files, self._bytes = self._files + 1, self._bytes + path.stat().st_size
        if self._files > MAX_FILES or self._bytes > urdf.MAX_BYTES:
            raise RobotError(
                f"with its includes it has more than {MAX_FILES} files or {urdf.MAX_BYTES >> 20} MB"
            )
        return urdf.parse_xml(urdf.read_text(path), path), path

    def _include(self, root: Element, main: Path, above: tuple[Path, ...]) -> None:
        for parent in list(root.iter()):
            self._origin[parent] = above[-1]
            children = []
            for child in parent:
                if child.tag == "include":
                    included, path = self._open(child, main, above)
                    self._include(included, main, (*above, path))
                    children += list(included)
                elif child.tag not in _UNUSED:
                    children.append(child)
            parent[:] = children

    def _prepare(self, root: Element, above: tuple[Path, ...]) -> None:
        main = above[-1]
        self._include(root, main, above)
        _check_size(root)
        compiler = {k: v for each in root.findall("compiler") for k, v in each.attrib.items()}
        for each in root.findall("compiler"):
            # These would lose the whole paths, the shapes that are only drawn, and links' names.
            each.attrib |= {"strippath": "false", "discardvisual": "false", "fusestatic": "false"}
        for asset in root.findall("asset/*"):
            file = PurePosixPath(asset.get("file", "").replace("\\", "/"))
            if file.name and asset.tag != "model":
                asset.attrib.setdefault("name", file.stem)
            if asset.tag in _PLACEHOLDERS:
                kept = {key: asset.attrib[key] for key in ("name", "type") if key in asset.attrib}
                asset.attrib = kept | _PLACEHOLDERS[asset.tag]
            elif asset.tag == "mesh" and file.name:
                name = file.name if compiler.get("strippath") == "true" else asset.attrib["file"]
                folder = compiler.get("meshdir", compiler.get("assetdir", ""))
                self._find_mesh(asset, name.replace("\\", "/"), folder.replace("\\", "/"), main)
            elif asset.tag == "model":
                model, path = self._open(asset, main, (*above, self._origin[asset]))
                asset.set("file", f"attached_{self._files}.xml")
                self._attached[asset.attrib["file"]] = model
                self._prepare(model, (*above, path))

    def _find_mesh(self, mesh: Element, name: str, folder: str, main: Path) -> None:
        own = self._origin[mesh]
        places = (main.parent / folder / name, own.parent / folder / name, own.parent / name)
        path = next((place for place in places if place.is_file()), None)
        path = path or locate(str(PurePosixPath(folder, name)), own) or locate(name, own)
        try:
            mesh.set("file", str(check_mesh_file(path).absolute()))
        except RobotError as error:
            self.lost_meshes[mesh.attrib["name"]] = name, str(error)
            mesh.attrib = {"name": mesh.attrib["name"], "scale": "1 1 1"}
            self._stand_ins.append(mesh)

    def compile(self, stand_in_size: float) -> mujoco.MjModel:
        """Return the model, with a solid of about this many metres for each lost mesh."""
        for mesh in self._stand_ins:
            mesh.set("vertex", words(stand_in_size * _TETRAHEDRON.ravel()))
        attached = {name: tostring(model, "utf-8") for name, model in self._attached.items()}
        try:
            return mujoco.MjModel.from_xml_string(tostring(self._root, "unicode"), attached)
        except ValueError as error:
            raise RobotError(f"MuJoCo cannot compile it: {_without_lines(str(error))}") from None

    def classes(self) -> dict[str, tuple[str, ...]]:
        """Return for each joint its actuator's default class, then its own. Models forget them."""
        found: dict[str, tuple[str, ...]] = {}
        pending = [(body, "") for body in self._root.findall("worldbody")]
        while pending:
            element, inherited = pending.pop()
            pending += [(child, element.get("childclass", inherited)) for child in element]
            if element.tag == "joint":
                found[element.get("name", "")] = (element.get("class", inherited),)
        for actuator in self._root.findall("actuator/*"):
            joint = actuator.get("joint", "")
            found[joint] = (actuator.get("class", ""), *found.get(joint, ()))
        return {joint: tuple(filter(None, names)) for joint, names in found.items()}


def _without_lines(message: str) -> str:
    """MuJoCo counts the lines of the gathered document, which the owner never sees."""
    message = re.sub(r",? line \d+", "", re.sub(r"^(XML )?Error: ", "", message))
    return "; ".join(line.strip() for line in message.splitlines() if line.strip())
