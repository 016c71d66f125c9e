"""`tiltphase replay`: a bag or a CSV log through the core, offline."""

import argparse
import contextlib
import sys
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.files.text import replacing
from tiltphase_gait.logs.csv.opening import GYRO_UNITS, LogHints, sensor_files
from tiltphase_gait.logs.export import export
from tiltphase_gait.logs.imu_feed import is_plausible
from tiltphase_gait.logs.opening import open_replay


def _rate(word: str) -> float:
    if not is_plausible(1 / (rate := options.positive_float(word))):
        raise argparse.ArgumentTypeError(f"no IMU gives {word} samples a second")
    return rate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_log(parser)
    add = parser.add_argument
    add("--namespace", help="the robot to take from a team's files (default: the recorded one)")
    meaning = "samples a second, for a CSV log whose times are missing or wrong"
    add("--rate", type=_rate, metavar="HZ", help=meaning)
    add("--gyro-unit", choices=GYRO_UNITS, help="of a CSV log (default: its titles', or rad/s)")
    add("--csv", type=Path, metavar="OUT", help="write the rows here (default: standard output)")
    add("--report", type=Path, metavar="OUT.html", help="write plots as one offline page")
    meaning = "in a long report, keep every sample around this time"
    options.add_repeated(parser, "--detail", float, "SECONDS", meaning)


def run(args: argparse.Namespace) -> None:
    """Replay into the outputs, or to standard output if none is named."""
    outputs = [path for path in (args.csv, args.report) if path]
    inputs = [args.input, *args.params, *sensor_files(args.input)]
    for k, output in enumerate(outputs):
        options.check_writable(output, [*inputs, *outputs[:k]])
    hints = LogHints(args.rate, args.gyro_unit or "")
    log = args.input, args.robot, args.params, args.imu_topic, args.namespace
    with contextlib.ExitStack() as stack:
        replay = stack.enter_context(open_replay(*log, bool(args.report), hints))
        file = stack.enter_context(replacing(args.csv)) if args.csv else None
        table = file if outputs else sys.stdout
        count = export(replay, args.input, table, args.report, args.detail)
    if outputs:
        print(f"Replayed {count} rows into {' and '.join(map(str, outputs))}.", file=sys.stderr)
