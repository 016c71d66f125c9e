"""`tiltphase bench actions`: the paper's seven experiments, each with its action off and on."""

import argparse
from pathlib import Path

from tiltphase_gait.bench.actions import plot_experiments, run_experiments
from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.experiments import EXPERIMENTS
from tiltphase_gait.robot.loading import load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser, default="igus_op")
    benchmark.add_twin(parser)
    options.add_seed(parser)
    parser.add_argument(
        "--plot", type=Path, default="actions.png", metavar="FILE", help="default: %(default)s"
    )
    options.add_json(parser)


def run(args: argparse.Namespace) -> None:
    robot = load_robot(args.robot, args.params)
    options.check_writable(args.plot)
    traces = run_experiments(robot, args.seed, benchmark.variation(args, robot))
    plot_experiments(traces, robot.name, args.plot)
    figures, table = {}, [f"{robot.name + ' in simulation':<78}{'off':>8}{'on':>8}"]
    for name, experiment in EXPERIMENTS.items():
        off, on = (round(experiment.score(runs), 4) for runs in traces[name])
        figures[name] = {"metric": experiment.metric, "off": off, "on": on}
        counts = [sum(trace.fell for trace in runs) for runs in traces[name]]
        falls = "  falls: {} off, {} on".format(*counts) if any(counts) else ""
        table.append(f"{experiment.title:<42}{experiment.metric:<36}{off:8.3f}{on:8.3f}{falls}")
    options.show(args, figures, [*table, f"Wrote {args.plot}."])
