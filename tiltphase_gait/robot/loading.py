"""Finds a robot's files and loads them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files import motion_files, parameter_files
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.servo_io import Actuator
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.params import Settings
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.geometry import build_body
from tiltphase_gait.robot.segments import Segment, merge
from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.robot.wiring import wired_servos


@dataclass(frozen=True, repr=False)
class Robot:
    """All that is known of one robot: its model, servos, parameters and motions.

    `load_robot` makes it. `Biped`, the drivers, the twin and the tools take it.
    """

    name: str
    urdf: urdf.Urdf
    segments: list[Segment]
    body: Body
    servos: tuple[Servo, ...]  # in the order of the body's joints
    settings: Settings
    motions: tuple[Motion, ...] = ()

    @property
    def mass(self) -> float:
        """The total, in kg."""
        return sum(segment.mass for segment in self.segments)

    @property
    def actuators(self) -> list[Actuator]:
        """The servos' physics, in the order of the body's joints."""
        return [servo.actuator for servo in self.servos]

    def halt_pose(self) -> list[float]:
        """Return the joints' angles in rad when it stands, in the order of the body's joints."""
        return halt_pose(self.body, self.settings)

    def velocity(self, command: Vec3) -> Vec3:
        """Return the m/s forward, m/s left and rad/s that these shares of its limits stand for."""
        return VelocityMap(self.body.leg_scale, self.settings).velocity(command)

    def with_motions(self, motions: Iterable[Motion]) -> "Robot":
        """Return the robot with these motions too, in place of any of the same name."""
        merged = {motion.name: motion for motion in (*self.motions, *motions)}
        return replace(self, motions=tuple(merged.values()))

    def tuned(self, overrides: Mapping[str, object]) -> "Robot":
        """Return the same hardware with other tuning."""
        return replace(self, settings=self.settings.updated(overrides))


def share_folder() -> Path:
    """Return the folder with config/, urdf/ and launch/, however the package was installed."""
    here = Path(__file__)
    candidates = [here.resolve().parents[2]]
    candidates += [parent / "share" / "tiltphase_gait" for parent in here.parents]
    candidates += [parent / "local" / "share" / "tiltphase_gait" for parent in here.parents]
    for folder in candidates:
        if (folder / "urdf").is_dir() and (folder / "config").is_dir():
            return folder
    raise RobotError("the shipped robot files are missing; install tiltphase_gait again")


def shipped_robots() -> list[str]:
    """Return the names of the robots that come with the package."""
    return sorted(path.stem for path in (share_folder() / "urdf").glob("*.urdf"))


def robot_files(robot: str | Path) -> tuple[Path, Path]:
    """Return the URDF and the parameter file of a shipped name or of a folder."""
    if isinstance(robot, str) and robot in shipped_robots():
        share = share_folder()
        return share / "urdf" / f"{robot}.urdf", share / "config" / f"{robot}.yaml"
    folder = Path(robot).expanduser()
    if not str(robot) or not folder.is_dir():
        raise RobotError(
            f"unknown robot '{robot}'; give {', '.join(shipped_robots())}, or a folder with a "
            "URDF and a YAML file (`tiltphase port` makes one)"
        )
    models = sorted(folder.glob("*.urdf"))
    if len(models) != 1:
        raise RobotError(f"{folder} must hold exactly one .urdf file, not {len(models)}")
    files = sorted([*folder.glob("*.yaml"), *folder.glob("*.yml")])
    # Override files may lie beside the pair.
    files = [path for path in files if path.stem == models[0].stem] or files
    if len(files) != 1:
        raise RobotError(f"{folder} needs one YAML file, or one named {models[0].stem}.yaml")
    return models[0], files[0]


def motion_folders(robot: str | Path, settings: Settings) -> list[Path]:
    """Return the robot's own folder of motions, if it has one, and then `motion.folder`."""
    if isinstance(robot, str) and robot in shipped_robots():
        own = share_folder() / "config" / "motions" / robot
    else:
        own = Path(robot).expanduser() / "motions"
    folders = [own] if own.is_dir() else []
    if settings.motion.folder:
        folders.append(Path(settings.motion.folder).expanduser())
        if not folders[-1].is_dir():
            raise RobotError(f"motion.folder is {folders[-1]}, which is no folder; check the path")
    return folders


def robot_settings(
    robot: str | Path | None, params: Iterable[Path | str] = (), namespace: str | None = None
) -> Settings:
    """Return the defaults, then a robot's parameters if there is a robot, then each file's."""
    own = [] if robot is None else [robot_files(robot)[1]]
    return parameter_files.load_settings(*own, *params, namespace=namespace)


def load_robot(
    robot: str | Path,
    params: Iterable[Path | str] = (),
    overrides: Mapping[str, object] | None = None,
    namespace: str | None = None,
) -> Robot:
    """Load a shipped robot or a folder, with parameter files and then single values on top.

    `namespace` is the robot's in ROS, for parameter files that hold several robots.
    """
    model = robot_files(robot)[0]
    settings = robot_settings(robot, params, namespace).updated(overrides or {})
    made = make_robot(model.stem, urdf.read(model), settings)
    motions = motion_files.read_folders(motion_folders(robot, settings), made.body)
    return replace(made, motions=motions)


def make_robot(name: str, model: urdf.Urdf, settings: Settings) -> Robot:
    """Return the robot of a parsed URDF and its parameters, with no motions."""
    segments = merge(model)
    body = build_body(model, segments, settings)
    return Robot(name, model, segments, body, wired_servos(body, settings), settings)
