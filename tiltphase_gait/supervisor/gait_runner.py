"""Runs the walker for the supervisor: when steps start and end, and what feedback they get."""

from typing import Final, final

from tiltphase_gait.estimation.estimator import Activity, Estimator
from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.servo_io import Readings
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.feedback_fader import FeedbackFader
from tiltphase_gait.supervisor.modes import GAIT_MODES, MODES, STOPPING_STATES, Event, Mode, State
from tiltphase_gait.supervisor.output import BLEND_TIME, Output
from tiltphase_gait.supervisor.stop_deadline import StopDeadline

# Seconds for which a robot stands before its first step, as the authors have it.
_SETTLE_TIME: Final = 0.3
# A robot that rises begins to balance once no joint is further than this from its pose, in rad.
_NEARLY_RISEN: Final = 0.3


@final
class GaitRunner:
    """Has the joints in the modes rising, standing and walking. It proposes events to fire."""

    def __init__(
        self, walker: Walker, estimator: Estimator, monitor: FaultMonitor, output: Output
    ) -> None:
        self._walker, self._estimator = walker, estimator
        self._monitor, self._output = monitor, output
        self._observation = monitor.imu.observation
        self.fader = FeedbackFader()
        self._state, self._trimmed = State.UNTOUCHED, False
        self._reflex, self._stop = PushReflex(), StopDeadline()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._reflex.configure(settings)
        self._stop.configure(settings)

    def enter(self, state: State) -> None:
        """Forget whatever has ended with the change to this state."""
        self._reflex.disarm()
        if MODES[state] != Mode.WALKING:
            self._walker.reset()
        # A calibration's poses leave the feet where they are, so the trim still fits them.
        if MODES[state] not in GAIT_MODES and state != State.CALIBRATING:
            self._walker.balance.reset()
        self._trimmed, self._state = self._state == State.CALIBRATING, state
        if state not in STOPPING_STATES:
            self._stop.elapsed = 0.0

    def take(self, actions: Actions) -> None:
        """Take the controller's answer, unless it rests on a sample that is old or frozen.

        Against the tilt that it expects, such a sample looks like a fall, and would cause one.
        """
        self._monitor.actions_age = 0.0
        if self._monitor.imu.late or self._monitor.blind():
            self.fader.hold()
        else:
            self.fader.actions = actions

    def blend_in(self, shortest: float) -> None:
        """Go over to the walker's targets, in `shortest` seconds or more."""
        self._walker.resample(self.fader.faded)
        self._output.blend_into(self._walker.targets, shortest)

    def braking_factor(self, state: State) -> float:
        """Return how much faster the command may shrink than grow."""
        return self._stop.braking_factor(state != State.WALKING)

    def has_far_to_rise(self) -> bool:
        """Tell whether a rising robot is still far from the halt pose."""
        return self._output.blend.remaining() > _NEARLY_RISEN

    def decide(self, state: State, mode_time: float, may_move: bool, wanted: bool) -> Event | None:
        """Start or stop stepping as `wanted`. The robot has been in its mode for `mode_time` s."""
        stepping = self._walker.state.stepping
        if state == State.WALKING:
            return None if wanted else Event.REST
        if state == State.STANDING:
            return self._consider_stepping(may_move, wanted and mode_time >= _SETTLE_TIME, wanted)
        if state == State.STOPPING:
            if wanted and stepping:
                return Event.GO
            if may_move and not (stepping or self._stop.overdue()):
                self._catch_toppling()
        return None

    def _consider_stepping(self, may_move: bool, due: bool, wanted: bool) -> Event | None:
        walker, observation, yaw = self._walker, self._observation, self._monitor.imu.yaw
        pushed = self._reflex.pushed(walker.state.dt, observation.tilt, observation.rate)
        if pushed and may_move and not self._monitor.imu.doubtful():
            walker.start_after_push(yaw, self._reflex.tipping_right)
        elif due and not self._estimator.feels_light():
            walker.start(yaw)
        else:
            return None
        self.fader.reset()
        return Event.GO if wanted else Event.PUSH

    def catch_push(self) -> None:
        """Begin to step at once, from whatever pose the robot was pushed in."""
        self._walker.start_after_push(self._monitor.imu.yaw, self._observation.rate[0] > 0.0)
        self.fader.reset()
        self._walker.resample(self.fader.faded)
        self._output.hurry_into(self._walker.targets)

    def _catch_toppling(self) -> None:
        """Step again if the robot tips while it settles into the halt pose."""
        if self._reflex.toppling(self._observation.tilt, self._observation.rate):
            self._walker.start_after_push(self._monitor.imu.yaw, self._reflex.tipping_right)
            self._stop.elapsed = 0.0

    def estimate(self, activity: Activity, readings: Readings) -> None:
        """Learn what this cycle's readings tell, and fit the gait to it."""
        walker, estimator, gait = self._walker, self._estimator, self._walker.state
        attitude, command = self._monitor.imu.trunk_to_world, self._output.command
        estimator.update(gait.dt, activity, readings, command, attitude)
        if estimator.support.lifted:
            return
        if gait.stepping:
            estimator.watch_steps(gait, walker.gait.velocity)
            if estimator.keeps_feeling_light():
                walker.brake()
            walker.gait.feel_ground(estimator.early(), estimator.stubbed(walker.command[0] >= 0.0))
        if gait.stepping or activity in (Activity.RISING, Activity.STANDING):
            legs = estimator.uneven_legs
            legs.update(gait, self.fader.faded.deviation[0], estimator.odometry)
            walker.gait.match_legs(legs.height, legs.pitch)
            estimator.odometry.level_height = legs.height
        if activity in (Activity.RISING, Activity.STANDING) and estimator.tracking.moves:
            self._fit_feet(activity == Activity.RISING)

    def _fit_feet(self, rising: bool) -> None:
        """Tell the standing balance where the soles are, if they are on a floor."""
        support = self._estimator.support
        if support.hangs() or not self._may_balance():
            return
        odometry, blend, balance = (
            self._estimator.odometry,
            self._output.blend,
            self._walker.balance,
        )
        progress, gait = blend.progress() if rising else 1.0, self._walker.state
        balance.feel_stance(odometry.stance(), progress)
        balance.feel_twist(progress * self._estimator.uneven_legs.pitch)
        # A motion hands over at once, and may rock.
        if rising and blend.duration >= BLEND_TIME and support.bears() and not self._trimmed:
            balance.feel_floor(gait.dt * gait.frequency, odometry.soles(), progress)

    def run(self, dt: float, state: State) -> bool:
        """Drive the servos for a cycle of `dt` s, and tell whether the state's work is done."""
        walker, gait, observation = self._walker, self._walker.state, self._observation
        if state in STOPPING_STATES:
            self._stop.elapsed += dt
        trusted = self._monitor.feedback is None and not self._monitor.imu.late
        frequency = gait.frequency + gait.pace_frequency
        actions = self.fader.update(dt, trusted, frequency, not self._stop.overdue())
        if self.fader.retuned and gait.stepping:
            self.blend_in(BLEND_TIME)
        self._reflex.feel(dt, observation.tilt, observation.acceleration)
        left_swung = gait.phase > 0.0
        balancing = self._may_balance()
        weight = self._uprightness(state) if balancing else 0.0
        walker.balance.update(gait, observation.tilt, observation.rate, weight)
        if balancing and state == State.RISING:
            self._output.steady(observation, 1.0 - weight)
        moved = self._estimator.odometry.moved
        walker.update(actions, state == State.WALKING, self._monitor.imu.yaw, moved)
        if self._stop.forces_stop(touchdown=left_swung != (gait.phase > 0.0)):
            walker.stop_stepping(actions.continuous_foot)
        self._output.drive(dt, walker.targets, walker.left_support)
        return self._done(state)

    def hold(self, dt: float) -> None:
        """Keep a pose for a cycle of `dt` s. One in which a leg got stuck needs balancing."""
        contact = self._monitor.contact
        if contact is not None and contact.kind == FaultKind.BLOCKED and self._may_balance():
            self._output.steady(self._observation, 1.0)
        self._output.keep(dt)

    def _may_balance(self) -> bool:
        monitor = self._monitor
        trusted = monitor.feedback is None and not monitor.imu.doubtful()
        return trusted and not self._estimator.support.lifted

    def _uprightness(self, state: State) -> float:
        """Return how sure it is, from 0 to 1, that the legs' targets are for an upright trunk."""
        if state == State.RISING:
            return max(1.0 - self._output.blend.remaining() / _NEARLY_RISEN, 0.0)
        return 0.0 if state == State.POSING else 1.0

    def _done(self, state: State) -> bool:
        if state == State.RISING:
            return self._output.blend.done()
        if state == State.POSING:
            return not self._output.follower.legs_taken
        return state != State.STANDING and self._walker.at_rest()
