"""`tiltphase motion import`: convert ROBOTIS's pages or a Bit-Bots animation."""

import argparse
from pathlib import Path

from tiltphase_gait.authoring.importing import Traits, import_motions
from tiltphase_gait.authoring.servo_map import NUMBERINGS, TICKS, ServoHints
from tiltphase_gait.cli import motion_options, options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files
from tiltphase_gait.robot.loading import load_robot


def _pages(text: str) -> list[tuple[int, str]]:
    pairs = [word.strip().partition("=") for word in text.split(",")]
    if not all(number.isdecimal() and len(number) < 6 for number, _, _ in pairs):
        raise argparse.ArgumentTypeError(f"'{text}' is not a page's number, or NUMBER=NAME")
    return [(int(number), name) for number, _, name in pairs]


def _joint(text: str) -> tuple[str, str]:
    theirs, sign, ours = text.partition("=")
    if not theirs or not sign:
        raise argparse.ArgumentTypeError(f"'{text}' is not THEIRS=OURS")
    return theirs, ours


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("file", type=Path, help="ROBOTIS's motion_4095.bin or .mtn, or a Bit-Bots .json")
    options.add_robot(parser)
    motion_options.add_output(parser)
    add(
        "--page",
        action="extend",
        default=[],
        type=_pages,
        metavar="N[=NAME]",
        help="of a ROBOTIS file; may repeat (default: all, named page_N)",
    )
    add("--name", default="", help="for the motion (default: the file's, or the page's number)")
    meaning = "for an animation's joint, or a servo id; =-OURS flips it, and = alone leaves it out"
    options.add_repeated(parser, "--joint", _joint, "THEIRS=OURS", meaning)
    meaning = "number the joints as --robot does, or as ROBOTIS's humanoids do (default: own)"
    add("--ids", choices=NUMBERINGS, default="", help=meaning)
    add(
        "--ticks",
        type=int,
        choices=TICKS,
        help="of the file's servos (default: as its positions show)",
    )
    motion_options.add_postures(parser, "a guess from its name")
    meaning = "it tilts past safety.fall_angle on purpose, as in a deep bow or to lie down"
    options.add_switch(parser, "--leaves-feet", meaning)


def run(args: argparse.Namespace) -> None:
    """Convert the file, and write a motion file for each motion in it."""
    robot = load_robot(args.robot, args.params)
    traits = Traits(
        motion_options.postures(args), motion_files.ENDINGS.get(args.ends), args.leaves_feet
    )
    motions = import_motions(
        args.file,
        robot,
        dict(args.page),
        dict(args.joint),
        args.name,
        traits=traits,
        hints=ServoHints(args.ids, args.ticks),
        say=print,
    )
    names = [motion.name for motion in motions]
    if len(set(names)) < max(len(names), len(args.page)):
        raise TiltphaseError("give each page once, and each a name of its own")
    folder = motion_options.output(args, names)
    for motion in motions:
        seconds = sum(frame.duration + frame.pause for frame in motion.keyframes)
        starts = ", ".join(posture.value for posture in motion.starts_from)
        ends = motion.ending.value + ", leaves its feet" * motion.leaves_feet
        print(f"{motion.name}: {seconds:.2f} s, from {starts}, ends {ends}")
    motion_options.report(args, motion_files.write_all(folder, motions, robot.body))
    print("Try each with `tiltphase motion check` before a real robot plays it.")
