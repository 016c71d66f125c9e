"""`tiltphase bench load`: the hottest servo's current in the twin."""

import argparse

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.load import load_trial


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_benchmark(parser)
    parser.add_argument(
        "--speed",
        type=options.positive_float,
        metavar="V",
        help="of the walking row, in m/s (default: 0.3, or less for a slow robot)",
    )


def run(args: argparse.Namespace) -> int:
    robot, twin = benchmark.subject(args)
    cruise = args.speed or min(0.3, round(0.7 * speed_limits(robot)[0], 2))
    speeds = {"standing": None, "in_place": 0.0, "walking": cruise}
    rows = {name: load_trial(robot, speed, args.seed, twin) for name, speed in speeds.items()}
    figures = {
        **{name: round(row.load, 4) for name, row in rows.items()},
        "speed": round(rows["walking"].velocity[0], 4),
        "hottest": {name: row.hottest for name, row in rows.items()},
        "step_rate": {name: round(row.step_rate, 2) for name, row in rows.items()},
    }
    table = [options.heading(robot.name, args), f"{'m/s':>16}  steps/s   load  hottest servo"]
    for name, row in rows.items():
        # Adding zero turns -0.00 into 0.00.
        cells = f"{round(row.velocity[0], 2) + 0.0:6.2f}{row.step_rate:9.2f}{row.load:7.3f}"
        table.append(f"{name.replace('_', ' '):<10}{cells}  {row.hottest}")
    table.append("Load is RMS current over stall current. Heat goes with its square.")
    return benchmark.show(args, figures, table)
