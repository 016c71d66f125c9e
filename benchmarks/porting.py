"""Ports real robots from their owners' URDFs, and prints the table of docs/porting.md."""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import LYING, get_up_trial, lying
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import COURSES, top_speed
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.variation import Variation

SERVOS = {
    "ainex": ["HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°"],
    "bez1": ["MX-28", "*shoulder*=AX-12A", "*elbow=AX-12A", "head*=AX-12A"],
    "bioloid_a": ["AX-12A"],
    "darwin": ["MX-28"],
    "duck": ["STS3215"],
    "op2": ["MX-28"],
    "toddlerbot": [
        "2XL430-W250",
        "*hip_*=2XC430-W250",
        "*hip_yaw*=XC330-T288",
        "neck*=XC330-T288",
        "waist*=XC330-T288",
        "*knee=XM430-W210",
        "*ank_pitch=XM430-W210",
        "*ank_roll=XC430-W240",
        "*sho_pitch=XC430-W240",
    ],
    "wolfgang": ["MX-64", "*Hip*=MX-106", "*Ankle*=MX-106", "*Knee=XH540-W270"],
}
UNSEEN_SEED, GET_UPS = 77, 5


def get_ups(robot):
    """Count the successes from the front, the back and both sides."""

    def rises(job):
        try:
            run = lying(robot, job[0], 1000 * UNSEEN_SEED + job[1], Variation())
        except RobotError:
            return False  # It does not stay on that side.
        return get_up_trial(run).success

    if not robot.motions:
        return "none found"
    front, back, left, right = (
        sum(parallel_map(rises, [(posture, k) for k in range(GET_UPS)])) for posture in LYING
    )
    return f"{front}, {back}, {left + right}"


def row(source, out):
    """Port one robot as its owner would. Returns its cells, and whether it is fast enough."""
    servos = [word for servo in SERVOS[source.name] for word in ("--servo", servo)]
    command = [sys.executable, "-m", "tiltphase_gait", "port", next(source.glob("*.urdf"))]
    began, before = time.monotonic(), sum(os.times()[2:4])
    done = subprocess.run([*command, *servos, "--out", out], capture_output=True, text=True)
    took = f"{time.monotonic() - began:.0f}, {sum(os.times()[2:4]) - before:.0f}"
    if done.returncode:
        return [done.stderr.strip().splitlines()[-1], *[""] * 9, took], False
    (out / "port.txt").write_text(done.stdout)
    robot = load_robot(out)
    speed = top_speed(robot, COURSES["forward"], UNSEEN_SEED)
    needed = 0.4 * math.sqrt(robot.body.tip_scale)
    push = re.search(r"times in 20: (\S+) N·s", done.stdout)
    loads = re.search(r"load (\S+) standing, (\S+) in place, (\S+) at", done.stdout)
    cells = [f"{robot.mass:.1f}", f"{robot.body.tip_scale:.2f}", f"{speed:.2f}", f"{needed:.2f}"]
    cells += [f"{robot.settings.gait.frequency:.1f}", push[1] if push else "none"]
    cells += [", ".join(loads.groups()), re.search(r"(\d+) never fell", done.stdout)[1]]
    hits = re.findall(r"(\d+) times, with up to (\d+) N", done.stdout)
    cells.append("; ".join(f"{count}, {force} N" for count, force in hits))
    return [*cells, get_ups(robot), took], speed >= needed


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path, help=f"holds some of the folders {', '.join(SERVOS)}")
parser.add_argument("--out", type=Path, help="keep the ported robots here")
parser.add_argument("--only", nargs="+", choices=SERVOS, default=SERVOS)
args = parser.parse_args()
sources = [args.folder / name for name in args.only if any((args.folder / name).glob("*.urdf"))]
if not sources:
    parser.error(f"'{args.folder}' has no URDF in any of the folders {', '.join(SERVOS)}")
print(
    "| Robot | kg | Leg, m | Speed, m/s | Fair, m/s | Steps/s | Push, N·s | Load | Worn "
    "| Head hits | Get-ups | Port, s |\n" + "|---" * 12 + "|"
)
passed = 0
with tempfile.TemporaryDirectory() as scratch:
    for source in sources:
        cells, fast = row(source, (args.out or Path(scratch)) / source.name)
        passed += fast
        print("| " + " | ".join([source.name, *cells]) + " |", flush=True)
print(f"\n{passed} of {len(sources)} walk at a fair speed")
