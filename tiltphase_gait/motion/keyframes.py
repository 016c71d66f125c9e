"""Keyframe motions as data. docs/motions.md describes their files."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Final

from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.posture import Posture

APPROACH_SPEED: Final = 3.0  # rad/s, which even slow servos can follow


class Support(Enum):
    """The feet that carry the robot."""

    BOTH = "both"
    LEFT = "left"
    RIGHT = "right"
    NONE = "none"  # it lies, kneels or leans on its hands


@dataclass(frozen=True)
class Keyframe:
    """One pose of a `Motion`, which names only the joints that it moves."""

    duration: float  # s to get here
    pause: float  # s to stay
    angles: dict[int, float]  # rad, by joint index; the others keep their last target
    halt: bool = False  # those others go to the halt pose instead
    support: Support | None = None  # None: as before
    planted: bool = False  # the free leg's other joints put its foot where it stood at the halt
    trunk_pitch: float | None = None  # rad, forward; the motion fails if the IMU disagrees

    def mirrored(self, mirror: Mirror) -> "Keyframe":
        """Return the same keyframe with left and right swapped."""
        support = self.support
        if support in (Support.LEFT, Support.RIGHT):
            support = Support.RIGHT if support == Support.LEFT else Support.LEFT
        return replace(self, angles=mirror.angles(self.angles), support=support)


@dataclass(frozen=True)
class Motion:
    """A motion as its file gives it. The library has a `KeyframePlayer` play it."""

    name: str
    starts_from: tuple[Posture, ...]
    ending: Ending
    keyframes: tuple[Keyframe, ...]
    effort: float = 0.0  # the least stiffness of every joint
    balance: bool = False  # tilt feedback on the supporting ankles
    leaves_feet: bool = False  # it lies down on purpose, so a tilt is no fall
    approach_speed: float = APPROACH_SPEED  # rad/s, the fastest mean speed to the first keyframe
    description: str = ""

    def mirrored(self, mirror: Mirror, name: str) -> "Motion":
        """Return the same motion with left and right swapped, under another name."""
        postures = {Posture.LEFT: Posture.RIGHT, Posture.RIGHT: Posture.LEFT}
        starts = tuple([postures.get(posture, posture) for posture in self.starts_from])
        frames = tuple([frame.mirrored(mirror) for frame in self.keyframes])
        return replace(self, name=name, starts_from=starts, keyframes=frames)

    def starts_upright(self) -> bool:
        """Tell whether the motion never begins with the robot lying."""
        return all(p in (Posture.STANDING, Posture.UPRIGHT) for p in self.starts_from)


def get_up_name(posture: Posture) -> str:
    """Name the motion that `gait/get_up` plays for a robot that lies like this."""
    return f"get_up_{posture.value}"
