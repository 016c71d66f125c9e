"""Walks up to a ball and kicks it."""

import math
from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, about_z, add, lerp, norm2, rotate, wrap
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.ball_approach import BallApproach
from tiltphase_gait.motion.ball_filter import BallFilter
from tiltphase_gait.motion.pilot import Pilot

_WINDOW_AHEAD: Final = 0.1
_WINDOW_ASIDE: Final = 0.12
_WINDOW_YAW: Final = 0.1
_PATIENCE: Final = 4.0
_CALM: Final = 0.3
_LEAD_STEPS: Final = 1.5


@final
class BallKicker(Pilot):
    def __init__(self, ball: Vec3, body: Body, walker: Walker, odometry: Odometry) -> None:
        super().__init__()
        self._walker, self._odometry, self._swing = walker, odometry, walker.gait.kick
        self._leg = body.leg_scale
        self._ball = BallFilter(ball, body.leg_scale)
        self._approach = BallApproach(body, walker)
        self._kicking = False
        self._left_swung = walker.state.phase > 0.0
        self._time_near = self._time = 0.0
        self.stepping = True

    def see(self, ball: Vec3) -> None:
        if not (self._kicking and self._swing.progress >= 1.0):
            self._ball.see(ball)

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        swing, state = self._swing, self._walker.state
        self._ball.wait(dt)
        if not self.stepping:
            self.finished = standing
            return ZERO
        velocity = self._approach.update(dt, pose, self._ball.estimate, self._kicking)
        left_swings = state.phase > 0.0
        new_step, self._left_swung = left_swings != self._left_swung, left_swings
        if new_step and left_swings != (self._approach.sign > 0.0) and self._ready():
            swing.begin(self._approach.sign)
            self._kicking = True
        if self._kicking:
            swing.aim(self._from_support(pose))
            self._kicking = swing.active
            self.stepping = not swing.struck
        if self._approach.lined_up:
            self._time_near += dt
        return velocity

    def _ready(self) -> bool:
        walker = self._walker
        if self._swing.active or walker.state.halt_share > 0.0 or not walker.state.stepping:
            return False
        x, y, yaw = self._approach.error_in(_LEAD_STEPS / walker.state.frequency)
        slack = 1.0 + min(self._time_near / _PATIENCE, 1.0)
        return (
            abs(x) < slack * _WINDOW_AHEAD * self._leg
            and abs(y) < slack * _WINDOW_ASIDE * self._leg
            and abs(yaw) < slack * _WINDOW_YAW
            and walker.gait.disturbance.level() < _CALM
        )

    def _from_support(self, pose: Vec3) -> Vec3:
        odometry, (x, y, direction) = self._odometry, self._ball.estimate
        sole = odometry.right_sole if self._approach.sign > 0.0 else odometry.left_sole
        x, y, _ = rotate(about_z(-pose[2]), (x - pose[0] - sole[0], y - pose[1] - sole[1], 0.0))
        return x, y, wrap(direction - pose[2])
