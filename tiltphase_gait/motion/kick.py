"""The task of walking up to a ball and kicking it."""

from typing import Final, final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.maths.rotations import ZERO, Vec3, about_z, norm2, rotate, wrap
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.ball_approach import BallApproach
from tiltphase_gait.motion.ball_filter import BallFilter
from tiltphase_gait.motion.pilot import Pilot

# All were chosen in the twin. A kick begins if, so many steps later, the robot will be within these
# legs ahead and aside of its place, and these rad of its heading.
_LEAD_STEPS: Final = 1.5
_WINDOW_AHEAD: Final = 0.1
_WINDOW_ASIDE: Final = 0.12
_WINDOW_YAW: Final = 0.1
# Over these seconds near the ball, the last two windows grow to twice their size.
_PATIENCE: Final = 4.0
_CALM: Final = 0.3  # the highest `DisturbanceLevel` at which a kick begins
# It gives up these seconds after twice the time of the slowest way to the ball. That time begins
# anew when the ball has moved by these legs.
_SPARE_TIME: Final = 15.0
_NEW_PLACE: Final = 1.0


@final
class BallKicker(Pilot):
    """One kick. A ball is x and y in m and a direction in rad, in the odometry frame.

    It is finished once the robot stands again, so that a fall from the kick is no success.
    """

    def __init__(self, ball: Vec3, body: Body, walker: Walker, estimator: Estimator) -> None:
        super().__init__()
        self._walker, self._odometry, self._swing = walker, estimator.odometry, walker.gait.kick
        self._leg = body.leg_scale
        hip = estimator.tracking.joints[joint_roles(body).index("hip_pitch")]
        self._hip_speed = hip.top_speed
        self._ball = BallFilter(ball, body.leg_scale)
        self._approach = BallApproach(body.leg_scale, walker)
        self._kicking = False  # the swing that is under way is this task's
        self._left_swung = walker.state.phase > 0.0
        self._allow_time(ball)
        self.stepping = True

    def _allow_time(self, ball: Vec3) -> None:
        self._timed_ball, self._time_near = ball, 0.0
        x, y, _ = self._odometry.pose()
        slowest = self._approach.longest_time(norm2((ball[0] - x, ball[1] - y)))
        self._time_left = _SPARE_TIME + 2.0 * slowest

    def see(self, ball: Vec3) -> None:
        """Take a new sighting of the ball. From the kicking step on, it comes too late."""
        if self._kicking and self._swing.swinging():
            return
        self._ball.see(ball)
        (x, y, _), timed = self._ball.estimate, self._timed_ball
        if norm2((x - timed[0], y - timed[1])) > _NEW_PLACE * self._leg:
            self._allow_time(self._ball.estimate)

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        """Count `dt` s, and return the velocity to walk with: m/s forward and left, and rad/s."""
        if not self.stepping:
            self.finished = standing
            return ZERO
        self._ball.wait(dt)
        self._time_left -= dt
        velocity = self._approach.update(dt, pose, self._ball.estimate, self._kicking)
        self._time_near += dt if self._approach.near else 0.0
        left_swings, sign = self._walker.state.phase > 0.0, self._approach.sign
        new_step, self._left_swung = left_swings != self._left_swung, left_swings
        if new_step and left_swings != (sign > 0.0) and self._ready():
            self._swing.begin(sign, self._hip_speed)
            self._kicking = True
        if self._kicking:
            self._follow_swing(pose)
            return ZERO
        if self._time_left < 0.0:
            self.stepping, self.finished, self.missed = False, True, True
        return velocity

    def _ready(self) -> bool:
        """Tell whether the walk is fit for a kick, and will have brought the robot to its place."""
        walker, leg = self._walker, self._leg
        if self._swing.active or not walker.in_full_stride():
            return False
        x, y, yaw = self._approach.error_after(_LEAD_STEPS / walker.state.frequency)
        slack = 1.0 + min(self._time_near / _PATIENCE, 1.0)
        placed = abs(x) < _WINDOW_AHEAD * leg and abs(y) < slack * _WINDOW_ASIDE * leg
        return placed and abs(yaw) < slack * _WINDOW_YAW and walker.gait.disturbance.level() < _CALM

    def _follow_swing(self, pose: Vec3) -> None:
        """Aim from the support sole, which stays put however the trunk sways."""
        swing, odometry, (x, y, direction) = self._swing, self._odometry, self._ball.estimate
        sole = odometry.right_sole if self._approach.sign > 0.0 else odometry.left_sole
        x, y, _ = rotate(about_z(-pose[2]), (x - pose[0] - sole[0], y - pose[1] - sole[1], 0.0))
        swing.aim((x, y, wrap(direction - pose[2])))
        if swing.struck:
            self.stepping = False
        elif swing.given_up or not swing.active:
            # It tries again, unless the foot may have nudged the ball to somewhere unknown.
            self._kicking = False
            if swing.sweep > 0.0:
                self.stepping, self.missed, self.reason = False, True, Reason.PUSHED
