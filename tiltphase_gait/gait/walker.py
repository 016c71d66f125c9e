"""Starting, stepping and stopping: owns the gait phase and blends with the halt pose."""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.extended_gait import ExtendedGait
from tiltphase_gait.gait.extensions.standing_balance import StandingBalance
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec2, Vec3, norm, scale, wrap
from tiltphase_gait.maths.shaping import clamp, ease
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.command_ramp import ramped
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Stepping may end once the ramped command is this small, as in the authors' gait.
_STOPPING_COMMAND: Final = 0.1
# Seconds for which steps that recover from a push may put a stop off.
_LONGEST_RECOVERY: Final = 2.0
# The phase, in rad, over which a pushed robot blends into the gait: a third of a step.
_QUICK_FADE_IN: Final = 1.0
# The time constant, in steps, of the command while the robot brakes at an obstacle.
_BRAKING_STEPS: Final = 0.3
_BRAKED_COMMAND: Final = 0.05


def halt_pose(body: Body, settings: Settings) -> list[float]:
    """Return the standing pose in rad: the mean of the two double supports of stepping in place."""
    untrimmed = settings.updated({"command.trim_forward": 0.0})
    gait = ExtendedGait(body, untrimmed, GaitState(settings))
    middle = 0.5 * settings.gait.double_support_phase
    # The first calls bring the inverse kinematics in from afar.
    for _ in range(3):
        gait.sample(middle, ZERO, Actions())
    first = list(gait.generator.angles)
    gait.sample(middle - PI, ZERO, Actions())
    return [0.5 * (a + b) for a, b in zip(first, gait.generator.angles, strict=True)]


@final
class Walker:
    """Turns the command and the corrective actions into joint targets, at rest and while walking.

    The supervisor sets `state.target_command`, calls `start` for the first step, and calls `update`
    in every cycle in which no motion has the joints.
    """

    def __init__(self, body: Body, settings: Settings) -> None:
        self._body = body
        self.state = GaitState(settings)
        self.gait = ExtendedGait(body, settings, self.state)
        self.generator = self.gait.generator
        self.balance = StandingBalance(body)
        self.command: Vec3 = ZERO  # follows `state.target_command` at a limited rate
        self._fade_in_span = 1.0  # rad of phase, for this walk
        self._walking_time = 0.0  # s since the start, or since it last braked
        self._stop_delay = 0.0  # s for which a stop has been waiting for its touchdown
        self.configure(settings)
        self.targets = list(self.halt_pose)  # rad
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters. While stepping, those that shape the steps change gradually."""
        self.state.configure(settings)
        self.gait.configure(settings)
        self.halt_pose = halt_pose(self._body, settings)
        self.balance.configure(settings, self.halt_pose)
        self._fade_in = settings.stride.fade_in
        self._start_phase = settings.stride.start_phase
        self._start_time = settings.stride.start_time
        self._fade_out = settings.stride.fade_out
        self._shortest_walk = settings.stride.shortest_walk

    @property
    def velocity_map(self) -> VelocityMap:
        """Converts between commands and velocities, with the present parameters."""
        return self.gait.velocity_map

    def reset(self) -> None:
        """Abandon the walk at once, with no blend."""
        self.state.stepping, self.state.pace_frequency = False, 0.0
        self.command = self.state.target_command = ZERO
        self.left_support = 0.5  # the left foot's share of the weight
        self._braking = self._keeps_walking = self.gait.kick.active = False
        self._fade = 0.0  # 0 in the halt pose, 1 in the gait

    def stop_stepping(self, continuous_foot: Vec2 = (0.0, 0.0)) -> None:
        """Stop wherever the feet are, and blend into the halt pose. The soles may keep a tilt."""
        if self.state.stepping:
            self.balance.take_over(continuous_foot, 2.0 * self.generator.offsets.left_height)
        self.state.stepping, self.state.pace_frequency = False, 0.0
        self.command, self.gait.kick.active = ZERO, False

    def brake(self) -> None:
        """Take the speed out of the steps much faster than a stop does.

        A robot rebounds from what it has run into, so it steps on for as long as after a start.
        """
        self._braking = True
        self._walking_time = min(self._walking_time, self.state.nominal_dt)

    def at_rest(self) -> bool:
        """Tell whether the targets are the halt pose, with no step or blend under way."""
        return not self.state.stepping and self._fade <= 0.0

    def under_way(self) -> bool:
        """Tell whether the first steps, which are in place, are over."""
        return self._walking_time >= self._start_time

    def in_full_stride(self) -> bool:
        """Tell whether it is stepping, with the start behind it and no stop ahead."""
        return self.state.stepping and self._keeps_walking and self._fade >= 1.0

    def ik_failures(self) -> int:
        """Return how often the legs' inverse kinematics has failed so far."""
        return self.generator.left.leg.failures + self.generator.right.leg.failures

    def start(self, yaw: float) -> None:
        """Begin stepping, left foot first. `yaw` is the IMU's heading in rad."""
        self.state.stepping = True
        self.state.walk_count += 1
        self.state.phase, self.state.halt_share = self._start_phase, 1.0 - ease(self._fade)
        self.command = ZERO
        self.generator.angles[:] = self.halt_pose
        self.gait.start(yaw)
        self._fade_in_span, self._walking_time, self._stop_delay = self._fade_in, 0.0, 0.0

    def start_after_push(self, yaw: float, tipping_right: bool) -> None:
        """Begin stepping quickly, with the foot that a push has unloaded."""
        self.start(yaw)
        self.state.phase = 0.5 * self.state.double_support - (0.0 if tipping_right else PI)
        self._fade_in_span = _QUICK_FADE_IN

    def update(self, actions: Actions, keep_walking: bool, yaw: float, moved: Vec2) -> None:
        """Set `targets` and `left_support` for this cycle, and advance the phase.

        Without `keep_walking` it stops as soon as it safely can. `yaw` is the IMU's heading in rad,
        and `moved` odometry's metres forward and left since the last cycle.
        """
        state, self._keeps_walking = self.state, keep_walking
        self.gait.ramp_parameters()
        if state.stepping:
            self._step(actions, keep_walking, yaw, moved)
        else:
            # The last pose of the gait is frozen, and blended away.
            advance = PI * state.frequency * state.nominal_dt
            self._fade = max(self._fade - advance / self._fade_out, 0.0)
        self._blend()

    def resample(self, actions: Actions) -> None:
        """Work the last cycle's targets out again, after parameters or actions have jumped."""
        if self.state.stepping and self._walking_time > 0.0:
            self.gait.resample(actions)
        self._blend()

    def _step(self, actions: Actions, keep_walking: bool, yaw: float, moved: Vec2) -> None:
        state = self.state
        self.command = ramped(self.command, state)
        if self._braking:
            self._braking = norm(self.command) > _BRAKED_COMMAND
            share = 1.0 - state.frequency * state.nominal_dt / _BRAKING_STEPS
            self.command = scale(self.command, max(share, 0.0))
            self.gait.give_up_ground()
        advance = PI * clamp(actions.frequency, 0.0, state.frequency_max) * state.nominal_dt
        self.generator.offsets.sole_tilt = self.balance.trim
        advance = self.gait.step(self.command, advance, actions, keep_walking, yaw, moved)
        before, state.phase = state.phase, wrap(state.phase + advance)
        self._fade = min(self._fade + advance / self._fade_in_span, 1.0)
        state.halt_share = 1.0 - ease(self._fade)
        self._walking_time += state.nominal_dt
        touchdown = math.copysign(1.0, before) != math.copysign(1.0, state.phase)
        self._consider_stopping(keep_walking, touchdown, actions)

    def _consider_stopping(self, keep_walking: bool, touchdown: bool, actions: Actions) -> None:
        """Stepping ends at a touchdown, once the robot has slowed down and regained its balance."""
        too_soon = self._walking_time < self._shortest_walk or self.gait.kick.active
        if keep_walking or too_soon or norm(self.command) > _STOPPING_COMMAND:
            self._stop_delay = 0.0
            return
        self._stop_delay += self.state.nominal_dt
        recovered = self.gait.step_adjustment.settled(actions.step)
        ready = recovered or self._stop_delay > _LONGEST_RECOVERY
        if touchdown and ready and self.gait.pace.at_standing_height():
            self.stop_stepping(actions.continuous_foot)

    def _blend(self) -> None:
        generator, halt = self.generator, self.balance.pose
        if self._fade >= 1.0:
            self.targets[:], self.left_support = generator.angles, generator.left_support
            return
        weight = ease(self._fade)
        for k in range(len(self.targets)):
            self.targets[k] = halt[k] + weight * (generator.angles[k] - halt[k])
        self.left_support = 0.5 + weight * (generator.left_support - 0.5)
