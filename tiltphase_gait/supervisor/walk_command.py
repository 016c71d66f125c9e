"""Whether, and how, the operator wants the robot to walk."""

from typing import final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import ZERO, Vec3, norm, scale
from tiltphase_gait.motion.goal import GoalFollower
from tiltphase_gait.params import Settings


@final
class WalkCommand:
    def __init__(self, walker: Walker, odometry: Odometry) -> None:
        self._walker, self._odometry = walker, odometry
        self._velocity: Vec3 = ZERO
        self._velocity_time = 0.0
        self.step_in_place = False  # step even at zero command
        self.goal_follower: GoalFollower | None = None
        self.missed_goal = False  # until someone has taken note
        self.command: Vec3 = ZERO  # dimensionless

    def configure(self, settings: Settings) -> None:
        self._timeout = settings.command.timeout
        self._dead_zone = settings.command.dead_zone
        self.command = self._asked = self._beyond_dead_zone(self._velocity)

    def _beyond_dead_zone(self, velocity: Vec3) -> Vec3:
        command = self._walker.velocity_map.command(velocity)
        return command if norm(command) > self._dead_zone else ZERO

    def set_velocity(self, now: float, velocity: Vec3) -> bool:
        """Take (m/s forward, m/s left, rad/s). One that is not finite counts as zero."""
        x, y, z = velocity
        finite = abs(x) <= 1.7e308 and abs(y) <= 1.7e308 and abs(z) <= 1.7e308
        if x != self._velocity[0] or y != self._velocity[1] or z != self._velocity[2]:
            self._velocity = velocity if finite else ZERO
            self._asked = self._beyond_dead_zone(self._velocity)
        self._velocity_time = now
        if norm(self._asked) > 0.0:
            self.goal_follower = None
        return finite

    def wants_steps(self) -> bool:
        return self.step_in_place or self.goal_follower is not None or norm(self._asked) > 0.0

    def clear(self) -> None:
        self._velocity = self._asked = self.command = ZERO
        self.step_in_place, self.goal_follower = False, None

    def update(self, now: float, dt: float, standing: bool, speed_share: float) -> bool:
        """Set `command`, and tell whether steps are wanted."""
        if self._timeout > 0.0 and now - self._velocity_time > self._timeout:
            self._velocity = self._asked = ZERO
        command, approach = self._asked, self.goal_follower
        wanted = self.step_in_place or norm(command) > 0.0
        if approach is not None:
            velocity = approach.update(dt, self._odometry.pose(), standing)
            command, wanted = self._walker.velocity_map.command(velocity), approach.stepping
            if approach.over:
                self.goal_follower, self.missed_goal = None, approach.missed
        size = norm(command)
        self.command = scale(command, speed_share / size) if size > speed_share else command
        return wanted
