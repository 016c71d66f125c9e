"""Drives the robot from a gamepad: `ros2 run joy joy_node`, and then python joystick.py

The left stick walks and the right one turns. On an Xbox pad, A stands or gets up, X and Y kick,
and B turns torque off.
"""

import contextlib

import rclpy
from geometry_msgs.msg import Twist
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from sensor_msgs.msg import Joy
from std_srvs.srv import Trigger

BUTTONS = {0: "gait/get_up", 1: "gait/torque_off", 2: "motion/kick_left", 3: "motion/kick_right"}


class Joystick(Node):
    """Turns `joy` into `cmd_vel`, and each press of a button into a service call."""

    def __init__(self):
        super().__init__("joystick")
        self.buttons = {k: self.create_client(Trigger, name) for k, name in BUTTONS.items()}
        self.velocity = self.create_publisher(Twist, "cmd_vel", 10)
        self.create_subscription(Joy, "joy", self.on_joy, 10)
        self.held = set()

    def on_joy(self, joy):
        held = {k for k, down in enumerate(joy.buttons) if down and k in BUTTONS}
        for k in held - self.held:
            self.buttons[k].call_async(Trigger.Request()).add_done_callback(self.on_answer)
        self.held = held
        left, forward, _, turn = [*joy.axes, 0.0, 0.0, 0.0, 0.0][:4]
        twist = Twist()
        twist.linear.x, twist.linear.y, twist.angular.z = 0.3 * forward, 0.15 * left, 1.5 * turn
        self.velocity.publish(twist)

    def on_answer(self, future):
        self.get_logger().info(future.result().message)


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Joystick())
