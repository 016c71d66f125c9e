"""Prints the walking figures of docs/benchmarks.md, and draws their plot.

Name some of the sections to run only those. The seed is one that tuning never saw.
"""

import math
import sys

import numpy as np
from matplotlib.figure import Figure

from tiltphase_gait.bench import walking
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.gait_metrics import watch
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.protocols import COURSES, pushed
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.tuning import trials

SEED, TWIN = 0, Variation()
ROBOTS = {name: load_robot(name) for name in ("igus_op", "op3")}
OP3 = ROBOTS["op3"]
IMPULSES = {"igus_op": (1.2, 1.5, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8), "op3": (1.0, 1.4, 1.8, 2.2)}
BEYOND = {"igus_op": (3.6,), "op3": (2.6,)}
PEERS = {
    "igus_op": {"the paper (ideal servos and sensing)": (20, 20, 17, 16, 14, 9, 7, 4)},
    "op3": {"a learned policy": (19, 13, 3, 1), "ROBOTIS's walk": (14, 4, 0, 0)},
}


def pushes():
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (name, robot) in zip(figure.subplots(1, 2, sharey=True), ROBOTS.items(), strict=True):
        every = IMPULSES[name] + BEYOND[name]
        print(name, every)
        for feedback, colour in zip(FEEDBACK, ("#d55e00", "#009e73", "#0072b2"), strict=True):
            counts = walking.pushes_withstood(
                robot.tuned(FEEDBACK[feedback]), every, 20, SEED, TWIN
            )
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
    def trial(task):
        walk = pushed(OP3, task[0], SEED + 1, task[1])
        return walk and walk.twin.arm_touched_leg

    for impulse in IMPULSES["op3"][2:]:
        touches = list(parallel_map(trial, [(impulse, k) for k in range(20)]))
        print(f"{impulse} N·s: {20 - touches.count(None)} withstood, {touches.count(True)} touches")
    random = np.random.default_rng(SEED)
    commands = [course.command for course in COURSES.values()]
    commands += [tuple((2 * v / np.linalg.norm(v)).tolist()) for v in random.normal(size=(16, 3))]
    for floor in FLOORS:
        walked = trials.course(OP3, commands, Variation(floor=floor, delay=0.04), SEED)
        falls, touches = sum(not s.steady for s in walked), sum(s.collided for s in walked)
        print(f"{floor}, 40 ms, 20 full commands: {falls} falls, {touches} touches")


def loads():
    for name, robot in ROBOTS.items():
        for feedback in ("full", "off"):
            tuned = robot.tuned(FEEDBACK[feedback])
            print(
                name, feedback, [walking.servo_load(tuned, v, SEED, TWIN) for v in (None, 0.0, 0.3)]
            )


def speeds():
    for name, feedback in (("op3", "full"), ("igus_op", "full"), ("igus_op", "paper")):
        print(
            name, feedback, walking.top_speeds(ROBOTS[name].tuned(FEEDBACK[feedback]), SEED, TWIN)
        )


def _speed_error(robot, floor, axis, speed):
    walk = Lockstep(robot, SEED, Variation(floor=floor))
    walk.velocity = tuple(speed * (k == axis) for k in range(3))
    steady = watch(walk, 5.0) if walk.run(5.0) else None
    return steady.velocity[axis] / speed - 1.0 if steady else math.nan


def _odometry_error(robot, floor, speed, seconds):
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
    for name, feedback in (("op3", "full"), ("op3", "off")):
        robot = ROBOTS[name].tuned(FEEDBACK[feedback])
        print(name, feedback, walking.obstacles_crossed(robot, 0.15, 10, SEED, TWIN))


SECTIONS = (loads, pushes, collisions, speeds, tracking, terrain)
for section in SECTIONS:
    if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
        section()
