"""Parameters of all that moves the joints, other than walking."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class MotionGroup:
    """Motions, getting up, walking to a pose and kicking."""

    def __init__(self, p: Fields) -> None:
        self.auto_get_up = p.flag("auto_get_up", False, "Get up after a fall, unless it keeps falling, and then follow `cmd_vel` again")
        self.joint_speed = p.real("joint_speed", 6, 0.2, 20, "rad/s", "Fastest that `joint_trajectory` moves a joint outside the legs")
        self.joint_effort = p.real("joint_effort", 2, 0.1, 4, "", "Least stiffness of a joint that `joint_trajectory` holds")
        self.folder = p.text("folder", "", "A folder of further motion files, which replace the robot's own of the same name")
        self.ball_radius = p.real("ball_radius", 0.07, 0.02, 0.15, "m", "Radius of the ball that `kick` walks up to")
        self.balance_gain = p.real("balance_gain", 0.2, 0, 2, "", "Ankle turn for each radian of tilt, in a motion with `balance`")
        self.balance_damping = p.real("balance_damping", 0.05, 0, 0.3, "s", "Ankle turn for each rad/s of tilting, in such a motion")
# fmt: on
