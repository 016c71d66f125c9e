"""gz_ros2_control's position law, as a system that Gazebo's PythonSystemLoader runs.

In each step a joint's speed is set to its error times a rate. The plugin itself needs rclcpp.
"""

from functools import partial

from gz.msgs.double_pb2 import Double
from gz.sim import Joint, Model
from gz.transport import Node


class PositionLaw:
    def configure(self, entity, sdf, ecm, event_manager):
        model, self._node, self._rate = Model(entity), Node(), sdf.get_double("rate")
        names, topics = sdf.get_string("joints").split(), sdf.get_string("topics").split()
        self._joints = [Joint(model.joint_by_name(ecm, name)) for name in names]
        self._goals = [float(word) for word in sdf.get_string("goals").split()]
        for index, (joint, topic) in enumerate(zip(self._joints, topics, strict=True)):
            joint.enable_position_check(ecm, True)
            self._node.subscribe(Double, topic, partial(self._take, index))

    def _take(self, index, message):
        self._goals[index] = message.data

    def pre_update(self, info, ecm):
        for joint, goal in zip(self._joints, self._goals, strict=True):
            if position := joint.position(ecm):
                joint.set_velocity(ecm, [self._rate * (goal - position[0])])


def get_system():
    return PositionLaw()
