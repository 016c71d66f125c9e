"""`tiltphase bench timing`: each stage, compiled and interpreted, and the live loop."""

import argparse
import importlib.util
import json
import os
import subprocess
import sys
import time
from typing import Any

import tiltphase_gait
from tiltphase_gait.bench.stage_timing import time_stages
from tiltphase_gait.cli import options
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.robot.loading import Robot, load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser)
    options.add_amount(parser, "--seconds", "SECONDS", "length of each live run", 10.0)
    options.add_switch(parser, "--stages-only", "leave the twin and the live loop out")
    options.add_json(parser)


def _interpreted(args: argparse.Namespace) -> dict[str, float]:
    """Time the stages in another process, since this one has loaded the compiled core."""
    command = [sys.executable, "-m", "tiltphase_gait", "bench", "timing", "--stages-only", "--json"]
    command += ["--robot", args.robot, *(f"--params={path}" for path in args.params)]
    environment = {**os.environ, "TILTPHASE_INTERPRETED": "1"}
    return dict(json.loads(subprocess.check_output(command, env=environment))["interpreted"])


def _twin_speed(robot: Robot) -> float:
    """Return how many times faster than real time the lockstep twin walks."""
    from tiltphase_gait.sim.lockstep import Lockstep

    walk = Lockstep(robot)
    walk.march(1.0)
    walk.velocity = walk.walker.velocity_map.velocity((0.4, 0.0, 0.0))
    start, simulated = time.perf_counter(), walk.time
    walk.run(30.0)
    return round((walk.time - simulated) / (time.perf_counter() - start), 1)


def _table(columns: dict[str, dict[str, float]]) -> None:
    print(f"{'':<30}" + "".join(f"{title:>16}" for title in columns))
    for name in next(iter(columns.values())):
        print(f"{name:<30}" + "".join(f"{column[name]:16.2f}" for column in columns.values()))


def run(args: argparse.Namespace) -> None:
    robot = load_robot(args.robot, args.params)
    stages, reason = time_stages(robot), tiltphase_gait._INTERPRETED_BECAUSE
    result: dict[str, Any] = {**stages, "compiled": not reason}
    result["interpreted"] = stages if reason else _interpreted(args)
    if not args.stages_only and importlib.util.find_spec("mujoco"):
        result["twin_times_real_time"] = _twin_speed(robot)
        if importlib.util.find_spec("rclpy"):
            from tiltphase_gait.bench.live_timing import time_live

            result["live"] = {}
            for name, single in (("three_processes", False), ("single_process", True)):
                print(f"timing the live loop: {name.replace('_', ' ')}", file=sys.stderr)
                description = Description(args.robot, args.params, single_process=single)
                result["live"][name] = time_live(description, args.seconds)
    if args.json:
        print(json.dumps(result))
        return
    _table({**({} if reason else {"compiled": stages}), "interpreted": result["interpreted"]})
    if reason:
        print(f"The core runs interpreted, as {reason}.")
    if "twin_times_real_time" in result:
        print(f"The lockstep twin runs at {result['twin_times_real_time']} times real time.")
    if "live" in result:
        _table(result["live"])
