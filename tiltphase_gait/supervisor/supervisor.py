"""One cycle of the robot, whatever moves its joints. The gait node and `Biped` both run this."""

from typing import Final, final

from tiltphase_gait.estimation.estimator import Activity, Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import ZERO
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.messages.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.motion.library import MotionLibrary
from tiltphase_gait.motion.posture import posture_of
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.calibration_runner import CalibrationRunner
from tiltphase_gait.supervisor.cycle_clock import CycleClock
from tiltphase_gait.supervisor.falls import Falls
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.gait_runner import GaitRunner
from tiltphase_gait.supervisor.modes import (
    GAIT_MODES,
    MODES,
    TRANSITIONS,
    Event,
    Mode,
    State,
    is_engaged,
)
from tiltphase_gait.supervisor.motion_runner import MotionRunner
from tiltphase_gait.supervisor.output import BLEND_TIME, Output
from tiltphase_gait.supervisor.preflight import Preflight
from tiltphase_gait.supervisor.reactions import Reactions
from tiltphase_gait.supervisor.tasks import PLAY, Tasks
from tiltphase_gait.supervisor.walk_command import WalkCommand

# The least seconds for rising into the halt pose, and for one that a motion has brought there.
_RISING_TIME: Final = 1.0
_HANDBACK_TIME: Final = 0.02
# A motion is smoother than a step, so a sensor may repeat itself for three times as long.
_SHAKING_BY_MOTIONS: Final = 1 / 3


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
        self.output = Output(body, actuators, settings, readings)
        self.estimator = Estimator(body, actuators, self.output.scheme.loads)
        self.odometry = self.estimator.odometry
        self.monitor = FaultMonitor(body, readings, real_imu)
        self.observation = self.monitor.imu.observation
        self.preflight = Preflight(body, self.monitor)
        self.walk_command = WalkCommand(self.walker, self.odometry, settings)
        self.tasks = Tasks(self.monitor, self.walk_command)
        self.library = MotionLibrary(body, motions, settings)
        self.command = self.output.command
        self.calibration = CalibrationRunner(
            body, self.walker, self.estimator, self.observation, readings, self.command
        )
        self.state, self.mode, self.engaged = State.UNTOUCHED, Mode.WAITING, False
        self.behaviour: Behaviour | None = None  # while playing
        self.next_motion = ""  # while stopping to play
        self._gait = GaitRunner(self.walker, self.estimator, self.monitor, self.output)
        self.falls = Falls(body, self.monitor)
        self._auto_get_up = self.falls.auto_get_up
        self._reactions = Reactions(
            body, self.estimator, self.walker, self.walk_command, self.monitor, self.output
        )
        self._motion = MotionRunner(
            self.observation, self.preflight, self.output, self._auto_get_up
        )
        self._came_from = State.UNTOUCHED
        self._after_bracing = Event.FALL
        self._clock = CycleClock()
        self._mode_time = 0.0  # s since the mode changed
        self._configure_parts(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters without a jerk."""
        self.walker.configure(settings)
        self.output.configure(settings)
        self.library.configure(settings)
        self._configure_parts(settings)
        if self.mode in GAIT_MODES:
            self._gait.blend_in(BLEND_TIME)

    def _configure_parts(self, settings: Settings) -> None:
        self.calibration.configure(settings)
        self.estimator.configure(settings)
        self.monitor.configure(settings)
        self.walk_command.configure(settings)
        self._gait.configure(settings)
        self.falls.configure(settings)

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
        self._came_from = before
        self._forget_what_has_ended()
        if state in (State.LIMP, State.FALLEN, State.RESTING_TO_GET_UP):
            self.output.cut_torque()
        elif state == State.DISCONNECTED:
            self.output.cut_torque()
            self.command.active = False
        elif state == State.HOLDING and event != Event.BLOCK:
            self.output.hold(self.output.blend.angles)
        elif state == State.RISING:
            self.output.adapt_to(None)
            self._gait.blend_in(_HANDBACK_TIME if before == State.PLAYING else _RISING_TIME)

    def _forget_what_has_ended(self) -> None:
        self._gait.enter(self.state)
        # An old command must not start a walk when the robot next stands.
        if not self.engaged or self.state in (State.HOLDING, State.STOPPING_TO_RELAX):
            self.walk_command.clear()
        if self.mode != Mode.PLAYING:
            self.behaviour = None

    def start_motion(self, name: str) -> None:
        """Begin a motion, in state PLAYING. A limp robot starts from its measured pose."""
        pose = self.output.angles if self.output.at_full_strength() else self.readings.positions
        self._start(self.library.play(name, self.observation, pose, self.walker.halt_pose))

    def start_get_up(self, unasked: bool = False) -> None:
        """Enter state PLAYING, and begin the task of getting up."""
        self.tasks.begin("get_up", PLAY)
        self.fire(Event.PLAY)
        self._start(self.library.get_up(self.observation, self.walker.halt_pose), unasked)

    def _start(self, behaviour: Behaviour, unasked: bool = False) -> None:
        self.behaviour = behaviour
        self._motion.start(behaviour, unasked)

    def abort(self) -> None:
        """End a motion early: in the halt pose if it is upright and bound there, or else here."""
        behaviour = self.behaviour
        self.tasks.motion_ended(None)
        if behaviour is None:
            if self.state in (State.STOPPING_TO_PLAY, State.RESTING_TO_GET_UP):
                self.fire(Event.REST)
        elif self.state == State.BRACING:
            self._after_bracing = Event.FALL
        elif behaviour.limp:
            self.fire(Event.FALL)
        elif not behaviour.land_early():
            stands = behaviour.stays_upright and behaviour.planned_ending == Ending.STANDING
            self.fire(Event.DONE if stands else Event.HOLD)

    def stop_rising(self) -> None:
        """Hold the present pose, if a request has begun to raise the robot and it has far to go."""
        asked = self.state == State.RISING and MODES[self._came_from] != Mode.PLAYING
        if asked and self._gait.has_far_to_rise():
            self.fire(Event.HOLD)

    def at_rest(self) -> bool:
        """Tell whether nothing is under way, so that the servos may be left to themselves."""
        resting = self.mode in (Mode.WAITING, Mode.STANDING, Mode.FALLEN, Mode.DISCONNECTED)
        return resting and self.state != State.BRACING

    # The first half of a cycle, before the controller

    def begin(self, now: float) -> GaitState:
        """Decide what the cycle is to do that starts at `now`, in monotonic seconds."""
        gait, monitor = self.walker.state, self.monitor
        self._clock.tick(now, gait)
        if self.calibration.active:
            self.calibration.enter(gait.nominal_dt, self.walk_command.pilot, self.engaged)
        if not self.readings.connected:
            self.fire(Event.PORT_LOST)
        elif self.state == State.DISCONNECTED:
            self.fire(Event.PORT_BACK)
        monitor.update(gait.dt, self.engaged, self._shaking(), self.walker.ik_failures())
        monitor.will_get_up = self.state == State.RESTING_TO_GET_UP or (
            self.state == State.BRACING and self._after_bracing == Event.RETRY
        )
        may_move = monitor.blocking_fault() is None
        self._decide(may_move, self._steps_wanted(now) and may_move)
        self.tasks.review(self.state)
        walking = self.state == State.WALKING and self.walker.under_way()
        gait.target_command = self.walk_command.command if walking else ZERO
        gait.braking_factor = self._gait.braking_factor(self.state)
        gait.mode = int(self.mode)
        return gait

    def _shaking(self) -> float:
        """Return how sure it is, from 0 to 1, that the robot's own legs shake its IMU."""
        if self.walker.state.stepping:
            return 1.0
        playing = self.behaviour is not None and not self.behaviour.limp
        return _SHAKING_BY_MOTIONS if playing and self.output.scheme.legs_move else 0.0

    def _steps_wanted(self, now: float) -> bool:
        monitor, walk_command = self.monitor, self.walk_command
        # These two do not pass by themselves, so nothing may be left waiting to resume.
        if monitor.shutting_down or monitor.hardware is not None:
            walk_command.step_in_place, walk_command.pilot = False, None
            self.output.follower.freeze(only_legs=False)
        standing = self.state == State.STANDING
        wanted = walk_command.update(now, standing, monitor.servos.speed_share())
        warning = walk_command.warning(self.state == State.WALKING)
        if warning is not None:
            monitor.warn_briefly(warning)
        return wanted

    def _decide(self, may_move: bool, wanted: bool) -> None:
        """Start or stop stepping as `wanted`, and end a motion that a fault forbids."""
        if self.state == State.STANDING and may_move and not self.monitor.imu.doubtful():
            self.monitor.imu.proven = True
        event = self._gait.decide(self.state, self._mode_time, may_move, wanted)
        if event is not None:
            self.fire(event)
        elif not may_move:
            if self.state == State.CALIBRATING:
                self.walk_command.pilot = None
            self.abort()
        elif self.state == State.RESTING_TO_GET_UP:
            self._consider_getting_up()
        else:
            self._serve_pilot()

    def _serve_pilot(self) -> None:
        """Play the behaviour that a pilot wants, for just as long as it does."""
        pilot = self.walk_command.pilot
        wanted = None if pilot is None else pilot.behaviour
        if self.state == State.CALIBRATING and wanted is not self.behaviour:
            self.abort()
        elif self.state == State.STANDING and wanted is not None:
            self.fire(Event.SWEEP)
            self._start(wanted)

    def _consider_getting_up(self) -> None:
        if not self._auto_get_up.still_wanted(self._mode_time):
            self.fire(Event.REST)
        elif self.preflight.to_play() is None:
            # A robot that is upright again was picked up, and someone is holding it.
            if self.library.can_get_up(posture_of(self.observation)):
                self.start_get_up(unasked=True)
                self._auto_get_up.note_get_up()
            else:
                self.fire(Event.REST)

    # The second half, after the controller

    def finish(self, actions: Actions | None) -> ServoCommand:
        """Turn this cycle's actions, or the last ones if none came in time, into servo goals."""
        monitor, output, gait = self.monitor, self.output, self.walker.state
        dt = gait.nominal_dt
        if actions is not None:
            self._gait.take(actions)
        if (self.falls.foreseen(dt) and self.mode in GAIT_MODES) or monitor.imu.fallen():
            self._fall()
        self._mode_time += dt
        self._auto_get_up.count(dt, self.mode in GAIT_MODES)
        if monitor.servos.all_read:
            self._gait.estimate(self._activity(), self.readings)
            event = self._reactions.update(self.state, self.behaviour)
            if event is not None:
                self.fire(event)
        if self.behaviour is not None:
            self._play(dt, self.behaviour)
        elif self.state == State.HOLDING:
            self._gait.hold(dt)
        elif self.engaged:
            self._walk(dt)
        elif self.state == State.RELAXING:
            output.fade_torque(dt)
            if self.command.strength == 0.0:
                self.fire(Event.DONE)
        self.tasks.review(self.state)
        if self.calibration.active:
            self.calibration.leave()
        return self.command

    def _activity(self) -> Activity:
        if not self.engaged or self.command.strength < 1.0:
            return Activity.LIMP
        if not self.output.scheme.on_feet:
            return Activity.ON_THE_FLOOR
        if not self.walker.at_rest():
            return Activity.WALKING
        if self.state == State.RISING:
            return Activity.RISING
        standing = self.state == State.STANDING or self.mode == Mode.WALKING
        return Activity.STANDING if standing else Activity.POSING

    def _fall(self) -> None:
        """Brace or cut the torque, unless the robot lies on purpose or was found limp."""
        if self.behaviour is not None and not self.behaviour.stays_upright:
            return
        if self.state == State.UNTOUCHED and not any(self.readings.holding):
            return
        event = self.falls.outcome(self.accepts(Event.RETRY))
        if self.accepts(Event.BRACE) and self.falls.should_brace():
            self.fire(Event.BRACE)
            self._after_bracing = event
            self.behaviour = self.falls.brace(self.walker.halt_pose)
            self.output.take_all(self.behaviour.targets)
        else:
            self.fire(event)

    def _walk(self, dt: float) -> None:
        """Follow the walker, which gives the halt pose while it is at rest."""
        state = self.state
        done = self._gait.run(dt, state)
        self.walk_command.observe(self._gait.fader.faded.deviation)
        if not done:
            return
        if state == State.RISING:
            self.output.scheme.enforce_limits()
        self.fire(Event.DONE)
        if state == State.STOPPING_TO_PLAY:
            self.start_motion(self.next_motion)

    def _play(self, dt: float, behaviour: Behaviour) -> None:
        self._motion.run(dt, behaviour, self.walker.halt_pose)
        if self.monitor.blocked and self._motion.obstructed(behaviour):
            self.tasks.motion_hindered(self.monitor.blocked[0])
        if behaviour.ending is None:
            return
        self.tasks.motion_ended(behaviour.ending)
        if behaviour.ending == Ending.FAILED and self.state == State.CALIBRATING:
            self.fire(Event.PUSH)
            self._gait.catch_push()
        elif behaviour.ending == Ending.FAILED:
            self.monitor.gave_up = Fault(FaultKind.GAVE_UP, detail=behaviour.name)
            self.fire(Event.FALL)
        elif behaviour.ending == Ending.LIMP:
            self.fire(self._after_bracing if self.state == State.BRACING else Event.RELAX)
        else:
            self.fire(Event.DONE if behaviour.ending == Ending.STANDING else Event.HOLD)
