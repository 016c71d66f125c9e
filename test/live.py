"""Helpers for tests of the real nodes."""

import math

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy

from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.sim.live.rig import live_rig

LONG = 40.0
BEST_EFFORT = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)


def rig_for(robot="op3", overrides=None, prepare=lambda robot: None, variation=None, **options):
    overrides = {"safety.stand_speed": 2.0, **(overrides or {})}
    return live_rig(Description(robot, overrides=overrides, **options), variation, prepare)


def expect(operator, condition):
    assert operator.wait(LONG, condition), {
        k: s.message for k, s in operator.statuses.items() if s.message != "OK"
    }


def listen(operator, kind, topic):
    """Return a list that fills with a topic's messages."""
    heard = []
    operator.node.create_subscription(
        kind, topic, lambda message: heard.append(message), BEST_EFFORT
    )
    return heard


def walk_some_way(rig, metres=0.2):
    start = rig.robot.pose()
    rig.operator.velocity = (0.15, 0.0, 0.0)
    expect(rig.operator, lambda: math.dist(rig.robot.pose()[:2], start[:2]) > metres)
    assert not rig.robot.twin.touched_floor


def set_parameter(operator, node, name, value):
    request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
    return operator.request(SetParameters, f"{node}/set_parameters", request).results[0]


def said(operator, text):
    return any(text in f"{name} {status.message}" for name, status in operator.statuses.items())
