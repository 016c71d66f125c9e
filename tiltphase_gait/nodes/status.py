"""`gait/status`: how the tasks stand, and what the robot is doing. And `gait/calibration`."""

import json
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import String

from tiltphase_gait.messages.status import FAILED, REFUSED, SUCCEEDED, Status
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.supervisor.supervisor import Supervisor

_LEVELS = {FAILED: DiagnosticStatus.ERROR, REFUSED: DiagnosticStatus.WARN}


class StatusPublisher:
    """Sends one message for each change, however many fall between two cycles."""

    def __init__(self, node: Any, supervisor: Supervisor) -> None:
        self._supervisor, self._name = supervisor, f"{node.label}: status"
        # With more depth, a late subscriber would get old outcomes before the present one.
        self._publisher = node.create_publisher(DiagnosticStatus, "gait/status", messages.LATCHED)
        self._calibration = node.create_publisher(String, "gait/calibration", messages.LATCHED)
        self._latest = (supervisor.tasks.status, "")
        self._situation: object = None

    def publish(self) -> list[tuple[Status, str]]:
        """Send what has changed, and return the tasks' changes, each with its cause and remedy."""
        supervisor = self._supervisor
        changes, supervisor.tasks.changes = supervisor.tasks.changes, []
        state, support = situation = supervisor.state, supervisor.estimator.support.feet
        if not changes and situation == self._situation:
            return changes
        self._situation = situation
        doing = {
            "mode": supervisor.mode.name.lower(),
            "state": state.name.lower(),
            "support": support.value,
        }
        for status, _ in changes:
            if (status.task, status.outcome) == ("calibrate", SUCCEEDED):
                self._publish_calibration(status.number)
        for status, text in changes or [self._latest]:
            self._latest = status, text
            level = _LEVELS.get(status.outcome, DiagnosticStatus.OK)
            values = {**status._asdict(), **doing}
            self._publisher.publish(messages.status(self._name, level, text, values))
        return changes

    def _publish_calibration(self, number: int) -> None:
        if result := self._supervisor.calibration.result:
            record = {"number": number, "parameters": result.parameters, "report": result.report()}
            record["estimates"] = {e.name: (e.value, e.uncertainty) for e in result.estimates}
            self._calibration.publish(String(data=json.dumps(record)))
