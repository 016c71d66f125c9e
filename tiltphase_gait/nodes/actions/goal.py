"""What an action's server needs of a goal."""

from typing import Any, Protocol

from tiltphase_gait.messages.status import Status

Changes = list[tuple[Status, str]]  # of the tasks, as `StatusPublisher` returns them


class Goal(Protocol):
    """One goal of an action. It begins when it is made, and its server calls it in each cycle."""

    def update(self, changes: Changes) -> bool | None:
        """Return None while it runs, and then whether it has succeeded."""

    def cancel(self) -> None:
        """Stop the robot's work on it."""

    def fill_feedback(self, feedback: Any, stamp_ns: int) -> None:
        """Say how far it is."""

    def fill_result(self, result: Any) -> None:
        """Say how it has ended."""
