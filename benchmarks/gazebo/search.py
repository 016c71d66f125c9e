"""Searches for config/gazebo.yaml in MuJoCo, on joints that follow gz_ros2_control's law.

`make gazebo-search` runs this, and `make gazebo` tries the result in Gazebo itself.
"""

import argparse
import math
from pathlib import Path

import numpy as np
from cmaes import CMA
from rigid_joints import rigid_twin, true_velocity

from tiltphase_gait.files import parameter_files
from tiltphase_gait.params import within_range
from tiltphase_gait.robot.loading import load_robot

# Joints that do not yield need no feedforward against gravity, and tell nothing of loads. An
# unfiltered accelerometer tells nothing of the velocity. The rest are from the first search.
FIXED = {
    "actuator.friction": 0.0,
    "actuator.gravity": 0.0,
    "actuator.inertia": 0.0,
    "ground.give": 0.0,
    "ground.stub_lift": 0.0,
    "lean.speed_gain": 0.0,
    "odometry.by_load": False,
    "safety.sense_contact": False,
    "speed.limit_lateral": 0.09,
    "speed.limit_sagittal": 0.17,
    "stance.uneven_legs": False,
    "standing.damping": 0.03,
    "step.velocity_lookahead_lateral": 0.0,
    "step.velocity_lookahead_sagittal": 0.0,
}
# Each parameter's start, and the size of a step. The starts come from a search on softer contacts.
# The gyro's unfiltered samples add up to a wrong tilt, so the filter's gains are among them.
SPACE = {
    "attitude.acceleration_time_constant": (0.7, 0.25),
    "attitude.gain": (1.6, 0.5),
    "expected.amplitude_lateral": (0.03, 0.012),
    "expected.lag_lateral": (1.0, 0.4),
    "gait.double_support_phase": (0.35, 0.15),
    "gait.frequency": (5.0, 0.4),
    "odometry.handover": (0.003, 0.003),
    "odometry.overlap": (0.011, 0.006),
    "pace.narrowing": (0.1, 0.04),
    "pd.arm.d_gain_sagittal": (0.05, 0.025),
    "pd.arm.p_gain_sagittal": (2.0, 0.7),
    "pd.foot.d_gain_lateral": (0.04, 0.015),
    "pd.foot.d_gain_sagittal": (0.045, 0.02),
    "pd.foot.p_gain_lateral": (0.4, 0.15),
    "pd.foot.p_gain_sagittal": (0.3, 0.2),
    "stance.hip_forward": (-0.01, 0.012),
    "stance.width": (0.29, 0.03),
    "stride.lift": (0.055, 0.012),
    "stride.squareness": (1.2, 0.2),
    "stride.sway": (0.025, 0.012),
    "swing_plane.gain": (0.35, 0.15),
}
# The law's rate in 1/s, and the seconds from a sample until its goals act.
CONDITIONS = ((10, 0.02), (25, 0.013), (50, 0.006), (50, 0.02))
COMMANDS = ((0.2, 0.0, 0.0), (0.0, 0.1, 0.0), (0.3, 0.0, 0.6))
FALL, POPULATION = 3.0, 12


def cost(robot, rate, delay, seed):
    """Add up the errors of speed and odometry in m/s, the trunk's rocking, and a slow stop."""
    walk, rates = rigid_twin(robot, rate, delay, seed), []
    walk.run(1.3)
    cycle, total = walk.cycle, 0.0
    walk.cycle = lambda: (cycle(), rates.append(math.hypot(*walk.twin.rate[:2])))
    for number, command in enumerate(COMMANDS):
        velocity = true_velocity(walk, command, 2.0, 1.0 if command[2] else 2.0)
        if velocity is None:
            return FALL - 0.5 * number
        total += 0.0 if command[2] else math.dist(velocity, command[:2]) * (1 if rate < 25 else 3)
    walk.velocity = (0.0, 0.0, 0.0)
    if not walk.run(2.2):
        return 0.5 * FALL
    drift = math.dist(walk.biped.pose[:2], walk.twin.position[:2])
    return total + 0.3 * drift + 0.3 * np.mean(rates) + 0.1 * (walk.biped.mode != "standing")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=13)
    parser.add_argument("--out", type=Path, default="config/gazebo.yaml")
    args = parser.parse_args()
    op3, (start, step) = load_robot("op3"), np.array(list(SPACE.values())).T
    search = CMA(np.zeros(len(SPACE)), 1.0, seed=0, population_size=POPULATION)

    def values(point):
        return FIXED | within_range(dict(zip(SPACE, start + step * point, strict=True)))

    for generation in range(args.generations):
        tried = []
        for point in [search.ask() for _ in range(POPULATION)]:
            robot = op3.tuned(values(point))
            tried.append((point, np.mean([cost(robot, *each, generation) for each in CONDITIONS])))
        search.tell(tried)
        print(f"{generation + 1}: median cost {np.median([c for _, c in tried]):.3f}", flush=True)
    # The mean has been tried less than the best trial, but owes nothing to luck.
    comment = (
        "For an op3 whose joints follow gz_ros2_control's position law, and so do not yield.\n"
        "Not for a real robot, nor for the world of `tiltphase gazebo`. See docs/simulators.md.\n"
        "`make gazebo-search` writes this file."
    )
    args.out.write_text(parameter_files.dump(dict(sorted(values(search.mean).items())), comment))


if __name__ == "__main__":
    main()
