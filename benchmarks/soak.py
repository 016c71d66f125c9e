"""Ten minutes under the real nodes, with random commands and 5 % of the replies corrupt."""

import math
import sys
import time

import numpy as np

from tiltphase_gait.bench.live_timing import resident_megabytes
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.sim.live.rig import live_rig

MINUTES = 10
MOST_GROWTH_MB = 1.0

with live_rig(Description("op3")) as rig:
    robot, operator, random = rig.robot.robot, rig.operator, np.random.default_rng(0)
    rig.robot.bus.corruption = 0.05
    operator.stand()
    start, memory, commands, metres, faults = time.monotonic(), [], 0, 0.0, set()
    for minute in range(1, MINUTES + 1):
        while time.monotonic() < start + 60 * minute:
            command = random.uniform(-1, 1, 3) * (random.random(3) < 0.6)
            operator.velocity, commands = robot.velocity(tuple(command.tolist())), commands + 1
            for _ in range(random.integers(2, 10)):
                before = rig.robot.pose()
                operator.wait(0.5)
                metres += math.dist(before[:2], rig.robot.pose()[:2])
                faults.add(operator.statuses["gait: mode"].message.partition(": ")[2])
            if rig.robot.twin.touched_floor:
                sys.exit(f"fell after {time.monotonic() - start:.0f} s at {operator.velocity}")
        memory.append([round(resident_megabytes(p.pid), 1) for p in rig.nodes.running.values()])
        print(f"minute {minute}: {metres:.0f} m, memory {memory[-1]} MB", flush=True)
    for name in ("gait: bus", "gait: loop timing"):
        print(name, {pair.key: pair.value for pair in operator.statuses[name].values})

growth = np.subtract(memory[-1], memory[0]).max()
print(f"{commands} commands, no fall, growth {growth:.1f} MB, faults: {faults - {''} or 'none'}")
sys.exit(bool(growth > MOST_GROWTH_MB))
