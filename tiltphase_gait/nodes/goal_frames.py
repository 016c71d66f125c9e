"""Takes a goal or a ball from the frame that it was seen in to the odometry frame."""

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.time import Time

from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import IDENTITY, ZERO, Vec3, add, multiply, rotate
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.nodes.frames import footprint_to_trunk
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.nodes.transport.commands import Pose, pose_of
from tiltphase_gait.supervisor.supervisor import Supervisor

# tf2 is optional. Without it, only the robot's own frames are known.
try:
    import tf2_ros
except ImportError:
    tf2_ros = None

# From a frame's name and a stamp in ns, that frame's pose in the trunk's, and when that held.
Lookup = Callable[[str, int], tuple[Pose, int]]

_MEMORY = 10.0  # s of the trunk's poses, which is what tf2 keeps by default
_CLOCK_TOLERANCE = 1.0  # s by which a stamp may lie outside them


class FrameError(Exception):
    """Why a pose cannot be used, with the remedy."""


class NoTransformYet(FrameError):
    """tf2 does not know the frame, but may soon."""


def _compose(outer: Pose, inner: Pose) -> Pose:
    return add(outer[0], rotate(outer[1], inner[0])), multiply(outer[1], inner[1])


class Tf2Lookup:
    """A `Lookup` through tf2. Listening takes the loop's time, so it begins at the first use."""

    def __init__(self, node: Any, trunk: str) -> None:
        self._node, self._trunk = node, trunk
        self._buffer, self._listener = tf2_ros.Buffer(), None

    def __call__(self, frame: str, stamp_ns: int) -> tuple[Pose, int]:
        """Look the frame up at the stamp, or else as late as tf2 can."""
        if self._listener is None:
            self._listener = tf2_ros.TransformListener(self._buffer, self._node)
        for when in (stamp_ns, 0):
            try:
                found = self._buffer.lookup_transform(self._trunk, frame, Time(nanoseconds=when))
            except tf2_ros.TransformException as error:
                problem = str(error).strip(" .")
                continue
            pose = pose_of(found.transform.translation, found.transform.rotation)
            # A frame that is fixed to the trunk has no stamp of its own.
            return pose, stamp_of(found) or stamp_ns
        raise NoTransformYet(f"{problem}; publish its transform, or give the pose in odom")

    def forget(self) -> None:
        """Drop the transforms of a time that is to come again. tf2 would ignore older ones."""
        self._buffer.clear()


def tf2_lookup(node: Any, trunk: str) -> Lookup | None:
    """Return the lookup into the frame `trunk`, if tf2 is installed."""
    return None if tf2_ros is None else Tf2Lookup(node, trunk)


class GoalFrames:
    """Remembers where the trunk has been, so that a pose counts from where it was at its stamp.

    `prefix` stands before the robot's frames, of which `trunk` is the URDF's root. Other frames go
    through `lookup` to the trunk, and not to `odom`, which may be another estimator's.
    """

    def __init__(
        self, supervisor: Supervisor, prefix: str, trunk: str, lookup: Lookup | None
    ) -> None:
        self._supervisor, self._prefix, self._lookup = supervisor, prefix, lookup
        self._trunk = trunk
        self._legs = Leg(supervisor.body, 0), Leg(supervisor.body, 1)
        # For each cycle: its stamp in ns, the trunk's pose, and the joints' angles.
        cycles = round(_MEMORY / supervisor.walker.state.nominal_dt)
        self._past: deque[tuple[int, Pose, list[float]]] = deque(maxlen=cycles)
        self.odom = prefix + "odom"

    def remember(self, stamp_ns: int) -> None:
        """Note this cycle's pose."""
        if self._past and stamp_ns < self._past[-1][0]:
            self.forget()
        odometry, angles = self._supervisor.odometry, self._supervisor.readings.positions
        self._past.append((stamp_ns, (odometry.position, odometry.trunk_to_odom), angles[:]))

    def forget(self) -> None:
        """Drop the past, once the clock or the odometry has begun again."""
        self._past.clear()
        if isinstance(self._lookup, Tf2Lookup):
            self._lookup.forget()

    def to_odom(self, message: Any) -> Vec3:
        """Return a PoseStamped's x, y and yaw in the odometry frame, or raise `FrameError`."""
        frame, stamp = message.header.frame_id.strip("/"), stamp_of(message)
        pose = pose_of(message.pose.position, message.pose.orientation)
        own = frame.removeprefix(self._prefix)
        if own == "base_footprint":
            trunk, angles = self._at(stamp)
            left, right = (leg.sole_pose(angles)[0] for leg in self._legs)
            pose = _compose(trunk, _compose(footprint_to_trunk((left, right), trunk[1]), pose))
        elif own not in ("", "odom"):
            to_trunk: Pose = (ZERO, IDENTITY)
            if own not in ("base_link", self._trunk):
                if self._lookup is None:
                    raise FrameError(
                        f"tf2_ros is not installed; give it in '{self.odom}', "
                        f"'{self._prefix}base_link' or '{self._prefix}base_footprint'"
                    )
                to_trunk, stamp = self._lookup(frame, max(stamp, 0))
            pose = _compose(self._at(stamp)[0], _compose(to_trunk, pose))
        return pose[0][0], pose[0][1], fused_yaw(pose[1])

    def _at(self, stamp_ns: int) -> tuple[Pose, list[float]]:
        """Return the trunk's pose and the angles at a stamp. Zero means now."""
        past = self._past
        if not past:
            raise NoTransformYet("odometry has only just begun; send it again")
        stamp_ns, margin = stamp_ns or past[-1][0], _CLOCK_TOLERANCE * 1e9
        if not past[0][0] - margin <= stamp_ns <= past[-1][0] + margin:
            ahead = (stamp_ns - past[-1][0]) * 1e-9
            raise FrameError(
                f"it is stamped {abs(ahead):.1f} s {'ahead of' if ahead > 0 else 'behind'} the "
                "robot's clock; leave the stamp zero, or synchronise the clocks"
            )
        return next((each for each in reversed(past) if each[0] <= stamp_ns), past[0])[1:]
