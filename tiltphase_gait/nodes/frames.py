"""Where the robot is: odometry and transforms, after REP 105 and REP 120."""

from typing import Any

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import ZERO, Quat, Vec3, conjugate, rotate
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_from_quat
from tiltphase_gait.nodes.covariance import OdometryErrors
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.messages import TFMessage
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.supervisor.supervisor import Supervisor


def footprint_to_trunk(soles: tuple[Vec3, Vec3], trunk_to_odom: Quat) -> tuple[Vec3, Quat]:
    """Return the position and rotation of `base_footprint` in the trunk frame.

    It is level, midway between the soles, as low as the lower one, and faces ahead. `soles` are the
    left and the right one's positions in the trunk frame, in m.
    """
    left, right = (rotate(trunk_to_odom, sole) for sole in soles)
    middle = (0.5 * (left[0] + right[0]), 0.5 * (left[1] + right[1]), min(left[2], right[2]))
    level = conjugate(quat_from_tilt(tilt_from_quat(trunk_to_odom)))
    return rotate(conjugate(trunk_to_odom), middle), level


def twist_in_trunk(velocity: Vec3, turn_rate: float, trunk_to_odom: Quat) -> tuple[Vec3, Vec3]:
    """Return level m/s along the heading, and rad/s about the vertical, in the trunk's frame.

    An Odometry message's twist is in its child frame.
    """
    level_to_trunk = conjugate(quat_from_tilt(tilt_from_quat(trunk_to_odom)))
    return rotate(level_to_trunk, velocity), rotate(level_to_trunk, (0.0, 0.0, turn_rate))


def _transform(parent: str, child: str) -> Any:
    transform = TransformStamped(child_frame_id=child)
    transform.header.frame_id = parent
    return transform


def _place(transform: Any, stamp_ns: int, position: Vec3, rotation: Quat) -> Any:
    messages.set_vector(transform.transform.translation, position)
    messages.set_quaternion(transform.transform.rotation, rotation)
    return messages.stamped(transform, stamp_ns)


class FramePublisher:
    """Publishes `odom`, /tf and the IMU's mounting, for `MotionReporter`."""

    def __init__(self, node: Any, robot: Robot, supervisor: Supervisor) -> None:
        settings, self._supervisor = robot.settings, supervisor
        prefix = settings.frames.prefix
        odom, trunk = prefix + "odom", prefix + robot.urdf.root
        self._legs = Leg(robot.body, 0), Leg(robot.body, 1)
        self._errors = OdometryErrors(robot.body.leg_scale)
        self._odom = node.create_publisher(Odometry, "odom", messages.OUTGOING)
        self._message = Odometry(child_frame_id=trunk)
        self._message.header.frame_id = odom
        self._tf = node.create_publisher(TFMessage, "/tf", messages.OUTGOING) if TFMessage else None
        self._trunk = _transform(odom, trunk) if settings.frames.publish_odom else None
        # A frame has one parent, so those that the URDF has are left to robot_state_publisher.
        has_footprint = "base_footprint" in robot.urdf.links
        self._footprint = None if has_footprint else _transform(trunk, prefix + "base_footprint")
        if TFMessage and messages.IMU_FRAME not in robot.urdf.links:
            mount = _transform(trunk, prefix + messages.IMU_FRAME)
            self._static = node.create_publisher(TFMessage, "/tf_static", messages.LATCHED)
            mount = _place(mount, 0, ZERO, imu_to_trunk(settings))
            self._static.publish(TFMessage(transforms=[mount]))
        if self._tf and not prefix and (namespace := node.get_namespace().strip("/")):
            node.get_logger().info(
                f"robots that share /tf need frames of their own: set frames.prefix to {namespace}/"
            )
        self._odom_wanted = self._tf_wanted = self._has_moved = False

    def check_subscribers(self) -> None:
        """Note which topics have a subscriber. The others are not sent."""
        self._odom_wanted = bool(self._odom.get_subscription_count())
        self._tf_wanted = bool(self._tf and self._tf.get_subscription_count())

    def publish(self, stamp_ns: int) -> None:
        """Send this cycle's odometry and transforms."""
        state, odometry = self._supervisor.walker.state, self._supervisor.odometry
        if odometry.position[:2] == (0.0, 0.0) and self._has_moved:
            self._errors = OdometryErrors(self._supervisor.body.leg_scale)  # It was reset.
        self._has_moved = odometry.position[:2] != (0.0, 0.0)
        self._errors.update(state.steady_time, odometry.pose(), state.stepping)
        if self._odom_wanted:
            self._publish_odometry(stamp_ns)
        if self._tf and self._tf_wanted:
            self._tf.publish(TFMessage(transforms=self._transforms(stamp_ns)))

    def _publish_odometry(self, stamp_ns: int) -> None:
        odometry, message = self._supervisor.odometry, messages.stamped(self._message, stamp_ns)
        messages.set_vector(message.pose.pose.position, odometry.position)
        messages.set_quaternion(message.pose.pose.orientation, odometry.trunk_to_odom)
        linear, angular = twist_in_trunk(
            odometry.velocity, odometry.turn_rate, odometry.trunk_to_odom
        )
        messages.set_vector(message.twist.twist.linear, linear)
        messages.set_vector(message.twist.twist.angular, angular)
        # Every seventh entry of a flat 6 × 6 matrix is on its diagonal.
        message.pose.covariance[::7] = [error**2 for error in self._errors.pose()]
        message.twist.covariance[::7] = [error**2 for error in self._errors.twist()]
        self._odom.publish(message)

    def _transforms(self, stamp_ns: int) -> list[Any]:
        odometry, transforms = self._supervisor.odometry, []
        trunk_to_odom = odometry.trunk_to_odom
        if self._trunk:
            transforms.append(_place(self._trunk, stamp_ns, odometry.position, trunk_to_odom))
        if self._footprint:
            angles = self._supervisor.readings.positions
            left, right = (leg.sole_pose(angles)[0] for leg in self._legs)
            pose = footprint_to_trunk((left, right), trunk_to_odom)
            transforms.append(_place(self._footprint, stamp_ns, *pose))
        return transforms
