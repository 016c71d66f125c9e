"""Notices a joint that presses against something and gets nowhere."""

from typing import Final, final

from tiltphase_gait.estimation.tracking import TrackedJoint, Tracking
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import LinkLoad
from tiltphase_gait.maths.rotations import GRAVITY

# All were chosen in the twin. Drives are shares of the stall torque.
# An arm or the head strains beyond the first drive and a leg beyond the second, both on top of
# twice what gravity asks. Any joint strains beyond the third. On the floor, only the last counts.
_STRAIN: Final = 0.25
_LEG_STRAIN: Final = 0.35
_STALL: Final = 0.9
_STALL_EXCESS: Final = 0.5  # A weak knee that stalls within this of gravity only bears the robot.
_STEPPING_STRAIN: Final = 0.45  # in place of the first two, since each step shakes every limb
_STRAIN_ON_THE_FLOOR: Final = 0.9
# An ankle may bear the whole weight this share of the sole's length away, on the toes or the heel.
_LEVER: Final = 0.6
# Seconds of strain that make a joint blocked. A leg in a motion soon tips the robot, and limbs that
# lie under a robot are slow to come free.
_PATIENCE: Final = 0.25
_LEG_PATIENCE: Final = 0.12
_PATIENCE_ON_THE_FLOOR: Final = 0.45
_ANKLE_ROLL_PATIENCE: Final = 0.35  # A sole that rocks on its edge strains that joint.
# In rad. A joint that moves this far gets somewhere. A leg only strains if its goal has moved by
# the second meanwhile, since a heavy or a soft robot sags in every pose.
_PROGRESS: Final = 0.05
_GOAL_TRAVEL: Final = 0.1
# A blocked joint is free once it has come these rad further, or needs less than this drive for
# these seconds.
_WAY_OUT: Final = 0.15
_EASY: Final = 0.07
_EASY_TIME: Final = 0.3
# Cycles without a reply, after which a position is too old to judge.
_STALE: Final = 8


@final
class Stall:
    """Watches one joint. `load` holds the torque that gravity should ask of it.

    Up to `leaning` N·m more are no strain, since the robot may rock on its soles.
    """

    def __init__(
        self, joint: TrackedJoint, load: LinkLoad, role: str, leaning: float = 0.0
    ) -> None:
        self._leaning = leaning
        self.joint, self._load, self.in_leg = joint, load, role not in ("arm", "other")
        self._patience = _LEG_PATIENCE if self.in_leg else _PATIENCE
        if role == "ankle_roll":
            self._patience = _ANKLE_ROLL_PATIENCE
        self.reset()

    def reset(self) -> None:
        """Start anew from where the joint is."""
        self.blocked = False
        self._angle, self._goal = self.joint.angle, self.joint.goal  # at its last progress
        self._time = self._direction = 0.0

    def update(self, dt: float, on_feet: bool, stepping: bool) -> None:
        """Count `dt` seconds."""
        joint = self.joint
        travel = joint.angle - self._angle
        if not self.blocked and abs(travel) > _PROGRESS:
            self.reset()
            return
        drive, gravity = joint.drive(), self._load.torque / joint.max_torque if on_feet else 0.0
        if self.blocked:
            self._time = self._time + dt if abs(drive - gravity) < _EASY else 0.0
            if self._time > _EASY_TIME or travel * self._direction > _WAY_OUT:
                self.reset()
        elif self._strains(drive, gravity, on_feet, stepping):
            self._time += dt
            patience = max(self._patience, _PATIENCE) if stepping else self._patience
            if self._time >= (patience if on_feet else _PATIENCE_ON_THE_FLOOR):
                self.blocked, self._time, self._direction = True, 0.0, 1.0 if drive > 0.0 else -1.0
        elif self._time > 0.0:
            self._time -= 0.25 * dt  # slowly, since a goal that swings passes a stuck joint

    def _strains(self, drive: float, gravity: float, on_feet: bool, stepping: bool) -> bool:
        if not on_feet:
            return abs(drive) > _STRAIN_ON_THE_FLOOR
        if self.in_leg and abs(self.joint.goal - self._goal) < _GOAL_TRAVEL:
            return False
        limit = _STEPPING_STRAIN if stepping else _LEG_STRAIN if self.in_leg else _STRAIN
        limit, excess = max(limit, self._leaning / self.joint.max_torque), abs(drive - gravity)
        return excess > limit + abs(gravity) or (abs(drive) > _STALL and excess > _STALL_EXCESS)


@final
class Blockage:
    """Keeps `blocked`, the indices of the joints that are."""

    def __init__(self, body: Body, tracking: Tracking, loads: list[LinkLoad]) -> None:
        roles, self._tracking = joint_roles(body), tracking
        on_toes = GRAVITY * body.mass * _LEVER * body.sole_length
        self.stalls = [
            Stall(joint, loads[k], roles[k], on_toes if roles[k] == "ankle_pitch" else 0.0)
            for k, joint in enumerate(tracking.joints)
        ]
        self.blocked: list[int] = []

    def reset(self, only_legs: bool = False) -> None:
        """Take the joints for free."""
        for stall in self.stalls:
            if stall.in_leg or not only_legs:
                stall.reset()
        self.blocked = [k for k in self.blocked if self.stalls[k].blocked]

    def update(self, dt: float, missed: list[int], on_feet: bool, stepping: bool) -> None:
        """Count `dt` seconds. `missed` has each servo's cycles since its last reply."""
        if not self._tracking.moves:
            return
        changed = False
        for k, stall in enumerate(self.stalls):
            if missed[k] <= _STALE:
                before = stall.blocked
                stall.update(dt, on_feet, stepping)
                changed = changed or stall.blocked != before
        if changed:
            self.blocked = [k for k, stall in enumerate(self.stalls) if stall.blocked]
