"""The calibration trial: what the routine finds on a badly zeroed twin, and what that is worth."""

from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.maths.rotations import conjugate, multiply
from tiltphase_gait.messages.status import RUNNING, SUCCEEDED
from tiltphase_gait.motion.calibration.result import Calibration
from tiltphase_gait.motion.calibration.stance import rotation_vector, small_rotation
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

# In s. After the routine, the robot must stay up as it goes back to its old zeros.
_LONGEST, _AFTERWARDS = 400.0, 10.0


@dataclass(frozen=True)
class CalibrationTrial:
    """One run of the routine. Without success it has no `result`, and `after` is as before."""

    ending: str  # succeeded, or else the reason
    seconds: float  # from the request
    result: Calibration | None
    after: Variation  # the twin with the errors that the new parameters leave


def true_errors(robot: Robot, variation: Variation) -> Array:
    """Return the rad that the routine is to find, in the order of its estimates."""
    zeros = np.array(variation.zero_errors or [0.0] * len(robot.servos))
    legs = [k for leg in robot.body.legs for k in leg.joints]
    return np.asarray(np.r_[zeros[legs], variation.imu_rotation])


def corrected(robot: Robot, variation: Variation, parameters: dict[str, float]) -> Variation:
    """Return a twin as it seems to `robot` once a driver and a filter have these parameters."""
    old, new = robot.settings, robot.settings.updated(parameters)
    names = [joint.name for joint in robot.body.joints]
    changes = np.array([new.joint(name).offset - old.joint(name).offset for name in names])
    zeros = changes + (variation.zero_errors or 0.0)
    correction = multiply(imu_to_trunk(new), conjugate(imu_to_trunk(old)))
    left = multiply(small_rotation(variation.imu_rotation), conjugate(correction))
    return replace(variation, zero_errors=tuple(zeros.tolist()), imu_rotation=rotation_vector(left))


def calibration_trial(robot: Robot, seed: int, variation: Variation) -> CalibrationTrial:
    """Stand the twin up, and calibrate it."""
    walk = Lockstep(robot, seed, variation)
    while walk.mode == Mode.RISING and walk.run(walk.dt):
        pass
    if walk.loop.requests.calibrate() is not None:
        return CalibrationTrial(walk.biped.status.reason, 0.0, None, variation)
    start = walk.time
    while walk.biped.status.outcome == RUNNING and walk.time - start < _LONGEST:
        walk.cycle()
    status, result = walk.biped.status, walk.supervisor.calibration.result
    if status.outcome != SUCCEEDED or result is None:
        return CalibrationTrial(status.reason or RUNNING, walk.time - start, None, variation)
    seconds = walk.time - start
    if not walk.run(_AFTERWARDS):
        return CalibrationTrial("fell afterwards", seconds, None, variation)
    after = corrected(robot, variation, result.parameters)
    return CalibrationTrial(SUCCEEDED, seconds, result, after)
