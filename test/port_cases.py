"""Edits of our OP3's URDF, each with one trait of real robots' files. They are in one archive."""

import functools
import tarfile
import tempfile
from pathlib import Path

from tiltphase_gait.porting.urdf_import import PortOptions, import_urdf
from tiltphase_gait.robot.loading import robot_files

SERVO = "XM430-W350"
OP3 = robot_files("op3")[0].read_text()
_FOLDER = tempfile.TemporaryDirectory(prefix="robots")


@functools.cache
def case_file(name):
    with tarfile.open(Path(__file__).parent / "data" / "robots.tar.xz") as archive:
        for member in archive:
            if member.isfile() and member.name.startswith(name + "/"):
                path = Path(_FOLDER.name, member.name)
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())
    return next(Path(_FOLDER.name, name).glob("robot.*"))


def understood(source, *servos, **brief):
    """Take a case's name or a path."""
    path = case_file(source) if isinstance(source, str) else source
    return import_urdf(path, PortOptions(servos or [SERVO], **brief))


def written(folder, text):
    (folder / "r.urdf").write_text(text)
    return folder / "r.urdf"


def part(name, parent, mass=0.01, at="0 0 0", axis="0 1 0", kind="continuous", more="", box=""):
    """Return a joint and its link, to go before `</robot>`."""
    moment = mass * 1e-4
    shape = f'<collision><geometry><box size="{box}"/></geometry></collision>' * bool(box)
    return f"""<link name="{name}_link"><inertial><mass value="{mass}"/>
        <inertia ixx="{moment}" iyy="{moment}" izz="{moment}"/></inertial>{shape}</link>
        <joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{name}_link"/>
        <origin xyz="{at}"/><axis xyz="{axis}"/>{more}</joint>"""


def with_parts(*parts, text=OP3):
    return text.replace("</robot>", "".join(parts) + "</robot>")


def names(robot, joints=None):
    body = robot.body
    return [body.joints[k].name for k in (range(len(body.joints)) if joints is None else joints)]
