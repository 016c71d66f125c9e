"""A goal of `gait/follow_joint_trajectory`. It is no task, since it may run beside one."""

import math
from typing import Any

from tiltphase_gait.nodes.actions.goal import Changes
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.commands import seconds_of, trajectory_of
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.requests import Requests
from tiltphase_gait.supervisor.supervisor import Supervisor

# The error codes of control_msgs/FollowJointTrajectory.
_INVALID_GOAL, _INVALID_JOINTS, _OLD_STAMP, _OFF_THE_PATH, _OFF_THE_GOAL = -1, -2, -3, -4, -5
_CODES = {FaultKind.UNKNOWN_JOINT: _INVALID_JOINTS, FaultKind.UNTIMELY: _OLD_STAMP}
# Unless the goal says otherwise, joints must come within these rad of the last point, within these
# seconds after their targets have stopped. Chosen in the twin.
_GOAL_TOLERANCE, _SETTLING_TIME = 0.05, 1.0
_AT_REST = 1e-4  # rad by which a target moves in a cycle


def _tolerances(given: Any, names: list[str], default: float) -> list[float]:
    """Return each joint's rad. In a JointTolerance, 0 means the default, and below 0 none."""
    by_name = {each.name: each.position for each in given if each.position}
    return [math.inf if (t := by_name.get(name, default)) < 0.0 else t for name in names]


class TrajectoryGoal:
    """A `Goal` for a control_msgs/FollowJointTrajectory, which came at the stamp `now_ns`."""

    def __init__(self, supervisor: Supervisor, requests: Requests, now_ns: int, goal: Any) -> None:
        self._supervisor, self._follower = supervisor, supervisor.output.follower
        self._code, self._error = 0, ""
        self._paths: dict[int, int] = {}  # by joint, the number of the path that is ours
        self._names, times, rows, delay = trajectory_of(goal.trajectory, now_ns)
        known = [joint.name for joint in supervisor.body.joints]
        named = {each.name for each in (*goal.path_tolerance, *goal.goal_tolerance)}
        if goal.multi_dof_trajectory.points:
            self._fail(_INVALID_GOAL, "the robot has no multi-DOF joints; leave that part empty")
        elif strangers := named - set(known):
            self._fail(_INVALID_JOINTS, f"a tolerance names the unknown joint '{min(strangers)}'")
        elif refusal := requests.follow(self._names, times, rows, delay):
            self._fail(_CODES.get(refusal.kind, _INVALID_GOAL), str(refusal))
        if self._error:
            return
        self._paths = {k: self._follower.path_number(k) for k in map(known.index, self._names)}
        self._last_point, self._last_targets = rows[-1], self._targets()
        self._path_tolerances = _tolerances(goal.path_tolerance, self._names, math.inf)
        self._goal_tolerances = _tolerances(goal.goal_tolerance, self._names, _GOAL_TOLERANCE)
        self._extra_time = seconds_of(goal.goal_time_tolerance)
        self._end = self._last_move = self._now() + max(delay + times[-1], 0.0)

    def _now(self) -> float:
        return self._supervisor.walker.state.steady_time

    def _targets(self) -> list[float]:
        return [self._supervisor.output.angles[k] for k in self._paths]

    def _angles(self) -> list[float]:
        return [self._supervisor.readings.positions[k] for k in self._paths]

    def _fail(self, code: int, error: str) -> bool:
        self._code, self._error = code, error
        self.cancel()
        return False

    def _miss(self, wanted: list[float], tolerances: list[float]) -> str:
        """Name a joint that is further from its angle than it may be."""
        joints = zip(self._names, self._angles(), wanted, tolerances, strict=True)
        for name, angle, aim, tolerance in joints:
            if abs(angle - aim) > tolerance:
                return f"{name} is at {angle:.2f} rad, not within {tolerance:g} of {aim:.2f}"
        return ""

    def update(self, changes: Changes) -> bool | None:
        """Judge the measured angles."""
        if self._error:
            return False
        for name, (k, number) in zip(self._names, self._paths.items(), strict=True):
            if self._follower.path_number(k) != number:
                return self._fail(_INVALID_GOAL, f"{name} was taken over: {self._cause()}")
        now, targets = self._now(), self._targets()
        if math.dist(targets, self._last_targets) > _AT_REST:
            self._last_move = max(self._last_move, now)  # The limits on speed make it late.
        self._last_targets = targets
        if now < self._end:
            miss = self._miss(targets, self._path_tolerances)
            return self._fail(_OFF_THE_PATH, miss) if miss else None
        miss = self._miss(self._last_point, self._goal_tolerances)
        if not miss:
            return True
        given = self._extra_time > 0.0
        deadline = self._end + self._extra_time if given else self._last_move + _SETTLING_TIME
        return self._fail(_OFF_THE_GOAL, miss) if now > deadline else None

    def _cause(self) -> str:
        supervisor = self._supervisor
        if not supervisor.engaged:
            return f"the robot is {supervisor.mode.name.lower()}"
        return str(supervisor.monitor.blocking_fault() or "another request has taken its place")

    def cancel(self) -> None:
        """Stop those of its joints that no other request has taken. They hold their angles."""
        for k, number in self._paths.items():
            if self._follower.path_number(k) == number:
                self._follower.stop(k)

    def fill_feedback(self, feedback: Any, stamp_ns: int) -> None:
        """Give the joints' targets and measured angles."""
        targets, angles = self._targets(), self._angles()
        messages.stamped(feedback, stamp_ns).joint_names = self._names
        feedback.desired.positions, feedback.actual.positions = targets, angles
        feedback.actual.velocities = [self._supervisor.readings.velocities[k] for k in self._paths]
        feedback.error.positions = [a - b for a, b in zip(targets, angles, strict=True)]

    def fill_result(self, result: Any) -> None:
        """Give the error, if there was one."""
        result.error_code, result.error_string = self._code, self._error
