"""Seeds for the tests in the twin, which must hold on any.

`TILTPHASE_TEST_SEED=5 pytest` gives every twin other sensor errors (see conftest.py), and the
trials that start from `SEED` other pushes and terrain.
"""

import os

SEED = 1000 * int(os.environ.get("TILTPHASE_TEST_SEED", "0"))


def succeeds(trial, needed, of):
    """Tell whether `trial(seed)` is true `needed` times in `of`. It stops once that is settled.

    Choose the two from the measured rate, so that chance decides less than 1 run in 300.
    """
    successes = failures = 0
    while successes < needed and failures <= of - needed:
        success = bool(trial(SEED + successes + failures))
        successes, failures = successes + success, failures + (not success)
    return successes == needed
