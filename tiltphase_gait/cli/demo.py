"""`tiltphase demo`: the three nodes walk the twin, kick, and get up after a fall."""

import argparse

from tiltphase_gait.bench.demo import course
from tiltphase_gait.cli import options
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.sim.live.rig import live_rig
from tiltphase_gait.sim.live.viewer import viewing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser, default="op3")
    options.add_switch(parser, "--headless", "open no viewer")


def run(args: argparse.Namespace) -> None:
    with (
        live_rig(Description(args.robot, args.params)) as rig,
        viewing(rig.robot, not args.headless),
    ):
        print(f"{rig.robot.robot.name} in simulation, under the three nodes:", flush=True)
        for what, outcome in course(rig):
            print(f"{what:<22}{outcome}", flush=True)
