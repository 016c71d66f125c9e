"""Fits the twin to worn robots' routines, and compares what it predicts with the nominal twin."""

import numpy as np

from tiltphase_gait.evaluation.calibration import corrected
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.identification.fitting import fit_twin
from tiltphase_gait.identification.recording import record_routine
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot

OP3, SEEDS = load_robot("op3"), range(200, 210)


def figures(twin, seed):
    """Return the load in place and the top speed, as `bench margin` has them."""
    top = OP3.velocity((1.0, 0.0, 0.0))[0]
    in_place, fastest = (steady_walk(OP3, speed, seed, twin) for speed in (0.0, top))
    return np.array([in_place.load if in_place else 1.0, fastest.velocity[0] if fastest else 0.0])


nominal, errors = figures(Variation(), 0), []
for seed in SEEDS:
    worn = worn_robot(OP3, seed)
    walk = Lockstep(OP3, seed, worn)
    walk.run(2.0)
    recording = record_routine(walk)
    if recording is None:
        print(seed, walk.biped.status)
        continue
    true = figures(corrected(OP3, worn, walk.biped.calibration), seed)
    fitted = figures(fit_twin(OP3, recording).variation(OP3), seed)
    errors.append([fitted - true, nominal - true])
    print(seed, "load and m/s: true", true.round(3), "fitted", fitted.round(3), flush=True)
fitted, unfitted = np.abs(errors).mean(axis=0).round(3)
print(f"Mean errors of {len(errors)} robots: fitted {fitted}, nominal {unfitted}")
