"""Arguments that several subcommands share, and their checks."""

import argparse
import json
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import number_or_nan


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
    add_repeated(parser, "--params", Path, "FILE", "parameter file; later files win")


def add_repeated(
    parser: argparse.ArgumentParser,
    flag: str,
    read: Callable[[str], object],
    metavar: str,
    meaning: str,
) -> None:
    """Add an option that gives a list, with what `read` makes of each use of it."""
    meaning += "; may repeat"
    parser.add_argument(flag, action="append", default=[], type=read, metavar=metavar, help=meaning)


def add_amount(
    parser: argparse.ArgumentParser,
    flag: str,
    metavar: str,
    meaning: str,
    default: float | None = None,
) -> None:
    """Add an option that takes a number above zero. Its help names any default."""
    meaning += f" (default: {default:g})" if default else ""
    parser.add_argument(flag, type=positive_float, default=default, metavar=metavar, help=meaning)


def add_switch(parser: argparse.ArgumentParser, flag: str, meaning: str) -> None:
    """Add an option that takes no value, and is true if given."""
    parser.add_argument(flag, action="store_true", help=meaning)


def add_joints(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add `--joints`, which gives a list of words, or None."""
    parser.add_argument("--joints", type=lambda text: text.split(","), metavar="A,B", help=meaning)


def add_fitted_twin(parser: argparse.ArgumentParser) -> None:
    """Add `--twin`, which gives a path or None."""
    meaning = "your own robot's twin, from `tiltphase calibrate twin`"
    parser.add_argument("--twin", type=Path, metavar="FILE", help=meaning)


def add_seed(parser: argparse.ArgumentParser) -> None:
    """Add `--seed`."""
    parser.add_argument("--seed", type=natural, default=0)


def add_out(parser: argparse.ArgumentParser, default: str, meaning: str = "override file") -> None:
    """Add `--out`, the parameter file that a command writes."""
    parser.add_argument("--out", type=Path, default=default, help=f"{meaning} (default: {default})")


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
    value = number_or_nan(word)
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
    meaning = "rosbag2 folder or file, ROS 1 bag, CSV log, or a phone's folder or zip of them"
    parser.add_argument("input", type=Path, help=meaning)
    parser.add_argument(
        "--robot", help="take the parameters that the input does not record from this robot"
    )
    add_params(parser)
    parser.add_argument(
        "--imu-topic", metavar="TOPIC", help="or device; needed only if there are several"
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add `--json`, which `show` reads."""
    add_switch(parser, "--json", "print the result as JSON")


def show(args: argparse.Namespace, figures: Mapping[str, object], lines: Iterable[str]) -> None:
    """Print the figures with `--json`, or else the lines."""
    print(json.dumps(figures) if args.json else "\n".join(lines))
