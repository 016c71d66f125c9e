"""Arguments that the commands which write motions share."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import shipped_robots


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add `--out` and `--force`, which `output` reads."""
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="folder for the motion files (default: motions/ in the robot's folder)",
    )
    options.add_switch(parser, "--force", "replace motions of the same name, keeping a .bak")


def output(args: argparse.Namespace, names: Iterable[str]) -> Path:
    """Return the folder for these motions, or refuse it before the work is done."""
    if args.out is None and args.robot in shipped_robots():
        raise TiltphaseError(f"give --out DIR, since {args.robot} has no folder of its own")
    folder = motion_files.motions_folder(args.out or Path(args.robot).expanduser())
    for name in names:
        path = folder / f"{motion_files.checked_name(name)}.yaml"
        options.check_writable(path)
        if path.with_suffix(".yml").exists():
            raise TiltphaseError(f"{path.with_suffix('.yml')} exists; move it, or use another name")
        if path.exists() and not args.force:
            raise TiltphaseError(f"{path} exists; add --force to replace it")
    return folder


def report(args: argparse.Namespace, paths: list[Path]) -> None:
    """Say what was written, and how the robot finds it."""
    for path in paths:
        print(f"Wrote {path}")
    if paths and paths[0].parent.resolve() != (Path(args.robot).expanduser() / "motions").resolve():
        print(f"To use it, set the parameter motion.folder to {paths[0].parent.resolve()}")


def add_postures(parser: argparse.ArgumentParser, default: str) -> None:
    """Add `--starts-from`, which `postures` reads, and `--ends`."""
    parser.add_argument(
        "--starts-from",
        action="append",
        default=[],
        choices=motion_files.POSTURES,
        help=f"may repeat (default: {default})",
    )
    parser.add_argument(
        "--ends",
        choices=motion_files.ENDINGS,
        help="(default: standing if the legs end near the halt pose, otherwise holding)",
    )


def postures(args: argparse.Namespace) -> tuple[Posture, ...]:
    """Return the postures of `--starts-from`, each once."""
    return tuple(motion_files.POSTURES[name] for name in dict.fromkeys(args.starts_from))
