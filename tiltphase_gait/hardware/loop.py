"""One cycle of the gait, with its safety logic. The node and the lockstep twin both run this."""

from typing import Final, final

from tiltphase_gait.control.signals import Actions, GaitState
from tiltphase_gait.gait.body import Body
from tiltphase_gait.gait.reflex import PushReflex
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.hardware.actuators import ActuatorScheme
from tiltphase_gait.hardware.exchange import Readings, ServoCommand
from tiltphase_gait.hardware.health import Health
from tiltphase_gait.hardware.safety import TRANSITIONS, Event, Mode
from tiltphase_gait.hardware.smoothing import FeedbackFader, Transition
from tiltphase_gait.maths.rotations import ZERO, Vec3, norm
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.servos import ServoModel

_RELAX_TIME: Final = 2.0
_SETTLE_TIME: Final = 0.3
_RETUNE_TIME: Final = 0.5
# Feedback must be back for this long before walking resumes.
_RECOVERY_TIME: Final = 1.0


@final
class GaitLoop:
    """Call `begin`, give its state to the controller, and pass the actions to `finish`.

    Requests return an empty string, or the reason for refusing. Times are monotonic seconds.
    """

    def __init__(
        self, body: Body, models: list[ServoModel], settings: Settings, readings: Readings
    ) -> None:
        self.readings = readings
        self.command = ServoCommand(len(models))
        self.health = Health(body)
        self.walker = Walker(body, settings)
        self.transition = Transition(len(models))
        self._actuators = ActuatorScheme(body, models, settings)
        self._fader = FeedbackFader()
        self._reflex = PushReflex()
        self.mode = Mode.WAITING
        self.feedback_fault = ""  # clears by itself
        self.hardware_fault = ""  # stays until `stand`
        self._actions = Actions()
        self._faded = self._actions
        self._revision = 0
        self._now = -1.0
        self._mode_time = 0.0
        self._feedback_fault_time = -1e9
        self._velocity: Vec3 = ZERO
        self._velocity_time = 0.0
        self._marching = False
        self._wants_steps = False
        self._relax_wanted = False
        self._ending = False
        self._adopt(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters without a jerk."""
        self.walker.configure(settings)
        self._actuators.configure(settings)
        self._adopt(settings)
        self._absorb_jump(_RETUNE_TIME)

    def _absorb_jump(self, shortest: float) -> None:
        self.walker.resample(self._faded)
        self.transition.begin(self.walker.targets, self._stand_speed, shortest)

    def _adopt(self, settings: Settings) -> None:
        self.health.configure(settings)
        self._reflex.configure(settings)
        self._timeout = settings.real("command.timeout")
        self._stand_speed = settings.real("safety.stand_speed")

    def engaged(self) -> bool:
        """Tell whether the servos are following the gait."""
        return self.mode == Mode.RISING or self.mode == Mode.STANDING or self.mode == Mode.WALKING

    def set_velocity(self, now: float, velocity: Vec3) -> bool:
        """Take (m/s forward, m/s left, rad/s). One that is not finite counts as zero."""
        finite = all(abs(part) <= 1.7e308 for part in velocity)
        self._velocity, self._velocity_time = velocity if finite else ZERO, now
        return finite

    def stand(self) -> str:
        if self.engaged() and not self.hardware_fault:
            self._relax_wanted = False
            return ""
        if self._ending or Event.STAND not in TRANSITIONS[self.mode]:
            return self._busy()
        health, readings = self.health, self.readings
        objection = (
            readings.problem
            or health.feedback_fault()
            or health.attitude_objection()
            or health.hardware_fault(readings, False)
            or health.pose_objection(readings.positions, self.walker.halt)
        )
        if not objection:
            self.hardware_fault = self.feedback_fault = ""
            self._take_over()
            readings.setbacks[:] = [""] * len(readings.setbacks)
            self.command.strength = 1.0
            self._absorb_jump(1.0)
            self._fire(Event.STAND)
        return objection

    def relax(self) -> str:
        if self.mode == Mode.DISCONNECTED:
            return self._busy()
        if self.mode == Mode.WALKING:
            self._relax_wanted = True
            return self.halt()
        if self.mode == Mode.WAITING and not self.command.active:
            # Servos that an earlier run left holding are eased off too.
            self._take_over()
            self.command.strength = 1.0 if self.readings.holding else 0.0
        self._fire(Event.RELAX)
        return ""

    def walk(self) -> str:
        if self._ending or not self.engaged():
            return self._busy()
        objection = self.hardware_fault or self.feedback_fault
        self._marching = not objection
        return objection

    def halt(self) -> str:
        self._marching, self._velocity = False, ZERO
        return ""

    def shut_down(self) -> None:
        """Come to rest for good."""
        self._ending = True

    def _busy(self) -> str:
        if self._ending:
            return "the node is shutting down"
        if self.mode == Mode.DISCONNECTED:
            return self.readings.problem or "the servo port is not connected"
        if self.hardware_fault and self.mode in (Mode.RISING, Mode.WALKING):
            return f"the robot is still moving, and {self.hardware_fault}"
        return f"the robot is {self.mode.name.lower()}; call gait/stand first"

    def _take_over(self) -> None:
        self.walker.reset()
        self.transition.angles[:] = self.readings.positions
        self._actuators.restart(self.readings.positions)
        self.command.goals[:] = self.readings.positions
        self.command.active = True
        self.command.engagement += 1

    def _fire(self, event: Event) -> None:
        mode = TRANSITIONS[self.mode].get(event)
        if mode is None:
            return
        self.mode, self._mode_time = mode, 0.0
        self._reflex.disarm()
        if not self.engaged():
            self.walker.reset()
            self._relax_wanted = False
            self.halt()
        if mode == Mode.FALLEN:
            self.command.strength = 0.0
        elif mode == Mode.DISCONNECTED:
            self.command.active = False

    def begin(self, now: float) -> GaitState:
        """Decide what this cycle is to do."""
        state = self.walker.state
        nominal = state.nominal_dt
        state.dt = clamp(now - self._now, 0.8 * nominal, 2.2 * nominal)
        self._now = now
        self.health.age(state.dt, self.readings.voltage)
        self._watch(now)
        if self._timeout > 0.0 and now - self._velocity_time > self._timeout:
            self._velocity = ZERO
        able = not (
            self._ending or self._relax_wanted or self.hardware_fault or self.feedback_fault
        )
        self._marching = self._marching and not (self._ending or bool(self.hardware_fault))
        command = self.walker.velocities.command(self._velocity) if able else ZERO
        self._wants_steps = able and (self._marching or norm(command) > 0.0)
        if self.mode == Mode.STANDING:
            self._leave_standing(able)
        state.command = command if state.stepping else ZERO
        state.mode = int(self.mode)
        return state

    def _watch(self, now: float) -> None:
        if not self.readings.connected:
            self._fire(Event.PORT_LOST)
        elif self.mode == Mode.DISCONNECTED:
            self._fire(Event.PORT_BACK)
        fault = self.health.feedback_fault()
        if fault:
            self.feedback_fault, self._feedback_fault_time = fault, now
        elif now - self._feedback_fault_time > _RECOVERY_TIME or self.mode == Mode.WAITING:
            self.feedback_fault = ""
        engaged = self.engaged()
        if not (engaged and self.hardware_fault):
            fault = self.health.hardware_fault(self.readings, engaged)
            self.hardware_fault = self.readings.problem or fault

    def _leave_standing(self, able: bool) -> None:
        health, walker = self.health, self.walker
        if self._relax_wanted:
            self._fire(Event.RELAX)
            return
        if self._reflex.pushed(walker.state.dt, health.tilt, health.rate) and able:
            walker.start_in_haste(health.yaw, self._reflex.tipping_right)
        elif self._wants_steps and self._mode_time >= _SETTLE_TIME:
            walker.start(health.yaw)
        else:
            return
        self._fader.reset()
        self._fire(Event.START)

    def finish(self, actions: Actions | None) -> ServoCommand:
        """Turn this cycle's actions, or the last ones if none came in time, into servo goals."""
        walker, command = self.walker, self.command
        state = walker.state
        dt = state.nominal_dt
        if actions is not None:
            self._actions, self.health.actions_age = actions, 0.0
        if self.health.fallen():
            self._fire(Event.FALL)
        self._mode_time += dt

        if self.engaged():
            nominal = state.frequency + state.pace_frequency
            self._faded = self._fader.update(dt, self._actions, not self.feedback_fault, nominal)
            if self._actions.revision != self._revision and state.stepping:
                self._absorb_jump(_RETUNE_TIME)
            self._revision = self._actions.revision
            walker.update(self._faded, self._wants_steps, self.health.yaw)
            self.transition.update(dt, walker.targets)
            if self.mode == Mode.RISING and self.transition.done():
                self._actuators.enforce_limits()
                self._fire(Event.DONE)
            elif self.mode == Mode.WALKING and walker.at_rest():
                self._fire(Event.DONE)
        elif self.mode == Mode.RELAXING:
            command.strength = max(command.strength - dt / _RELAX_TIME, 0.0)
            if command.strength == 0.0:
                self._fire(Event.DONE)
        if command.active and command.strength > 0.0:
            angles = self.transition.angles
            self._actuators.update(angles, walker.left_support, self.readings.voltage, command)
        return command
