"""A node that walks a standing robot round a square: python walk_a_square.py

It takes ROS's arguments, such as `--ros-args -p side:=0.3 -r __ns:=/robot1`.
"""

import math

import rclpy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node


class Square(Node):
    """Sends the next corner as a goal, whenever odometry is within 5 cm of the last."""

    def __init__(self):
        super().__init__("square")
        self.side = self.declare_parameter("side", 0.5).value
        self.goals = self.create_publisher(PoseStamped, "gait/goal_pose", 10)
        self.create_subscription(Odometry, "odom", self.on_odometry, 10)
        self.corner, self.sides_left = None, 4

    def on_odometry(self, odometry):
        p, q = odometry.pose.pose.position, odometry.pose.pose.orientation
        if self.corner is None and self.goals.get_subscription_count():
            self.corner = (p.x, p.y, 2 * math.atan2(q.z, q.w))
            self.walk_on(odometry.header.frame_id)
        elif self.corner and math.dist((p.x, p.y), self.corner[:2]) < 0.05:
            self.sides_left -= 1
            if self.sides_left > 0:
                self.walk_on(odometry.header.frame_id)

    def walk_on(self, frame):
        x, y, yaw = self.corner
        x, y = x + self.side * math.cos(yaw), y + self.side * math.sin(yaw)
        self.corner = (x, y, yaw := yaw + math.pi / 2)
        goal = PoseStamped()
        goal.header.frame_id, goal.pose.position.x, goal.pose.position.y = frame, x, y
        goal.pose.orientation.z, goal.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        self.goals.publish(goal)


if __name__ == "__main__":
    rclpy.init()
    square = Square()
    while square.sides_left > 0:
        rclpy.spin_once(square)
    rclpy.shutdown()
