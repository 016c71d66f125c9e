"""The OP3 under the real nodes: its commands and its head, and then an unkinder twin."""

import math
import time

import numpy as np

from tiltphase_gait.bench.demo import true_velocity
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.sim.live.rig import live_rig
from tiltphase_gait.sim.variation import Variation

COMMANDS = [(0.15, 0, 0), (-0.08, 0, 0), (0, 0.05, 0), (0, 0, 0.5), (0, 0, -0.5)]
UNKIND = Variation(friction=0.7, payload=0.25)
PUSHES, IMPULSE = 20, 1.6


def track(rig, command):
    """Print the true velocity at a command in m/s and rad/s."""
    rig.operator.velocity = command
    rig.operator.wait(2.0)
    print(
        f"asked {command}, truly {np.round(true_velocity(rig, 2.0), 3)} from 2 to 4 s", flush=True
    )


def sweep(rig, amplitude=0.5, seconds=6.0):
    """Stream a 1 Hz sweep at 30 Hz while walking at full speed, and watch the true angle."""
    operator, errors = rig.operator, []
    pan = [joint.name for joint in rig.robot.robot.body.joints].index("head_pan")
    operator.velocity = (9.0, 0.0, 0.0)
    operator.wait(3.0)
    start, there = time.monotonic(), rig.robot.pose()
    for count in range(round(90 * seconds)):
        time.sleep(max(start + count / 90 - time.monotonic(), 0.0))
        wanted = amplitude * math.sin(math.tau * (time.monotonic() - start))
        errors.append(rig.robot.twin.angles[pan] - wanted)
        if count % 3 == 0:
            operator.move(["head_pan"], {0.0: [wanted]})
            operator.command()
    speed, worst = math.dist(there[:2], rig.robot.pose()[:2]) / seconds, np.abs(errors[90:]).max()
    print(
        f"at {speed:.2f} m/s the head follows ±{amplitude} rad within {worst:.3f} rad", flush=True
    )


for floor in ("carpet", "turf"):
    with live_rig(Description("op3"), Variation(floor=floor)) as rig:
        rig.operator.stand()
        print(floor, end=": ")
        sweep(rig)

with live_rig(Description("op3")) as rig:
    rig.operator.stand()
    for command in COMMANDS:
        track(rig, command)
    sweep(rig)

print("With friction 0.7 and 250 g on the trunk:")
with live_rig(Description("op3"), UNKIND) as rig:
    rig.operator.stand()
    track(rig, (0.35, 0, 0))

random, outcomes = np.random.default_rng(0), []
while len(outcomes) < PUSHES:
    with live_rig(Description("op3"), UNKIND) as rig:
        rig.operator.stand()
        rig.operator.call("gait/walk")
        rig.operator.wait(2.5)
        while len(outcomes) < PUSHES and not rig.robot.twin.touched_floor:
            rig.operator.wait(random.uniform(0.0, 0.4))
            with rig.robot.lock:
                rig.robot.twin.push(IMPULSE, random.uniform(-math.pi, math.pi))
            rig.operator.wait(4.0)
            outcomes.append(rig.operator.mode == "walking" and not rig.robot.twin.touched_floor)
print(f"{sum(outcomes)} of {PUSHES} pushes of {IMPULSE} N·s withstood")
