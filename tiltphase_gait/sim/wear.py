"""How one real robot differs from its model, as `calibrate twin` finds it and a file keeps it."""

from dataclasses import dataclass, replace

from tiltphase_gait.maths.rotations import GRAVITY
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.build import SOLES
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation

# The least and the most of each number.
RANGES = {
    "stiffness": (0.3, 3.0),
    "strength": (0.5, 1.5),
    "gear_friction": (0.1, 2.5),
    "free_play": (0.002, 0.06),
    "hip_bending": (0.005, 0.2),
    "delay": (0.0, 0.08),
    "payload": (0.02, 0.25),
    "nose_heaviness": (-0.06, 0.06),
    "left_knee": (0.5, 1.3),
    "right_knee": (0.5, 1.3),
    "grip": (0.3, 1.3),
}
_CHOICES = {"floor": tuple(FLOORS), "sole": SOLES}
_FRICTION_TERMS = ("viscous", "static", "motor", "load", "static_motor", "static_load")


@dataclass(frozen=True)
class Wear:
    """The defaults are those of a typical worn robot, which has been calibrated."""

    stiffness: float = 1.0  # of the servos, for the strength that they have
    strength: float = 1.0  # of the motors behind the gears, as a share of `GearFriction`'s
    gear_friction: float = 1.0  # as a share of `GearFriction`'s
    free_play: float = 0.02  # rad
    hip_bending: float = 0.04  # rad of each bracket, under the robot's weight on a lever of one leg
    delay: float = 0.025  # s
    payload: float = 0.04  # on the trunk, as a share of the robot's mass
    nose_heaviness: float = 0.0  # that share, times the legs by which it is ahead
    left_knee: float = 1.0  # its strength, as a share of the others'
    right_knee: float = 1.0
    grip: float = 0.8  # the floor's friction
    floor: str = "hard"
    sole: str = "flat"

    def variation(self, robot: Robot) -> Variation:
        """Return the twin."""
        gears, leg = GearFriction(), robot.body.leg_scale
        terms = {name: self.gear_friction * getattr(gears, name) for name in _FRICTION_TERMS}
        left, right = (each.joints[3] for each in robot.body.legs)
        knees = {left: self.left_knee, right: self.right_knee}
        return Variation(
            stiffness_scale=self.stiffness,
            servo_strength=self.strength,
            gear_friction=replace(gears, **terms),
            free_play=self.free_play,
            backlash=0.0,
            hip_stiffness=GRAVITY * robot.mass * leg / self.hip_bending,
            delay=self.delay,
            payload=self.payload * robot.mass,
            payload_offset=(self.nose_heaviness / self.payload * leg, 0.0, 0.0),
            joint_strengths=tuple(knees.get(k, 1.0) for k in range(len(robot.servos))),
            friction=self.grip,
            floor=self.floor,
            sole=self.sole,
        )
