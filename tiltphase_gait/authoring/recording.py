"""Takes poses from a limp robot that is posed by hand. Nothing here switches torque on."""

import statistics
import time

from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.kinematics.body import Body

# Each cycle brings one servo's torque switch up to date, so a pose takes a round of them.
_EXTRA_CYCLES = 5
_PERIOD = 0.005  # s
_MOST_WOBBLE = 0.05  # rad


def read_pose(driver: Driver, body: Body, joints: list[int]) -> dict[int, float]:
    """Return the median angles of these joints over a moment, in radians, from an open driver."""
    readings, samples = driver.readings, {k: list[float]() for k in joints}
    cycles = len(body.joints) + _EXTRA_CYCLES
    for _ in range(cycles):
        driver.read_servos()
        if not readings.connected:
            raise TiltphaseError(readings.problem or "lost the servo port; check its cable")
        for k in joints:
            if readings.missed[k] == 0:
                samples[k].append(readings.positions[k])
        time.sleep(_PERIOD)
    if stiff := [body.joints[k].name for k in joints if readings.holding[k]]:
        raise TiltphaseError(f"torque is on in {', '.join(stiff)}; call gait/relax first")
    for k, angles in samples.items():
        if len(angles) < 2:
            raise TiltphaseError(f"{body.joints[k].name} does not answer; check its cable")
        if max(angles) - min(angles) > _MOST_WOBBLE:
            raise TiltphaseError(f"{body.joints[k].name} is moving; hold the pose still")
    return {k: statistics.median(angles) for k, angles in samples.items()}
