"""Plays football on the twin: tiltphase run --robot op3 --sim --ball, then python football.py

The twin's true places stand in for a camera and a localiser. It takes ROS's arguments.
"""

import cmath
import math

import rclpy
from geometry_msgs.msg import PointStamped, PoseStamped

from tiltphase_gait.client import RobotClient

GOAL, HALF_WIDTH = complex(2.5, 0.0), 0.5  # m; places on the field are x + iy
RESTING = 0.003  # m that a ball may roll between two looks


class Eyes:
    def __init__(self, node):
        self.node, self.robot, self.ball = node, None, None
        node.create_subscription(PoseStamped, "twin/pose", self.on_pose, 1)
        node.create_subscription(PointStamped, "twin/ball", self.on_ball, 1)

    def on_pose(self, message):
        p, q = message.pose.position, message.pose.orientation
        self.robot, self.heading = complex(p.x, p.y), 2 * math.atan2(q.z, q.w)

    def on_ball(self, message):
        self.ball = complex(message.point.x, message.point.y)

    def look(self):
        self.robot = self.ball = None
        while self.robot is None or self.ball is None:
            rclpy.spin_once(self.node)
        return self.ball


rclpy.init()
node = rclpy.create_node("football")
robot, eyes = RobotClient(node), Eyes(node)
ball = eyes.look()
while ball.real < GOAL.real:
    before, ball = ball, eyes.look()
    if robot.mode in ("waiting", "fallen"):
        print(robot.get_up(), robot.message)  # An upright robot just stands.
    elif abs(ball - before) < RESTING:
        seen = (ball - eyes.robot) * cmath.exp(-1j * eyes.heading)
        direction = cmath.phase(GOAL - ball) - eyes.heading
        # The first call begins the kick, and later ones update the ball.
        robot.kick(seen.real, seen.imag, direction, frame="base_link", wait=False)
print("Goal!" if abs(ball.imag - GOAL.imag) < HALF_WIDTH else "Wide.")
robot.halt()
robot.close()
rclpy.shutdown()
