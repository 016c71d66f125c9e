"""Poses, turns and solves: the whole task of calibrating."""

import math
from collections.abc import Iterator
from typing import Final, final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, wrap
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.calibration.samples import Sample, Sampler
from tiltphase_gait.motion.calibration.sweep import Pose, Sweep
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params import Settings

STANCES = 4
POSES = 19
SIZES = [0.2, 0.3, 0.45, 0.05, 0.04, 0.25]
_SETTLING_TIME = 1.0
_TURN_SHARE: Final = 0.5
_TURN_GAIN: Final = 3.0
_NEAR: Final = 0.25


def poses(stance: int) -> list[Pose]:
    found: list[Pose] = []
    for k in range(POSES):
        v = [math.copysign(abs(math.sin(f * k + p * (stance + 1))) ** 0.5, math.sin(f * k + p * (stance + 1)))
             for f, p in ((1.45, 0.9), (0.97, 2.1), (1.21, 0.3), (2.3, 1.3), (1.83, 2.9), (0.66, 1.7))]
        g = min(1.0, 0.6 + 0.2 * k, 0.6 + 0.2 * (POSES - 1 - k))
        a = [g * s * x for s, x in zip(SIZES, v)]
        found.append(((a[0], a[1], a[2]), (a[3], a[4], 0.5 * (a[5] - g * SIZES[5]))))
    return found


@final
class Routine(Pilot):
    def __init__(
        self,
        body: Body,
        settings: Settings,
        walker: Walker,
        estimator: Estimator,
        observation: Observation,
    ) -> None:
        super().__init__()
        self._body, self._settings, self._walker = body, settings, walker
        self._estimator, self._observation = estimator, observation
        self.samples: list[Sample] = []
        self._dt, self._yaw, self._standing = 0.0, 0.0, False
        self._cycles = self._run()

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        self._dt, self._yaw, self._standing = dt, pose[2], standing
        return 0.0, 0.0, next(self._cycles, 0.0)

    def _run(self) -> Iterator[float]:
        first = self._yaw
        for stance in range(STANCES):
            yield from self._settle()
            yield from self._sweep(stance)
            yield from self._turn(first + (stance + 1) * 2.0 * PI / STANCES)
        yield from self._settle()
        self.finished = True

    def _settle(self) -> Iterator[float]:
        time = 0.0
        while time < _SETTLING_TIME:
            time = time + self._dt if self._standing else 0.0
            yield 0.0

    def _sweep(self, stance: int) -> Iterator[float]:
        sweep = Sweep(self._body, self._settings, poses(stance), self._walker.targets, self._observation.up)
        self.behaviour, sampler = sweep, Sampler(stance, self._yaw, self._estimator)
        while sweep.ending is None:
            sampler.update(sweep.held if 0 < sweep.index <= POSES else 0.0, self._observation)
            yield 0.0
        self.behaviour = None
        self.samples += sampler.samples()

    def _turn(self, heading: float) -> Iterator[float]:
        self.stepping = True
        fastest = _TURN_SHARE * self._walker.velocity_map.velocity((0.0, 0.0, 1.0))[2]
        while wrap(heading - self._yaw) > _NEAR:
            yield clip(_TURN_GAIN * wrap(heading - self._yaw), fastest)
        self.stepping = False
