"""`tiltphase motion find-get-up`: search for a robot's get-ups in the twin."""

import argparse
import math
from pathlib import Path

from tiltphase_gait.authoring.search import find_get_ups
from tiltphase_gait.cli import motion_options, options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.get_up import LYING
from tiltphase_gait.files import motion_files
from tiltphase_gait.files.motion_files import LARGEST_ANGLE
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.motion.keyframes import get_up_name
from tiltphase_gait.robot.loading import load_robot

_TRIALS = 6  # from each posture in the whole twin: two on each floor
_POSTURES = {posture.value: posture for posture in LYING}


def _limit(text: str) -> tuple[str, tuple[float, float]]:
    name, _, span = text.rpartition("=")
    low, high = map(number_or_nan, span.partition(":")[::2])
    if not (name and -LARGEST_ANGLE < low < high < LARGEST_ANGLE):
        raise argparse.ArgumentTypeError(f"'{text}' is not JOINT=LOW:HIGH, in radians")
    return name, (low, high)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    motion_options.add_output(parser)
    options.add_amount(parser, "--minutes", "M", "of one core, for the search", 2.0)
    meaning = "seconds to aim for, from the front or the back in any pose"
    options.add_amount(parser, "--within", "S", meaning)
    options.add_seed(parser)
    parser.add_argument(
        "--from",
        dest="postures",
        action="append",
        choices=_POSTURES,
        help="search only from this side; may repeat (default: all four)",
    )
    meaning = "keep a left joint, and so its mirror image, within these radians"
    options.add_repeated(parser, "--limit", _limit, "JOINT=LOW:HIGH", meaning)


def run(args: argparse.Namespace) -> None:
    """Search, and write what was found. Raises if a posture is left without a get-up."""
    robot = load_robot(args.robot, args.params)
    postures = [_POSTURES[name] for name in dict.fromkeys(args.postures or _POSTURES)]
    folder: Path = motion_options.output(args, [get_up_name(posture) for posture in postures])
    left = [robot.body.joints[k].name for k in (*robot.body.legs[0].joints, *robot.body.arms[0])]
    for name, _ in args.limit:
        if name not in left:
            raise TiltphaseError(f"--limit takes a joint of the left side: {', '.join(left)}")
    seconds, within = 60.0 * args.minutes, args.within or math.inf
    found = find_get_ups(robot, seconds, args.seed, postures, dict(args.limit), _TRIALS, within)
    print(f"{robot.name} gets up in simulation: {found}")
    motion_options.report(args, motion_files.write_all(folder, found.motions, robot.body))
    if missing := [posture.value for posture in postures if posture not in found.postures]:
        raise TiltphaseError(
            f"found no get-up from: {', '.join(missing)}; try more --minutes or another --seed, "
            "and check the URDF's joint limits and the arms' collision shapes"
        )
