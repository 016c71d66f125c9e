"""`tiltphase motion check`: play a motion in the twin, and report on it."""

import argparse
from dataclasses import asdict, replace
from pathlib import Path

from tiltphase_gait.authoring.checking import FELL, CheckReport, check
from tiltphase_gait.authoring.strip import draw_strip
from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.robot.loading import Robot, load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("motion", help="the name of one of the robot's motions, or a motion file")
    options.add_robot(parser)
    benchmark.add_twin(parser)
    add("--out", type=Path, metavar="FILE", help="the picture strip (default: <motion>.png)")
    posture = "the posture to start from (default: the motion's first)"
    add("--from", dest="posture", choices=motion_files.POSTURES, help=posture)
    options.add_seed(parser)
    options.add_json(parser)


def _motion(robot: Robot, word: str) -> Motion:
    known = {motion.name: motion for motion in robot.motions}
    if word in known:
        return known[word]
    if Path(word).suffix or Path(word).is_file():
        return motion_files.read(Path(word), robot.body)[0]
    raise TiltphaseError(
        f"the robot has no motion '{word}'; give a file, or one of: {', '.join(known) or 'none'}"
    )


def _lines(report: CheckReport) -> list[str]:
    limits = [f"{name} by {excess:.2f} rad" for name, excess in report.limits.items()]
    collisions = [f"{pair} at {time:.2f} s" for pair, time in report.collisions.items()]
    hottest = sorted(report.loads, key=lambda name: -report.loads[name])[:3]
    return [
        f"result      {report.failure or 'ends ' + report.ending.value}, {report.duration:.2f} s",
        f"limits      {'exceeded: ' + ', '.join(limits) if limits else 'kept'}",
        f"collisions  {', '.join(collisions) or 'none'}",
        *[f"brushes     {', '.join(report.brushes)}, before the first keyframe"]
        * bool(report.brushes),
        f"on floor    {', '.join(report.on_floor) or 'only the feet'}",
        f"load        {', '.join(f'{name} {report.loads[name]:.2f}' for name in hottest)}",
        f"lag         at most {report.lag[1]:.2f} rad, in {report.lag[0] or 'any joint'}",
    ]


def run(args: argparse.Namespace) -> None:
    """Check the motion, draw it and print the report. Raises unless it passes."""
    robot = load_robot(args.robot, args.params)
    motion = _motion(robot, args.motion)
    posture = motion_files.POSTURES[args.posture] if args.posture else motion.starts_from[0]
    if posture not in motion.starts_from:
        allowed = ", ".join(each.value for each in motion.starts_from)
        raise TiltphaseError(f"'{motion.name}' starts only from: {allowed}")
    picture = args.out or Path(f"{motion.name}.png")
    if picture.suffix.lower() not in (".png", ".jpg", ".pdf", ".svg"):
        raise TiltphaseError(f"{picture} must end in .png, .jpg, .pdf or .svg")
    options.check_writable(picture)
    report = check(robot, motion, posture, args.seed, benchmark.variation(args, robot))
    title = f"{motion.name} on {robot.name} in simulation, from {posture.value}, {args.floor} floor"
    draw_strip(robot, report.snapshots, title, picture)
    figures = asdict(replace(report, snapshots=[]))
    del figures["snapshots"]
    figures |= {"posture": posture.value, "ending": report.ending.value, "passed": report.passed}
    options.show(args, figures, [title, *_lines(report), f"Wrote {picture}"])
    if not report.passed:
        meant = report.failure == FELL and not motion.leaves_feet
        raise TiltphaseError(
            f"'{motion.name}' is not fit for a robot; mend its result, limits or collisions"
            + "; if it goes down on purpose, set leaves_feet: true" * meant
        )
