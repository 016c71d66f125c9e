"""The Gazebo half of the stand-in bridge. It runs in Gazebo's Python, which has no ROS.

Its argument is the bridge's configuration as JSON. Each message passes through a pipe as a line of
JSON: the number of its entry, and its values.
"""

import json
import os
import sys
import threading

from gz.msgs.clock_pb2 import Clock
from gz.msgs.double_pb2 import Double
from gz.msgs.imu_pb2 import IMU
from gz.msgs.model_pb2 import Model
from gz.msgs.odometry_pb2 import Odometry
from gz.transport import Node


def stamp(time):
    return [time.sec, time.nsec]


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def imu(message):
    sensed = xyz(message.angular_velocity), xyz(message.linear_acceleration)
    return [stamp(message.header.stamp), *sensed]


def joints(message):
    rows = [(j.name, j.axis1.position, j.axis1.velocity, j.axis1.force) for j in message.joint]
    return [stamp(message.header.stamp), *zip(*rows, strict=True)]


def odometry(message):
    rotation = message.pose.orientation
    return [stamp(message.header.stamp), xyz(message.pose.position), [*xyz(rotation), rotation.w]]


READERS = {
    "gz.msgs.Clock": (Clock, lambda message: [stamp(message.sim)]),
    "gz.msgs.IMU": (IMU, imu),
    "gz.msgs.Model": (Model, joints),
    "gz.msgs.Odometry": (Odometry, odometry),
}


def main():
    node, publishers, writing = Node(), {}, threading.Lock()

    def forwarder(number, read):
        def forward(message):
            line = json.dumps([number, *read(message)])
            with writing:
                print(line, flush=True)

        return forward

    for number, entry in enumerate(json.loads(sys.argv[1])):
        topic, kind = entry["gz_topic_name"], entry["gz_type_name"]
        if entry["direction"] == "GZ_TO_ROS":
            node.subscribe(READERS[kind][0], topic, forwarder(number, READERS[kind][1]))
        else:
            publishers[number] = node.advertise(topic, {"gz.msgs.Double": Double}[kind])
    for line in sys.stdin:
        number, value = json.loads(line)
        publishers[number].publish(Double(data=value))
    os._exit(0)  # Gazebo's threads may be in a callback, and would hang an orderly exit.


if __name__ == "__main__":
    main()
