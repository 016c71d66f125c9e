"""Expands a xacro file, and finds the ROS packages that an owner's file names."""

import os
import re
from pathlib import Path

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.child_process import in_child_process
from tiltphase_gait.robot import urdf

_XACRO_TIME = 10.0  # s


def find_package(name: str, source: Path) -> Path | None:
    """Return a ROS package's folder: around the file `source`, or where ROS keeps them."""
    around = list(source.resolve().parents)
    for folder in around:
        manifest = folder / "package.xml"
        text = manifest.read_text(errors="replace") if manifest.is_file() else ""
        if f"<name>{name}</name>" in text or folder.name == name:
            return folder
    listed = []
    for variable, below in (("ROS_PACKAGE_PATH", ""), ("AMENT_PREFIX_PATH", "share")):
        listed += [Path(entry, below) for entry in os.environ.get(variable, "").split(":") if entry]
    return next((folder / name for folder in around[:4] + listed if (folder / name).is_dir()), None)


def _expand(source: Path) -> str:
    import xacro
    import xacro.substitution_args

    def find(name: str) -> str:
        folder = find_package(name, source)
        if folder is None:
            raise RobotError(f"package '{name}' was not found; add its parent to ROS_PACKAGE_PATH")
        return str(folder)

    xacro.substitution_args._eval_find = find
    text: str = xacro.process_file(str(source)).toxml()
    if len(text) > urdf.MAX_BYTES:
        raise RobotError("the result is too large")
    return re.sub(r"\A<\?xml[^>]*\?>", "", text)


def expand_xacro(source: Path) -> str:
    """Return a file's XML with its macros expanded, which can recurse and multiply without end."""
    try:
        return in_child_process(lambda: _expand(source), _XACRO_TIME)
    except RobotError as error:
        raise RobotError(f"xacro cannot expand {source}: {error}") from None
