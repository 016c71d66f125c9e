"""Reads a Bit-Bots animation: JSON keyframes, with goals in degrees."""

import math
from collections.abc import Mapping
from typing import Any

from tiltphase_gait.authoring.joint_names import find_joint
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.json_text import parse_json
from tiltphase_gait.files.motion_files import LONGEST, MAX_KEYFRAMES
from tiltphase_gait.motion.keyframes import Keyframe
from tiltphase_gait.progress import warn

_SHORTEST = 0.01  # s, one control period, for a keyframe that is given no time


def _number(value: Any, low: float, high: float, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise TiltphaseError(f"{what} must be a number from {low:g} to {high:g}, not {value!r:.40}")
    return float(value)


def read_animation(
    text: str, names: list[str], renamed: Mapping[str, str]
) -> tuple[str, list[Keyframe]]:
    """Return the description and the keyframes, for a robot whose joints have these `names`.

    `renamed` maps the animation's joints to those: with a minus to flip one, or empty to drop it.
    """
    animation = parse_json(text)
    listed = animation.get("keyframes") if isinstance(animation, dict) else None
    if not isinstance(listed, list) or not listed:
        raise TiltphaseError("it has no list of 'keyframes'; is it a Bit-Bots animation?")
    if len(listed) >= MAX_KEYFRAMES:
        raise TiltphaseError(f"it has {MAX_KEYFRAMES} keyframes or more; shorten it")
    frames, guessed, limp = [], set(), False
    for number, frame in enumerate(listed, 1):
        if not isinstance(frame, dict) or not isinstance(frame.get("goals"), dict):
            raise TiltphaseError(f"keyframe {number} has no 'goals', from joint names to degrees")
        angles: dict[int, float] = {}
        for theirs, goal in frame["goals"].items():
            if joint := find_joint(theirs, theirs, names, renamed):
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
