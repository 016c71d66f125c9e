"""Ports twenty random humanoids, and measures them untuned on seeds that the port did not use."""

import itertools
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from humanoids import Humanoid

from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.parallel import parallel_map
from tiltphase_gait.sim.protocols import COURSES, dynamic_impulse, push_trial, speed_run

first_seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
adequate = (humanoid for humanoid in map(Humanoid, itertools.count(first_seed)) if humanoid.servo)
passed = 0
for humanoid in itertools.islice(adequate, 20):
    with tempfile.TemporaryDirectory() as folder:
        out, start = Path(folder, "robot"), time.monotonic()
        command = ["port", humanoid.write(Path(folder)), "--servo", humanoid.servo, "--out", out]
        done = subprocess.run(
            [sys.executable, "-m", "tiltphase_gait", *command], capture_output=True, text=True
        )
        label = f"{humanoid.seed}: {humanoid.leg_length:.2f} m, {humanoid.mass:4.1f} kg, "
        label += f"{humanoid.servo:<10} {time.monotonic() - start:3.0f} s"
        if done.returncode:
            print(label, done.stderr.splitlines()[-1], flush=True)
            continue
        robot = load_robot(out)
    impulse, needed = dynamic_impulse(robot, 0.55), 0.4 * math.sqrt(robot.body.tip_scale)
    speed = speed_run(robot, COURSES["forward"], 1.0, 99) or 0.0
    withstood = sum(parallel_map(lambda k, r=robot, j=impulse: push_trial(r, j, 99, k), range(20)))
    passed += speed >= needed and withstood >= 16
    print(label, f"{speed:.2f} m/s (needs {needed:.2f}), {withstood} of 20 pushes", flush=True)
print(f"{passed} of 20 robots pass")
