"""Counts the goals of examples/football.py from random starts, under the real nodes."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from live import rig_for

from tiltphase_gait.sim.variation import Ball, Variation

EXAMPLE = Path(__file__).parents[1] / "examples" / "football.py"
STARTS, LONGEST = 10, 60.0


def scores(ball):
    with rig_for(variation=Variation(ball=Ball())) as rig:
        with rig.robot.lock:
            rig.robot.twin.place_ball(*ball)
        command = [
            sys.executable,
            EXAMPLE,
            "--ros-args",
            "-r",
            f"__ns:=/{rig.description.namespace}",
        ]
        start = time.monotonic()
        try:
            said = subprocess.check_output(command, text=True, timeout=LONGEST).split()[-1]
        except subprocess.TimeoutExpired:
            said = "Out of time."
        fell = " It fell." * rig.robot.twin.touched_floor
        print(
            f"ball at {ball.round(2)}: {said} {time.monotonic() - start:.0f} s.{fell}", flush=True
        )
    return said == "Goal!"


# The ball lies in any direction, 0.4 to 1 m away.
random = np.random.default_rng(0)
bearings, distances = random.uniform(-np.pi, np.pi, STARTS), random.uniform(0.4, 1.0, STARTS)
balls = np.c_[np.cos(bearings), np.sin(bearings)] * distances[:, None]
print(f"{sum(scores(ball) for ball in balls)} goals from {STARTS} starts")
