"""Requests that come with a pose, which may have to wait for its transform."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.nodes.goal_frames import FrameError, GoalFrames, NoTransformYet
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.tasks import Tasks

_LONGEST_WAIT = 2.0  # s, in which a new listener finds the publishers of /tf
_LONGEST_NAME = 60  # characters of a frame's name that a refusal repeats


@dataclass
class PoseRequest:
    """One goal or ball. `ask` is the method of `Requests` that takes its x, y and yaw in odom."""

    task: str
    message: Any  # a PoseStamped
    ask: Callable[[Vec3], Fault | None]
    on_refusal: Callable[[Fault], object]
    number: int = 0  # of its task, once it no longer waits
    pose: Vec3 | None = None  # in odom, once that is known


class PoseRequests:
    """Passes them on to the supervisor. At most one waits, and any later request replaces it."""

    def __init__(self, frames: GoalFrames, tasks: Tasks) -> None:
        self._frames, self._tasks = frames, tasks
        self._waiting: PoseRequest | None = None
        self._now = self._deadline = 0.0

    def submit(self, request: PoseRequest) -> None:
        """Begin its task now if its frame is known, or else as soon as it is."""
        waiting = self._waiting
        # A stream in a frame that nobody publishes must not put its refusal off for ever.
        if not waiting or waiting.message.header.frame_id != request.message.header.frame_id:
            self._deadline = self._now + _LONGEST_WAIT
        self.withdraw()
        self._waiting = request
        self.update(self._now)

    def withdraw(self, only: PoseRequest | None = None) -> None:
        """Cancel the one that waits, which must not start the robot after a later halt."""
        request = self._waiting
        if request and (only is None or only is request):
            self._tasks.give_way(request.task)
            self._waiting, request.number = None, self._tasks.count

    def update(self, now: float) -> None:
        """Try the one that waits again. `now` is monotonic, in s."""
        self._now, request = now, self._waiting
        if request is None:
            return
        try:
            request.pose = self._frames.to_odom(request.message)
            refusal = request.ask(request.pose)
        except FrameError as error:
            if isinstance(error, NoTransformYet) and now < self._deadline:
                return
            frame = request.message.header.frame_id[:_LONGEST_NAME]
            refusal = Fault(FaultKind.BAD_FRAME, frame, detail=str(error))
            self._tasks.answer(request.task, refusal)
        self._waiting, request.number = None, self._tasks.count
        if refusal:
            request.on_refusal(refusal)
