"""What the outside may ask of the supervisor. Each request returns None, or its refusal."""

from typing import final

from tiltphase_gait.maths.rotations import Vec3, norm, wrap
from tiltphase_gait.motion.behaviour import Posture, posture_of
from tiltphase_gait.motion.goal import GoalFollower
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import Event, Mode, State
from tiltphase_gait.supervisor.supervisor import STILL_TIME, Supervisor, plausibly_down


@final
class Requests:
    """A request that is refused changes nothing."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._names = [joint.name for joint in supervisor.body.joints]

    def outlook(self) -> Mode:
        """Return the mode that the last request leads to."""
        s = self._supervisor
        if s.state == State.STOPPING_TO_RELAX:
            return Mode.RELAXING
        if s.state == State.STOPPING_TO_PLAY:
            return Mode.PLAYING
        if s.mode in (Mode.RISING, Mode.STANDING, Mode.WALKING):
            if (
                s.walk_command.wants_steps()
                and s.monitor.blocking_fault() is None
                and s.state != State.POSING
            ):
                return Mode.WALKING
            return Mode.STANDING if s.mode == Mode.WALKING else s.mode
        return s.mode

    def _unavailable(self) -> Fault:
        s = self._supervisor
        if s.state == State.DISCONNECTED or not s.readings.connected:
            problem = s.readings.problem
            return (
                Fault(FaultKind.BUS, detail=problem) if problem else Fault(FaultKind.DISCONNECTED)
            )
        if s.monitor.shutting_down:
            return Fault(FaultKind.SHUTTING_DOWN)
        if s.state == State.POSING:
            return Fault(FaultKind.LEGS_TAKEN)
        if s.state == State.STOPPING_TO_RELAX:
            return Fault(FaultKind.NOT_STANDING, detail="stopping to relax")
        moving = s.mode in (Mode.RISING, Mode.WALKING, Mode.PLAYING)
        if moving and s.monitor.hardware is not None:
            return s.monitor.hardware
        doing = "about to play a motion" if s.state == State.STOPPING_TO_PLAY else s.mode.name
        return Fault(FaultKind.BUSY if moving else FaultKind.NOT_STANDING, detail=doing.lower())

    def _may(self, event: Event) -> bool:
        s = self._supervisor
        return s.accepts(event) and s.readings.connected and not s.monitor.shutting_down

    def _take_over(self, upright: bool, halt: list[float] | None) -> Fault | None:
        s = self._supervisor
        objection = s.monitor.preflight_check(upright, halt)
        if objection is None:
            if not s.engaged:
                s.walk_command.clear()
            s.monitor.clear_faults()
            s.output.take_over()
        return objection

    def stand(self) -> Fault | None:
        s = self._supervisor
        sound = (
            s.engaged
            and s.readings.connected
            and s.monitor.hardware is None
            and not s.monitor.shutting_down
        )
        if sound and s.state in (State.RISING, State.STANDING, State.WALKING, State.STOPPING):
            return None
        if not self._may(Event.STAND) or (s.mode == Mode.WALKING and not sound):
            return self._unavailable()
        if not sound:
            objection = self._take_over(True, s.walker.halt_pose)
            if objection is not None:
                return objection
        elif s.mode != Mode.WALKING:
            s.output.reclaim()
        s.fire(Event.STAND)
        return None

    def relax(self) -> Fault | None:
        s = self._supervisor
        if s.state == State.DISCONNECTED or not s.readings.connected:
            return self._unavailable()
        if s.state == State.UNTOUCHED:
            # Servos that an earlier run left holding are eased off too.
            if not any(s.readings.holding):
                return self.torque_off()
            s.output.take_over(s.readings.holding)
        if s.state == State.RESTING_TO_GET_UP:
            s.abort()
        s.fire(Event.RELAX)
        return None

    def torque_off(self) -> Fault | None:
        s = self._supervisor
        if s.state == State.DISCONNECTED or not s.readings.connected:
            return self._unavailable()
        if s.state == State.RESTING_TO_GET_UP:
            s.abort()
        s.fire(Event.TORQUE_OFF)
        s.output.cut()
        return None

    def _walking_objection(self) -> Fault | None:
        s = self._supervisor
        ready = s.state in (State.RISING, State.STANDING, State.WALKING, State.STOPPING)
        return s.monitor.blocking_fault() if ready and s.readings.connected else self._unavailable()

    def walk(self) -> Fault | None:
        objection = self._walking_objection()
        if objection is None:
            (
                self._supervisor.walk_command.step_in_place,
                self._supervisor.walk_command.goal_follower,
            ) = True, None
        return objection

    def halt(self) -> Fault | None:
        self._supervisor.walk_command.clear()
        self._supervisor.output.follower.freeze(True)
        self._supervisor.abort()
        return None

    def go_to(self, goal: Vec3) -> Fault | None:
        """Walk to (x, y, yaw) in the odometry frame."""
        s = self._supervisor
        x, y, _ = pose = s.odometry.pose()
        if not (norm((goal[0] - x, goal[1] - y, 0.0)) < 1e3 and abs(goal[2]) < 1e9):
            return Fault(FaultKind.BAD_GOAL)
        objection = self._walking_objection()
        if objection is None:
            s.walk_command.clear()
            goal = (goal[0], goal[1], wrap(goal[2]))
            s.walk_command.goal_follower = GoalFollower(
                goal, pose, s.body.leg_scale, s.walker.velocity_map
            )
        return objection

    def play(self, name: str) -> Fault | None:
        s = self._supervisor
        if name not in s.library.names:
            return Fault(FaultKind.NO_MOTION, name, detail=", ".join(s.library.names) or "none")
        if not self._may(Event.PLAY):
            return self._unavailable()
        on_its_feet = s.mode in (Mode.STANDING, Mode.WALKING)
        posture = Posture.STANDING if on_its_feet else posture_of(s.monitor.imu.observation)
        allowed = s.library.starts_from(name)
        if posture not in allowed and not (on_its_feet and Posture.UPRIGHT in allowed):
            return Fault(
                FaultKind.WRONG_POSTURE, name, detail=", ".join([p.value for p in allowed])
            )
        objection = s.monitor.blocking_fault() if s.engaged else self._switch_on_lying()
        if objection is None:
            s.next_motion = name
            s.fire(Event.PLAY)
            if s.state == State.PLAYING:
                s.start_motion(name)
        return objection

    def _switch_on_lying(self) -> Fault | None:
        s = self._supervisor
        observation = s.monitor.imu.observation
        if s.monitor.feedback is None and observation.still_time < STILL_TIME:
            return Fault(FaultKind.MOVING)
        if not plausibly_down(observation):
            return Fault(FaultKind.HANGING)
        return self._take_over(False, None)

    def get_up(self) -> Fault | None:
        s = self._supervisor
        observation = s.monitor.imu.observation
        if s.mode in (Mode.RISING, Mode.STANDING, Mode.WALKING):
            return self.stand()
        if not self._may(Event.PLAY):
            return self._unavailable()
        posture = posture_of(observation)
        if s.monitor.feedback is None and observation.still_time < STILL_TIME:
            return Fault(FaultKind.MOVING)
        if posture == Posture.UPRIGHT:
            return self.stand()
        if not s.library.can_get_up(posture):
            return Fault(FaultKind.NO_GET_UP, detail=str(posture.value))
        objection = self._switch_on_lying()
        if objection is None:
            s.fire(Event.PLAY)
            s.start(s.library.get_up(observation, s.walker.halt_pose))
        return objection

    def follow(
        self, names: list[str], times: list[float], rows: list[list[float]], delay: float = 0.0
    ) -> Fault | None:
        """Move joints through rows of angles, at ascending seconds from the end of `delay`."""
        s = self._supervisor
        objection = self._trajectory_objection(names, times, rows)
        if objection is not None:
            return objection
        if not s.engaged or s.monitor.shutting_down or not s.readings.connected:
            return self._unavailable()
        if s.monitor.hardware is not None:
            return s.monitor.hardware
        indices, behaviour = [self._names.index(name) for name in names], s.behaviour
        for name, index in zip(names, indices, strict=True):
            if behaviour is not None and behaviour.uses[index]:
                return Fault(FaultKind.JOINT_IN_USE, name, detail=behaviour.name)
            if s.output.follower.is_leg(index) and not s.at_rest():
                return Fault(FaultKind.LEG_IN_USE, name, detail=s.mode.name.lower())
        for column, index in enumerate(indices):
            angles = [row[column] for row in rows]
            s.output.follower.follow(index, s.output.angles[index], times, angles, delay)
        if s.output.follower.legs_taken:
            s.walk_command.clear()
            s.fire(Event.POSE)
        return None

    def _trajectory_objection(
        self, names: list[str], times: list[float], rows: list[list[float]]
    ) -> Fault | None:
        for name in names:
            if name not in self._names:
                return Fault(FaultKind.UNKNOWN_JOINT, name[:60], detail=", ".join(self._names))
        flaw = ""
        if not names or len(set(names)) < len(names):
            flaw = "it must name each of its joints once"
        elif not rows or any(len(row) != len(names) for row in rows):
            flaw = "each point needs one position for each joint"
        elif not all(abs(angle) < 7.0 for row in rows for angle in row):
            flaw = "positions must be finite, and in radians"
        elif not (times[0] >= 0.0 and times[-1] < 1e6):
            flaw = "time_from_start must not be negative or huge"
        elif not all(times[k] < times[k + 1] for k in range(len(times) - 1)):
            flaw = "time_from_start must rise from point to point"
        return Fault(FaultKind.BAD_TRAJECTORY, detail=flaw) if flaw else None

    def release_joints(self) -> Fault | None:
        self._supervisor.output.follower.release()
        return None

    def shut_down(self) -> None:
        """Come to rest for good. A relax that is under way is finished."""
        self._supervisor.monitor.shutting_down = True
