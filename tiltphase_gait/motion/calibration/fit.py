"""Finds the zeros and the IMU's mounting with which both soles lie still on one flat floor."""

import math
from collections.abc import Iterator
from typing import Any, Final, final

import numpy as np

from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import GRAVITY, Vec3, conjugate, dot, rotate, sub
from tiltphase_gait.motion.calibration.samples import Sample
from tiltphase_gait.motion.calibration.stance import Stance, small_rotation

# A sample has eight residuals, in rad and legs. The first five are zero on a level floor: the
# soles' relative roll, pitch and height, and the vertical's x and y in the floor frame. The last
# three keep their values while the feet stand: the soles' relative x, y and yaw.
_HEIGHT: Final = 2
_UP_X: Final = 3
_UP_Y: Final = 4
_PLACES: Final = 5
_RESIDUALS: Final = 8
# Their standard deviations: a first guess, and the least, which encoders' ticks alone would give.
_FIRST_NOISE: Final = [0.01, 0.01, 0.003, 0.01, 0.01, 0.01, 0.01, 0.03]
_LEAST_NOISE: Final = [5e-4, 5e-4, 1.5e-4, 5e-4, 5e-4, 5e-4, 5e-4, 1.5e-3]
# What is expected before measuring, as standard deviations: of a zero or the mounting in rad, of
# the floor's slope, of its yielding in rad for each leg of lever, and of the gyro's scale.
PRIOR: Final = 0.06
_SLOPE: Final = 0.04
_YIELDING: Final = 1.0
_GYRO_SCALE: Final = 0.03
_BENDING: Final = 0.05  # rad, of a hip's bracket under the weight on a lever of one leg
# Residuals are taken to follow Student's t with these degrees of freedom, since a sole may tip.
_DEGREES_OF_FREEDOM: Final = 3.0
# Friction errs alike in like poses, so this many samples tell only as much as one. And a share of
# the noise is a bias, which no number of them averages out. Both were fitted in the twin.
_ALIKE: Final = 3.5
_BIAS: Final = 0.5
_ALIKE_ON_EDGES: Final = 9.0  # for soles without ankle roll, which also slide
# A floor that yields also lets each sole tilt with the pose, which the model leaves out. The errors
# grow by this share for each unit of yielding. Fitted on the twin's turf.
_SOFTNESS: Final = 1.5
_LINEARISATIONS: Final = 3
_REWEIGHTINGS: Final = 8
_NUDGE: Final = 1e-6  # rad, for derivatives


@final
class Fit:
    """Robust least squares, by Gauss–Newton. The unknowns are the legs' zeros and the mounting.

    Each of `errors` is in rad: what to add to the reading of each of `joints`, and then the
    rotation vector from the IMU's supposed trunk frame to the true one.
    """

    def __init__(self, body: Body) -> None:
        self._body, self._stance, self._gravity = body, Stance(body), GravityModel(body)
        self.joints = [*body.legs[0].joints, *body.legs[1].joints]
        self._roles = joint_roles(body)
        count = len(self.joints) + 3
        self.errors: Any = np.zeros(count)
        self.covariance: Any = PRIOR**2 * np.eye(count)
        self.slope = 0.0  # rad, of the floor
        self.misfit = 0.0  # rad, the typical residual of the soles' relative pitch

    def solve(self, samples: list[Sample]) -> Iterator[None]:
        """Improve the estimates. It yields after each small piece of work, for the next cycle."""
        for _ in range(_LINEARISATIONS):
            residuals, jacobians, levers, bends = [], [], [], []
            for sample in samples:
                at = self._residuals(sample, self.errors)
                levers.append(self._levers(sample))
                bends.append(self._hip_bends())
                columns = []
                for k, nudge in enumerate(_NUDGE * np.eye(len(self.errors))):
                    columns.append(self._residuals(sample, self.errors + nudge) - at)
                    if k == len(self.joints) // 2:
                        yield
                residuals.append(at)
                jacobians.append(np.array(columns).T / _NUDGE)
                yield
            constants = np.array(residuals) - np.array(jacobians) @ self.errors
            others, priors = self._nuisances(samples, np.array(levers))
            # A bracket that bends turns the leg as a wrong zero would, but with its load.
            bending = np.array(jacobians) @ np.array(bends)[:, :, None]
            design = np.concatenate([np.array(jacobians), others, bending], axis=2)
            # Feet creep, so their places count only from one pose to the next.
            design[1:, _PLACES:] = np.diff(design[:, _PLACES:], axis=0)
            constants[1:, _PLACES:] = np.diff(constants[:, _PLACES:], axis=0)
            kept = np.diff([-1, *[sample.stance for sample in samples]]) == 0
            yield from self._regress(design[kept], constants[kept], [*priors, _BENDING])

    def angles(self, sample: Sample, errors: Any) -> list[float]:
        """Return all joints' true angles in rad."""
        angles = list(sample.angles)
        for k, error in zip(self.joints, errors.tolist(), strict=False):
            angles[k] += error
        return angles

    def up(self, sample: Sample, errors: Any) -> Vec3:
        """Return the vertical in the true trunk frame."""
        x, y, z = errors[-3:].tolist()
        return rotate(small_rotation((x, y, z)), sample.up)

    def _residuals(self, sample: Sample, errors: Any) -> Any:
        stance, leg = self._stance, self._body.leg_scale
        stance.measure(self.angles(sample, errors))
        up = rotate(conjugate(stance.floor_to_trunk), self.up(sample, errors))
        (roll, pitch, yaw), (x, y, height) = stance.turned, stance.apart
        if not self._body.legs[0].has_ankle_roll:
            # Such soles stand on their edges. Only their lengths and their heights are level.
            (left, right), height = stance.in_soles(up), dot(stance.apart, up)
            roll, pitch, y = 0.0, right[0] - left[0], math.hypot(y, stance.apart[2])
            up = (0.5 * (left[0] + right[0]), 0.0, 1.0)
        return np.array([roll, pitch, height / leg, up[0], up[1], x / leg, y / leg, yaw])

    def _levers(self, sample: Sample) -> list[float]:
        """Return the legs by which the weight is ahead of the floor frame, and to its left.

        Then follow the soles' distance in legs, and how much more the left one is rolled, in rad.
        """
        stance, up = self._stance, self.up(sample, self.errors)
        self._gravity.update(self.angles(sample, self.errors), 0.5, up, 0.0, 1.0)
        trunk_to_floor = conjugate(stance.floor_to_trunk)
        centre = rotate(trunk_to_floor, sub(self._gravity.centre_of_mass, stance.floor_in_trunk))
        up = rotate(trunk_to_floor, up)
        (left, right), leg = stance.in_soles(up), self._body.leg_scale
        weight = [(centre[k] - centre[2] * up[k]) / leg for k in (0, 1)]
        return [*weight, stance.apart[1] / leg, abs(left[1]) - abs(right[1])]

    def _hip_bends(self) -> Any:
        """Return what a unit of bending adds to `errors`, in the pose that `_levers` last had."""
        body, bends = self._body, np.zeros(len(self.errors))
        for place, k in enumerate(self.joints):
            if self._roles[k] in ("hip_roll", "hip_pitch"):
                bends[place] = -self._gravity.loads[k].torque
        return bends / (GRAVITY * body.mass * body.leg_scale)

    def _nuisances(self, samples: list[Sample], levers: Any) -> tuple[Any, list[float]]:
        """Return how the residuals depend on what else is unknown, and the prior of each."""
        headings = np.array([sample.heading for sample in samples])
        ups = np.array([sample.up for sample in samples])
        cos, sin, tilts = np.cos(headings), np.sin(headings), ups - ups.mean(axis=0)
        flat = self._body.legs[0].has_ankle_roll
        # Soles on their edges show a slope to the side only by their heights.
        aside, scale = (_UP_Y, 1.0) if flat else (_HEIGHT, levers[:, 2])
        unknowns: list[tuple[float, dict[int, Any]]] = [
            (_SLOPE, {_UP_X: cos, aside: -sin * scale}),
            (_SLOPE, {_UP_X: sin, aside: cos * scale}),
            (_YIELDING, {_UP_X: levers[:, 0]}),
            (_YIELDING, {_HEIGHT: levers[:, 1]}),
            (_YIELDING, {_UP_Y: levers[:, 1]} if flat else {_HEIGHT: levers[:, 3]}),
            (_GYRO_SCALE, {_UP_X: tilts[:, 0]}),
            (_GYRO_SCALE, {aside: tilts[:, 1] * scale}),
        ]
        columns = np.zeros((len(samples), _RESIDUALS, len(unknowns)))
        for k, (_, effects) in enumerate(unknowns):
            for residual, effect in effects.items():
                columns[:, residual, k] = effect
        return columns, [prior for prior, _ in unknowns]

    def _regress(self, design: Any, constants: Any, priors: list[float]) -> Iterator[None]:
        """Minimise the residuals `constants + design @ unknowns`, and learn their covariance."""
        count, samples = len(self.errors), len(constants)
        alike = _ALIKE if self._body.legs[0].has_ankle_roll else _ALIKE_ON_EDGES
        precision = np.diag(np.array([PRIOR] * count + priors) ** -2.0)
        noise, weights = np.diag(np.square(_FIRST_NOISE)), np.ones(samples)
        for _ in range(_REWEIGHTINGS):
            whitening = np.linalg.inv(np.linalg.cholesky(noise))
            rows = whitening @ design
            columns = np.concatenate([rows, (constants @ whitening.T)[:, :, None]], axis=2)
            weighted = (columns * np.sqrt(weights)[:, None, None]).reshape(-1, columns.shape[2])
            moments = weighted.T @ weighted
            # The bias is unknown too. Eliminating it takes away from what the mean residual tells.
            mean = (columns * weights[:, None, None]).sum(axis=0)[:_PLACES]
            moments = (moments - mean.T @ mean / (weights.sum() + alike / _BIAS**2)) / alike
            covariance = np.linalg.inv(moments[:-1, :-1] + precision)
            unknowns = -covariance @ moments[:-1, -1]
            residuals = constants + design @ unknowns
            distances = np.square(residuals @ whitening.T).sum(axis=1)
            weights = (_DEGREES_OF_FREEDOM + _RESIDUALS) / (_DEGREES_OF_FREEDOM + distances)
            noise = (residuals * weights[:, None]).T @ residuals / samples
            noise += np.diag(np.square(_LEAST_NOISE))
            yield
        widening = 1.0 + _SOFTNESS * abs(unknowns[count + 2])
        self.errors, self.covariance = unknowns[:count], widening**2 * covariance[:count, :count]
        self.slope = math.hypot(unknowns[count], unknowns[count + 1])
        self.misfit = math.sqrt(noise[1, 1])
