"""Reads a Bit-Bots animation: JSON keyframes, with goals in degrees."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.motion_files import LONGEST
from tiltphase_gait.motion.keyframes import Keyframe
from tiltphase_gait.progress import warn

_SHORTEST = 0.01  # s, one control period, for a keyframe that is given no time
_SPELLINGS = {"left": "l", "right": "r", "shoulder": "sho", "ankle": "ank", "elbow": "el"}
_SPELLINGS |= {"neck": "head", "pan": "yaw", "tilt": "pitch", "joint": ""}


def _words(name: str) -> list[str]:
    """Reduce LAnklePitch, l_ank_pitch and left_ankle_pitch to the same words."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name[:200])]
    return sorted(filter(None, (_SPELLINGS.get(word, word) for word in words)))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object's pairs, refusing a repeated key where `json` would keep the last."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key.strip() in found:
            raise TiltphaseError(f"the key {key!r:.60} stands twice in one object; keep one")
        found[key.strip()] = value
    return found


def _number(value: Any, low: float, high: float, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise TiltphaseError(f"{what} must be a number from {low:g} to {high:g}, not {value!r:.40}")
    return float(value)


def _joint(theirs: str, names: list[str], renamed: Mapping[str, str]) -> tuple[int, float] | None:
    """Return the index of our joint and the sign, or None if it is to be left out."""
    given = renamed.get(theirs, theirs)
    if theirs in renamed and not given:
        return None
    sign, name = (-1.0, given[1:]) if theirs in renamed and given[0] == "-" else (1.0, given)
    alike = [name] if name in names else [own for own in names if _words(own) == _words(name)]
    if len(alike) != 1:
        raise TiltphaseError(
            f"the robot has no joint {name!r:.60}; give --joint {theirs:.60}=NAME with one of "
            f"{', '.join(names)}, or with none to leave it out"
        )
    return names.index(alike[0]), sign


def read_animation(
    text: str, names: list[str], renamed: Mapping[str, str]
) -> tuple[str, list[Keyframe]]:
    """Return the description and the keyframes, for a robot whose joints have these `names`.

    `renamed` maps the animation's joints to those: with a minus to flip one, or empty to drop it.
    """
    try:
        # Some editors on Windows end a file with Ctrl-Z.
        animation = json.loads(text.rstrip("\x1a"), object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise TiltphaseError(f"it is not valid JSON: {error}") from None
    listed = animation.get("keyframes") if isinstance(animation, dict) else None
    if not isinstance(listed, list) or not listed:
        raise TiltphaseError("it has no list of 'keyframes'; is it a Bit-Bots animation?")
    frames, guessed, limp = [], set(), False
    for number, frame in enumerate(listed, 1):
        if not isinstance(frame, dict) or not isinstance(frame.get("goals"), dict):
            raise TiltphaseError(f"keyframe {number} has no 'goals', from joint names to degrees")
        angles: dict[int, float] = {}
        for theirs, goal in frame["goals"].items():
            if joint := _joint(theirs, names, renamed):
                if joint[0] in angles:
                    raise TiltphaseError(f"keyframe {number} has two goals for {names[joint[0]]}")
                degrees = _number(goal, -360.0, 360.0, f"keyframe {number}: {theirs:.60}")
                angles[joint[0]] = joint[1] * math.radians(degrees)
                guessed |= {theirs} - {*names, *renamed}
        duration = _number(frame.get("duration"), 0.0, LONGEST, f"keyframe {number}: duration")
        pause = _number(frame.get("pause", 0.0), 0.0, LONGEST, f"keyframe {number}: pause")
        limp |= isinstance(frame.get("torque"), dict) and not all(frame["torque"].values())
        frames.append(Keyframe(max(duration, _SHORTEST), pause, angles))
    if guessed:
        warn(
            f"{len(guessed)} joints were matched by their names' words, with signs and zeros as "
            "they are; if the animation is another robot's, flip joints with --joint THEIRS=-OURS"
        )
    if limp:
        warn("the animation switches single servos off; here they keep their torque")
    description = animation.get("description")
    return description if isinstance(description, str) else "", frames
