"""Keyframe motions as data. docs/motions.md describes their files."""

from dataclasses import dataclass
from enum import Enum
from typing import Final

from tiltphase_gait.motion.behaviour import Ending, Posture

APPROACH_SPEED: Final = 3.0


class Support(Enum):
    """The feet that carry the robot."""

    BOTH = "both"
    LEFT = "left"
    RIGHT = "right"
    NONE = "none"  # it lies, kneels or leans on its hands


@dataclass(frozen=True)
class Keyframe:
    duration: float  # s to get here
    pause: float  # s to stay
    angles: dict[int, float]  # rad, by joint index; the others keep their last target
    halt: bool = False  # those others go to the halt pose instead
    support: Support | None = None  # None: as before
    planted: bool = False  # the free leg's other joints put its foot where it stood at the halt
    trunk_pitch: float | None = None  # rad, forward; the motion fails if the IMU disagrees


@dataclass(frozen=True)
class Motion:
    name: str
    starts_from: tuple[Posture, ...]
    ending: Ending
    keyframes: tuple[Keyframe, ...]
    effort: float = 0.0  # the least stiffness of every joint
    balance: bool = False  # tilt feedback on the supporting ankles
    leaves_feet: bool = False  # it lies down on purpose, so a tilt is no fall
    approach_speed: float = APPROACH_SPEED  # rad/s, the fastest mean speed to the first keyframe
    description: str = ""

    def starts_upright(self) -> bool:
        return all(p in (Posture.STANDING, Posture.UPRIGHT) for p in self.starts_from)


def get_up_name(posture: Posture) -> str:
    """Name the motion that `gait/get_up` plays for a robot that lies like this."""
    return f"get_up_{posture.value}"
