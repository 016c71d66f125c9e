"""Takes a colcon build through the first steps, on a virtual robot. Arguments: prefix and port."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from std_srvs.srv import Trigger

import tiltphase_gait
from tiltphase_gait.control import controller
from tiltphase_gait.drivers.port import wait_for_path
from tiltphase_gait.nodes.middleware import isolate_ros
from tiltphase_gait.robot.loading import share_folder

prefix, port = Path(sys.argv[1]), sys.argv[2]
assert not tiltphase_gait._INTERPRETED_BECAUSE, tiltphase_gait._INTERPRETED_BECAUSE
assert Path(controller.__file__).suffix == ".so"
assert Path(controller.__file__).is_relative_to(prefix)
assert share_folder().is_relative_to(prefix)
assert (share_folder() / "launch" / "robot.launch.py").is_file()

isolate_ros()
wait_for_path(port, 60.0)
command = [prefix / "lib/tiltphase_gait/tiltphase", "run", "--robot", "op3", "--port", port]
nodes = subprocess.Popen([*command, "--record", "first_walk"])
try:
    rclpy.init()
    node, poses, order = rclpy.create_node("operator"), [], Twist()
    order.linear.x = 0.1
    node.create_subscription(Odometry, "odom", lambda m: poses.append(m.pose.pose.position), 1)
    velocity = node.create_publisher(Twist, "cmd_vel", 1)
    stand, standing = node.create_client(Trigger, "gait/stand"), False
    deadline = time.monotonic() + 90.0
    while not poses or poses[-1].x < 0.3:
        assert time.monotonic() < deadline and nodes.poll() is None, "the robot did not walk"
        if not standing and stand.wait_for_service(1.0):
            answer = stand.call_async(Trigger.Request())
            rclpy.spin_until_future_complete(node, answer, timeout_sec=3.0)
            standing = answer.done() and answer.result().success
        velocity.publish(order)
        rclpy.spin_once(node, timeout_sec=0.1)
        time.sleep(0.05 if standing else 0.5)
finally:
    nodes.send_signal(signal.SIGINT)
    code = nodes.wait(30.0)
assert code == 0
assert Path("first_walk/metadata.yaml").is_file()
assert Path("first_walk/first_walk.mcap").stat().st_size > 10_000
print(f"The compiled colcon build walked {poses[-1].x:.2f} m, and recorded it.")
