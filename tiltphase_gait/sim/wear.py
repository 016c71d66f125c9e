"""How one real robot differs from its model, as `calibrate twin` finds it and a file keeps it."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import decode, errors_at, number_or_nan, read_bounded
from tiltphase_gait.files.yaml_entries import entries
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
MEANINGS = {
    "stiffness": "of the servos for their strength, over the catalogue's",
    "strength": "of the motors, over that of a sound one",
    "gear_friction": "over a typical servo's",
    "free_play": "rad in each leg joint",
    "hip_bending": "rad of each hip's bracket, under the weight on a lever of one leg",
    "delay": "s from a sample until its goals act",
    "payload": "on the trunk, over the robot's mass",
    "nose_heaviness": "that share, times the legs by which it is ahead",
    "left_knee": "its strength, over the other servos'",
    "right_knee": "the same",
    "grip": "the floor's friction",
    "floor": "the nearest of " + ", ".join(FLOORS),
    "sole": "the nearest of " + ", ".join(SOLES),
}
_FORMAT, _MAX_BYTES = "1", 1 << 16
_CHOICES = {"floor": tuple(FLOORS), "sole": SOLES}
_FRICTION_TERMS = ("viscous", "static", "motor", "load", "static_motor", "static_load")


@dataclass(frozen=True)
class Wear:
    """`MEANINGS` explains the fields. The defaults are a typical worn robot's, once calibrated."""

    stiffness: float = 1.0
    strength: float = 1.0
    gear_friction: float = 1.0
    free_play: float = 0.02
    hip_bending: float = 0.04
    delay: float = 0.025
    payload: float = 0.04
    nose_heaviness: float = 0.0
    left_knee: float = 1.0
    right_knee: float = 1.0
    grip: float = 0.8
    floor: str = "hard"
    sole: str = "flat"

    def text(self) -> str:
        """Return the file that `read_wear` reads."""
        lines = [f"{name}: {value}  # {MEANINGS[name]}" for name, value in asdict(self).items()]
        head = ["# A twin from `tiltphase calibrate twin`, for --twin.", f"twin_format: {_FORMAT}"]
        return "\n".join([*head, *lines, ""])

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


def _checked(name: str, word: str) -> float | str:
    if name in _CHOICES:
        if word not in _CHOICES[name]:
            raise TiltphaseError(f"{name} must be one of {', '.join(_CHOICES[name])}")
        return word
    if name not in RANGES:
        raise TiltphaseError(f"'{name[:60]}' is unknown; a twin has {', '.join(MEANINGS)}")
    low, high = RANGES[name]
    if not low <= number_or_nan(word) <= high:
        raise TiltphaseError(f"{name} must be a number from {low:g} to {high:g}")
    return float(word)


def read_wear(path: Path) -> Wear:
    """Read a twin's file. What it leaves out has the default."""
    text = decode(read_bounded(path, _MAX_BYTES, TiltphaseError))
    with errors_at(path):
        scalars = [(entry.keys, entry.node.value) for entry in entries(text)]
        words = {".".join(keys): value if isinstance(value, str) else "" for keys, value in scalars}
        if words.pop("twin_format", None) != _FORMAT:
            raise TiltphaseError(
                f"it is no twin of format {_FORMAT}; `tiltphase calibrate twin` writes one"
            )
        values: dict[str, Any] = {name: _checked(name, word) for name, word in words.items()}
    return Wear(**values)
