"""Starting, stepping and stopping: owns the gait phase and blends with the halt pose."""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.parameter_ramp import ParameterRamp
from tiltphase_gait.gait.extensions.velocity_map import HeadingHold, SpeedHold, VelocityMap
from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.gait.keypoints import smoothstep
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec2, Vec3, norm, norm2, scale, wrap
from tiltphase_gait.maths.shaping import clamp, clip, ease
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.command_ramp import ramped
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

_STOPPING_COMMAND: Final = 0.1
# Recovery steps may put a stop off for this long, in seconds.
_LONGEST_RECOVERY: Final = 2.0
_REFLEX_FADE_IN: Final = 1.0
# Sinking into `pace.crouch`, or rising from it, takes this many steps.
_CROUCHING_STEPS: Final = 4.0
# The alarm is full at this step placement in rad. It rises and falls over so many steps.
_ALARMING_STEP: Final = 0.2
_ALARM_RISING_STEPS: Final = 0.8
_ALARM_FALLING_STEPS: Final = 4.0


def halt_pose(body: Body, settings: Settings) -> list[float]:
    """Return the standing pose: the mean of the two double supports of stepping in place."""
    generator = KeypointGenerator(body, settings.updated({"command.trim_forward": 0.0}))
    middle = 0.5 * settings.gait.double_support_phase
    # The first calls bring the inverse kinematics in from afar.
    for _ in range(3):
        generator.generate(middle, ZERO, Actions())
    first = list(generator.angles)
    generator.generate(middle - PI, ZERO, Actions())
    return [0.5 * (a + b) for a, b in zip(first, generator.angles, strict=True)]


@final
class Walker:
    def __init__(self, body: Body, settings: Settings) -> None:
        self._body = body
        self.state = GaitState(settings)
        self.generator = KeypointGenerator(body, settings)
        self._glide = ParameterRamp(settings)
        self._heading = HeadingHold()
        self._speed = SpeedHold(body.leg_scale)
        self._alarm = 0.0  # 1 while steps are being placed, 0 when calm again
        self._wary = 0.0  # follows the alarm slowly
        self.command: Vec3 = ZERO  # ramped
        self._sampled_phase = 0.0
        self._sampled_command: Vec3 = ZERO
        self._fade_span = 1.0
        self._walked = 0.0
        self._overdue = 0.0
        self._sunk = 0.0  # 0 at standing height, 1 in the crouch
        self.configure(settings)
        self.targets = list(self.halt_pose)
        self.reset()

    def configure(self, settings: Settings) -> None:
        self.state.configure(settings)
        self._glide.aim(settings)
        if not self.state.stepping:
            self._glide.finish()
        self._follow_glide()
        self._heading.configure(settings)
        self._speed.configure(settings)
        self.velocity_map = VelocityMap(self._body.leg_scale, settings)
        self._turn_per_command = self.velocity_map.velocity((0.0, 0.0, 1.0))[2]
        self.halt_pose = halt_pose(self._body, settings)
        self._fade_in = settings.stride.fade_in
        self._fade_out = settings.stride.fade_out
        self._crouches = settings.pace.enabled and settings.pace.crouch > 0.0
        self._caution = settings.placement.caution
        self._shortest_walk = settings.stride.shortest_walk

    def _follow_glide(self) -> None:
        self.generator.configure(self._glide.settings)
        self.state.hip_height = self._glide.settings.stance.hip_height

    def reset(self) -> None:
        """Abandon the walk at once."""
        self.state.stepping = False
        self.state.wanted = self.command = ZERO
        self.state.pace_frequency = 0.0
        self.left_support = 0.5
        self._fade = 0.0  # 0 in the halt pose, 1 in the gait

    def ik_failures(self) -> int:
        """Return how often inverse kinematics has failed."""
        return self.generator.left.leg.failures + self.generator.right.leg.failures

    def break_off(self) -> None:
        """Stop stepping wherever the feet are, and blend into the halt pose."""
        self.state.stepping = False
        self.state.pace_frequency = 0.0
        self.command = ZERO

    def at_rest(self) -> bool:
        return not self.state.stepping and self._fade <= 0.0

    def start(self, yaw: float) -> None:
        """Begin stepping, left foot first."""
        self.state.stepping = True
        self.state.walk_count += 1
        self.state.phase = 0.0
        self.command = ZERO
        self.generator.angles[:] = self.halt_pose
        self.generator.footholds.reset()
        self._heading.reset(yaw)
        self._fade_span, self._walked, self._overdue = self._fade_in, 0.0, 0.0
        self._sunk = self._alarm = self._wary = 0.0
        self._speed.reset()

    def start_in_haste(self, yaw: float, tipping_right: bool) -> None:
        """Begin stepping with the foot that a push has unloaded."""
        self.start(yaw)
        self.state.phase = 0.5 * self.state.double_support - (0.0 if tipping_right else PI)
        self._fade_span = _REFLEX_FADE_IN

    def update(self, actions: Actions, keep_walking: bool, yaw: float, moved: Vec2) -> None:
        """Set `targets` and `left_support` for this cycle, and advance the phase."""
        state = self.state
        if not self._glide.done():
            self._glide.advance(state.nominal_dt)
            self._follow_glide()
        if state.stepping:
            self._step(actions, keep_walking, yaw, moved)
        else:
            # The last pose of the gait is frozen, and blended away.
            advance = PI * state.frequency * state.nominal_dt
            self._fade = max(self._fade - advance / self._fade_out, 0.0)
        self._blend()

    def resample(self, actions: Actions) -> None:
        """Work the last cycle's targets out again, after parameters or actions have jumped."""
        if self.state.stepping and self._walked > 0.0:
            self.generator.generate(self._sampled_phase, self._sampled_command, actions)
        self._blend()

    def _blend(self) -> None:
        generator = self.generator
        if self._fade >= 1.0:
            self.targets[:], self.left_support = generator.angles, generator.left_support
            return
        weight = ease(self._fade)
        for k in range(len(self.targets)):
            self.targets[k] = self.halt_pose[k] + weight * (generator.angles[k] - self.halt_pose[k])
        self.left_support = 0.5 + weight * (generator.left_support - 0.5)

    def _step(self, actions: Actions, keep_walking: bool, yaw: float, moved: Vec2) -> None:
        state, generator = self.state, self.generator
        self.command = ramped(self.command, state)
        steps = state.frequency * state.nominal_dt
        alarm = min(norm2(actions.step) / _ALARMING_STEP, 1.0) - self._alarm
        self._alarm += clamp(alarm, -steps / _ALARM_FALLING_STEPS, steps / _ALARM_RISING_STEPS)
        generator.alarm = smoothstep(self._alarm)
        self._wary += clip(self._alarm - self._wary, steps / _ALARM_FALLING_STEPS)
        command = scale(self.command, 1.0 - self._caution * self._wary)
        state.pace_frequency = self.velocity_map.pace_frequency(command)
        velocity = self.velocity_map.velocity(command)
        steering = self._heading.update(state.dt, velocity[2], yaw)
        steering = clip(steering / self._turn_per_command, 0.3)
        advance = PI * clamp(actions.frequency, 0.0, state.frequency_max) * state.nominal_dt
        advance *= generator.footholds.pace
        generator.footholds.update(
            state.phase, advance, state.nominal_dt, actions.step, generator.footprints.spare_gap
        )
        sinking = steps / _CROUCHING_STEPS
        sinking *= 1.0 if keep_walking and self._crouches else -1.0
        self._sunk = clamp(self._sunk + sinking, 0.0, 1.0)
        generator.crouching = ease(self._sunk)
        # Ground given up to a push is not won back.
        self._speed.update(state.dt, velocity, moved, 1.0 - generator.alarm)
        forward, left = self._speed.trimmed(command)
        self._sampled_phase = state.phase
        self._sampled_command = (forward + actions.step_offset_vx, left, command[2] + steering)
        generator.generate(self._sampled_phase, self._sampled_command, actions)

        before, state.phase = state.phase, wrap(state.phase + advance)
        self._fade = min(self._fade + advance / self._fade_span, 1.0)
        self._walked += state.nominal_dt
        if (
            keep_walking
            or self._walked < self._shortest_walk
            or norm(self.command) > _STOPPING_COMMAND
        ):
            self._overdue = 0.0
            return
        self._overdue += state.nominal_dt
        calm = generator.footholds.settled() and norm2(actions.step) < 0.01
        touchdown = math.copysign(1.0, before) != math.copysign(1.0, state.phase)
        if touchdown and self._sunk == 0.0 and (calm or self._overdue > _LONGEST_RECOVERY):
            self.break_off()
