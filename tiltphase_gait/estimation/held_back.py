"""Notices that a walking robot is held back: by a wall, a kerb, a tether or a hand."""

import math
from typing import Final, final

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.tracking import TrackedJoint, Tracking
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.gravity import LinkLoad
from tiltphase_gait.maths.rotations import Vec2, Vec3, add_scaled, cross, norm, norm2

# All were chosen in the twin. Slower walks than this, in m/s over √(leg in m), are not judged.
_SLOWEST: Final = 0.08
# An arm or the head is pressed if it gives this share of its stall torque along the way of the
# walk. That counts after the first seconds, and is forgotten over the second.
_PRESSING: Final = 0.45
_PRESSING_TIME: Final = 0.16
_FORGETTING_TIME: Final = 0.6
# Beyond this speed, in the same unit, the feet soon get ahead of the trunk, so that time is cut.
_BRISK: Final = 0.45
# Progress is due at this share of the speed. The robot is held back once it is late by the seconds
# that follow, of which it forgets over the next. It needs them to feel its way onto a low step.
_DUE_SHARE: Final = 0.65
_LATE_TIME: Final = 2.2
_LEAK_TIME: Final = 8.0
_SLIPPING_TIME: Final = 0.2  # what odometry gains once it is this late is taken back then
# A robot that is further than these legs behind the furthest that it got has been pushed back.
_NEAR: Final = 0.6


@final
class HeldBack:
    """Two signs tell: the upper body presses on something, or the feet get no further.

    The first comes soon enough to keep the robot from walking out from under its own trunk.
    """

    def __init__(
        self, body: Body, tracking: Tracking, loads: list[LinkLoad], odometry: Odometry
    ) -> None:
        legs = body.legs[0].joints + body.legs[1].joints
        self._upper_body = [
            (joint, loads[k]) for k, joint in enumerate(tracking.joints) if k not in legs
        ]
        self._odometry = odometry
        self._slowest, self._near = _SLOWEST * math.sqrt(body.leg_scale), _NEAR * body.leg_scale
        self._brisk, self._forward = _BRISK * math.sqrt(body.leg_scale), True
        self.reset()

    def reset(self) -> None:
        """Forget the walk so far."""
        self._pressed_time = self._late_time = 0.0
        self._behind = 0.0  # m behind the furthest that it has got
        self._slipped: Vec2 = (0.0, 0.0)  # m in the odometry frame, since it began to be late

    def update(self, dt: float, velocity: Vec3) -> bool:
        """Take a cycle of a walk that asks for m/s forward and left. Tell if it is held back."""
        speed = norm2((velocity[0], velocity[1]))
        if speed < self._slowest:
            self.reset()
            return False
        way = (velocity[0] / speed, velocity[1] / speed)
        pressed = False
        for joint, load in self._upper_body:
            pressed = pressed or _presses(joint, load, way)
        if pressed:
            self._pressed_time += dt * max(speed / self._brisk, 1.0)
        else:
            self._pressed_time -= self._pressed_time * dt / _FORGETTING_TIME
        self._time_progress(dt, velocity[0])
        if self._late_time <= _LATE_TIME and self._pressed_time < _PRESSING_TIME:
            return False
        self._odometry.take_back(self._slipped)
        self.reset()
        return True

    def _time_progress(self, dt: float, forward: float) -> None:
        """Sideways, feet that are held back slip so far that they show nothing."""
        if abs(forward) < self._slowest or (forward > 0.0) != self._forward:
            self._forward, self._late_time, self._behind = forward > 0.0, 0.0, 0.0
        else:
            moved = self._odometry.moved[0]
            self._behind -= moved if self._forward else -moved
            gained, self._behind = max(-self._behind, 0.0), max(self._behind, 0.0)
            due = _DUE_SHARE * dt if self._behind < self._near else 0.0
            change = due - gained / abs(forward) - self._late_time * dt / _LEAK_TIME
            self._late_time = max(self._late_time + change, 0.0)
        if self._late_time == 0.0:
            self._slipped = (0.0, 0.0)
        elif self._late_time > _SLIPPING_TIME:
            x, y = self._odometry.travel
            self._slipped = (self._slipped[0] + x, self._slipped[1] + y)


def _presses(joint: TrackedJoint, load: LinkLoad, way: Vec2) -> bool:
    """Tell whether a joint drives what it carries along a direction in the trunk frame."""
    share = (joint.torque - load.torque) / joint.max_torque
    # A joint that has outrun the model to its goal presses on nothing.
    if abs(share) < _PRESSING or joint.drive() * share < 0.5 * _PRESSING * abs(share):
        return False
    link = load.link
    motion = cross(link.axis, add_scaled(load.moment, link.origin, -load.carried_mass))
    return share * (motion[0] * way[0] + motion[1] * way[1]) > _PRESSING * norm(motion)
