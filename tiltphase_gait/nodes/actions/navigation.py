"""A goal of `gait/navigate_to_pose`, which is one task "goal"."""

import math
from collections.abc import Callable
from typing import Any

from tiltphase_gait.messages.status import RUNNING, SUCCEEDED, Reason
from tiltphase_gait.motion.goal import CRUISE
from tiltphase_gait.nodes.actions.goal import Changes
from tiltphase_gait.nodes.pose_requests import PoseRequest, PoseRequests
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.commands import set_level_pose, set_seconds
from tiltphase_gait.supervisor.supervisor import Supervisor

_UNKNOWN_ERROR = 9000  # Nav2's code for that from Kilted on. Jazzy has none but 0, for success.


class NavigationGoal:
    """A `Goal` for a nav2_msgs/NavigateToPose. `request_for` makes the request for its pose."""

    def __init__(
        self,
        supervisor: Supervisor,
        poses: PoseRequests,
        request_for: Callable[[Any], PoseRequest],
        odom_frame: str,
        goal: Any,
    ) -> None:
        self._supervisor, self._poses, self._frame = supervisor, poses, odom_frame
        self._start = supervisor.walker.state.steady_time
        self._error = ""
        self._request = request_for(goal.pose)
        poses.submit(self._request)

    def update(self, changes: Changes) -> bool | None:
        """Look for its task's outcome."""
        for status, text in changes:
            if status.number == self._request.number and status.outcome != RUNNING:
                self._error = status.reason and f"{status.reason}: {text}"
                return status.outcome == SUCCEEDED
        return None

    def cancel(self) -> None:
        """End its task, and no other that may have followed."""
        self._poses.withdraw(self._request)
        self._supervisor.tasks.cancel(self._request.number, Reason.ACTION)

    def fill_feedback(self, feedback: Any, stamp_ns: int) -> None:
        """The time that remains is that of a straight walk forward."""
        supervisor, pose = self._supervisor, self._supervisor.odometry.pose()
        messages.stamped(set_level_pose(feedback.current_pose, self._frame, pose), stamp_ns)
        set_seconds(feedback.navigation_time, supervisor.walker.state.steady_time - self._start)
        if self._request.pose is not None:
            distance = math.dist(pose[:2], self._request.pose[:2])
            speed = CRUISE * supervisor.walker.velocity_map.velocity((1.0, 0.0, 0.0))[0]
            feedback.distance_remaining = distance
            set_seconds(feedback.estimated_time_remaining, distance / max(speed, 1e-3))

    def fill_result(self, result: Any) -> None:
        """Humble's result has no fields for an error."""
        if self._error and hasattr(result, "error_code"):
            result.error_code = _UNKNOWN_ERROR
        if hasattr(result, "error_msg"):
            result.error_msg = self._error
