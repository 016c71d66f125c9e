"""Serves an action from the gait's cycle, without a thread and without ever waiting."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from rclpy.action import ActionServer, CancelResponse

from tiltphase_gait.nodes.actions.goal import Changes, Goal

_FEEDBACK_INTERVAL = 100_000_000  # ns


def action_type(package: str, name: str) -> Any:
    """Return an action's class, or None if its package is not installed."""
    try:
        return getattr(importlib.import_module(f"{package}.action"), name)
    except ImportError:
        return None


class _LateServer(ActionServer):  # type: ignore[misc]
    """Runs a goal's execute callback only once the goal is over.

    The events executor polls a callback that waits without a pause, which takes a whole core.
    """

    def notify_execute(self, handle: Any, callback: Any) -> None:
        """rclpy calls this as a goal begins to execute."""

    def conclude(self, handle: Any, callback: Callable[[Any], Any]) -> None:
        """Have the executor run a callback that ends the goal, and returns its result."""
        super().notify_execute(handle, callback)


@dataclass
class _Running:
    handle: Any
    goal: Goal
    fed_back: int = 0  # the stamp of the last feedback


class GoalServer:
    """Serves the action `name` of the class `kind`. `begin` makes a `Goal` of each message.

    All goals are accepted, and those that are refused abort at once, since only a result can carry
    the reason.
    """

    def __init__(self, node: Any, name: str, kind: Any, begin: Callable[[Any], Goal]) -> None:
        self._kind, self._begin = kind, begin
        self._running: list[_Running] = []
        self._server = _LateServer(
            node,
            kind,
            name,
            handle_accepted_callback=self._accept,
            cancel_callback=lambda handle: CancelResponse.ACCEPT,
            execute_callback=lambda handle: kind.Result(),  # `update` gives another
        )

    def _accept(self, handle: Any) -> None:
        """Begin a goal at once, so that requests keep the order in which they came."""
        self._running.append(_Running(handle, self._begin(handle.request)))
        handle.execute()

    def update(self, changes: Changes, stamp_ns: int) -> None:
        """End the goals that are over, and give the others' feedback."""
        for running in self._running[:]:
            handle, goal = running.handle, running.goal
            succeeded = goal.update(changes)
            if succeeded is not None or handle.is_cancel_requested:
                if succeeded is None:
                    goal.cancel()
                self._running.remove(running)
                self._server.conclude(handle, partial(self._end, goal, succeeded))
            elif not 0 <= stamp_ns - running.fed_back < _FEEDBACK_INTERVAL:
                running.fed_back = stamp_ns
                goal.fill_feedback(feedback := self._kind.Feedback(), stamp_ns)
                handle.publish_feedback(feedback)

    def _end(self, goal: Goal, succeeded: bool | None, handle: Any) -> Any:
        if succeeded is None:
            handle.canceled()
        elif succeeded:
            handle.succeed()
        else:
            handle.abort()
        goal.fill_result(result := self._kind.Result())
        return result
