"""Fits the twin to worn robots' routines, and compares what it predicts with the nominal twin."""

import argparse
import itertools

import numpy as np

from tiltphase_gait.evaluation.calibration import corrected
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.identification.fitting import fit_twin
from tiltphase_gait.identification.recording import record_routine
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot

OP3 = load_robot("op3")
# One robot's top speed differs by about 0.04 m/s from run to run, which no twin can predict.
RUNS = 10


def figures(twin):
    """Return the load in place and the mean top speed, as `bench margin` has them."""
    top, in_place = OP3.velocity((1.0, 0.0, 0.0))[0], steady_walk(OP3, 0.0, 0, twin)
    runs = parallel_map(lambda seed: steady_walk(OP3, top, seed, twin), range(RUNS))
    speed = np.mean([run.velocity[0] if run else 0.0 for run in runs])
    return np.array([in_place.load if in_place else 1.0, speed])


def predictions(first_seed):
    """Yield the true figures and the fitted twin's, of each worn robot whose routine succeeds."""
    for seed in itertools.count(first_seed):
        worn = worn_robot(OP3, seed)
        walk = Lockstep(OP3, seed, worn)
        walk.run(2.0)
        recording = record_routine(walk)
        if recording is None:
            print(seed, "has no recording:", walk.biped.status.reason)
            continue
        wear = fit_twin(OP3, recording)
        true = figures(corrected(OP3, worn, walk.biped.calibration))
        fitted = figures(wear.variation(OP3))
        print(seed, "load and m/s: true", true.round(3), "fitted", fitted.round(3), end="; ")
        print(f"{worn.floor} and {worn.sole}, taken for {wear.floor} and {wear.sole}", flush=True)
        yield true, fitted


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seed", type=int, default=200, help="of the first robot")
true, fitted = np.swapaxes(list(itertools.islice(predictions(parser.parse_args().seed), 10)), 0, 1)
for name, predicted in (("fitted", fitted), ("nominal", figures(Variation()))):
    print(f"Mean errors of the {name} twin:", np.abs(predicted - true).mean(axis=0).round(3))
