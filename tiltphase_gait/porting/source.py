"""Reads a URDF or a xacro file, and finds the ROS packages that it names."""

import multiprocessing
import os
import re
import resource
from multiprocessing.connection import Connection
from pathlib import Path

from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.urdf import Urdf

_XACRO_TIME = 10.0  # s
_XACRO_MEMORY = 4 << 30  # bytes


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


def _expand(source: Path, pipe: Connection) -> None:
    """Run xacro in a child process, and send whether it worked, with the XML or the error."""

    def find(name: str) -> str:
        folder = find_package(name, source)
        if folder is None:
            raise RobotError(f"package '{name}' was not found; add its parent to ROS_PACKAGE_PATH")
        return str(folder)

    try:
        import xacro
        import xacro.substitution_args

        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (_XACRO_MEMORY, hard_limit))
        xacro.substitution_args._eval_find = find
        pipe.send((True, xacro.process_file(str(source)).toxml()[: urdf.MAX_BYTES + 1]))
    except BaseException as error:
        pipe.send((False, (str(error) or type(error).__name__)[:500]))


def _expanded(source: Path) -> str:
    """Macros can recurse and multiply without end, so xacro runs in a process that can be ended."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_expand, args=(source, theirs))
    process.start()
    too_slow = f"it takes over {_XACRO_TIME:g} s"
    worked, text = ours.recv() if ours.poll(_XACRO_TIME) else (False, too_slow)
    process.kill()
    process.join()
    if not worked or len(text) > urdf.MAX_BYTES:
        cause = "the result is too large" if worked else text
        raise RobotError(f"xacro cannot expand {source}: {cause}")
    return re.sub(r"\A<\?xml[^>]*\?>", "", text)


def read_model(source: Path) -> Urdf:
    """Return a file's links and joints, with any xacro macros expanded."""
    root = urdf.parse_xml(urdf.read_text(source), source)
    if source.suffix == ".xacro" or any("xacro}" in element.tag for element in root.iter()):
        root = urdf.parse_xml(_expanded(source), source)
    return urdf.from_xml(root, source)
