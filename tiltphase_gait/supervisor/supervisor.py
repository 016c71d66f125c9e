"""One cycle of the robot, whatever moves its joints. The gait node and `Biped` both run this."""

from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import ZERO
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.motion.behaviour import Behaviour, Ending, Observation, Posture, posture_of
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.motion.library import MotionLibrary
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import MODES, TRANSITIONS, Event, Mode, State
from tiltphase_gait.supervisor.output import Output
from tiltphase_gait.supervisor.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.supervisor.smoothing import FeedbackFader
from tiltphase_gait.supervisor.walk_command import WalkCommand

RELAX_TIME: Final = 2.0
# Seconds into a stop by which the command is zero, timing feedback is overruled, and steps end.
_BRAKING_TIME: Final = 2.5
_HURRY_TIME: Final = 2.8
STOP_TIME: Final = 3.5
_SETTLE_TIME: Final = 0.3
_RETUNE_TIME: Final = 0.5
# A robot must lie still for this long before it gets up.
STILL_TIME: Final = 0.5
# One that falls this often in a row, each time within these seconds of getting up, stays down.
_MOST_RELAPSES: Final = 3
_RELAPSE_TIME: Final = 3.0


def plausibly_down(observation: Observation) -> bool:
    """Tell whether the trunk sits or lies. At other angles it is in a tether, or in hands."""
    return -0.7 < observation.up[2] < 0.62 or posture_of(observation) == Posture.UPRIGHT


@final
class Supervisor:
    """Call `begin`, give its state to the controller, and pass the actions to `finish`.

    `Requests` is how the outside changes its state. Times are monotonic seconds.
    """

    def __init__(
        self,
        body: Body,
        actuators: list[Actuator],
        motions: tuple[Motion, ...],
        settings: Settings,
        readings: Readings,
        real_imu: bool = True,
    ) -> None:
        self.body, self.readings = body, readings
        self.walker = Walker(body, settings)
        self.odometry = Odometry(body)
        self.monitor = FaultMonitor(body, readings, real_imu)
        self.walk_command = WalkCommand(self.walker, self.odometry)
        self.output = Output(body, actuators, settings, readings)
        self.library = MotionLibrary(body, motions, settings)
        self.command = self.output.command
        self.state = State.UNTOUCHED
        self.mode = Mode.WAITING
        self.engaged = False  # the servos are following our goals at full strength
        self.behaviour: Behaviour | None = None  # while playing
        self.next_motion = ""  # while stopping to play
        self._fader = FeedbackFader()
        self._reflex = PushReflex()
        self._actions = self._faded = Actions()
        self._revision = 0
        self._origin = self._now = -1.0
        self._mode_time = self._stop_time = 0.0
        self._left_support = 0.5
        self._upright_time = 0.0
        self._relapses = 0
        self._adopt(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters without a jerk."""
        self.walker.configure(settings)
        self.output.configure(settings)
        self.library.configure(settings)
        self._adopt(settings)
        if self.mode in (Mode.RISING, Mode.STANDING, Mode.WALKING):
            self._absorb_jump(_RETUNE_TIME)

    def _adopt(self, settings: Settings) -> None:
        self.odometry.configure(settings)
        self.monitor.configure(settings)
        self.walk_command.configure(settings)
        self._reflex.configure(settings)
        self._auto_get_up = settings.motion.auto_get_up
        c = settings.command
        slowest = min(c.ramp_forward, c.ramp_backward, c.ramp_sideways, c.ramp_turn)
        self._braking = c.braking_factor
        self._stop_braking = max(c.braking_factor, 1.0 / (slowest * _BRAKING_TIME))

    def _absorb_jump(self, shortest: float) -> None:
        self.walker.resample(self._faded)
        self.output.ease_into(self.walker.targets, shortest)

    def accepts(self, event: Event) -> bool:
        return event in TRANSITIONS[self.state]

    def fire(self, event: Event) -> None:
        """Follow the table of transitions, and do what entering the new state takes."""
        before = self.state
        state = TRANSITIONS[before].get(event)
        if state is None or state == before:
            return
        mode = MODES[state]
        if mode != self.mode:
            self._mode_time = 0.0
        if mode != Mode.WALKING or state == State.WALKING:
            self._stop_time = 0.0
        self.state, self.mode = state, mode
        self.engaged = State.HOLDING <= state <= State.PLAYING
        self._reflex.disarm()
        if mode != Mode.WALKING:
            self.walker.reset()
        if not self.engaged or state in (State.HOLDING, State.STOPPING_TO_RELAX):
            self.walk_command.clear()
        if state != State.PLAYING:
            self.behaviour = None
        if state == State.LIMP or mode == Mode.FALLEN:
            self.output.cut()
        elif state == State.DISCONNECTED:
            self.output.cut()
            self.command.active = False
        elif state == State.HOLDING:
            self.output.ease_into(list(self.output.transition.angles), _RETUNE_TIME)
        elif state == State.RISING:
            self.output.perform(None)
            self._absorb_jump(0.02 if before == State.PLAYING else 1.0)

    def start(self, behaviour: Behaviour) -> None:
        """Hand the joints to an behaviour, in state PLAYING."""
        self.behaviour = behaviour
        self.output.perform(behaviour)
        if self.command.strength < 1.0 or not self.command.active:
            self.output.take_over()
        self.output.reclaim(behaviour.uses)
        self.output.ease_into(behaviour.targets, _RETUNE_TIME)

    def abort(self) -> None:
        """End a motion early: in the halt pose if it is upright and bound there, or else here."""
        behaviour = self.behaviour
        if behaviour is None:
            if self.state in (State.STOPPING_TO_PLAY, State.RESTING_TO_GET_UP):
                self.fire(Event.REST)
        elif behaviour.limp:
            self.fire(Event.FALL)
        elif not behaviour.wind_down():
            self.fire(
                Event.DONE
                if behaviour.guarded and behaviour.planned == Ending.STANDING
                else Event.HOLD
            )

    def at_rest(self) -> bool:
        """Tell whether nothing is under way, so that the servos may be left to themselves."""
        return self.mode in (Mode.WAITING, Mode.STANDING, Mode.FALLEN, Mode.DISCONNECTED)

    def begin(self, now: float) -> GaitState:
        """Decide what this cycle is to do."""
        gait, monitor, walk_command = self.walker.state, self.monitor, self.walk_command
        gait.dt = clamp(now - self._now, 0.8 * gait.nominal_dt, 2.2 * gait.nominal_dt)
        if self._origin == -1.0:
            self._origin = now - 1.0
        self._now, gait.steady_time = now, now - self._origin
        if not self.readings.connected:
            self.fire(Event.PORT_LOST)
        elif self.state == State.DISCONNECTED:
            self.fire(Event.PORT_BACK)
        monitor.update(gait.dt, self.engaged, gait.stepping, self.walker.ik_failures())
        if monitor.shutting_down or monitor.hardware is not None:
            walk_command.step_in_place, walk_command.goal_follower = False, None
            self.output.follower.freeze(False)
        able = monitor.blocking_fault() is None
        standing = self.state == State.STANDING
        wanted = walk_command.update(now, gait.dt, standing, monitor.servos.speed_share()) and able
        if walk_command.missed_goal:
            walk_command.missed_goal = False
            monitor.notice(Fault(FaultKind.GOAL_MISSED))
        if standing:
            monitor.imu.proven = able or monitor.imu.proven
            self._consider_stepping(able, wanted)
        elif self.state == State.WALKING:
            if not wanted:
                self.fire(Event.REST)
        elif self.state == State.STOPPING:
            if wanted and gait.stepping:
                self.fire(Event.GO)
        elif not able:
            self.abort()
        elif self.state == State.RESTING_TO_GET_UP:
            self._consider_getting_up()
        walking = self.state == State.WALKING
        gait.wanted = walk_command.command if walking else ZERO
        gait.braking_factor = self._braking if walking else self._stop_braking
        gait.mode = int(self.mode)
        return gait

    def _consider_stepping(self, able: bool, wanted: bool) -> None:
        sense, walker = self.monitor.imu, self.walker
        if (
            self._reflex.pushed(walker.state.dt, sense.observation.tilt, sense.observation.rate)
            and able
        ):
            walker.start_in_haste(sense.yaw, self._reflex.tipping_right)
        elif wanted and self._mode_time >= _SETTLE_TIME:
            walker.start(sense.yaw)
        else:
            return
        self._fader.reset()
        self.fire(Event.GO if wanted else Event.PUSH)

    def _consider_getting_up(self) -> None:
        observation = self.monitor.imu.observation
        resting = observation.still_time >= STILL_TIME and plausibly_down(observation)
        if not resting or self.monitor.preflight_check(False, None) is not None:
            return
        # A robot that is upright again was picked up, and someone is holding it.
        if not (self._auto_get_up and self.library.can_get_up(posture_of(observation))):
            self.fire(Event.REST)
            return
        self.fire(Event.PLAY)
        self.start(self.library.get_up(observation, self.walker.halt_pose))

    def finish(self, actions: Actions | None) -> ServoCommand:
        """Turn this cycle's actions, or the last ones if none came in time, into servo goals."""
        monitor, output, command = self.monitor, self.output, self.command
        dt = self.walker.state.nominal_dt
        if actions is not None:
            self._actions, monitor.actions_age = actions, 0.0
        if monitor.imu.fallen():
            self._fall()
        self._mode_time += dt
        if monitor.servos.all_read:
            self.odometry.update(
                self.walker.state.dt,
                self.readings.positions,
                monitor.imu.trunk_to_world,
                not self.walker.at_rest(),
            )
        behaviour = self.behaviour
        if behaviour is not None:
            self._play(dt, behaviour)
        elif self.state == State.HOLDING:
            output.drive(dt, list(output.transition.angles), self._left_support)
        elif self.engaged:
            self._walk(dt)
        elif self.state == State.RELAXING:
            command.strength = max(command.strength - dt / RELAX_TIME, 0.0)
            output.hold(self._left_support)
            if command.strength == 0.0:
                self.fire(Event.DONE)
        return command

    def _fall(self) -> None:
        behaviour = self.behaviour
        if behaviour is not None and not behaviour.guarded:
            return
        if self.state == State.UNTOUCHED and not any(self.readings.holding):
            return
        again = self._auto_get_up and self.accepts(Event.RETRY)
        if again:
            self._relapses = self._relapses + 1 if self._upright_time < _RELAPSE_TIME else 0
        if again and self._relapses >= _MOST_RELAPSES:
            self.monitor.gave_up = Fault(FaultKind.GAVE_UP, detail="staying up")
            again, self._relapses = False, 0
        self._upright_time = 0.0
        self.fire(Event.RETRY if again else Event.FALL)

    def _walk(self, dt: float) -> None:
        walker, output, gait = self.walker, self.output, self.walker.state
        walking = self.state == State.WALKING
        self._upright_time += dt
        if self.mode == Mode.WALKING and not walking:
            self._stop_time += dt
        # A robot that hangs in a tether never tilts back, and timing feedback would wait for that.
        patient = self._stop_time < _HURRY_TIME
        nominal, trusted = gait.frequency + gait.pace_frequency, self.monitor.feedback is None
        self._faded = self._fader.update(dt, self._actions, trusted, nominal, patient)
        if self._actions.revision != self._revision and gait.stepping:
            self._absorb_jump(_RETUNE_TIME)
        self._revision, right_supported = self._actions.revision, gait.phase > 0.0
        walker.update(self._faded, walking, self.monitor.imu.yaw, self.odometry.moved)
        if not patient and (right_supported != (gait.phase > 0.0) or self._stop_time > STOP_TIME):
            walker.break_off()
        self._left_support = walker.left_support
        output.drive(dt, walker.targets, self._left_support)
        if self.state == State.RISING and output.transition.done():
            output.scheme.enforce_limits()
            self.fire(Event.DONE)
        elif self.state == State.POSING and not output.follower.legs_taken:
            self.fire(Event.DONE)
        elif self.mode == Mode.WALKING and walker.at_rest():
            self.fire(Event.DONE)
            if self.accepts(Event.HOLD):
                self.start_motion(self.next_motion)

    def start_motion(self, name: str) -> None:
        """Begin a motion, in state PLAYING: from the measured pose if the robot is not ours yet."""
        ours = self.command.active and self.command.strength == 1.0
        pose = self.output.angles if ours else self.readings.positions
        self.start(
            self.library.play(name, self.monitor.imu.observation, pose, self.walker.halt_pose)
        )

    def _play(self, dt: float, behaviour: Behaviour) -> None:
        output = self.output
        behaviour.update(dt, self.monitor.imu.observation)
        output.perform(behaviour)
        if behaviour.limp:
            if self.command.strength > 0.0:
                output.cut()
        else:
            if self.command.strength == 0.0:
                output.take_over()
                output.ease_into(behaviour.targets, _RETUNE_TIME)
            self._left_support = behaviour.left_support
            output.drive(dt, behaviour.targets, self._left_support)
        if behaviour.outcome == Ending.FAILED:
            self.monitor.gave_up = Fault(FaultKind.GAVE_UP, detail=behaviour.name)
            self.fire(Event.FALL)
        elif behaviour.outcome == Ending.LIMP:
            self.fire(Event.RELAX)
        elif behaviour.outcome is not None:
            self.fire(Event.DONE if behaviour.outcome == Ending.STANDING else Event.HOLD)
