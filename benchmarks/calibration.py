"""Measures the calibration routine in the twin, for docs/calibration.md."""

import argparse
import math
from dataclasses import replace

import numpy as np

from tiltphase_gait.evaluation.calibration import calibration_trial, true_errors
from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.evaluation.margin import FAIR_SPEED
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.terrain import FLOORS, incline
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import uncalibrated_robot


def walk(robot, seed, twin):
    """Return the load, and the errors in m/s forward, m/s sideways and rad/s. A fall gives NaN."""
    speed = round(dynamic_speed(robot, FAIR_SPEED), 1)
    metrics = steady_walk(robot, speed, seed, replace(twin, terrain=None))
    if metrics is None:
        return [math.nan] * 4
    return [metrics.load, *np.abs(np.subtract(metrics.velocity, (speed, 0.0, 0.0)))]


def change(robot, seed, twin):
    """Return the largest correction that a run makes, in degrees."""
    trial = calibration_trial(robot, seed, twin)
    if trial.result is None:
        return math.nan
    moved = true_errors(robot, trial.after) - true_errors(robot, twin)
    return math.degrees(np.abs(moved).max())


def measure(robot, seed, ground, again):
    twin = uncalibrated_robot(robot, seed, ground if ground in FLOORS else "hard")
    if ground == "slope":
        twin = replace(twin, terrain=incline(math.radians(2.0), 2.4 * seed))
    trial = calibration_trial(robot, seed, twin)
    if trial.result is None:
        return {"failure": f"{seed} {trial.ending} after {trial.seconds:.0f} s"}
    values, spreads = np.array([e[1:3] for e in trial.result.estimates[:-3]]).T
    return {
        "seconds": trial.seconds,
        "left": np.degrees(true_errors(robot, trial.after)),
        "z": np.abs(values - true_errors(robot, twin)) / spreads,
        "before": walk(robot, seed, twin),
        "after": walk(robot, seed, trial.after),
        "again": change(robot, seed + 1, trial.after) if again else 0.0,
    }


def report(ground, runs):
    done = [run for run in runs if "failure" not in run]
    print(f"{ground}: {len(done)} of {len(runs)} succeeded", *(r.get("failure", "") for r in runs))
    if not done:
        return
    column = {key: np.array([run[key] for run in done]) for key in done[0]}
    print(f"  in at most {column['seconds'].max():.0f} s")
    print(f"  errors left, RMS: {np.sqrt(np.mean(column['left'] ** 2)):.2f}°")
    print("  within 1, 2 and 3 σ:", *(f"{np.mean(column['z'] < k):.0%}" for k in (1, 2, 3)))
    print(f"  largest change by a second run: {column['again'].max():.2f}°")
    for when in ("before", "after"):
        falls, rows = np.isnan(column[when][:, 0]).sum(), column[when]
        print(f"  {when}: {falls} fell; load, m/s, m/s aside, rad/s: median", end=" ")
        print(np.nanmedian(rows, axis=0).round(3), "worst", np.nanmax(rows, axis=0).round(3))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grounds", nargs="*", default=[*FLOORS, "slope"])
    parser.add_argument("--robot", default="op3")
    parser.add_argument("--seed", type=int, default=100, help="of the first robot")
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--again", type=int, default=5, help="robots that are calibrated twice")
    args = parser.parse_args()
    robot = load_robot(args.robot)
    for ground in args.grounds:
        jobs = [(args.seed + k, ground, k < args.again) for k in range(args.count)]
        report(ground, list(parallel_map(lambda job: measure(robot, *job), jobs, ground)))
        if ground in FLOORS:
            perfect = change(robot, args.seed, Variation(floor=ground))
            print(f"  largest change to a perfect robot: {perfect:.2f}°", flush=True)


if __name__ == "__main__":
    main()
