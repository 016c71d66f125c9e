"""Arguments that several subcommands share, and their checks."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from tiltphase_gait.errors import TiltphaseError

if TYPE_CHECKING:
    from tiltphase_gait.sim.twin import Variation


def add_robot(parser: argparse.ArgumentParser, default: str | None = None) -> None:
    """Add `--robot`, required unless it has a default, and `--params`."""
    parser.add_argument(
        "--robot",
        default=default,
        required=default is None,
        help="op3, igus_op, or a folder with a URDF and a YAML file",
    )
    add_params(parser)


def add_params(parser: argparse.ArgumentParser) -> None:
    """Add `--params`, which gives a list of paths."""
    parser.add_argument(
        "--params",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="parameter file; may repeat, and later files win",
    )


def positive_int(word: str) -> int:
    """Read a whole number above zero, as an argparse type."""
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"'{word}' is not a whole number above zero")
    return int(word)


def natural(word: str) -> int:
    """Read a whole number from zero up, such as a seed, as an argparse type."""
    if not word.isdecimal():
        raise argparse.ArgumentTypeError(f"'{word}' is not a whole number from zero up")
    return int(word)


def positive_float(word: str) -> float:
    """Read a number above zero and below a million, as an argparse type."""
    try:
        value = float(word)
    except ValueError:
        value = 0.0
    if not 0.0 < value < 1e6:
        raise argparse.ArgumentTypeError(f"'{word}' is not a number above zero")
    return value


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output file that cannot be written or is an input, before the work is done."""
    if any(path.resolve() == source.resolve() for source in inputs):
        raise TiltphaseError(f"{path} is also an input; choose another output file")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if (
        path.is_dir()
        or not folder.is_dir()
        or not os.access(path if path.exists() else folder, os.W_OK)
    ):
        raise TiltphaseError(f"cannot write {path}; choose another output file")


def add_log(parser: argparse.ArgumentParser) -> None:
    """Add a bag or CSV log to read, and the parameters to replay it with."""
    parser.add_argument("input", type=Path, help="rosbag2 folder or file, ROS 1 bag, or CSV log")
    parser.add_argument(
        "--robot", help="take the parameters that the input does not record from this robot"
    )
    add_params(parser)
    parser.add_argument("--imu-topic", metavar="TOPIC", help="needed only if a bag has several")


def _delay(word: str) -> float:
    try:
        if 0.0 <= float(word) <= 0.5:
            return float(word)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{word}' is not a delay from 0 to 0.5 seconds")


def add_twin(parser: argparse.ArgumentParser) -> None:
    """Add `--floor` and `--delay`, which `variation` reads."""
    parser.add_argument("--floor", choices=("hard", "carpet", "turf"), default="hard")
    parser.add_argument(
        "--delay",
        type=_delay,
        default=0.02,
        metavar="S",
        help="seconds from a sample until its goals act (default 0.02)",
    )


def variation(arguments: argparse.Namespace) -> "Variation":
    """Return the twin that the options of `add_twin` ask for."""
    from tiltphase_gait.sim.twin import Variation  # needs MuJoCo, which most commands do not

    return Variation(floor=arguments.floor, delay=arguments.delay)


def add_benchmark(parser: argparse.ArgumentParser) -> None:
    """Add the robot, the twin, `--seed`, `--feedback` and `--json`."""
    add_robot(parser)
    add_twin(parser)
    parser.add_argument("--seed", type=natural, default=0)
    parser.add_argument(
        "--feedback",
        choices=("off", "paper", "full"),
        default="full",
        help="none, the paper's nine actions, or those and ours (default)",
    )
    add_json(parser)


def heading(robot: str, args: argparse.Namespace) -> str:
    """Return the first line of a benchmark's table."""
    return (
        f"{robot} in simulation, feedback {args.feedback}, seed {args.seed}, {args.floor} floor, "
        f"{1000 * args.delay:g} ms of delay"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add `--json`."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
