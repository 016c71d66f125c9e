"""Prints the ball's speed and the falls for a robot's kicks, in the twin.

Usage: kick_figures.py ROBOT [FOLDER]. A folder's motions, all right-footed, replace the kicks.
"""

import statistics
import sys
from pathlib import Path

from tiltphase_gait.evaluation.kick import kick_trial
from tiltphase_gait.files import motion_files
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot

TRIALS = 20


def twin(robot, floor, trial):
    return worn_robot(robot, 500 + trial) if floor == "worn" else Variation(floor=floor)


def main(name, folder=None):
    """Print a line for each kick and floor. The ball lies from 0 to 5 cm ahead of the toe."""
    robot = load_robot(name)
    kicks = {"kick_left and kick_right": [("kick_left", 0), ("kick_right", 1)]}
    if folder:
        theirs = motion_files.read_folders([Path(folder)], robot.body)
        robot, kicks = robot.with_motions(theirs), {m.name: [(m.name, 1)] for m in theirs}
    for title, feet in kicks.items():
        for floor in ("hard", "carpet", "turf", "worn"):
            trials = [
                kick_trial(
                    robot, *feet[k % len(feet)], 0.05 * k / TRIALS, 500 + k, twin(robot, floor, k)
                )
                for k in range(TRIALS)
            ]
            speeds = [trial.speed for trial in trials]
            print(
                f"{title}, {floor}: {statistics.median(speeds):.2f} m/s "
                f"({min(speeds):.2f} to {max(speeds):.2f}), {sum(t.fell for t in trials)} falls in "
                f"{TRIALS}, {statistics.median(t.time for t in trials):.2f} s, "
                f"turned by at most {max(abs(t.turn) for t in trials):.2f} rad",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
