"""Joints that another program commands, through `joint_trajectory` or `Biped.set_joints`."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.motion.joint_path import JointPath

# A little over a turn, in rad. A larger angle was probably meant in degrees.
_MAX_ANGLE: Final = 7.0
_MAX_TIME: Final = 1e6  # s
# Seconds by which a stamp may be off without remark, as that of a camera's image may be.
CLOCK_TOLERANCE: Final = 1.0


def trajectory_flaw(names: list[str], times: list[float], rows: list[list[float]]) -> str:
    """Say what is wrong, if anything, with a row of angles in rad for each time in s."""
    if not names or len(set(names)) < len(names):
        return "it must name each of its joints once"
    if not rows or any(len(row) != len(names) for row in rows):
        return "each point needs one position for each joint"
    if len(times) != len(rows):
        return "each point needs one time_from_start"
    if not all(abs(angle) < _MAX_ANGLE for row in rows for angle in row):
        return "positions must be finite, and in radians"
    if not (times[0] >= 0.0 and times[-1] < _MAX_TIME):
        return "time_from_start must not be negative or huge"
    if not all(times[k] < times[k + 1] for k in range(len(times) - 1)):
        return "time_from_start must rise from point to point"
    return ""


def is_timely(times: list[float], delay: float) -> bool:
    """Tell whether a trajectory that begins in `delay` s is neither long over nor ages away."""
    return -CLOCK_TOLERANCE - times[-1] <= delay < _MAX_TIME


@final
class TrajectoryFollower:
    """Replaces the targets of the joints that are taken, and blends them back on release.

    `Requests` gives it paths, and the supervisor's `Output` applies it. Angles are in rad.
    """

    def __init__(self, body: Body) -> None:
        legs = body.legs[0].joints + body.legs[1].joints
        self._paths = [JointPath(j.lower, j.upper, k in legs) for k, j in enumerate(body.joints)]
        self.held = [False] * len(self._paths)  # by the other program, as of the last `apply`
        self.any_taken = False  # some joint is held, or still on its way back
        self.legs_taken = False  # the same, of a leg's joint

    def is_leg(self, index: int) -> bool:
        """Tell whether a joint belongs to a leg."""
        return self._paths[index].is_leg

    def path_number(self, index: int) -> int:
        """Return a number that changes when a joint gets a new path, stops, or is handed back."""
        path = self._paths[index]
        return path.number if path.held else 0

    def stop(self, index: int) -> None:
        """Have a joint stay where it is, if it is held."""
        self._paths[index].stop()

    def follow(
        self, index: int, start: float, times: list[float], angles: list[float], delay: float
    ) -> None:
        """Take one joint from `start`. `times` ascend, in seconds from the end of `delay`."""
        self._paths[index].follow(start, times, angles, delay)
        self.any_taken = True
        self.legs_taken = self.legs_taken or self.is_leg(index)

    def freeze(self, only_legs: bool) -> None:
        """Have the joints that are held stay where they are."""
        for path in self._paths:
            if path.is_leg or not only_legs:
                path.stop()

    def release(self) -> None:
        """Hand every joint back, gradually."""
        for path in self._paths:
            path.release()

    def drop(self, joints: list[bool]) -> None:
        """Forget these joints at once. Whoever takes them must start from where they are."""
        for k in range(len(self._paths)):
            if joints[k]:
                self._paths[k].held = self._paths[k].active = self.held[k] = False
        self.legs_taken = any(path.active and path.is_leg for path in self._paths)

    def apply(self, dt: float, max_speed: float, angles: list[float]) -> None:
        """Overwrite the taken joints' `angles`, for a cycle of `dt` s. `max_speed` is in rad/s."""
        self.any_taken = self.legs_taken = False
        for k in range(len(self._paths)):
            path = self._paths[k]
            if path.active:
                angles[k] = path.update(dt, angles[k], max_speed)
                self.any_taken = True
                self.legs_taken = self.legs_taken or path.is_leg
            self.held[k] = path.held
