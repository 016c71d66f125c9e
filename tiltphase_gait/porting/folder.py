"""A whole port: from an owner's file to a robot folder that has been measured in the twin."""

import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from tiltphase_gait.authoring.brace_search import find_brace
from tiltphase_gait.authoring.search import find_get_ups
from tiltphase_gait.errors import RobotError, TiltphaseError
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.get_up import LYING
from tiltphase_gait.evaluation.speed import COURSES, mean_speed, speed_run
from tiltphase_gait.files import motion_files, parameter_files
from tiltphase_gait.files.text import replacing
from tiltphase_gait.motion.keyframes import get_up_name
from tiltphase_gait.params import Settings, Value
from tiltphase_gait.porting import hardware, picture, report
from tiltphase_gait.porting.diagnosis import does_not_walk
from tiltphase_gait.porting.limits import shortened, with_safe_limits
from tiltphase_gait.porting.starts import Budget, best_tuning
from tiltphase_gait.porting.urdf_import import IMU_LINK, ImportedRobot, PortOptions, mounting
from tiltphase_gait.progress import warn
from tiltphase_gait.robot import urdf, urdf_writer
from tiltphase_gait.robot.loading import Robot, load_robot, robot_files

GET_UP_SECONDS = 40.0  # of one core, for the search
# Fewer trials let a get-up through that works only by luck.
_GET_UP_TRIALS = 9
# Poses for a fall are sought for so many generations, unless the usual ones leave this share of
# the harm of going limp.
BRACE_GENERATIONS, _GOOD_BRACE = 10, 0.6
# The size of the least speed that counts as walking; see evaluation/froude.py.
_SLOWEST = 0.15


def _earlier_files(out: Path) -> tuple[Path, Path] | None:
    """Return the URDF and the parameter file of an earlier port, if the folder holds one."""
    has_both = any(out.glob("*.urdf")) and (any(out.glob("*.yaml")) or any(out.glob("*.yml")))
    return robot_files(out) if has_both else None


def _earlier_wiring(out: Path, choice: hardware.ServoChoice) -> dict[str, Value]:
    if not (files := _earlier_files(out)):
        return {}
    kept = hardware.owners_part(parameter_files.read(files[1]), choice)
    frame, before = urdf.read(files[0]).links.get(IMU_LINK), Settings(kept)
    if frame and all(before[name] == value for name, value in mounting(frame.to_root).items()):
        # That mounting came from the URDF, which may have been corrected since.
        return {name: value for name, value in kept.items() if not name.startswith("imu.mount_")}
    return kept


def robot_name(out: Path) -> str:
    """Name a robot after its folder, as exporters call all alike. An earlier name stays."""
    return next((path.stem for path in sorted(out.glob("*.urdf"))), out.resolve().name)


def _check_same_robot(robot: Robot, out: Path) -> None:
    """Another robot's wiring and motions must not be taken over. Its legs' joints give it away."""
    ours = {robot.body.joints[k].name for leg in robot.body.legs for k in leg.joints}
    for path in out.glob("*.urdf"):
        shared = ours & {joint.name for joint in urdf.read(path).joints}
        if path.stem != robot.name or 2 * len(shared) < len(ours):
            raise TiltphaseError(f"{out} holds another robot, {path.name}; choose another --out")


def with_known_wiring(
    port_options: PortOptions, out: Path, params: Iterable[Path] = ()
) -> PortOptions:
    """Add the wiring of an earlier port in `out`, and then that of some parameter files."""
    given = parameter_files.read_all(params)
    if tuning := [name for name in given if not hardware.is_wiring(name)]:
        warn(f"a port takes only the wiring from --params, and so not '{tuning[0]}' and the like")
    given = {name: value for name, value in given.items() if hardware.is_wiring(name)}
    earlier = _earlier_wiring(out, hardware.ServoChoice.parse(port_options.servos))
    return replace(port_options, known=earlier | given)


def _write(folder: Path, robot: Robot, wiring: Mapping[str, Value], comment: str) -> None:
    own = (_earlier_files(folder) or (folder, folder / f"{robot.name}.yaml"))[1]
    tuning = robot.settings.changes_from(Settings())
    parameter_files.write(own, dict(wiring) | tuning, comment)
    with replacing(folder / f"{robot.name}.urdf") as stream:
        stream.write(urdf_writer.to_text(robot.urdf))


def _as_stored(robot: Robot, wiring: Mapping[str, Value]) -> Robot:
    """Files round numbers, and a walk is chaotic. So figures are measured on what is stored."""
    with tempfile.TemporaryDirectory() as folder:
        _write(Path(folder), robot, wiring, "")
        return load_robot(Path(folder))


def _walking(robot: Robot, wiring: Mapping[str, Value], seed: int) -> tuple[Robot, float]:
    """Return the robot with a top speed that it keeps up over the whole course, and that speed."""
    course, slowest, speed = COURSES["forward"], dynamic_speed(robot, _SLOWEST), 0.0
    # Seeking the limits of a robot that cannot walk at all would take long.
    if not any(speed_run(robot, course, share, 0) for share in (1.0, 0.5)):
        raise does_not_walk(robot)
    robot = with_safe_limits(robot, seed)
    for notches in (0, 1, 2, 4):
        stored = _as_stored(shortened(robot, ["forward"], notches), wiring)
        if speed_limits(stored)[0] < slowest or (speed := mean_speed(stored, course, 1.0, 0)):
            break
    if speed < slowest:
        raise does_not_walk(stored)
    return stored, speed


def port(
    imported: ImportedRobot, out: Path, say: Callable[[str, list[str]], None], budget: Budget
) -> Path:
    """Tune, measure and store a robot, and return the path of its picture.

    `say` gets each part of the report, as a title and lines. A robot that does not walk raises
    `RobotError`, and nothing is written.
    """
    robot, wiring = imported.robot, imported.hardware
    _check_same_robot(robot, out)
    try:
        owned = motion_files.read_folders(out.glob("motions"), robot.body)
    except RobotError as error:
        raise RobotError(f"{error}; correct that motion, or move it out of the folder") from None
    say("Found:", report.findings(imported))
    if imported.estimated:
        say("Estimated:", imported.estimated)
    for warning in imported.warnings:
        warn(warning)

    origin, robot = best_tuning(robot, budget)
    robot, speed = _walking(robot, wiring, budget.seed)
    brace = find_brace(robot, BRACE_GENERATIONS, budget.seed, _GOOD_BRACE)
    robot = robot.tuned(brace.parameters)
    figures, assumed = report.figures(robot, speed), report.assumptions(imported)
    comment = [f"Searched in simulation from {origin}. To be checked:", *assumed]
    comment += imported.warnings
    _write(out, robot, wiring, "\n".join(comment))
    image = out / f"{robot.name}.png"
    picture.draw(robot, image)
    say(f"Assumed, to be corrected in {robot_files(out)[1]}:", assumed)
    say(f"Measured in simulation, after a search from {origin}:", figures)
    say("Margin, in simulation:", report.margin(robot, out))
    say("Falling, in simulation:", report.falling(brace, out))

    # Get-ups that are there may be the owner's own, or the fruit of a longer search.
    names = {motion.name for motion in owned}
    lacking = [posture for posture in LYING if get_up_name(posture) not in names]
    found = find_get_ups(
        robot.with_motions(owned), GET_UP_SECONDS, postures=lacking, trials=_GET_UP_TRIALS
    )
    motion_files.write_all(out, found.motions, robot.body)
    say("Getting up, in simulation:", report.get_ups(found, lacking, out))
    return image
