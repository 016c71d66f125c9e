"""Turns other programs' files into motions, with a guess at what those files do not say."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tiltphase_gait.authoring import bitbots, motion_names, roboplus, robotis
from tiltphase_gait.authoring.foreign_formats import foreign_format
from tiltphase_gait.authoring.servo_map import Channel, ServoHints, describe, servo_map
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import decode, errors_at, read_bounded
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot

MAX_BYTES = 4 << 20
# In all motions of one import. The OP3's action file has about 300, and a Bioloid's 2,000.
MAX_TOTAL_KEYFRAMES = 20_000

# A little above the stiffness at which ROBOTIS runs its servos.
_EFFORT = 1.3
# Legs that end this near the halt pose, in radians, are standing.
_NEAR_HALT = 0.9
# These are guesses at what is gentle. A first keyframe sooner than `_ABRUPT` gets one before it.
_ABRUPT, _LEAD_IN, _LEAD_IN_PAUSE = 0.3, 0.5, 0.3  # s
_STANDING_APPROACH = 1.5  # rad/s


class Traits(NamedTuple):
    """What the user says of the motions to import. The rest is guessed."""

    starts_from: tuple[Posture, ...] = ()
    ending: Ending | None = None
    leaves_feet: bool = False


_NO_TRAITS, _NO_HINTS = Traits(), ServoHints()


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
    robot: Robot, name: str, title: str, description: str, frames: list[Keyframe], traits: Traits
) -> Motion:
    """Make a motion of keyframes. Its `name` and the `title` in its file hint at how it starts."""
    named = motion_names.starting_posture(name) or motion_names.starting_posture(title)
    starts = traits.starts_from or (named or Posture.STANDING,)
    if not (traits.starts_from or named) and any(map(motion_names.is_get_up, (name, title))):
        warn(f"{name} seems to be a get-up, but from which side? Give --starts-from")
    if not traits.leaves_feet and any(map(motion_names.lies_down, (name, title))):
        warn(f"{name} seems to go to the floor, which cuts torque; if so, give --leaves-feet")
    # Many get-ups end in a squat, from which their owners' programs rise.
    rises = named in (Posture.FRONT, Posture.BACK) and named in starts
    ending = Ending.STANDING if rises else likely_ending(robot, starts[0], frames)
    motion = Motion(
        name,
        starts,
        traits.ending or ending,
        tuple(frames),
        _EFFORT,
        leaves_feet=traits.leaves_feet,
        description=description,
    )
    if starts[0] != Posture.STANDING:
        return motion
    if ending == Ending.STANDING and frames[0].duration < _ABRUPT:
        # A kick counts on its author's standing pose, which is the one that it returns to.
        lead_in = Keyframe(_LEAD_IN, _LEAD_IN_PAUSE, _last_pose(frames))
        motion = replace(motion, keyframes=(lead_in, *frames))
    return replace(motion, approach_speed=_STANDING_APPROACH)


def _from_pages(
    pages: Mapping[int, robotis.Page],
    channels: Mapping[int, Channel],
    robot: Robot,
    wanted: Mapping[int, str],
    traits: Traits,
) -> list[Motion]:
    motions: list[Motion] = []
    # Pages that only continue another are part of it.
    continuing = {page.following for number, page in pages.items() if page.following > number}
    for number, name in (wanted or {n: "" for n in pages if n not in continuing}).items():
        try:
            frames, title = robotis.keyframes(pages, number, channels), pages[number].name
            text = f"Page {number} of a ROBOTIS action file: {title}"
            motions.append(_motion(robot, name or f"page_{number}", title, text, frames, traits))
        except TiltphaseError as error:
            if wanted:
                raise
            warn(f"left out: {error}")
        if sum(len(motion.keyframes) for motion in motions) > MAX_TOTAL_KEYFRAMES:
            raise TiltphaseError(
                f"its pages come to more than {MAX_TOTAL_KEYFRAMES} keyframes; choose with --page"
            )
    if not motions:
        raise TiltphaseError("none of its pages suits this robot")
    return motions


def _read_pages(data: bytes, text: str) -> dict[int, robotis.Page]:
    if roboplus.is_roboplus(text):
        return roboplus.read_pages(text)
    if other := foreign_format(text):
        raise TiltphaseError(other)
    return robotis.read_pages(data)


def import_motions(
    path: Path,
    robot: Robot,
    pages: Mapping[int, str],
    renamed: Mapping[str, str],
    name: str = "",
    *,
    traits: Traits = _NO_TRAITS,
    hints: ServoHints = _NO_HINTS,
    say: Callable[[str], object] = warn,
) -> list[Motion]:
    """Read a ROBOTIS file's `pages` (all by default) under their names, or else an animation.

    `renamed` maps the file's joints or servo ids to the robot's joints, with a leading minus to
    flip one. `say` is told where each servo's positions go.
    """
    data = read_bounded(path, MAX_BYTES, TiltphaseError)
    text = decode(data)
    with errors_at(path):
        if not text.lstrip().startswith(("{", "[")) and path.suffix.lower() != ".json":
            found = _read_pages(data, text)
            if name and len(pages or found) != 1:
                raise TiltphaseError("--name needs exactly one --page")
            highest = robotis.highest_positions(found)
            channels = servo_map(robot, highest, len(found), renamed, hints)
            for line in describe(channels, [number for number in highest if highest[number]]):
                say(line)
            wanted = dict.fromkeys(pages or found, name) if name else pages
            return _from_pages(found, channels, robot, wanted, traits)
        if pages or any(hints):
            raise TiltphaseError(
                "an animation has no pages or ids, so leave out --page, --ids and --ticks"
            )
        joints = [joint.name for joint in robot.body.joints]
        description, frames = bitbots.read_animation(text, joints, renamed)
        plain = "_".join(re.findall(r"[A-Za-z0-9]+", path.stem))[:50].strip("_")
        plain = plain if plain[:1].isalpha() else f"animation_{plain}".strip("_")
        return [_motion(robot, name or plain, path.stem, description, frames, traits)]
