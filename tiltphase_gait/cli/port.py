"""`tiltphase port`: make a robot folder from a URDF or an MJCF."""

import argparse
import re
import sys
from dataclasses import replace
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import printable
from tiltphase_gait.porting.description import Description
from tiltphase_gait.porting.folder import port, robot_name, with_known_wiring
from tiltphase_gait.porting.reading import read_description
from tiltphase_gait.porting.servo_hints import with_default_servo
from tiltphase_gait.porting.soles import SoleUnknownError
from tiltphase_gait.porting.starts import Budget
from tiltphase_gait.porting.urdf_import import ImportedRobot, PortOptions, import_description


def _sole(text: str) -> list[float]:
    words = text.split(",")
    if len(words) not in (3, 4) or not re.fullmatch(r"\s*-?\d*\.?\d+\s*", words[-1]):
        raise argparse.ArgumentTypeError(
            "give LENGTH,WIDTH,DROP or LENGTH,WIDTH,DROP,AHEAD in metres"
        )
    return [*map(options.positive_float, words[:3]), *map(float, words[3:])]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("urdf", type=Path, metavar="FILE", help="URDF, xacro or MJCF, which may be a whole scene")
    add(
        "--servo",
        default=[],
        action="append",
        metavar="[PATTERN=]MODEL",
        help="a model such as XM430-W350, MX-28, AX-12A or STS3215, or a data sheet such as "
        "'HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°'. Repeat it with a shell pattern for joints that "
        "differ; later ones win, and the model `none` welds a joint. It may be left out if an "
        "MJCF's classes name the servos",
    )
    add(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="the folder to make, which names the robot",
    )
    options.add_amount(parser, "--volts", "V", "the servos' nominal supply")
    options.add_amount(parser, "--mass", "KG", "of the whole robot")
    add(
        "--sole",
        type=_sole,
        metavar="LENGTH,WIDTH,DROP[,AHEAD]",
        help="in metres; DROP and AHEAD lead from the ankle to the sole's centre",
    )
    options.add_switch(parser, "--flip", "the robot faces the other way than was found")
    meaning = "wiring that is known already, such as gears, ids and the bus"
    options.add_repeated(parser, "--params", Path, "FILE", meaning)
    meaning = "for the gait search (default: 65 trials, or 2.5 minutes if that is sooner)"
    options.add_amount(parser, "--minutes", "M", meaning)
    meaning = "of the gait search; the same seed and trials give the same port"
    add("--trials", type=options.positive_int, metavar="N", help=meaning)
    options.add_seed(parser)
    options.add_switch(parser, "--force", "port again into a folder, keeping its wiring")


def _imported(file: Description, given: PortOptions) -> ImportedRobot:
    """Import the file, and ask a user at a terminal for a sole that it does not show."""
    try:
        return import_description(file, given)
    except SoleUnknownError as error:
        if not (sys.stdin and sys.stdin.isatty()):
            raise
        try:
            sole = _sole(input(f"{error}\nLENGTH,WIDTH,DROP: "))
        except (argparse.ArgumentTypeError, EOFError):
            raise error from None
    return import_description(file, replace(given, sole=sole))


def _say(title: str, lines: list[str]) -> None:
    """Print part of the report."""
    for line in (title, *(f"  {line}" for line in lines)):
        print(printable(line), flush=True)


def run(args: argparse.Namespace) -> None:
    out: Path = args.out
    if out.exists() and (not out.is_dir() or (any(out.iterdir()) and not args.force)):
        raise TiltphaseError(f"{out} exists already; choose another --out, or add --force")
    if args.urdf.resolve().parent == out.resolve():
        raise TiltphaseError(f"{out} holds {args.urdf.name} itself; choose another --out")
    file = read_description(args.urdf)
    servos = with_default_servo(args.servo, file.servos)
    given = PortOptions(servos, args.volts, args.mass, args.sole, args.flip, name=robot_name(out))
    imported = _imported(file, with_known_wiring(given, out, args.params))
    options.check_writable(out / f"{imported.robot.name}.urdf", [args.urdf])
    image = port(imported, out, _say, Budget(args.trials, args.minutes, args.seed))
    print(f"Look at {image}, then try: tiltphase demo --robot {out}")
