"""What the routine has found, as parameters and as a report."""

import math
from itertools import pairwise
from typing import Any, Final, NamedTuple, final

import numpy as np

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import Vec3, multiply, to_roll_pitch_yaw
from tiltphase_gait.motion.calibration.fit import PRIOR, Fit
from tiltphase_gait.motion.calibration.samples import Sample
from tiltphase_gait.motion.calibration.stance import small_rotation
from tiltphase_gait.params import Settings

# A value is seen if the routine has at least halved its uncertainty.
_SEEN: Final = 0.5 * PRIOR
# The errors are used only if their χ² is this many times their count: three standard deviations.
# Each run has a bias of its own, so correcting less than that would trade one error for another.
_SIGNIFICANT: Final = 9.0
# In rad. A horn is off by more than the first, and no floor is flat that misfits by the second.
_LARGEST_ERROR: Final = 0.26
_LARGEST_MISFIT: Final = 0.05
_STEEPEST: Final = 0.15
# Cycles of delay that the servo model has, and the seconds by which the estimate errs in the twin.
_MODEL_DELAY: Final = 2.0
_DELAY_UNCERTAINTY: Final = 0.008
_MOUNTING: Final = ("imu.mount_roll", "imu.mount_pitch", "imu.mount_yaw")


class Estimate(NamedTuple):
    """One thing that the routine measures, in SI units."""

    name: str  # a joint's, `imu_x`, `imu_y`, `imu_z`, `delay`, `stiffness` or `dead_band`
    value: float  # for a joint or the IMU, the error of the present parameters
    uncertainty: float  # one standard deviation
    used: bool  # `parameters` correct it


@final
class Calibration:
    """The routine's result. `parameters` has new values by name, ready for a parameter file."""

    def __init__(
        self, parameters: dict[str, float], estimates: list[Estimate], slope: float
    ) -> None:
        self.parameters, self.estimates, self.slope = parameters, estimates, slope

    def report(self) -> str:
        """Return a table for the robot's owner."""
        *angles, delay, stiffness, dead_band = self.estimates
        lines = ["Errors of the zeros and of the IMU's mounting, ± one standard deviation:"]
        for name, value, uncertainty, used in angles:
            verdict = "left: within the uncertainty" if uncertainty < _SEEN else "left: not seen"
            figures = f"{math.degrees(value):+6.2f}° ± {math.degrees(uncertainty):.2f}°"
            lines.append(f"  {name:<20} {figures}  {'corrected' if used else verdict}")
        return "\n".join(
            [
                *lines,
                "The zeros of the arms and the head cannot be seen, and are left.",
                f"The floor slopes by {math.degrees(self.slope):.1f}°.",
                f"Delay: {1e3 * delay.value:.0f} ± {1e3 * delay.uncertainty:.0f} ms.",
                f"The knees' stiffness: {stiffness.value:.2f} ± {stiffness.uncertainty:.2f} times "
                "the catalogue's.",
                f"Their dead band: {math.degrees(dead_band.value):.2f}° ± "
                f"{math.degrees(dead_band.uncertainty):.2f}°. That is play and friction together, "
                "which the routine cannot tell apart.",
            ]
        )


def _names(body: Body, fit: Fit) -> list[str]:
    return [*[body.joints[k].name for k in fit.joints], "imu_x", "imu_y", "imu_z"]


def corrected_mounting(settings: Settings, error: Vec3) -> dict[str, float]:
    """Return the `imu.mount_*` that make up for a rotation vector in rad, in the trunk frame."""
    mounting = to_roll_pitch_yaw(multiply(small_rotation(error), imu_to_trunk(settings)))
    return dict(zip(_MOUNTING, mounting, strict=True))


def implausibility(body: Body, fit: Fit) -> str:
    """Return why a fit is not to be believed, with the remedy, or nothing."""
    worst = int(np.argmax(np.abs(fit.errors)))
    error, name = abs(float(fit.errors[worst])), _names(body, fit)[worst]
    if not fit.misfit < _LARGEST_MISFIT or fit.slope > _STEEPEST:
        return (
            "the soles did not lie as on one flat floor; use a firm, level one, and check the "
            "joints' directions with `tiltphase calibrate wiring`"
        )
    if error > _LARGEST_ERROR:
        tool = "calibrate joints" if worst < len(fit.joints) else "doctor --tilt-check"
        return (
            f"{name} seems to be off by {math.degrees(error):.0f}°, which is implausible; set it "
            f"roughly first, with `tiltphase {tool}`"
        )
    return ""


def conclude(
    body: Body, settings: Settings, fit: Fit, samples: list[Sample], lags: list[float]
) -> Calibration:
    """Return the result. `lags` are the seconds by which the joints trailed their model."""
    errors, uncertainties = fit.errors, np.sqrt(np.diag(fit.covariance))
    significant = errors @ np.linalg.solve(fit.covariance, errors) > _SIGNIFICANT * len(errors)
    used = (uncertainties < _SEEN) & significant
    names, corrections = _names(body, fit), (errors * used).tolist()
    parameters = {
        f"joints.{name}.offset": settings.joint(name).offset - corrections[k]
        for k, name in enumerate(names[:-3])
    }
    x, y, z = corrections[-3:]
    parameters.update(corrected_mounting(settings, (x, y, z)))
    estimates = [
        Estimate(name, float(errors[k]), float(uncertainties[k]), bool(used[k]))
        for k, name in enumerate(names)
    ]
    delay = _MODEL_DELAY * settings.gait.nominal_dt + sum(lags) / len(lags)
    estimates.append(Estimate("delay", delay, _DELAY_UNCERTAINTY, False))
    return Calibration(parameters, estimates + _knee_servos(body, fit, samples), fit.slope)


def _knee_servos(body: Body, fit: Fit, samples: list[Sample]) -> list[Estimate]:
    """Fit how far the knees yield: by their loads, and by the way in which they last moved."""
    gravity, design, torques, stiffness = GravityModel(body), [], [], 0.0
    for before, sample in pairwise(samples):
        gravity.update(fit.angles(sample, fit.errors), 0.5, fit.up(sample, fit.errors), 0.0, 1.0)
        load = way = torque = 0.0
        for leg in body.legs:
            knee, sign = leg.joints[3], leg.knee_sign
            load += sign * gravity.loads[knee].torque
            way += sign * math.copysign(1.0, sample.angles[knee] - before.angles[knee])
            torque += sign * sample.torques[knee]
            stiffness = sample.stiffnesses[knee]
        design.append([load, way])
        torques.append(torque)
    matrix: Any = np.array(design)
    inverse = np.linalg.pinv(matrix.T @ matrix)
    fitted = inverse @ matrix.T @ np.array(torques)
    spread = np.sqrt(np.diag(inverse)) * np.std(np.array(torques) - matrix @ fitted)
    softness = max(float(fitted[0]), 1e-3)
    return [
        Estimate("stiffness", 1.0 / softness, float(spread[0]) / softness**2, False),
        Estimate(
            "dead_band",
            2.0 * float(fitted[1]) / stiffness,
            2.0 * float(spread[1]) / stiffness,
            False,
        ),
    ]
