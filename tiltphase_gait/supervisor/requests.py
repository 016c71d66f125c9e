"""What the outside may ask of the supervisor. Each request returns None, or its refusal."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec3, norm2, wrap
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.motion.goal import GoalFollower
from tiltphase_gait.motion.kick import BallKicker
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.motion.posture import Posture, posture_of
from tiltphase_gait.motion.trajectory_follower import CLOCK_TOLERANCE, is_timely, trajectory_flaw
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import GAIT_MODES, READY_TO_WALK, Event, Mode, State
from tiltphase_gait.supervisor.supervisor import Supervisor
from tiltphase_gait.supervisor.tasks import PLAY, RELAX, RISE, SINK, Course

_FURTHEST_GOAL: Final = 1e3  # m
_LARGEST_YAW: Final = 1e9  # rad; a float this large still holds an angle
_LONGEST_NAME: Final = 60  # characters of an unknown name that a refusal repeats


def _within_reach(goal: Vec3, pose: Vec3) -> bool:
    distance = norm2((goal[0] - pose[0], goal[1] - pose[1]))
    return distance < _FURTHEST_GOAL and abs(goal[2]) < _LARGEST_YAW


@final
class Requests:
    """The gait node's services and `Biped`'s methods both end here. A refusal moves nothing."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor, self._readings = supervisor, supervisor.readings
        self._monitor, self._output = supervisor.monitor, supervisor.output
        self._walk_command, self._library = supervisor.walk_command, supervisor.library
        self._preflight, self._tasks = supervisor.preflight, supervisor.tasks
        self._names = [joint.name for joint in supervisor.body.joints]

    def expected_mode(self) -> Mode:
        """Return the mode that the last request leads to, for a service's answer."""
        state, mode = self._supervisor.state, self._supervisor.mode
        if state == State.STOPPING_TO_RELAX:
            return Mode.RELAXING
        if state == State.STOPPING_TO_PLAY:
            return Mode.PLAYING
        wanted = self._walk_command.wants_steps() and self._monitor.blocking_fault() is None
        if wanted and state in READY_TO_WALK:
            return Mode.WALKING
        return Mode.STANDING if mode == Mode.WALKING else mode

    def stand(self) -> Fault | None:
        """Rise into the halt pose. After a fault or without torque, the servos are set up anew."""
        return self._stand("stand")

    def _stand(self, task: str) -> Fault | None:
        supervisor, monitor = self._supervisor, self._monitor
        in_order = self._in_service() and supervisor.engaged and monitor.hardware is None
        if in_order and supervisor.state in READY_TO_WALK:
            if supervisor.mode in (Mode.STANDING, Mode.WALKING):
                self._tasks.answer(task, None)
            elif self._walk_command.pilot is None:
                self._begin(task, RISE)
            else:
                self._tasks.give_way(task)
            return None
        if not self._accepts(Event.STAND) or (supervisor.mode == Mode.WALKING and not in_order):
            return self._refuse(task, self._why_not())
        if supervisor.mode != Mode.WALKING:
            refusal = self._preflight.to_rise(supervisor.walker.halt_pose, in_order)
            if refusal is not None:
                return self._refuse(task, refusal)
            if in_order:
                monitor.contact = None
                self._output.reclaim()
            else:
                self._engage()
        supervisor.fire(Event.STAND)
        return self._begin(task, RISE)

    def relax(self) -> Fault | None:
        """Come to rest, and fade the torque out."""
        supervisor = self._supervisor
        if self._disconnected():
            return self._refuse("relax", self._why_not())
        if supervisor.state == State.UNTOUCHED:
            # Servos that an earlier run left holding are eased off too.
            if any(self._readings.holding):
                self._output.engage(self._readings.holding)
            else:
                self.torque_off()
        if supervisor.state == State.RESTING_TO_GET_UP:
            supervisor.abort()
        supervisor.fire(Event.RELAX)
        return self._begin("relax", RELAX if supervisor.engaged else SINK)

    def torque_off(self) -> Fault | None:
        """Go limp in the next cycle."""
        if self._disconnected():
            return self._why_not()
        if self._supervisor.state == State.RESTING_TO_GET_UP:
            self._supervisor.abort()
        self._supervisor.fire(Event.TORQUE_OFF)
        self._output.cut_torque()
        self._tasks.review(self._supervisor.state, Reason.TORQUE_OFF)
        return None

    def walk(self) -> Fault | None:
        """Keep stepping, even at zero velocity."""
        refusal = self._why_not_walk()
        if refusal is None:
            self._walk_command.step_in_place, self._walk_command.pilot = True, None
            self._tasks.review(self._supervisor.state, Reason.WALK)
        return refusal

    def halt(self) -> Fault | None:
        """End the walk, the goal, the motion or the rise, and stop another program's legs."""
        self._walk_command.clear()
        self._output.follower.freeze(only_legs=True)
        self._supervisor.stop_rising()
        self._supervisor.abort()
        self._tasks.review(self._supervisor.state, Reason.HALT)
        return None

    def reset_odometry(self) -> Fault | None:
        """Make the present pose the origin. A goal in the old frame is cancelled."""
        self._supervisor.odometry.reset()
        self._walk_command.pilot = None
        self._tasks.review(self._supervisor.state, Reason.ODOMETRY)
        return None

    def go_to(self, goal: Vec3) -> Fault | None:
        """Walk to (x, y, yaw), in m and rad in the odometry frame."""
        supervisor, (x, y, yaw) = self._supervisor, goal
        pose = supervisor.odometry.pose()
        if not _within_reach(goal, pose):
            return self._refuse("goal", Fault(FaultKind.BAD_GOAL))
        leg, limits = supervisor.body.leg_scale, supervisor.walker.velocity_map
        return self._steer("goal", GoalFollower((x, y, wrap(yaw)), pose, leg, limits))

    def kick(self, ball: Vec3) -> Fault | None:
        """Walk to the ball at (x, y) and kick it along a direction, in the odometry frame.

        During a kick this only updates the ball.
        """
        supervisor, pilot, (x, y, direction) = self._supervisor, self._walk_command.pilot, ball
        if not _within_reach(ball, supervisor.odometry.pose()):
            return self._refuse("kick", Fault(FaultKind.BAD_GOAL))
        ball = (x, y, wrap(direction))
        if isinstance(pilot, BallKicker):
            pilot.see(ball)
            return None
        kicker = BallKicker(ball, supervisor.body, supervisor.walker, supervisor.estimator)
        return self._steer("kick", kicker)

    def calibrate(self) -> Fault | None:
        """Run the calibration routine. A walking robot stops first."""
        refusal = self._why_not_walk()
        if refusal is not None:
            return self._refuse("calibrate", refusal)
        return self._steer("calibrate", self._supervisor.calibration.begin())

    def play(self, name: str) -> Fault | None:
        """Play one of the robot's motions. A walking robot stops first."""
        supervisor, task = self._supervisor, f"motion/{name[:_LONGEST_NAME]}"
        refusal = self._why_not_play(name)
        if refusal is not None:
            return self._refuse(task, refusal)
        if not supervisor.engaged:
            self._engage()
        supervisor.next_motion = name
        supervisor.fire(Event.PLAY)
        if supervisor.state == State.PLAYING:
            supervisor.start_motion(name)
        return self._begin(task, PLAY)

    def _why_not_play(self, name: str) -> Fault | None:
        supervisor, names = self._supervisor, self._library.names
        if name not in names:
            return Fault(FaultKind.NO_MOTION, name, detail=", ".join(names) or "none")
        if not self._accepts(Event.PLAY):
            return self._why_not()
        on_its_feet = supervisor.mode in (Mode.STANDING, Mode.WALKING)
        posture = Posture.STANDING if on_its_feet else posture_of(supervisor.observation)
        allowed = self._library.starts_from(name)
        if posture not in allowed and not (on_its_feet and Posture.UPRIGHT in allowed):
            postures = ", ".join([each.value for each in allowed])
            return Fault(FaultKind.WRONG_POSTURE, name, detail=postures)
        return self._preflight.to_play(supervisor.engaged)

    def get_up(self) -> Fault | None:
        """Get up from however the robot lies. An upright one just stands."""
        if self._supervisor.mode in GAIT_MODES:
            return self._stand("get_up")
        if not self._accepts(Event.PLAY):
            return self._refuse("get_up", self._why_not())
        if self._preflight.being_moved():
            return self._refuse("get_up", Fault(FaultKind.MOVING))
        posture = posture_of(self._supervisor.observation)
        if posture == Posture.UPRIGHT:
            return self._stand("get_up")
        refusal = self._preflight.to_play()
        if refusal is None and not self._library.can_get_up(posture):
            refusal = Fault(FaultKind.NO_GET_UP, detail=str(posture.value))
        if refusal is not None:
            return self._refuse("get_up", refusal)
        self._engage()
        self._supervisor.start_get_up()
        return None

    def follow(
        self, names: list[str], times: list[float], rows: list[list[float]], delay: float = 0.0
    ) -> Fault | None:
        """Move joints through rows of angles in rad, at ascending seconds after `delay`.

        A negative `delay` says how long ago the trajectory began.
        """
        for name in names:
            if name not in self._names:
                known = ", ".join(self._names)
                return Fault(FaultKind.UNKNOWN_JOINT, name[:_LONGEST_NAME], detail=known)
        flaw = trajectory_flaw(names, times, rows)
        if flaw:
            return Fault(FaultKind.BAD_TRAJECTORY, detail=flaw)
        side = "ahead of" if delay > 0.0 else "behind"
        if not is_timely(times, delay):
            return Fault(FaultKind.UNTIMELY, value=abs(delay), detail=side)
        refusal = self._why_not_take(names)
        if refusal is not None:
            return refusal
        if abs(delay) > CLOCK_TOLERANCE:
            self._monitor.warn_briefly(Fault(FaultKind.CLOCKS_DIFFER, "", abs(delay), side))
        follower = self._output.follower
        for column, name in enumerate(names):
            index = self._names.index(name)
            angles = self._monitor.within_reach(index, [row[column] for row in rows])
            follower.follow(index, self._output.angles[index], times, angles, delay)
        if follower.legs_taken:
            self._walk_command.clear()
            self._supervisor.fire(Event.POSE)
            self._tasks.review(self._supervisor.state, Reason.JOINT_TRAJECTORY)
        return None

    def release_joints(self) -> Fault | None:
        """Hand back all the joints that `follow` took."""
        self._output.follower.release()
        return None

    def shut_down(self) -> None:
        """Come to rest, and refuse to move ever again. A relax that is under way is finished."""
        self._monitor.shutting_down = True

    def _begin(self, task: str, course: Course) -> Fault | None:
        self._tasks.begin(task, course)
        self._tasks.review(self._supervisor.state)
        return None

    def _steer(self, task: str, pilot: Pilot) -> Fault | None:
        refusal = self._why_not_walk()
        if refusal is not None:
            return self._refuse(task, refusal)
        self._tasks.begin_piloted(task, pilot)
        return None

    def _refuse(self, task: str, refusal: Fault) -> Fault:
        self._tasks.answer(task, refusal)
        return refusal

    def _engage(self) -> None:
        """Switch torque on afresh, once the preflight check has passed."""
        if not self._supervisor.engaged:
            self._walk_command.clear()
        self._monitor.clear_faults()
        self._output.engage()

    # Reasons for a refusal

    def _disconnected(self) -> bool:
        return self._supervisor.state == State.DISCONNECTED or not self._readings.connected

    def _in_service(self) -> bool:
        return self._readings.connected and not self._monitor.shutting_down

    def _accepts(self, event: Event) -> bool:
        return self._in_service() and self._supervisor.accepts(event)

    def _why_not(self) -> Fault:
        """Explain why the present state rules a request out."""
        state, mode, problem = self._supervisor.state, self._supervisor.mode, self._readings.problem
        if self._disconnected():
            return (
                Fault(FaultKind.BUS, detail=problem) if problem else Fault(FaultKind.DISCONNECTED)
            )
        if self._monitor.shutting_down:
            return Fault(FaultKind.SHUTTING_DOWN)
        if state == State.POSING:
            return Fault(FaultKind.LEGS_TAKEN)
        if state == State.STOPPING_TO_RELAX:
            return Fault(FaultKind.NOT_STANDING, detail="stopping to relax")
        doing = "about to play a motion" if state == State.STOPPING_TO_PLAY else mode.name.lower()
        if state == State.BRACING:
            return Fault(FaultKind.BUSY, detail="falling")
        if mode in (Mode.RISING, Mode.WALKING, Mode.PLAYING):
            return self._monitor.hardware or Fault(FaultKind.BUSY, detail=doing)
        if posture_of(self._supervisor.observation) != Posture.UPRIGHT:
            fallen = mode == Mode.FALLEN
            return Fault(FaultKind.LYING, detail="has fallen" if fallen else "is not upright")
        return Fault(FaultKind.NOT_STANDING, detail=doing)

    def _why_not_walk(self) -> Fault | None:
        ready = self._supervisor.state in READY_TO_WALK and self._readings.connected
        return self._monitor.blocking_fault() if ready else self._why_not()

    def _why_not_take(self, names: list[str]) -> Fault | None:
        """Explain why another program may not have these joints now."""
        supervisor, behaviour = self._supervisor, self._supervisor.behaviour
        if not (supervisor.engaged and self._in_service()):
            return self._why_not()
        if self._monitor.hardware is not None:
            return self._monitor.hardware
        for name in names:
            index = self._names.index(name)
            if behaviour is not None and behaviour.used_joints[index]:
                return Fault(FaultKind.JOINT_IN_USE, name, detail=behaviour.name)
            if self._output.follower.is_leg(index) and not supervisor.at_rest():
                return Fault(FaultKind.LEG_IN_USE, name, detail=supervisor.mode.name.lower())
        return None
