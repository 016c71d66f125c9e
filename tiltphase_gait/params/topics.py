"""Parameters of a robot whose joints are behind topics, as in a simulator."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class TopicsGroup:
    """Joints and an IMU behind topics, in place of the servo bus. See docs/simulators.md."""

    def __init__(self, p: Fields) -> None:
        self.enabled = p.flag("enabled", False, "Open no port, and use these topics; `topics:=true` sets it", fixed=True)
        self.command_type = p.text("command_type", "joint_state", "The goals as a JointState, as a Float64MultiArray, or as one Float64 a joint", ("joint_state", "array", "float64"))
        self.commands = p.text("commands", "", "Topic of the goals, with `{joint}` in it for `float64`; empty for the type's usual one")
        self.joint_order = p.text("joint_order", "", "The joints of an array, separated by spaces or commas; empty for the order of the servo ids")
        self.joint_states = p.text("joint_states", "joint_states", "Topic of the joints' positions")
        self.imu = p.text("imu", "imu/data_raw", "Topic of the IMU's samples")
# fmt: on
