"""A stand-in for ros_gz_bridge: python bridge.py CONFIG.yaml

It reads the same configuration, for the five types that the trials use, and passes on every
message. ros_gz_bridge needs rclcpp, which has no wheel. Gazebo's Python need not be ours, so
gz_side.py runs in that.
"""

import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import rclpy
import yaml
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Float64

from tiltphase_gait.nodes.main import make_executor
from tiltphase_gait.nodes.transport.messages import set_vector

HERE = Path(__file__).parent


def gazebo_environment():
    """Return the environment for `gz` and its Python, which must not find our own first."""
    gz = shutil.which("gz")
    if not gz:
        sys.exit("there is no `gz` on the path; docs/simulators.md says how to install Gazebo")
    path = os.pathsep.join([str(Path(gz).parent), os.environ["PATH"]])
    return {**os.environ, "PATH": path, "PYTHONPATH": str(HERE), "GZ_IP": "127.0.0.1"}


def fill_clock(message, stamp):
    message.clock.sec, message.clock.nanosec = stamp


def fill_imu(message, stamp, rate, acceleration):
    message.header.stamp.sec, message.header.stamp.nanosec = stamp
    set_vector(message.angular_velocity, rate)
    set_vector(message.linear_acceleration, acceleration)


def fill_joints(message, stamp, *columns):
    message.header.stamp.sec, message.header.stamp.nanosec = stamp
    message.name, message.position, message.velocity, message.effort = columns


def fill_odometry(message, stamp, position, rotation):
    message.header.stamp.sec, message.header.stamp.nanosec = stamp
    set_vector(message.pose.pose.position, position)
    q = message.pose.pose.orientation
    q.x, q.y, q.z, q.w = rotation


# By the ROS type and the Gazebo type, paired as ros_gz_bridge's README has them.
TO_ROS = {
    ("rosgraph_msgs/msg/Clock", "gz.msgs.Clock"): (Clock, fill_clock),
    ("sensor_msgs/msg/Imu", "gz.msgs.IMU"): (Imu, fill_imu),
    ("sensor_msgs/msg/JointState", "gz.msgs.Model"): (JointState, fill_joints),
    ("nav_msgs/msg/Odometry", "gz.msgs.Odometry"): (Odometry, fill_odometry),
}
TO_GAZEBO = {("std_msgs/msg/Float64", "gz.msgs.Double"): Float64}


def main():
    entries = yaml.safe_load(Path(sys.argv[1]).read_text())
    command = ["python3", str(HERE / "gz_side.py"), json.dumps(entries)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    other = subprocess.Popen(command, env=gazebo_environment(), text=True, bufsize=1, **pipes)
    rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node, outlets = rclpy.create_node("bridge"), {}

    def forwarder(number):
        return lambda message: print(json.dumps([number, message.data]), file=other.stdin)

    for number, entry in enumerate(entries):
        topic, types = entry["ros_topic_name"], (entry["ros_type_name"], entry["gz_type_name"])
        if entry["direction"] == "GZ_TO_ROS":
            kind, fill = TO_ROS[types]
            outlets[number] = node.create_publisher(kind, topic, 10), kind(), fill
        else:
            node.create_subscription(TO_GAZEBO[types], topic, forwarder(number), 10)

    def spin():
        executor = make_executor()
        executor.add_node(node)
        while True:
            executor.spin_once(timeout_sec=1.0)

    sys.setswitchinterval(0.0005)  # s, so that neither way holds the other up
    threading.Thread(target=spin, daemon=True).start()
    for line in other.stdout:
        number, *values = json.loads(line)
        publisher, message, fill = outlets[number]
        fill(message, *values)
        publisher.publish(message)
    sys.exit("the bridge's Gazebo side has ended; are Gazebo's Python bindings installed?")


if __name__ == "__main__":
    main()
