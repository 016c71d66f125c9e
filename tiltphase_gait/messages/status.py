"""How a task stands, as `Biped.status`, `gait/status` and `RobotClient` give it."""

from enum import Enum
from typing import Final, NamedTuple

RUNNING: Final = "running"
SUCCEEDED: Final = "succeeded"
CANCELLED: Final = "cancelled"
FAILED: Final = "failed"
REFUSED: Final = "refused"


class Status(NamedTuple):
    """One task. Before the first, `number` is 0 and `task` is empty."""

    number: int  # counts tasks, so that a caller can tell its own
    task: str  # stand, goal, kick, get_up, calibrate, relax or motion/<name>
    outcome: str  # running, succeeded, cancelled, failed or refused
    reason: str  # a name of `Reason` in lower case; empty while running and after success


def status_of(values: dict[str, str]) -> Status:
    """Return the status in the keys and values of a `gait/status`. Others raise KeyError."""
    return Status(int(values["number"]), values["task"], values["outcome"], values["reason"])


class Reason(Enum):
    """Why a task did not succeed. Each value is its wording, for want of a more exact fault."""

    # It was cancelled.
    REPLACED = "another request has taken its place"
    HALT = "gait/halt was called"
    WALK = "gait/walk was called"
    TORQUE_OFF = "gait/torque_off was called"
    CMD_VEL = "a velocity on cmd_vel has taken over; send zero or nothing during a task"
    JOINT_TRAJECTORY = "joint_trajectory has taken a leg joint"
    ODOMETRY = "odometry was reset; ask again"
    ACTION = "the action's client has cancelled it"
    SHUTDOWN = "the node is shutting down"

    # It failed, or was refused.
    FELL = "the robot fell; call gait/get_up"
    GAVE_UP = "every attempt failed; set the robot upright and call gait/stand"
    BLOCKED = "a joint is blocked; free it"
    LIFTED = "the robot was lifted; set it down and ask again"
    PUSHED = "the robot was pushed; leave it alone and ask again"
    HELD_BACK = "the robot was held back; clear its way, or send it elsewhere"
    MISSED = "the robot did not get there; is something in its way?"
    IMPLAUSIBLE = "the result is implausible, and was not used"
    FEEDBACK = "the IMU or the controller has failed"
    HARDWARE = "a servo or the battery has failed"
    DISCONNECTED = "the servos are not connected; check the cable"

    # It was refused.
    BUSY = "the robot is doing something else; wait for that to end"
    POSTURE = "the robot cannot begin that from how it stands or lies"
    FRAME = "the pose cannot be taken into the odometry frame"
    INVALID = "the request is malformed"
