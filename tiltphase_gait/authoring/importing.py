"""Turns other programs' files into motions, with a guess at what those files do not say."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from tiltphase_gait.authoring import bitbots, robotis
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.motion_files import MAX_BYTES, MAX_KEYFRAMES
from tiltphase_gait.files.text import decode, errors_at, read_bounded
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot

# A little above the stiffness at which ROBOTIS runs its servos.
_EFFORT = 1.3
# Legs that end this near the halt pose, in radians, are standing.
_NEAR_HALT = 0.9
# These are guesses at what is gentle. A first keyframe sooner than `_ABRUPT` gets one before it.
_ABRUPT, _LEAD_IN, _LEAD_IN_PAUSE = 0.3, 0.5, 0.3  # s
_STANDING_APPROACH = 1.5  # rad/s
_GETTING_UP = r"(get|stand)[_ ]?up"
# How motions that start from each posture tend to be named.
_POSTURE_NAMES = {
    Posture.LEFT: r"turn.*(front|back).*left|get_up_left",
    Posture.RIGHT: r"turn.*(front|back).*right|get_up_right",
    Posture.FRONT: rf"^f_{_GETTING_UP}|{_GETTING_UP}.*front|front.*{_GETTING_UP}",
    Posture.BACK: rf"^b_{_GETTING_UP}|{_GETTING_UP}.*back|back.*{_GETTING_UP}",
}


def _last_pose(frames: list[Keyframe]) -> dict[int, float]:
    return {k: angle for frame in frames for k, angle in frame.angles.items()}


def likely_ending(robot: Robot, posture: Posture, frames: list[Keyframe]) -> Ending:
    """A motion ends standing if its legs end near the halt pose, unless it is a roll."""
    halt = robot.halt_pose()
    last = _last_pose(frames)
    legs = [k for leg in robot.body.legs for k in leg.joints if k in last]
    near = all(abs(last[k] - halt[k]) < _NEAR_HALT for k in legs)
    is_roll = posture in (Posture.LEFT, Posture.RIGHT)
    return Ending.STANDING if near and not is_roll else Ending.HOLDING


def _motion(
    robot: Robot, name: str, title: str, description: str, frames: list[Keyframe]
) -> Motion:
    """Make a motion of keyframes. Its `name` and the `title` in its file hint at how it starts."""
    if len(frames) >= MAX_KEYFRAMES:
        raise TiltphaseError(f"'{name}' has {MAX_KEYFRAMES} keyframes or more; shorten it")
    hints = [text[:100].lower() for text in (name, title)]
    fitting = [p for hint in hints for p, words in _POSTURE_NAMES.items() if re.search(words, hint)]
    posture = fitting[0] if fitting else Posture.STANDING
    ending = likely_ending(robot, posture, frames)
    motion = Motion(name, (posture,), ending, tuple(frames), _EFFORT, description=description)
    if posture != Posture.STANDING:
        return motion
    if ending == Ending.STANDING and frames[0].duration < _ABRUPT:
        # A kick counts on its author's standing pose, which is the one that it returns to.
        lead_in = Keyframe(_LEAD_IN, _LEAD_IN_PAUSE, _last_pose(frames))
        motion = replace(motion, keyframes=(lead_in, *frames))
    return replace(motion, approach_speed=_STANDING_APPROACH)


def _from_pages(data: bytes, robot: Robot, wanted: Mapping[int, str]) -> list[Motion]:
    pages, motions = robotis.read_pages(data), []
    # Pages that only continue another are part of it.
    continuing = {page.following for number, page in pages.items() if page.following > number}
    for number, name in (wanted or {n: "" for n in pages if n not in continuing}).items():
        try:
            frames, title = robotis.keyframes(pages, number, robot), pages[number].name
            description = f"Page {number} of a ROBOTIS action file: {title}"
            motions.append(_motion(robot, name or f"page_{number}", title, description, frames))
        except TiltphaseError as error:
            if wanted:
                raise
            warn(f"left out: {error}")
    if not motions:
        raise TiltphaseError("none of its pages suits this robot")
    return motions


def import_motions(
    path: Path, robot: Robot, pages: Mapping[int, str], renamed: Mapping[str, str], name: str = ""
) -> list[Motion]:
    """Read an action file's `pages` (all by default) under their names, or else an animation.

    `renamed` maps an animation's joints to the robot's, with a leading minus to flip one.
    """
    data = read_bounded(path, MAX_BYTES, TiltphaseError)
    text = decode(data)
    with errors_at(path):
        if not text.lstrip().startswith(("{", "[")) and path.suffix.lower() != ".json":
            if renamed:
                raise TiltphaseError("an action file goes by servo ids, so leave out --joint")
            if name and len(pages) != 1:
                raise TiltphaseError("--name needs exactly one --page")
            return _from_pages(data, robot, {n: name or own for n, own in pages.items()})
        if pages:
            raise TiltphaseError("an animation has no pages, so leave out --page")
        joints = [joint.name for joint in robot.body.joints]
        description, frames = bitbots.read_animation(text, joints, renamed)
        plain = "_".join(re.findall(r"[A-Za-z0-9]+", path.stem))[:50].strip("_")
        plain = plain if plain[:1].isalpha() else f"animation_{plain}".strip("_")
        return [_motion(robot, name or plain, path.stem, description, frames)]
