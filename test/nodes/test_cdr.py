"""Our packing of the per-cycle messages, against rclpy's and rosbags'."""

from hypothesis import given
from hypothesis import strategies as st
from rclpy.serialization import deserialize_message, serialize_message
from rosbags.typesys import Stores, get_typestore
from sensor_msgs.msg import Imu, JointState

from tiltphase_gait.nodes.transport.cdr import ImuFormat, NamedValuesFormat, stamp_of
from tiltphase_gait.nodes.transport.messages import decode

TYPES = get_typestore(Stores.ROS2_JAZZY)
numbers = st.floats(-1e300, 1e300)
vectors = st.tuples(numbers, numbers, numbers)
stamps = st.integers(0, (1 << 31) * 10**9 - 1)
words = st.text("abc_é", max_size=12)


def big_endian(data, kind):
    return bytes(TYPES.serialize_cdr(TYPES.deserialize_cdr(data, kind), kind, little_endian=False))


@given(stamps, words, st.none() | st.tuples(*[numbers] * 4), vectors, vectors)
def test_imu_messages(stamp, frame, orientation, gyro, acceleration):
    data = ImuFormat(frame).pack(stamp, orientation, gyro, acceleration)
    message = deserialize_message(data, Imu)
    q, g, a = message.orientation, message.angular_velocity, message.linear_acceleration
    sample = (stamp, orientation or (1, 0, 0, 0), gyro, acceleration)
    assert (stamp_of(message), (q.w, q.x, q.y, q.z), (g.x, g.y, g.z), (a.x, a.y, a.z)) == sample
    assert message.header.frame_id == frame
    assert message.orientation_covariance[0] == (0 if orientation else -1)
    for form in (data, serialize_message(message), big_endian(data, "sensor_msgs/msg/Imu")):
        assert decode(form, Imu, ImuFormat())[:4] == sample
    assert decode(data[:-9], Imu, ImuFormat()) is None


@given(stamps, st.dictionaries(words, vectors, min_size=1), st.integers(1, 3))
def test_named_values(stamp, joints, count):
    columns = [list(column) for column in zip(*joints.values(), strict=True)][:count]
    ours = NamedValuesFormat(list(joints))
    data = ours.pack(stamp, *columns)
    message = deserialize_message(data, JointState)
    assert (stamp_of(message), message.name) == (stamp, list(joints))
    fields = (message.position, message.velocity, message.effort)
    assert [list(field) for field in fields if field] == columns
    message.name.reverse()
    message.position.reverse()
    for form in (data, serialize_message(message), big_endian(data, "sensor_msgs/msg/JointState")):
        assert decode(form, JointState, ours) == (stamp, columns[0])
    assert decode(data[:26], JointState, ours) is None
