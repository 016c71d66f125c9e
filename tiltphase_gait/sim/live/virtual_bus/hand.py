"""The owner's hand, which moves a limp twin while that is held. It has no clock of its own."""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import mujoco
import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.maths.rotations import ZERO, Vec3, about, about_y, multiply, scale
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Twin

COMMANDS = (
    "`JOINT DEGREES` turns a limp joint, and `back` undoes that. `zero` holds the zero pose, "
    "`tip` tips the robot forward and to its right, and `crouch` sets it on its feet"
)
_MOVE_TIME, _TIP_TIME = 0.5, 2.5  # s
_TIP = 0.6  # rad


class _Stroke(NamedTuple):
    """One smooth movement: of the joints to a pose, or of the trunk about an axis and back."""

    seconds: float
    pose: Array
    axis: Vec3 = ZERO


class Hand:
    """Carries out `COMMANDS`, one after another. `WiredTwin` calls `update` in place of physics.

    `set_down` stands the twin on the floor in a pose, at rest.
    """

    def __init__(self, twin: Twin, set_down: Callable[[list[float]], object]) -> None:
        self._twin, self._set_down = twin, set_down
        joints = twin.robot.body.joints
        self._names = [joint.name for joint in joints]
        self._lower, self._upper = np.array([(joint.lower, joint.upper) for joint in joints]).T
        self._strokes: deque[_Stroke] = deque()
        self.let_go()

    def let_go(self) -> None:
        """Drop whatever is under way, and take the joints where they are."""
        self._strokes.clear()
        self._start = self._before = self._twin.angles.copy()
        self._time = 0.0
        self.rate: Vec3 = ZERO  # rad/s at which it turns the IMU, about that's own axes

    @property
    def busy(self) -> bool:
        """Whether a command is still being carried out."""
        return bool(self._strokes)

    def obey(self, words: list[str]) -> None:
        """Queue a command. Several joints, each with its degrees, turn at once."""
        pose = self._strokes[-1].pose if self._strokes else self._start
        if words == ["tip"]:
            self._strokes += (_Stroke(_TIP_TIME, pose, axis) for axis in ((0, 1, 0), (1, 0, 0)))
            return
        if words == ["back"]:
            target = self._before
        elif words == ["zero"]:
            target = np.zeros(len(pose))
        else:
            target = np.clip(pose + self._turns(words), self._lower, self._upper)
        self._before = pose
        self._strokes.append(_Stroke(_MOVE_TIME, target))

    def _turns(self, words: list[str]) -> Array:
        turns = np.zeros(len(self._names))
        degrees = [number_or_nan(word.rstrip("°:").replace("−", "-")) for word in words[1::2]]
        if len(words) % 2 or not all(map(math.isfinite, degrees)):
            raise TiltphaseError(f"{' '.join(words)!r:.60} is no command; {COMMANDS}")
        for name, angle in zip(words[::2], degrees, strict=True):
            if name not in self._names:
                known = ", ".join(self._names)
                raise TiltphaseError(f"the robot has no joint {name!r:.60}; it has {known}")
            turns[self._names.index(name)] = math.radians(angle)
        return turns

    def update(self, dt: float) -> None:
        """Move on by `dt` seconds."""
        if not self._strokes:
            return
        twin, (seconds, pose, axis) = self._twin, self._strokes[0]
        self._time += dt
        if self._time >= seconds:
            self._strokes.popleft()
            self._start, self._time, self.rate = pose, 0.0, ZERO
            self._set_down(pose.tolist())
            return
        phase = math.pi * self._time / seconds
        twin.servos.place((self._start + math.sin(phase / 2) ** 2 * (pose - self._start)).tolist())
        if axis != ZERO:
            upright = about_y(twin.robot.settings.gait.nominal_pitch)
            twin.data.qpos[3:7] = multiply(about(axis, _TIP * math.sin(phase) ** 2), upright)
            mujoco.mj_kinematics(twin.model, twin.data)
            twin.come_to_rest()
            in_world = scale(axis, _TIP * math.pi / seconds * math.sin(2.0 * phase))
            x, y, z = (in_world @ twin.data.site("imu").xmat.reshape(3, 3)).tolist()
            self.rate = x, y, z
