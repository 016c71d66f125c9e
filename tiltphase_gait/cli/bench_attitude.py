"""`tiltphase bench attitude`: tilt error on IMU recordings with ground truth."""

import argparse
from pathlib import Path

from tiltphase_gait.bench.attitude import tilt_errors
from tiltphase_gait.cli import options
from tiltphase_gait.robot.loading import robot_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, help="CSV files with t, gx..gz, ax..az and the true qw..qz"
    )
    options.add_robot(parser, default="op3")
    options.add_json(parser)


def run(args: argparse.Namespace) -> None:
    errors = tilt_errors(args.folder, robot_settings(args.robot, args.params))
    title, filters = "Tilt error, degrees RMS", next(iter(errors.values()))
    width = max(map(len, [*errors, title]))
    table = [f"{title:<{width}}" + "".join(f"{name:>9}" for name in filters)]
    for name, row in errors.items():
        table.append(f"{name:<{width}}" + "".join(f"{error:9.2f}" for error in row.values()))
    options.show(args, errors, table)
