"""Joins our additions to the paper's generator. A new addition is wired in here."""

from typing import Final, final

from tiltphase_gait.gait.extensions.acceleration_shift import AccelerationShift
from tiltphase_gait.gait.extensions.arm_clearance import ArmClearance
from tiltphase_gait.gait.extensions.disturbance_level import DisturbanceLevel
from tiltphase_gait.gait.extensions.ground_reflexes import GroundReflexes
from tiltphase_gait.gait.extensions.heading_hold import HeadingHold
from tiltphase_gait.gait.extensions.kick_swing import KickSwing
from tiltphase_gait.gait.extensions.pace import Pace
from tiltphase_gait.gait.extensions.parameter_ramp import ParameterRamp
from tiltphase_gait.gait.extensions.speed_hold import SpeedHold
from tiltphase_gait.gait.extensions.step_adjustment import StepAdjustment
from tiltphase_gait.gait.extensions.toe_up import ToeUp
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec2, Vec3
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

_QUICK_COMMAND: Final = 0.7  # from which a stub lifts no foot


@final
class ExtendedGait:
    """The generator with all additions, as the `Walker` runs it.

    An addition changes the command, the phase's advance, the generator's `Offsets` or an arm's
    direction. With the default parameters none does, and this is the paper's gait.
    """

    def __init__(self, body: Body, settings: Settings, state: GaitState) -> None:
        self._body, self._state = body, state
        self.generator = generator = KeypointGenerator(body, settings)
        self.step_adjustment = StepAdjustment(body.leg_scale)
        self.pace = Pace(body)
        self.kick = KickSwing(body, generator)
        self.disturbance = DisturbanceLevel(body.leg_scale, body.tip_scale)
        self._acceleration_shift = AccelerationShift(body.tip_scale)
        self._ground = GroundReflexes(body.leg_scale)
        self._uneven_height = 0.0
        self._heading_hold = HeadingHold()
        self._speed_hold = SpeedHold(body.leg_scale)
        self._left_clearance = ArmClearance(body, 0, generator.left)
        self._right_clearance = ArmClearance(body, 1, generator.right)
        self._ramp = ParameterRamp(settings)
        self._phase = 0.0  # of the last sample
        self._command: Vec3 = ZERO
        self.velocity: Vec3 = ZERO  # m/s, m/s and rad/s that the last step asked for
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters. While stepping, those that shape the steps change gradually."""
        self.velocity_map = VelocityMap(self._body.leg_scale, settings)
        self._heading_hold.configure(settings, self.velocity_map.velocity((0.0, 0.0, 1.0))[2])
        self._speed_hold.configure(settings)
        self.pace.configure(settings)
        self._ground.configure(settings)
        self.kick.strike.configure(settings)
        self.disturbance.configure(settings)
        self._ramp.start(settings, self._state.stepping)
        self._shape_steps(self._ramp.settings)

    def ramp_parameters(self) -> None:
        """Take the parameters one cycle further towards those of the last `configure`."""
        if not self._ramp.done():
            self._ramp.advance(self._state.nominal_dt)
            self._shape_steps(self._ramp.settings)

    def _shape_steps(self, settings: Settings) -> None:
        self._state.hip_height = settings.stance.hip_height
        self.generator.configure(settings)
        self.step_adjustment.configure(settings)
        self.pace.shape_steps(settings)
        self.disturbance.shape_steps(settings)
        self._acceleration_shift.shape_steps(settings)
        self._toe_up = ToeUp(settings)
        self._left_clearance.configure(settings)
        self._right_clearance.configure(settings)

    def start(self, yaw: float) -> None:
        """Forget the last walk. `yaw` is the heading to hold, in rad."""
        self.step_adjustment.reset()
        self.pace.reset()
        self.disturbance.reset()
        self._acceleration_shift.reset()
        self._heading_hold.reset(yaw)
        self._speed_hold.reset()
        self._ground.reset()

    def feel_ground(self, early: float, stubbed: float) -> None:
        """Take what the feet have met in this cycle, as `GroundReflexes.update` has it."""
        # After a push or a kick, the feet land anyhow.
        calm = 0.0 if self.kick.active else 1.0 - self.disturbance.level()
        steps = self._state.frequency * self._state.nominal_dt
        # Near top speed every foot lags, and the knees have no speed left for a higher step.
        slow = max(1.0 - (self._command[0] / _QUICK_COMMAND) ** 2, 0.0)
        self._ground.update(steps, calm * early, calm * slow * stubbed)

    def give_up_ground(self) -> None:
        """Stop making up for the distance that has been lost."""
        self._speed_hold.release()

    def match_legs(self, height: float, pitch: float) -> None:
        """Ask for the left sole so many m higher than the right, and rad more pitched."""
        self._uneven_height = 0.5 * height
        self.generator.offsets.left_pitch = 0.5 * pitch

    def step(
        self,
        command: Vec3,
        advance: float,
        actions: Actions,
        walking: bool,
        yaw: float,
        moved: Vec2,
    ) -> float:
        """Run one cycle at the state's phase, and return the rad by which that should advance.

        `advance` is what the controller's timing asks for. The rest is as in `Walker.update`.
        """
        state, spare_gap = self._state, self.generator.footprints.spare_gap
        steps = state.frequency * state.nominal_dt
        self.disturbance.update(steps, actions.step)
        self.pace.update(steps, walking)
        advance *= self.step_adjustment.phase_rate
        if self.kick.active:
            advance = self.kick.update(state.phase, advance, PI * steps, actions, walking)
        self.step_adjustment.update(state.phase, advance, state.nominal_dt, actions.step, spare_gap)

        self._acceleration_shift.update(state.dt, self.velocity_map.velocity(command)[0])
        command = self.disturbance.slowed(command)
        state.pace_frequency = self.velocity_map.pace_frequency(command)
        velocity = self.velocity = self.velocity_map.velocity(command)
        turn = command[2] + self._heading_hold.update(state.dt, velocity[2], yaw)
        # Ground given up to a push is not won back.
        self._speed_hold.update(state.dt, velocity, moved, 1.0 - self.disturbance.level())
        forward, left = self._speed_hold.trimmed(command)
        self.sample(state.phase, (forward + actions.step_offset_vx, left, turn), actions)
        return advance

    def sample(self, phase: float, command: Vec3, actions: Actions) -> None:
        """Set the generator's `angles` at a gait phase, with the additions as they stand."""
        self._phase, self._command, offsets = phase, command, self.generator.offsets
        self.step_adjustment.apply(actions.step, offsets)
        offsets.left_height = self._uneven_height + self._ground.left_height
        offsets.lift += self._ground.lift
        offsets.width = -self.pace.narrowing(command[0])
        offsets.hip_height = self.pace.hip_rise(command[0]) - self.disturbance.hip_sink()
        offsets.hip_forward = (
            self._acceleration_shift.hip_forward() + self.disturbance.hip_forward()
        )
        offsets.toe_up = self._toe_up.angle(command[0])
        if self.kick.active:
            self.kick.shift(offsets)
        self.generator.plan(phase, command, actions)
        if self.kick.active:
            self.kick.apply()
        self._left_clearance.apply()
        self._right_clearance.apply()
        self.generator.solve()

    def resample(self, actions: Actions) -> None:
        """Repeat the last `sample`, with the present parameters and these actions."""
        self.sample(self._phase, self._command, actions)
