"""`tiltphase bench speed`: a robot's top speeds in the twin."""

import argparse

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.speed import COURSES, top_speed
from tiltphase_gait.progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    figures, table = {}, [benchmark.heading(robot.name, args)]
    for way, course in progress(COURSES.items(), "directions", len(COURSES)):
        figures[way] = round(top_speed(robot, course, args.seed, twin), 4)
        table.append(f"{way:<9}{figures[way]:6.3f} {'rad/s' if way == 'turn' else 'm/s'}")
    options.show(args, figures, table)
