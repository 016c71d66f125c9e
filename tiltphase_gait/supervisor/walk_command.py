"""Whether, and how, the operator wants the robot to walk."""

from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.extensions.speed_governor import SpeedGovernor
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3, norm, norm2, scale
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import Fault, FaultKind

# A velocity leads into an obstacle within this cosine of the way that was barred.
_SAME_WAY: Final = 0.5
_LARGEST_FLOAT: Final = 1.7e308  # compiled, comparing with it is quicker than math.isfinite


@final
class WalkCommand:
    """Merges `cmd_vel`, `gait/walk` and a pilot into the one command for the supervisor."""

    def __init__(self, walker: Walker, odometry: Odometry, settings: Settings) -> None:
        self._walker, self._odometry = walker, odometry
        self.governor = SpeedGovernor(settings)
        self._velocity: Vec3 = ZERO  # as last set
        self._velocity_time = 0.0
        self._velocity_command: Vec3 = ZERO  # the same, dimensionless
        self.step_in_place = False  # step even at zero command
        self.pilot: Pilot | None = None
        self.overridden = False  # a velocity has taken the last pilot's place
        self.missed_goal = False  # in the last `update`
        self.command: Vec3 = ZERO  # dimensionless
        self._barred_way: Vec2 | None = None  # forward and left
        self._just_barred = False

    def configure(self, settings: Settings) -> None:
        """Take new parameters, after the walker has."""
        self._timeout = settings.command.timeout
        self._dead_zone = settings.command.dead_zone
        self.governor.configure(settings)
        self._take(self._velocity)
        self.command = self._velocity_command

    def _take(self, velocity: Vec3) -> None:
        command = self._walker.velocity_map.command(velocity)
        self._velocity = velocity
        self._velocity_command = command if norm(command) > self._dead_zone else ZERO

    def set_velocity(self, now: float, velocity: Vec3) -> bool:
        """Take (m/s forward, m/s left, rad/s) at `now` in s. Any but zero ends a pilot.

        One that is not finite counts as zero, and returns false.
        """
        x, y, z = velocity
        finite = abs(x) <= _LARGEST_FLOAT and abs(y) <= _LARGEST_FLOAT and abs(z) <= _LARGEST_FLOAT
        if x != self._velocity[0] or y != self._velocity[1] or z != self._velocity[2]:
            self._take(velocity if finite else ZERO)
        self._velocity_time = now
        if self.pilot is not None and norm(self._velocity_command) > 0.0:
            self.pilot, self.overridden = None, True
        return finite

    def wants_steps(self) -> bool:
        """Tell whether any of the three asks for a walk."""
        moving = norm(self._velocity_command) > 0.0 and not self.barred()
        return moving or self.step_in_place or self.pilot is not None

    def clear(self) -> None:
        """Forget all three."""
        self._velocity = self._velocity_command = self.command = ZERO
        self.step_in_place, self.pilot, self.overridden = False, None, False

    def bar_way(self, command: Vec3) -> None:
        """Give the walk up, since something stands in the way of this command.

        A velocity counts again once it has been zero, or has led elsewhere.
        """
        self._barred_way, self._just_barred = (command[0], command[1]), True
        self.step_in_place, self.pilot = False, None

    def barred(self) -> bool:
        """Tell whether the last `update` kept the robot from walking into an obstacle."""
        return self._barred_way is not None

    def warning(self, walking: bool) -> Fault | None:
        """Return why the robot does not go as it was asked to, by the last `update`."""
        if self.barred():
            return Fault(FaultKind.HELD_BACK)
        if self.missed_goal:
            return Fault(FaultKind.GOAL_MISSED)
        if self.governor.holding_back and walking:
            return Fault(FaultKind.SPEED_LIMITED, value=100.0 * self.governor.ceiling)
        return None

    def _leads_into_obstacle(self, command: Vec3) -> bool:
        way = self._barred_way
        if way is None:
            return False
        along = command[0] * way[0] + command[1] * way[1]
        same_way = along > _SAME_WAY * norm2(way) * norm2((command[0], command[1]))
        if not (same_way or self._just_barred):
            self._barred_way = None
        self._just_barred = False
        return same_way

    def observe(self, deviation: Vec2) -> None:
        """Show the governor a cycle of the walk, with the deviation tilt in rad."""
        walker, state = self._walker, self._walker.state
        if self.governor.enabled and state.stepping:
            size, level = walker.velocity_map.size(walker.command), walker.gait.disturbance.level()
            self.governor.update(state, walker.command, size, deviation, level)

    def update(self, now: float, standing: bool, speed_share: float) -> bool:
        """Set `command` for the time `now` in s, and tell whether steps are wanted in this cycle.

        The command stays within `speed_share` of the robot's limits.
        """
        if self._timeout > 0.0 and now - self._velocity_time > self._timeout:
            self._velocity = self._velocity_command = ZERO
        command, pilot = self._velocity_command, self.pilot
        if self._leads_into_obstacle(command):
            command = ZERO
        wanted, self.missed_goal = self.step_in_place or norm(command) > 0.0, False
        if pilot is not None:
            velocity = pilot.update(self._walker.state.dt, self._odometry.pose(), standing)
            command, wanted = self._walker.velocity_map.command(velocity), pilot.stepping
            if pilot.finished:
                self.pilot, self.missed_goal = None, pilot.missed and pilot.reason == Reason.MISSED
        if self.governor.enabled:
            command = self.governor.limited(command, self._walker.velocity_map.size(command))
        size = norm(command)
        self.command = scale(command, speed_share / size) if size > speed_share else command
        return wanted
