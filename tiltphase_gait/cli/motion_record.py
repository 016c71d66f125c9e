"""`tiltphase motion record`: take keyframes from a limp robot that is posed by hand."""

import argparse
import contextlib
import fnmatch
import sys

from tiltphase_gait.authoring.importing import likely_ending
from tiltphase_gait.authoring.recording import read_pose
from tiltphase_gait.cli import motion_options, options
from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot, load_robot

_HELP = """Pose the robot, and press Enter to take a keyframe. Or type, before Enter:
  0.5       the seconds to get there (default: 1)
  0.5 2     those, and the seconds to stay
  u         undo the last keyframe
  q         save and quit"""
_GENTLE_APPROACH = 1.0  # rad/s


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("name", help="of the motion")
    options.add_robot(parser)
    add("--port", help="serial port of the servos (default: the parameter bus.port)")
    motion_options.add_output(parser)
    meaning = "names or shell patterns; other joints stay free during the motion (default: all)"
    options.add_joints(parser, meaning)
    add("--mirror", default="", metavar="NAME", help="offer the mirror image too, under this name")
    motion_options.add_postures(parser, "standing")


def _chosen(robot: Robot, patterns: list[str]) -> list[int]:
    """Return the indices of the joints that `--joints` matches."""
    names, chosen = [joint.name for joint in robot.body.joints], set()
    for pattern in map(str.strip, patterns):
        found = {k for k, n in enumerate(names) if n == pattern or fnmatch.fnmatchcase(n, pattern)}
        if not found:
            raise TiltphaseError(f"the robot has no joint '{pattern}'; it has {', '.join(names)}")
        chosen |= found
    return sorted(chosen)


def _times(line: str) -> tuple[float, float]:
    """Return the duration and the pause, in seconds, that a typed line gives."""
    duration, pause, *extra = [*map(number_or_nan, line.split() or ["1"]), 0.0]
    longest = motion_files.LONGEST
    if len(extra) > 1 or not (0.0 < duration <= longest and 0.0 <= pause <= longest):
        raise TiltphaseError(f"{line!r:.40} is not one or two times, of up to {longest:g} seconds")
    return duration, pause


def _take_frames(driver: Driver, robot: Robot, joints: list[int], frames: list[Keyframe]) -> None:
    print(_HELP)
    while len(frames) < motion_files.MAX_KEYFRAMES and driver.readings.connected:
        print(f"keyframe {len(frames) + 1}> ", end="", flush=True)
        line = (sys.stdin.readline() or "q").strip().lower()
        if line == "q":
            return
        try:
            if line == "u":
                del frames[-1:]
            else:
                frames.append(Keyframe(*_times(line), read_pose(driver, robot.body, joints)))
        except TiltphaseError as problem:
            warn(f"not taken: {problem}")


def run(args: argparse.Namespace) -> None:
    """Take keyframes until the user quits, and write them even if the port is lost."""
    robot = load_robot(args.robot, args.params, {"bus.port": args.port} if args.port else {})
    joints = _chosen(robot, args.joints or ["*"])
    starts = motion_options.postures(args) or (Posture.STANDING,)
    folder = motion_options.output(args, [args.name])

    def motion(frames: list[Keyframe]) -> Motion:
        ending = motion_files.ENDINGS.get(args.ends) or likely_ending(robot, starts[0], frames)
        return Motion(args.name, starts, ending, tuple(frames), approach_speed=_GENTLE_APPROACH)

    # Whatever would keep the file from being written must show before the posing.
    blank = motion([Keyframe(1.0, 0.0, dict.fromkeys(joints, 0.0))])
    motion_files.parse(args.name, motion_files.dump(blank, robot.body, args.mirror), robot.body)
    driver, frames = make_driver(robot), list[Keyframe]()
    driver.open()
    with contextlib.closing(driver):
        if any(driver.readings.holding[k] for k in joints):
            raise TiltphaseError(
                "torque is on, so the robot cannot be posed; call gait/relax first"
            )
        if driver.readings.problem:
            warn(driver.readings.problem)
        try:
            _take_frames(driver, robot, joints, frames)
        finally:
            if frames:
                path = motion_files.write(folder, motion(frames), robot.body, args.mirror)
                motion_options.report(args, [path])
        if not driver.readings.connected:
            raise TiltphaseError("lost the servo port; check its cable")
    if not frames:
        raise TiltphaseError("no keyframe was taken, so nothing was written")
    print("Try it with `tiltphase motion check` before the robot plays it.")
