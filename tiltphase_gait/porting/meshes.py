"""Finds and reads the meshes that a URDF names, and remembers why one could not be read."""

import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.child_process import in_child_process
from tiltphase_gait.porting.source import find_package
from tiltphase_gait.robot.segments import corners
from tiltphase_gait.robot.urdf import MAX_DEPTH, Array, Shape

_LARGEST_FILE = 200 << 20  # bytes
# These are plain lists of triangles. Other formats can refer to themselves, or are compressed.
_FLAT_FORMATS = (".stl", ".obj")
_READING_TIME = 30.0  # s, for a file of those others
_LFS_POINTER = b"version https://git-lfs"
# No part of a robot that we can drive is this long, in metres.
_LARGEST_PART = 2.5
_SCHEME = re.compile(r"(?:package|model)://([^/]*)/|\$\(find ([^)]*)\)/|file://")


def _in_any_case(folder: Path, parts: list[str]) -> Path | None:
    """Files made on Windows and macOS often differ from their mention in letter case."""
    for part in parts:
        alike = (p for p in folder.glob("*") if p.name.lower() == part.lower())
        folder = folder / part if (folder / part).exists() else next(alike, folder / part)
    return folder if folder.is_file() else None


def locate(filename: str, source: Path) -> Path | None:
    """Return the file that the URDF at `source` means by a mesh's `filename`, if there is one.

    The path is followed as written. Failing that, ever less of its end is sought around the URDF.
    """
    filename = filename.strip().replace("\\", "/")
    scheme = _SCHEME.match(filename)
    rest, package = (filename[scheme.end() :], scheme[1] or scheme[2]) if scheme else (filename, "")
    home = (find_package(package, source) if package else None) or source.parent
    try:
        if (home / rest).is_file():
            return home / rest
        parts = [part for part in unquote(rest).split("/") if part not in ("", ".", "..")]
        around = [home, *source.resolve().parents[:3]]
        for start in range(len(parts)):
            # A bare name is sought only close by: further off it may be another robot's.
            bare = start == len(parts) - 1
            for folder in [home, source.parent] if bare else around:
                if found := _in_any_case(folder, parts[start:]):
                    return found
    except (OSError, ValueError):
        pass
    return None


def _check_nesting(path: Path) -> None:
    depth = 0
    try:
        for event, element in ElementTree.iterparse(path, ("start", "end")):
            depth += 1 if event == "start" else -1
            element.clear()
            if depth > MAX_DEPTH:
                raise RobotError(f"it is nested more than {MAX_DEPTH} levels deep")
    except DefusedXmlException:
        raise RobotError("it declares XML entities; remove its DOCTYPE") from None


def _collada_vertices(path: Path) -> Array:
    """As in RViz, the file's unit counts and its up axis does not."""
    import collada  # type: ignore[import-untyped, unused-ignore]

    _check_nesting(path)
    harmless = [collada.common.DaeUnsupportedError, collada.common.DaeBrokenRefError]
    with path.open("rb") as stream:
        document = collada.Collada(stream, ignore=harmless)
    placed = document.scene.objects("geometry") if document.scene else ()
    clouds = [part.vertex for shape in placed for part in shape.primitives() if len(part)]
    return np.vstack([np.zeros((0, 3)), *clouds]) * float(document.assetInfo.unitmeter or 1.0)


def check_mesh_file(path: Path | None) -> Path:
    """Return what `locate` gave, or raise `RobotError` if that cannot be a mesh of bounded size."""
    if path is None:
        raise RobotError("it was not found")
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise RobotError(f"it is larger than {_LARGEST_FILE >> 20} MB")
        with path.open("rb") as stream:
            if stream.read(len(_LFS_POINTER)) == _LFS_POINTER:
                raise RobotError("it is only a Git LFS pointer; run `git lfs pull`")
    except OSError as error:
        raise RobotError(f"it cannot be read ({error.strerror})") from None
    return path


def _load(path: Path) -> Array:
    try:
        if path.suffix.lower() == ".dae":
            return _collada_vertices(path)
        import trimesh

        return np.asarray(trimesh.load_mesh(path, process=False).vertices, float)
    except RobotError:
        raise
    except ImportError as error:
        package = "pycollada" if error.name == "collada" else error.name
        raise RobotError(f"reading it needs `pip install {package}`") from None
    except Exception as error:
        # The readers raise whatever a damaged file leads them to.
        raise RobotError(f"it cannot be read ({type(error).__name__}: {error!s:.100})") from None


def _vertices(path: Path) -> Array:
    flat = path.suffix.lower() in _FLAT_FORMATS
    vertices = _load(path) if flat else in_child_process(lambda: _load(path), _READING_TIME)
    if len(vertices) < 4 or not np.isfinite(vertices).all():
        raise RobotError("it holds no solid")
    return vertices


class Meshes:
    """The meshes of the file at `source`, each read once, for all steps of `import_urdf`."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._read: dict[str, Array] = {}
        self.unread: dict[str, str] = {}  # file name: why

    def add(self, clouds: Mapping[str, Array]) -> None:
        """Take the vertices of meshes that were read already, by the names that shapes give."""
        self._read |= clouds

    def _cloud(self, shape: Shape) -> Array:
        """Return a mesh's vertices in its parent's frame, or none if it cannot be used."""
        name = shape.filename
        if name not in self._read:
            try:
                self._read[name] = _vertices(check_mesh_file(locate(name, self._source)))
            except RobotError as error:
                self._read[name], self.unread[name] = np.zeros((0, 3)), str(error)
        cloud = self._read[name] * shape.size
        if len(cloud) and (span := np.ptp(cloud, axis=0).max()) > _LARGEST_PART:
            self.unread[name] = (
                f'it is {span:.0f} m long; if its units are mm, add scale="0.001 0.001 0.001"'
            )
            return np.zeros((0, 3))
        return np.asarray(cloud @ shape.to_link[:3, :3].T + shape.to_link[:3, 3])

    def points(self, shapes: list[Shape]) -> Array:
        """Return the corners and vertices of shapes, one a row, in their parent's frame."""
        return np.vstack([corners(shapes), *(self._cloud(s) for s in shapes if s.kind == "mesh")])

    def causes(self, shapes: list[Shape]) -> list[str]:
        """Say, for each mesh among these that gives no points, why not."""
        lost = [s.filename for s in shapes if s.kind == "mesh" and not len(self._cloud(s))]
        return [f"'{name}': {self.unread[name]}" for name in dict.fromkeys(lost)]
