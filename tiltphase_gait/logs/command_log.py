"""What a bag shows of the commands that the robot was given, and of its tasks."""

from typing import Any

from tiltphase_gait.logs.timeline import Command, Timeline
from tiltphase_gait.messages.status import RUNNING, Status, status_of

_MOST_NAMED = 4  # joints in one line
_LONGEST_NAME = 60  # characters
_STREAM_GAP = 3.0  # s between messages, beyond which they are separate commands


class CommandLog:
    """Puts a bag's messages on the timeline, once `ControlReplay` has come as far."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._last: Status | None = None
        self._running: tuple[int, Command] | None = None  # a task's number, and its entry
        self._trajectories: dict[tuple[str, ...], Command] = {}  # the latest, by their joints

    def take_status(self, message: Any) -> None:
        """Take a `gait/status`, which also repeats itself whenever the robot's state changes."""
        try:
            status = status_of({pair.key: pair.value for pair in message.values})
        except (KeyError, ValueError):
            return
        last, self._last, timeline = self._last, status, self._timeline
        own = self._running is not None and self._running[0] == status.number
        if status == last or not status.task or (own and status.outcome == RUNNING):
            return
        if self._running and (own or status.outcome == RUNNING):
            self._running[1].end, self._running = timeline.now, None
        task = f"'{status.task[:_LONGEST_NAME]}'"
        if status.outcome == RUNNING:
            self._running = status.number, timeline.add_command("task", f"{task} begins")
        elif last is None or (last[1:] != status[1:]):
            cause = f" ({status.reason}): {message.message}" if status.reason else ""
            timeline.add_event("task", f"{task} {status.outcome}{cause}")

    def take_trajectory(self, message: Any) -> None:
        """Take a `joint_trajectory`. A stream for the same joints is one command."""
        if not message.points:
            return
        now, last, names = self._timeline.now, message.points[-1], tuple(message.joint_names)
        command = self._trajectories.get(names)
        if command is None or now > command.end + _STREAM_GAP:
            pairs = zip(names[:_MOST_NAMED], last.positions, strict=False)
            angles = ", ".join(f"{name[:_LONGEST_NAME]} to {angle:.2f}" for name, angle in pairs)
            more = f", and {len(names) - _MOST_NAMED} more joints" * (len(names) > _MOST_NAMED)
            command = self._timeline.add_command(
                "command", f"joint_trajectory sends {angles} rad{more}"
            )
            recent = self._trajectories.items()
            self._trajectories = {k: c for k, c in recent if now <= c.end + _STREAM_GAP}
            self._trajectories[names] = command
        due = last.time_from_start
        command.end = now + max(due.sec + 1e-9 * due.nanosec, 0.0)
