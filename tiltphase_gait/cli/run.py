"""`tiltphase run`: the three nodes, as the launch files start them."""

import argparse
import contextlib
import signal
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.drivers.port import wait_for_path
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.background import in_background
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.shutdown import stop_requests


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument("--port", help="serial port of the servos")
    target.add_argument("--sim", action="store_true", help="use the twin, on a virtual bus")
    meaning = "open no port, and drive the joints over topics, as in another simulator"
    target.add_argument("--topics", action="store_true", help=meaning)
    add = parser.add_argument
    options.add_switch(parser, "--use-sim-time", "follow /clock")
    add("--record", type=Path, metavar="DIR", help="record a bag into this new folder")
    options.add_switch(parser, "--single-process", "run the three nodes in one process")
    add("--namespace", default="", help="namespace of the nodes and their topics")
    add("--save-to", type=Path, metavar="FILE", help="file that gait/save_parameters writes")
    options.add_switch(parser, "--headless", "with --sim, open no viewer")
    meaning = "with --sim, use this one of the worn robots of `bench margin`"
    add("--worn", type=options.natural, metavar="SEED", help=meaning)
    meaning = "with --worn, miswire it and double its zero and IMU errors, whatever --params say"
    options.add_switch(parser, "--unconfigured", meaning)
    meaning = "with --sim and a BNO055, flip a top bit in this share of its reads, as a Pi does"
    add("--bit-flips", type=float, default=0.0, metavar="SHARE", help=meaning)
    add("--floor", metavar="NAME", help="with --sim, walk on hard, carpet or turf")
    options.add_switch(parser, "--ball", "with --sim, lay a ball ahead of the robot")


def _start_twin(
    description: Description, args: argparse.Namespace, stack: contextlib.ExitStack
) -> Description:
    """Start the twin until `stack` closes, and return the description that connects to it.

    The imports are here because a real robot's computer need not have MuJoCo.
    """
    from tiltphase_gait.sim.live.reset_service import serving_reset
    from tiltphase_gait.sim.live.server import narrate
    from tiltphase_gait.sim.live.unconfigured import twin_hardware
    from tiltphase_gait.sim.live.viewer import viewing
    from tiltphase_gait.sim.live.virtual_robot import VirtualRobot
    from tiltphase_gait.sim.variation import in_scene

    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tiltphase-")))
    robot, variation = twin_hardware(
        description.robot, description.params, description.namespace, args.worn, args.unconfigured
    )
    variation = in_scene(variation, args.floor, args.ball)
    twin = stack.enter_context(VirtualRobot(robot, folder, variation, bit_flips=args.bit_flips))
    stack.enter_context(viewing(twin, not args.headless))
    stack.enter_context(serving_reset(twin, description.namespace))
    # Printing may block on a full pipe, so the exit does not wait for it.
    stack.enter_context(in_background(partial(narrate, twin), patience=0.0))
    return replace(description, overrides=twin.overrides, target="sim")


def run(args: argparse.Namespace) -> int:
    """Run the nodes until Ctrl-C or a failure. Returns the exit code."""
    if args.worn is not None and not args.sim:
        raise TiltphaseError("--worn chooses a twin, so it needs --sim")
    if args.unconfigured and not args.sim:
        raise TiltphaseError("--unconfigured describes a twin, so it needs --sim")
    if args.bit_flips and not args.sim:
        raise TiltphaseError("--bit-flips is a fault of the twin's, so it needs --sim")
    if (args.floor or args.ball) and not args.sim:
        raise TiltphaseError("--floor and --ball are the twin's, so they need --sim")
    if args.use_sim_time and args.sim:
        raise TiltphaseError("the twin runs in real time and has no /clock; drop --use-sim-time")
    overrides = {"topics.enabled": True} if args.topics else {}
    if args.port is not None:
        overrides["bus.port"] = args.port
    description = Description(
        args.robot,
        args.params,
        overrides,
        args.namespace,
        args.record,
        args.single_process,
        args.save_to,
        use_sim_time=args.use_sim_time,
    )
    with contextlib.ExitStack() as stack:
        if args.sim:
            description = _start_twin(description, args, stack)
        robot = description.load()
        if not args.topics:
            if robot.settings.topics.enabled:
                raise TiltphaseError("a parameter file sets topics.enabled; use --topics")
            wait_for_path(robot.settings.bus.port, 0.0)
        stop = stack.enter_context(stop_requests())
        nodes = NodeProcesses(description.processes(robot))
        print("Nothing moves until gait/stand is called. Ctrl-C stops.", file=sys.stderr)
        while not stop.wait(0.05) and not nodes.ended():
            pass
        clean = nodes.stop()
    for name, process in nodes.running.items():
        if not clean and process.returncode == -signal.SIGKILL:
            print(f"tiltphase: {name} was killed; start again", file=sys.stderr)
    return 0 if clean else 1
