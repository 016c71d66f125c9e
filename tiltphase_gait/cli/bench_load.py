"""`tiltphase bench load`: the hottest servo's current in the twin."""

import argparse

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.load import load_trial

# The walking row's m/s, and the most that it may be of the robot's top speed.
_CRUISE, _CRUISE_SHARE = 0.3, 0.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    meaning = f"of the walking row, in m/s (default: {_CRUISE}, or less for a slow robot)"
    options.add_amount(parser, "--speed", "V", meaning)


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    cruise = args.speed or min(_CRUISE, round(_CRUISE_SHARE * speed_limits(robot)[0], 2))
    speeds = {"standing": None, "in_place": 0.0, "walking": cruise}
    rows = {name: load_trial(robot, speed, args.seed, twin) for name, speed in speeds.items()}
    figures = {
        **{name: round(row.load, 4) for name, row in rows.items()},
        "speed": round(rows["walking"].velocity[0], 4),
        "hottest": {name: row.hottest for name, row in rows.items()},
        "step_rate": {name: round(row.step_rate, 2) for name, row in rows.items()},
    }
    table = [benchmark.heading(robot.name, args), f"{'m/s':>16}  steps/s   load  hottest servo"]
    for name, row in rows.items():
        # Adding zero turns -0.00 into 0.00.
        cells = f"{round(row.velocity[0], 2) + 0.0:6.2f}{row.step_rate:9.2f}{row.load:7.3f}"
        table.append(f"{name.replace('_', ' '):<10}{cells}  {row.hottest}")
    table.append("Load is RMS current over stall current. Heat goes with its square.")
    options.show(args, figures, table)
