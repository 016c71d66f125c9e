"""Serves an action from the gait's cycle, without a thread and without ever waiting."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from tiltphase_gait.nodes.actions.goal import Changes, Goal

_FEEDBACK_INTERVAL = 100_000_000  # ns


def action_type(package: str, name: str) -> Any:
    """Return an action's class, or None if its package is not installed."""
    try:
        return getattr(importlib.import_module(f"{package}.action"), name)
    except ImportError:
        return None


@dataclass
class _Running:
    handle: Any
    goal: Goal
    result: Any = field(default_factory=Future)
    fed_back: int = 0  # the stamp of the last feedback


class GoalServer:
    """Keeps the goals of an action of the class `kind`. `begin` makes a `Goal` of each message.

    All goals are accepted, and those that are refused abort at once, since only a result can carry
    the reason.
    """

    def __init__(self, kind: Any, begin: Callable[[Any], Goal]) -> None:
        self._kind, self._begin = kind, begin
        self._running: list[_Running] = []

    def offer(self, node: Any, name: str) -> None:
        """Let clients find it."""
        self._server = ActionServer(
            node,
            self._kind,
            name,
            handle_accepted_callback=self.accept,
            cancel_callback=lambda handle: CancelResponse.ACCEPT,
            execute_callback=lambda handle: self._kind.Result(),  # `accept` gives another
        )

    def accept(self, handle: Any) -> None:
        """Begin a goal at once, so that requests keep the order in which they came."""
        running = _Running(handle, self._begin(handle.request))
        self._running.append(running)

        async def await_result(_: Any) -> Any:
            return await running.result

        handle.execute(await_result)

    def update(self, changes: Changes, stamp_ns: int) -> None:
        """End the goals that are over, and give the others' feedback."""
        for running in self._running[:]:
            handle, goal = running.handle, running.goal
            succeeded = goal.update(changes)
            if succeeded is None and not handle.is_cancel_requested:
                if not 0 <= stamp_ns - running.fed_back < _FEEDBACK_INTERVAL:
                    running.fed_back = stamp_ns
                    goal.fill_feedback(feedback := self._kind.Feedback(), stamp_ns)
                    handle.publish_feedback(feedback)
                continue
            if succeeded is None:
                goal.cancel()
                handle.canceled()
            elif succeeded:
                handle.succeed()
            else:
                handle.abort()
            goal.fill_result(result := self._kind.Result())
            running.result.set_result(result)
            self._running.remove(running)
