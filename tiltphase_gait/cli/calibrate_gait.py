"""`tiltphase calibrate gait`: fit the expected tilt and the crossing constants to a recording."""

import argparse
import math

from tiltphase_gait.bringup.gait_calibration import fit_gait
from tiltphase_gait.cli import options
from tiltphase_gait.files import parameter_files
from tiltphase_gait.logs.opening import open_replay
from tiltphase_gait.params import within_range


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_log(parser)
    options.add_out(parser, "gait_calibration.yaml", "override file; its other entries are kept")


def run(args: argparse.Namespace) -> None:
    """Fit, print the values and write them."""
    options.check_writable(args.out, [args.input])
    with open_replay(args.input, args.robot, args.params, args.imu_topic) as replay:
        fitted = fit_gait(replay, args.input)
    values = within_range(fitted)
    parameter_files.add(args.out, values, f"Fitted to {args.input.resolve().name}.")
    for name, value in values.items():
        clipped = not math.isclose(float(value), fitted[name], rel_tol=1e-3)
        print(f"{name}: {value}" + ("  (the end of its range)" if clipped else ""))
    if "swing_out.gravity" not in fitted:
        print("No lateral push gave a clear rise over one foot, so the crossing constants stay.")
    print(f"Wrote {args.out}; use it with --params.")
