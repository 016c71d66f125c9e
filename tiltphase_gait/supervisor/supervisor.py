"""One cycle of the robot, whatever moves its joints. The gait node and `Biped` both run this."""

from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.uneven_legs import UnevenLegs
from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import ZERO
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.motion.library import MotionLibrary
from tiltphase_gait.motion.posture import STILL_TIME, posture_of, sits_or_lies
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.auto_get_up import AutoGetUp
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import NEVER, Fault, FaultKind
from tiltphase_gait.supervisor.feedback_fader import FeedbackFader
from tiltphase_gait.supervisor.modes import (
    GAIT_MODES,
    MODES,
    TRANSITIONS,
    Event,
    Mode,
    State,
    is_engaged,
)
from tiltphase_gait.supervisor.output import Output
from tiltphase_gait.supervisor.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.supervisor.stop_deadline import StopDeadline
from tiltphase_gait.supervisor.walk_command import WalkCommand

# The authors' values. The measured period counts only within these shares of the nominal one, and
# a robot stands for these seconds before its first step.
_SHORTEST_PERIOD: Final = 0.8
_LONGEST_PERIOD: Final = 2.2
_SETTLE_TIME: Final = 0.3
# The least seconds over which a jump in the targets is blended away: as a rule, when rising into
# the halt pose, and when a motion has already brought the robot there.
_BLEND_TIME: Final = 0.5
_RISING_TIME: Final = 1.0
_HANDBACK_TIME: Final = 0.02
# A robot that rises begins to balance once no joint is further than this from its pose, in rad.
_NEARLY_RISEN: Final = 0.3


@final
class Supervisor:
    """The state machine that decides who moves the joints, and when torque is on.

    In each cycle, call `begin`, give its state to the controller, and pass the actions to `finish`.
    Between cycles, `Requests` changes the state on behalf of the outside. `real_imu` is false if
    the IMU may be an ideal one, whose values repeat.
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
        self.uneven_legs = UnevenLegs(body)
        self.monitor = FaultMonitor(body, readings, real_imu)
        self.observation = self.monitor.imu.observation
        self.walk_command = WalkCommand(self.walker, self.odometry, settings)
        self.library = MotionLibrary(body, motions, settings)
        self.output = Output(body, actuators, settings, readings)
        self.command = self.output.command
        self.state, self.mode, self.engaged = State.UNTOUCHED, Mode.WAITING, False
        self.behaviour: Behaviour | None = None  # while playing
        self.next_motion = ""  # while stopping to play
        self._fader, self._reflex = FeedbackFader(), PushReflex()
        self._stop, self._auto_get_up = StopDeadline(), AutoGetUp()
        self._first_time = self._last_time = -NEVER  # of `begin`
        self._mode_time = 0.0  # s since the mode changed
        self._configure_parts(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters without a jerk."""
        self.walker.configure(settings)
        self.output.configure(settings)
        self.library.configure(settings)
        self._configure_parts(settings)
        if self.mode in GAIT_MODES:
            self._blend_into_gait(_BLEND_TIME)

    def _configure_parts(self, settings: Settings) -> None:
        self.odometry.configure(settings)
        self.uneven_legs.configure(settings)
        self.monitor.configure(settings)
        self.walk_command.configure(settings)
        self._reflex.configure(settings)
        self._stop.configure(settings)
        self._auto_get_up.configure(settings)

    # Changing state

    def accepts(self, event: Event) -> bool:
        """Tell whether the present state has a transition for an event."""
        return event in TRANSITIONS[self.state]

    def fire(self, event: Event) -> None:
        """Follow the table of transitions. An event that it does not list is ignored."""
        before = self.state
        state = TRANSITIONS[before].get(event, before)
        if state == before:
            return
        if MODES[state] != self.mode:
            self._mode_time = 0.0
        self.state, self.mode, self.engaged = state, MODES[state], is_engaged(state)
        self._forget_what_has_ended()
        if state == State.LIMP or self.mode == Mode.FALLEN:
            self.output.cut_torque()
        elif state == State.DISCONNECTED:
            self.output.cut_torque()
            self.command.active = False
        elif state == State.HOLDING:
            self.output.blend_into(list(self.output.blend.angles), _BLEND_TIME)
        elif state == State.RISING:
            self.output.adapt_to(None)
            self._blend_into_gait(_HANDBACK_TIME if before == State.PLAYING else _RISING_TIME)

    def _forget_what_has_ended(self) -> None:
        self._reflex.disarm()
        if self.mode != Mode.WALKING:
            self.walker.reset()
        if self.mode not in GAIT_MODES:
            self.walker.balance.reset()
        if not self._stopping():
            self._stop.elapsed = 0.0
        # An old command must not start a walk when the robot next stands.
        if not self.engaged or self.state in (State.HOLDING, State.STOPPING_TO_RELAX):
            self.walk_command.clear()
        if self.state != State.PLAYING:
            self.behaviour = None

    def _stopping(self) -> bool:
        return self.mode == Mode.WALKING and self.state != State.WALKING

    def _blend_into_gait(self, shortest: float) -> None:
        self.walker.resample(self._fader.faded)
        self.output.blend_into(self.walker.targets, shortest)

    def start_motion(self, name: str) -> None:
        """Begin a motion, in state PLAYING. A limp robot starts from its measured pose."""
        pose = self.output.angles if self.output.at_full_strength() else self.readings.positions
        self._start(self.library.play(name, self.observation, pose, self.walker.halt_pose))

    def start_get_up(self) -> None:
        """Enter state PLAYING, and begin to get up."""
        self.fire(Event.PLAY)
        self._start(self.library.get_up(self.observation, self.walker.halt_pose))

    def _start(self, behaviour: Behaviour) -> None:
        self.behaviour = behaviour
        self.output.adapt_to(behaviour)
        if not self.output.at_full_strength():
            self.output.engage()
        self.output.reclaim(behaviour.used_joints)
        self.output.blend_into(behaviour.targets, _BLEND_TIME)

    def abort(self) -> None:
        """End a motion early: in the halt pose if it is upright and bound there, or else here."""
        behaviour = self.behaviour
        if behaviour is None:
            if self.state in (State.STOPPING_TO_PLAY, State.RESTING_TO_GET_UP):
                self.fire(Event.REST)
        elif behaviour.limp:
            self.fire(Event.FALL)
        elif not behaviour.land_early():
            stands = behaviour.stays_upright and behaviour.planned_ending == Ending.STANDING
            self.fire(Event.DONE if stands else Event.HOLD)

    def at_rest(self) -> bool:
        """Tell whether nothing is under way, so that the servos may be left to themselves."""
        return self.mode in (Mode.WAITING, Mode.STANDING, Mode.FALLEN, Mode.DISCONNECTED)

    # The first half of a cycle, before the controller

    def begin(self, now: float) -> GaitState:
        """Decide what the cycle is to do that starts at `now`, in monotonic seconds."""
        gait, monitor = self.walker.state, self.monitor
        self._keep_time(now)
        if not self.readings.connected:
            self.fire(Event.PORT_LOST)
        elif self.state == State.DISCONNECTED:
            self.fire(Event.PORT_BACK)
        monitor.update(gait.dt, self.engaged, gait.stepping, self.walker.ik_failures())
        may_move = monitor.blocking_fault() is None
        self._decide(may_move, self._steps_wanted(now) and may_move)
        walking = self.state == State.WALKING
        gait.target_command = self.walk_command.command if walking else ZERO
        gait.braking_factor = self._stop.braking_factor(not walking)
        gait.mode = int(self.mode)
        return gait

    def _keep_time(self, now: float) -> None:
        gait, nominal = self.walker.state, self.walker.state.nominal_dt
        gait.dt = clamp(
            now - self._last_time, _SHORTEST_PERIOD * nominal, _LONGEST_PERIOD * nominal
        )
        if self._first_time == -NEVER:
            self._first_time = now - 1.0  # since a steady time of 0 means that there is none
        self._last_time, gait.steady_time = now, now - self._first_time

    def _steps_wanted(self, now: float) -> bool:
        monitor, walk_command = self.monitor, self.walk_command
        # These two do not pass by themselves, so nothing may be left waiting to resume.
        if monitor.shutting_down or monitor.hardware is not None:
            walk_command.step_in_place, walk_command.goal_follower = False, None
            self.output.follower.freeze(only_legs=False)
        standing = self.state == State.STANDING
        wanted = walk_command.update(now, standing, monitor.servos.speed_share())
        if walk_command.missed_goal:
            monitor.warn_briefly(Fault(FaultKind.GOAL_MISSED))
        elif walk_command.governor.holding_back and self.state == State.WALKING:
            share = 100.0 * walk_command.governor.ceiling
            monitor.warn_briefly(Fault(FaultKind.SPEED_LIMITED, value=share))
        return wanted

    def _decide(self, may_move: bool, wanted: bool) -> None:
        """Start or stop stepping as `wanted`, and end a motion that a fault forbids."""
        if self.state == State.WALKING:
            if not wanted:
                self.fire(Event.REST)
        elif self.state == State.STANDING:
            self.monitor.imu.proven = may_move or self.monitor.imu.proven
            self._consider_stepping(may_move, wanted)
        elif self.state == State.STOPPING:
            if wanted and self.walker.state.stepping:
                self.fire(Event.GO)
            elif may_move and not (self.walker.state.stepping or self._stop.overdue()):
                self._catch_toppling()
        elif not may_move:
            self.abort()
        elif self.state == State.RESTING_TO_GET_UP:
            self._consider_getting_up()

    def _consider_stepping(self, may_move: bool, wanted: bool) -> None:
        walker, observation, yaw = self.walker, self.observation, self.monitor.imu.yaw
        if self._reflex.pushed(walker.state.dt, observation.tilt, observation.rate) and may_move:
            walker.start_after_push(yaw, self._reflex.tipping_right)
        elif wanted and self._mode_time >= _SETTLE_TIME:
            walker.start(yaw)
        else:
            return
        self._fader.reset()
        self.fire(Event.GO if wanted else Event.PUSH)

    def _catch_toppling(self) -> None:
        """Step again if the robot tips while it settles into the halt pose."""
        if self._reflex.toppling(self.observation.tilt, self.observation.rate):
            self.walker.start_after_push(self.monitor.imu.yaw, self._reflex.tipping_right)
            self._stop.elapsed = 0.0

    def _consider_getting_up(self) -> None:
        resting = self.observation.still_time >= STILL_TIME and sits_or_lies(self.observation)
        if not resting or self.monitor.preflight_check(None) is not None:
            return
        # A robot that is upright again was picked up, and someone is holding it.
        if self._auto_get_up.enabled and self.library.can_get_up(posture_of(self.observation)):
            self.start_get_up()
        else:
            self.fire(Event.REST)

    # The second half, after the controller

    def finish(self, actions: Actions | None) -> ServoCommand:
        """Turn this cycle's actions, or the last ones if none came in time, into servo goals."""
        monitor, output, gait = self.monitor, self.output, self.walker.state
        dt = gait.nominal_dt
        if actions is not None:
            self._fader.actions, monitor.actions_age = actions, 0.0
        if monitor.imu.fallen():
            self._fall()
        self._mode_time += dt
        if monitor.servos.all_read:
            self._estimate()
        if self.behaviour is not None:
            self._play(dt, self.behaviour)
        elif self.state == State.HOLDING:
            output.drive(dt, list(output.blend.angles), output.left_support)
        elif self.engaged:
            self._walk(dt)
        elif self.state == State.RELAXING:
            output.fade_torque(dt)
            if self.command.strength == 0.0:
                self.fire(Event.DONE)
        return self.command

    def _estimate(self) -> None:
        """Learn what this cycle's readings tell."""
        walker, odometry, legs = self.walker, self.odometry, self.uneven_legs
        attitude, moving = self.monitor.imu.trunk_to_world, not walker.at_rest()
        odometry.update(walker.state.dt, self.readings.positions, attitude, moving)
        if walker.state.stepping or self.state in (State.RISING, State.STANDING):
            legs.update(walker.state, self._fader.faded.deviation[0], odometry)
            walker.gait.match_legs(legs.height, legs.pitch)
            odometry.level_height = legs.height

    def _fall(self) -> None:
        """Cut the torque, unless the robot lies on purpose or was found limp."""
        if self.behaviour is not None and not self.behaviour.stays_upright:
            return
        if self.state == State.UNTOUCHED and not any(self.readings.holding):
            return
        gets_up = self._auto_get_up.enabled and self.accepts(Event.RETRY)
        if gets_up and self._auto_get_up.gives_up():
            self.monitor.gave_up, gets_up = Fault(FaultKind.GAVE_UP, detail="staying up"), False
        self._auto_get_up.upright_time = 0.0
        self.fire(Event.RETRY if gets_up else Event.FALL)

    def _walk(self, dt: float) -> None:
        """Follow the walker, which gives the halt pose while it is at rest."""
        walker, gait = self.walker, self.walker.state
        self._auto_get_up.upright_time += dt
        if self._stopping():
            self._stop.elapsed += dt
        trusted, frequency = self.monitor.feedback is None, gait.frequency + gait.pace_frequency
        actions = self._fader.update(dt, trusted, frequency, not self._stop.overdue())
        if self._fader.retuned and gait.stepping:
            self._blend_into_gait(_BLEND_TIME)
        left_swung = gait.phase > 0.0
        weight = self._uprightness() if trusted else 0.0
        walker.balance.update(gait, self.observation.tilt, self.observation.rate, weight)
        walker.update(
            actions, self.state == State.WALKING, self.monitor.imu.yaw, self.odometry.moved
        )
        if self._stop.forces_stop(touchdown=left_swung != (gait.phase > 0.0)):
            walker.stop_stepping(actions.continuous_foot)
        self.walk_command.observe(actions.deviation)
        self.output.drive(dt, walker.targets, walker.left_support)
        self._end_finished_state()

    def _uprightness(self) -> float:
        """Return how sure it is, from 0 to 1, that the legs' targets are for an upright trunk."""
        if self.state == State.RISING:
            return max(1.0 - self.output.blend.remaining() / _NEARLY_RISEN, 0.0)
        return 0.0 if self.state == State.POSING else 1.0

    def _end_finished_state(self) -> None:
        output = self.output
        if self.state == State.RISING and output.blend.done():
            output.scheme.enforce_limits()
            self.fire(Event.DONE)
        elif self.state == State.POSING and not output.follower.legs_taken:
            self.fire(Event.DONE)
        elif self.mode == Mode.WALKING and self.walker.at_rest():
            to_play = self.state == State.STOPPING_TO_PLAY
            self.fire(Event.DONE)
            if to_play:
                self.start_motion(self.next_motion)

    def _play(self, dt: float, behaviour: Behaviour) -> None:
        output = self.output
        behaviour.update(dt, self.observation)
        output.adapt_to(behaviour)
        if not behaviour.limp:
            if self.command.strength == 0.0:
                output.engage()
                output.blend_into(behaviour.targets, _BLEND_TIME)
            output.drive(dt, behaviour.targets, behaviour.left_support)
        elif self.command.strength > 0.0:
            output.cut_torque()
        if behaviour.ending == Ending.FAILED:
            self.monitor.gave_up = Fault(FaultKind.GAVE_UP, detail=behaviour.name)
            self.fire(Event.FALL)
        elif behaviour.ending == Ending.LIMP:
            self.fire(Event.RELAX)
        elif behaviour.ending is not None:
            self.fire(Event.DONE if behaviour.ending == Ending.STANDING else Event.HOLD)
