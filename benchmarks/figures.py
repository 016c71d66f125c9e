"""Prints the walking figures of docs/benchmarks.md, and draws their plot.

Name some of the sections to run only those. The seed is one that tuning never saw.
"""

import math
import sys
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from tiltphase_gait.evaluation.commands import walk_commands
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.push import push_trial, pushes_withstood
from tiltphase_gait.evaluation.speed import COURSES, top_speed
from tiltphase_gait.evaluation.terrain import obstacles_crossed
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation

SEED, TWIN = 0, Variation()
ROBOTS = {name: load_robot(name) for name in ("igus_op", "op3")}
OP3 = ROBOTS["op3"]
IMPULSES = {"igus_op": (1.2, 1.5, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8), "op3": (1.0, 1.4, 1.8, 2.2)}
# Harder pushes, which no peer was given.
BEYOND = {"igus_op": (3.6,), "op3": (2.6,)}
# Withstood of 20 at `IMPULSES`. docs/benchmarks.md says where these come from.
PEERS = {
    "igus_op": {"the paper (ideal servos and sensing)": (20, 20, 17, 16, 14, 9, 7, 4)},
    "op3": {"a learned policy": (19, 13, 3, 1), "ROBOTIS's walk": (14, 4, 0, 0)},
}


def pushes():
    """Count the pushes withstood with each kind of feedback, and plot them beside the peers'."""
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (name, robot) in zip(figure.subplots(1, 2, sharey=True), ROBOTS.items(), strict=True):
        every = IMPULSES[name] + BEYOND[name]
        print(name, every)
        for feedback, colour in zip(FEEDBACK, ("#d55e00", "#009e73", "#0072b2"), strict=True):
            tuned = robot.tuned(FEEDBACK[feedback])
            counts = [pushes_withstood(tuned, impulse, 20, SEED, TWIN) for impulse in every]
            print(" ", feedback, counts, flush=True)
            axes.plot(every, counts, "o-", color=colour, label=f"--feedback {feedback}")
        for (peer, counts), style in zip(PEERS[name].items(), ("s--", "^:"), strict=False):
            axes.plot(IMPULSES[name], counts, style, color="grey", label=peer)
        axes.set(title=f"{name}, in simulation", xlabel="impulse (N·s)", ylabel="withstood of 20")
        axes.set_yticks(range(0, 21, 5))
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.savefig("docs/images/pushes.png", dpi=90)


def collisions():
    """Count the limbs that touch after hard pushes, and at full commands with twice the delay."""
    for impulse in IMPULSES["op3"][2:]:
        recoveries = parallel_map(partial(push_trial, OP3, impulse, SEED + 1), range(20))
        touches = [each.arm_touched_leg for each in recoveries if each.withstood]
        print(f"{impulse} N·s: {len(touches)} withstood, {sum(touches)} touches")
    random = np.random.default_rng(SEED)
    commands = [course.command for course in COURSES.values()]
    commands += [tuple((2 * v / np.linalg.norm(v)).tolist()) for v in random.normal(size=(16, 3))]
    for floor in FLOORS:
        walked = walk_commands(OP3, commands, SEED, Variation(floor=floor, delay=0.04))
        falls, touches = sum(not s.metrics for s in walked), sum(s.collided for s in walked)
        print(f"{floor}, 40 ms, 20 full commands: {falls} falls, {touches} touches")


def loads():
    for name, robot in ROBOTS.items():
        for feedback in ("full", "off"):
            tuned = robot.tuned(FEEDBACK[feedback])
            for speed in (None, 0.0, 0.3):
                run = steady_walk(tuned, speed, SEED, TWIN)
                load = f"{run.load:.3f} at {run.step_rate:.2f} steps/s" if run else "falls"
                print(name, feedback, speed, load)


def speeds():
    for name, feedback in (("op3", "full"), ("igus_op", "full"), ("igus_op", "paper")):
        robot = ROBOTS[name].tuned(FEEDBACK[feedback])
        print(name, feedback, {way: top_speed(robot, c, SEED, TWIN) for way, c in COURSES.items()})


def _speed_error(robot, floor, axis, speed):
    """Return the true speed's error as a share of the command, from 5 to 10 s after it."""
    walk = Lockstep(robot, SEED, Variation(floor=floor))
    walk.velocity = tuple(speed * (k == axis) for k in range(3))
    steady = measure_gait(walk, 5.0) if walk.run(5.0) else None
    return steady.velocity[axis] / speed - 1.0 if steady else math.nan


def _odometry_error(robot, floor, speed, seconds):
    """Return how many metres odometry is off after walking forward for a while."""
    walk = Lockstep(robot, SEED, Variation(floor=floor))
    walk.march(0.0)
    walk.velocity = (speed, 0.0, 0.0)
    return math.dist(walk.biped.pose[:2], walk.twin.position[:2]) if walk.run(seconds) else math.nan


def tracking():
    forward, backward, sideways, turn = speed_limits(OP3)
    asked = [(0, v) for v in (0.05, 0.15, 0.3, forward, -0.05, -0.15, -backward)]
    asked += [(1, 0.05), (1, -0.15), (1, sideways), (2, 0.3), (2, -turn)]
    for floor in FLOORS:
        errors = [100 * _speed_error(OP3, floor, *each) for each in asked]
        over_5_m = [20 * _odometry_error(OP3, floor, v, 5.0 / v) for v in (0.15, 0.3)]
        print(floor, "speed errors, %:", np.round(errors, 1).tolist())
        print("  odometry, % of 5 m:", np.round(over_5_m, 1).tolist(), end="; ")
        print(f"{100 * _odometry_error(OP3, floor, 0.0, 60.0):.1f} cm in a minute in place")


def terrain():
    for feedback in ("full", "paper", "off"):
        robot = ROBOTS["op3"].tuned(FEEDBACK[feedback])
        print("op3", feedback, obstacles_crossed(robot, 0.15, 10, SEED, TWIN))


SECTIONS = (loads, pushes, collisions, speeds, tracking, terrain)
for section in SECTIONS:
    if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
        section()
