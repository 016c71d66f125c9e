"""What the routine measures in each pose that it holds."""

from typing import Final, NamedTuple, final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec3,
    add,
    conjugate,
    norm,
    rotate,
    scale,
)
from tiltphase_gait.motion.posture import Observation

_SETTLED: Final = 0.5  # the share of a hold after which the joints are read


class Sample(NamedTuple):
    """One pose. Lists follow the robot's joints."""

    stance: int  # counts the places in which the feet have stood
    heading: float  # rad, of that stance
    angles: list[float]  # rad, as the encoders have them
    torques: list[float]  # N·m, from how far each servo yields
    stiffnesses: list[float]  # N·m/rad by the catalogue, with which those were worked out
    up: Vec3  # the vertical, in the trunk frame as the IMU's present mounting gives it


@final
class Sampler:
    """Collects the `samples` of one stance. The routine calls `update` in each cycle of a sweep."""

    def __init__(self, stance: int, heading: float, estimator: Estimator) -> None:
        self._stance, self._heading, self._estimator = stance, heading, estimator
        self._held: list[tuple[list[float], list[float], Quat]] = []
        # The sums of the acceleration in the odometry frame, from each hold to the next.
        self._impulses: list[Vec3] = [ZERO]
        self._angles: list[list[float]] = []
        self._torques: list[list[float]] = []

    def update(self, held: float, observation: Observation) -> None:
        """Take a cycle in which this share of a hold has passed."""
        trunk_to_odom = self._estimator.odometry.trunk_to_odom
        if held > _SETTLED:
            self._angles.append(list(observation.positions))
            self._torques.append([joint.torque for joint in self._estimator.tracking.joints])
        elif self._angles:
            self._held.append((_mean(self._angles), _mean(self._torques), trunk_to_odom))
            self._angles, self._torques = [], []
            self._impulses.append(ZERO)
        force = rotate(trunk_to_odom, observation.acceleration)
        self._impulses[-1] = add(self._impulses[-1], force)

    def samples(self, trial_zeros: list[float]) -> list[Sample]:
        """Return those of the holds so far, without the rad that were added to the readings.

        From rest to rest the mean acceleration is gravity alone, whatever the trunk did between.
        That mends the attitude, whose filter takes seconds to forget the last steps.
        """
        found = []
        stiffnesses = [joint.stiffness for joint in self._estimator.tracking.joints]
        for k, (angles, torques, trunk_to_odom) in enumerate(self._held):
            up = rotate(conjugate(trunk_to_odom), add(self._impulses[k], self._impulses[k + 1]))
            up = scale(up, 1.0 / max(norm(up), 1e-9))
            read = [angle - zero for angle, zero in zip(angles, trial_zeros, strict=True)]
            found.append(Sample(self._stance, self._heading, read, torques, stiffnesses, up))
        return found


def _mean(rows: list[list[float]]) -> list[float]:
    return [sum([row[k] for row in rows]) / len(rows) for k in range(len(rows[0]))]
