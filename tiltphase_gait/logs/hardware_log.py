"""What a bag shows of the robot's hardware, and the troubles that its nodes reported."""

import math
from dataclasses import dataclass, field
from typing import Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.params import NODES, Settings
from tiltphase_gait.robot.servos import servo_model

_WARN, _ERROR = 1, 2  # the levels of diagnostic_msgs/DiagnosticStatus
# Every start-up has a moment without feedback.
_STARTUP_FAULTS = ("no_imu", "no_actions")


def _number(text: str | None) -> float:
    """Return a status's value, or NaN for none. A servo that has not been read yet gives zero."""
    return number_or_nan(text or "") or math.nan


@dataclass
class HardwareLog:
    """The hardware's state at a replay's latest row. `ControlReplay` fills it for the report.

    The lists follow `joints`, and are empty if unknown.
    """

    voltage: float = math.nan  # V
    temperatures: dict[str, float] = field(default_factory=dict)  # °C, by joint
    joints: list[str] = field(default_factory=list)
    angles: list[float] = field(default_factory=list)  # rad
    goals: list[float] = field(default_factory=list)  # rad
    torques: list[float] = field(default_factory=list)  # N·m
    settings: Settings | None = None  # as the gait node recorded them

    def stall_torques(self) -> list[float] | None:
        """Return each joint's in N·m, if the bag says which servos the robot has."""
        if self.settings is None:
            return None
        bus, joints = self.settings.bus, map(self.settings.joint, self.joints)
        try:
            return [
                servo_model(joint.servo or bus.servo, bus.volts, joint.gear, False).stall_torque
                for joint in joints
            ]
        except TiltphaseError:
            return None

    def take_diagnostics(self, statuses: list[Any], label: str, timeline: Timeline) -> None:
        """Take the statuses whose names begin with `label`, and put troubles on the timeline."""
        # The gait's summaries repeat what its servos' statuses say more exactly.
        for status in sorted(statuses, key=lambda status: status.name.endswith(": warnings")):
            node, _, part = status.name.partition(": ")
            if not (node.startswith(label) and node.removeprefix(label) in NODES):
                continue
            values, text = {pair.key: pair.value for pair in status.values}, status.message
            joint = part.removeprefix("servo ") if part.startswith("servo ") else ""
            if part == "battery":
                self.voltage = _number(values.get("voltage (V)"))
            elif joint:
                self.temperatures[joint] = _number(values.get("temperature (°C)"))
            elif part == "mode":
                mode, _, text = text.partition(": ")
                # Older bags have the words alone.
                starting = (
                    values["fault"] in _STARTUP_FAULTS if "fault" in values else text[:3] == "no "
                )
                if (mode == "waiting" and starting) or (mode == "fallen" and not text):
                    continue
                text = text or f"the robot is {mode}"
            if status.level in (_WARN, _ERROR):
                text = text if joint in text else f"{joint}: {text}"
                timeline.add_lasting("fault" if status.level == _ERROR else "warning", text)
