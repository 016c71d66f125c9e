"""When each cycle's goals reach the twin's servos, if they do."""

import numpy as np

from tiltphase_gait.sim.variation import Variation


class Delay:
    """Draws the variation's delays, for `Lockstep` and `WiredTwin`."""

    def __init__(self, variation: Variation, seed: int) -> None:
        self._variation = variation
        self._steady = not (variation.delay_jitter or variation.lost_cycles)
        self._random = np.random.default_rng([seed, 1])  # apart from the sensors' errors

    def draw(self) -> float | None:
        """Return the seconds from a sample until its goals act, or None if they are lost."""
        variation, random = self._variation, self._random.random
        if self._steady:
            return variation.delay
        if random() < variation.lost_cycles:
            return None
        return variation.delay + variation.delay_jitter * random()
