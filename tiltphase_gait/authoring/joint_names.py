"""Finds the robot's joint that another program's file means."""

import functools
import re
from collections.abc import Mapping, Sequence

from tiltphase_gait.errors import TiltphaseError

_SPELLINGS = {"left": "l", "right": "r", "shoulder": "sho", "ankle": "ank", "elbow": "el"}
_SPELLINGS |= {"neck": "head", "pan": "yaw", "tilt": "pitch", "joint": ""}
_SPELLINGS |= {"swing": "pitch", "lateral": "roll", "twist": "yaw"}


@functools.lru_cache(maxsize=1024)
def _words(name: str) -> list[str]:
    """Reduce LAnklePitch, l_ank_pitch and left_ankle_pitch to the same words."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name[:200])]
    return sorted(filter(None, (_SPELLINGS.get(word, word) for word in words)))


def alike(name: str, names: Sequence[str]) -> list[str]:
    """Return that of the `names` which is this one, or else those that have the same words."""
    return [name] if name in names else [own for own in names if _words(own) == _words(name)]


def find_joint(
    theirs: str, usual: str, names: Sequence[str], renamed: Mapping[str, str]
) -> tuple[int, float] | None:
    """Return a joint's index among `names` and its sign, or None if it is to be left out.

    The file calls it `theirs`. It is the joint `usual`, unless `renamed` gives another: with a
    minus to flip it, or empty to leave it out.
    """
    given = renamed.get(theirs, usual)
    if theirs in renamed and not given:
        return None
    sign, name = (-1.0, given[1:]) if theirs in renamed and given[0] == "-" else (1.0, given)
    if len(found := alike(name, names)) != 1:
        raise TiltphaseError(
            f"the robot has no joint {name!r:.60}; give --joint {theirs:.60}=NAME with one of "
            f"{', '.join(names)}, or with none to leave it out"
        )
    return names.index(found[0]), sign
