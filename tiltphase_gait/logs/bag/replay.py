"""Decides what a bag can be replayed as: the whole controller, or the attitude alone."""

from collections.abc import Iterator, Mapping

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs import output
from tiltphase_gait.logs.bag.control_replay import ControlReplay
from tiltphase_gait.logs.bag.imu import BagImu
from tiltphase_gait.logs.bag.reader import Bag
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.nodes.transport.cdr import ImuFormat
from tiltphase_gait.params import Settings, Value

_IMU, _NAMED_VALUES = "sensor_msgs/msg/Imu", "sensor_msgs/msg/JointState"
_STATE = "gait/state"


def imu_topic_of(bag: Bag, chosen: str | None, namespace: str | None = None) -> str:
    """Return the one IMU topic that is meant, which is a raw one if there is a choice."""
    candidates = [topic for topic, kind in bag.topics.items() if kind == _IMU]
    if chosen:
        matches = [topic for topic in candidates if topic.strip("/") == chosen.strip("/")]
    else:
        matches = [topic for topic in candidates if topic.endswith("data_raw")] or candidates
        if len(matches) > 1 and namespace is not None:
            own = f"{namespace.strip('/')}/imu/".lstrip("/")
            matches = [topic for topic in matches if topic.lstrip("/").startswith(own)]
    if len(matches) == 1:
        return matches[0]
    if not candidates:
        topics = ", ".join(bag.topics) or "none"
        raise TiltphaseError(
            f"{bag.path} has no sensor_msgs/Imu messages; its topics are: {topics}"
        )
    raise TiltphaseError(f"choose the IMU topic with --imu-topic: {', '.join(candidates)}")


def robot_prefix(bag: Bag, imu_topic: str) -> str | None:
    """Return what stands before the topics of the gait that this IMU served, if it is there."""
    states = [t for t, kind in bag.topics.items() if kind == _NAMED_VALUES and t.endswith(_STATE)]
    prefixes = [topic.removesuffix(_STATE) for topic in states]
    if len(prefixes) > 1:
        prefixes = [prefix for prefix in prefixes if imu_topic.startswith(prefix + "imu/")]
    return prefixes[0] if prefixes else None


def replay_bag(
    bag: Bag,
    base: Settings,
    overrides: Mapping[str, Value],
    topic: str,
    refilter: bool = False,
    with_joints: bool = False,
) -> output.Replay:
    """Replay the controller if the bag has gait states, or else the IMU on `topic`.

    Parameters are `base`, then those that the bag recorded, then `overrides`. The last two
    arguments are as for `ControlReplay`.
    """
    if (prefix := robot_prefix(bag, topic)) is not None:
        return ControlReplay(bag, base, overrides, prefix, topic, refilter, with_joints).replay
    timeline = Timeline()
    settings = base.updated(overrides)
    imu = BagImu(bag, topic, settings, timeline.add_warning, "have its driver give rad/s")

    def rows() -> Iterator[list[float]]:
        for _, received, sample in bag.messages([topic], {topic: ImuFormat()}):
            if imu.update(sample, received):
                timeline.advance(imu.feed.stream.dt, imu.stamp_ns * 1e-9, received * 1e-9)
                yield output.attitude_row(imu.stamp_ns * 1e-9, imu.feed.filter)
        imu.finish()
        timeline.warn_of_jumps()

    return output.Replay(output.ATTITUDE, rows(), timeline, bag.count(topic), filters=True)
