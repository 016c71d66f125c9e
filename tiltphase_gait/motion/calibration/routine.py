"""Poses, turns and solves: the whole task of calibrating."""

import math
from collections.abc import Generator, Iterator
from typing import Final, final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import (
    PI,
    ZERO,
    Vec3,
    add_scaled,
    lerp,
    norm,
    norm2,
    rotate,
    scale,
    sub,
    wrap,
)
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.calibration.fit import Fit
from tiltphase_gait.motion.calibration.poses import poses_of
from tiltphase_gait.motion.calibration.result import Calibration, conclude, implausibility
from tiltphase_gait.motion.calibration.room import Room
from tiltphase_gait.motion.calibration.samples import Sample, Sampler
from tiltphase_gait.motion.calibration.sweep import Sweep
from tiltphase_gait.motion.calibration.trial_zeros import TrialZeros
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params import Settings

# A quarter turn lies between each stance and the next, which tells the floor's slope from the
# legs'.
_STANCES: Final = 3
# On bad zeros and a soft floor a robot may tip by itself as the poses begin. It then tries again.
_RETRIES: Final = 2
# It may also stand perched on an edge, and the poses would hold that lean. This share is dropped.
_RIGHTING: Final = 0.6
# Chosen in the twin. Times are in seconds.
_SETTLING_TIME: Final = 0.6
# A robot on the edge of a sole slowly tips after each stop. The lead-in must catch it upright.
_BRIEF_SETTLING_TIME: Final = 0.02
_LONGEST_WAIT: Final = 20.0  # for a turn, or for rest
_TURN_SHARE: Final = 0.5  # of the robot's limit
_TURN_GAIN: Final = 3.0  # 1/s
_NEAR: Final = 0.25  # rad short of its heading, which stopping makes up
# At rest, a push is a change of speed by these m/s for each √m of leg, within about this time.
_JOLT: Final = 0.25
_JOLT_TIME: Final = 0.05
_GRAVITY_TIME: Final = 0.5  # over which the acceleration at rest is learnt
# Stepping, it is these legs of travel from where the turn began.
_DISPLACED: Final = 1.0
_NARROW: Final = 0.7  # of the gait's stance
_RESTLESS: Final = "the robot does not turn and come to rest; check its wiring and its floor"


@final
class Routine(Pilot):
    """Written as a generator, which yields the rad/s to turn at, once for each cycle."""

    def __init__(
        self,
        body: Body,
        settings: Settings,
        walker: Walker,
        estimator: Estimator,
        observation: Observation,
        zeros: TrialZeros,
    ) -> None:
        super().__init__()
        self._body, self._settings, self._walker = body, settings, walker
        self._estimator, self._observation, self._zeros = estimator, observation, zeros
        self._fit = Fit(body)
        self._samples: list[Sample] = []
        self._lags: list[float] = []
        self._dt, self._standing = 0.0, False
        self._pose: Vec3 = ZERO
        self._pushed = False
        self._softness = 0.0  # of the floor, as the last sweep found it
        self.result: Calibration | None = None  # after success
        self._cycles = self._run()

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        """Count `dt` s, and return the velocity to walk with: m/s forward and left, and rad/s."""
        self._dt, self._pose, self._standing = dt, pose, standing
        return 0.0, 0.0, next(self._cycles, 0.0)

    def _run(self) -> Iterator[float]:
        yield from self._step_apart()
        for stance in range(_STANCES):
            if stance:
                yield from self._turn(self._pose[2] + 0.5 * PI)
            if not (self._pushed or self.missed):
                yield from self._pose_with_retries(stance)
            if self._pushed or self.missed:
                break
        # This also gives the estimator the time to find that the push was a lift.
        yield from self._settle()
        if self._pushed:
            self._fail(Reason.PUSHED, "")
        if not self.missed:
            self.result = conclude(self._body, self._settings, self._fit, self._samples, self._lags)
        self.finished = True

    def _step_apart(self) -> Iterator[float]:
        """A robot that has risen with its feet close would tip over them, so it first steps."""
        usual, time = 2.0 * self._settings.stance.width * self._body.leg_scale, 0.0
        if self._estimator.odometry.stance()[1] < _NARROW * usual:
            self.stepping = True
            while not self._walker.state.stepping and time < _LONGEST_WAIT:
                time += self._dt
                yield 0.0
            self.stepping = False

    def _fail(self, reason: Reason, explanation: str) -> None:
        self.missed, self.reason, self.explanation = True, reason, explanation

    def _settle(self, if_restless: float = _SETTLING_TIME) -> Iterator[float]:
        """Wait until it has stood for a while, or for `if_restless` s once it had to step again."""
        still, waited, needed = 0.0, 0.0, _SETTLING_TIME
        while still < needed and waited < _LONGEST_WAIT:
            if still > 0.0 and not self._standing:
                needed = if_restless
            still, waited = still + self._dt if self._standing else 0.0, waited + self._dt
            yield 0.0
        if still < needed:
            self._fail(Reason.MISSED, _RESTLESS)

    def _pose_with_retries(self, stance: int) -> Iterator[float]:
        for _ in range(1 + _RETRIES):
            yield from self._settle(_BRIEF_SETTLING_TIME)
            if self.missed:
                return
            sweep = yield from self._sweep(stance)
            if sweep is not None and not sweep.tipped_early:
                self._pushed = sweep.pushed
                return
        self._pushed = not self.missed

    def _sweep(self, stance: int) -> Generator[float, None, Sweep | None]:
        """Pose, and fit all samples so far. Returns the ended sweep, or None if none began."""
        estimator, observation = self._estimator, self._observation
        poses = poses_of(stance)
        for _ in Room(self._body, self._walker.halt_pose).shrink(poses):
            yield 0.0
        if not self._standing:  # The reflex has begun to step meanwhile.
            yield from self._settle(_BRIEF_SETTLING_TIME)
        if self.missed:
            return None
        sampler = Sampler(stance, self._pose[2], estimator)
        up = self._more_upright(observation.up)
        sweep = Sweep(
            self._body, estimator.tracking, poses, self._walker.targets, up, self._softness
        )
        self.behaviour, jolt, last = sweep, ZERO, ZERO
        gravity: Vec3 = (0.0, 0.0, norm(observation.acceleration))
        solving = self._solve(sampler, stance + 1 < _STANCES)
        while sweep.ending is None:
            if sweep.posed and not sweep.pushed:
                sweep.released = next(solving, True)
            else:
                sampler.update(sweep.held(), observation)
            force = rotate(estimator.odometry.trunk_to_odom, observation.acceleration)
            gravity = lerp(gravity, force, self._dt / _GRAVITY_TIME)
            jolt = scale(jolt, 1.0 - self._dt / _JOLT_TIME)
            # A sample that is held while the next is late counts once, and for one period.
            if norm(sub(observation.acceleration, last)) > 0.0:
                jolt = add_scaled(jolt, sub(force, gravity), self._walker.state.nominal_dt)
            last = observation.acceleration
            if norm(jolt) > _JOLT * math.sqrt(self._body.leg_scale):
                sweep.feel_jolt()
            yield 0.0
            if not sweep.begun:  # The reflex began to step in that very cycle.
                break
        self.behaviour, self._softness = None, sweep.softness
        return sweep if sweep.begun else None

    def _more_upright(self, up: Vec3) -> Vec3:
        """Return the vertical to expect in the trunk frame, once soles on edge have come to lie."""
        pitch = self._settings.gait.nominal_pitch
        between = lerp(up, (-math.sin(pitch), 0.0, math.cos(pitch)), _RIGHTING)
        return scale(between, 1.0 / norm(between))

    def _solve(self, sampler: Sampler, steps_follow: bool) -> Iterator[bool]:
        """Yield false for each cycle of the work."""
        self._samples += sampler.samples(self._zeros.angles)
        for _ in self._fit.solve(self._samples):
            yield False
        flaw = implausibility(self._body, self._fit)
        if flaw:
            self._fail(Reason.IMPLAUSIBLE, flaw)
        elif steps_follow:
            # The new zeros come in as the robot goes back to its halt pose, in place of the trim.
            self._zeros.try_out(self._fit.joints, self._fit.errors.tolist())
            self._walker.balance.reset()

    def _turn(self, heading: float) -> Iterator[float]:
        fastest = _TURN_SHARE * self._walker.velocity_map.velocity((0.0, 0.0, 1.0))[2]
        (x, y, _), time = self._pose, 0.0
        self.stepping = True
        while wrap(heading - self._pose[2]) > _NEAR and time < _LONGEST_WAIT and not self._pushed:
            time += self._dt
            if not self._walker.state.stepping:  # The new zeros move the knees, as a lift would.
                self._estimator.support.forget_doubt()
            travel = norm2((self._pose[0] - x, self._pose[1] - y))
            self._pushed = travel > _DISPLACED * self._body.leg_scale
            yield clip(_TURN_GAIN * wrap(heading - self._pose[2]), fastest)
        self.stepping = False
        self._lags.append(self._estimator.tracking.lag)
        if time >= _LONGEST_WAIT:
            self._fail(Reason.MISSED, _RESTLESS)
