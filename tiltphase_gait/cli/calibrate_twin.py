"""`tiltphase calibrate twin`: fit the twin to a recording of the calibration routine."""

import argparse
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.files.text import write_with_backup
from tiltphase_gait.identification.bag import read_routine
from tiltphase_gait.identification.fitting import fit_twin
from tiltphase_gait.identification.report import Comparison
from tiltphase_gait.robot.loading import load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("bag", type=Path, help="recorded while `calibrate robot` ran")
    options.add_robot(parser)
    options.add_out(parser, "twin.yaml", "the twin, with a report beside it")


def run(args: argparse.Namespace) -> None:
    """Fit, print the values and write them."""
    robot, report = load_robot(args.robot, args.params), args.out.with_name(args.out.stem + ".html")
    options.check_writable(args.out, [args.bag, *args.params])
    options.check_writable(report, [args.out])
    recording = read_routine(args.bag, robot)
    wear = fit_twin(robot, recording)
    write_with_backup(args.out, wear.text())
    comparison = Comparison(robot, recording, wear)
    write_with_backup(report, comparison.page())
    print("\n".join(comparison.lines()))
    print(f"Wrote {args.out} and {report}; give the first to `tune` and `bench` with --twin.")
