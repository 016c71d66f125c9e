"""Finds the joints that no servo drives, which the port welds. The numbers are rules of thumb."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.limbs import Limbs, carried_by, reach
from tiltphase_gait.robot.segments import Segment, chain_to, corners
from tiltphase_gait.robot.urdf import Joint

# A side branch with less than this share of the robot's mass cannot hold a servo's work.
_IDLE_MASS = 0.0025
# A branch off a leg that is this long, in leg lengths, is a rod that drives or guides the leg.
_ROD_LENGTH = 0.35


@dataclass
class PassiveJoints:
    """The joints that have no servo of their own, and the gears, as `Anatomy` keeps them."""

    welded: dict[str, str] = field(default_factory=dict)  # joint: why
    # Joints that mimic an idle pinion: its angle for each radian of theirs.
    gears: dict[str, float] = field(default_factory=dict)


def _extent(segments: list[Segment], branch: list[int]) -> float:
    """Return how far a branch reaches. Without shapes, a part's centre is its middle."""
    points = [segments[branch[0]].anchor[None]]
    for part in (segments[k] for k in branch):
        points += [corners(part.collisions or part.visuals), 2.0 * part.centre - part.anchor[None]]
    return float(np.ptp(np.vstack(points), axis=0).max())


def _parallel(joint: str, how: str) -> RobotError:
    return RobotError(
        f"joint '{joint}' {how}: a parallel linkage cannot be driven; each leg must be one chain "
        "with a servo for every joint"
    )


def find_passive_joints(
    segments: list[Segment], legs: Limbs, stated: dict[str, Joint], driven: Collection[str]
) -> PassiveJoints:
    """Weld idle gears, followers and sliders, unless `driven`. `stated` has the file's joints."""
    passive, index_of = PassiveJoints(), {s.name: k for k, s in enumerate(segments) if k}
    in_legs, total = {*legs[0], *legs[1]}, sum(segment.mass for segment in segments)
    to_legs = set(chain_to(segments, legs[0][0]))
    length = reach(segments, legs[0])

    def slight(index: int, share: float = 1.0) -> bool:
        """Tell whether a branch is too light and too short to be a servo's work."""
        branch = carried_by(segments, index)
        light = sum(segments[k].mass for k in branch) < share * _IDLE_MASS * total
        return light and _extent(segments, branch) < _ROD_LENGTH * length

    def weld(index: int, why: str) -> None:
        for k in carried_by(segments, index):
            passive.welded.setdefault(segments[k].name, why)

    # First what the file states: joints that are no hinges, and joints that mimic a leader.
    leaders: set[int] = set()
    for name, index in index_of.items():
        joint, leader = stated[name], index_of.get(stated[name].mimic)
        if joint.kind not in ("revolute", "continuous"):
            if index in in_legs or joint.kind not in ("prismatic", "planar", "floating"):
                raise RobotError(f"joint '{name}' is {joint.kind or 'untyped'}, not revolute")
            passive.welded[name] = joint.kind
        elif not joint.mimic:
            continue
        elif (  # a geared joint, whose servo turns the pinion that it mimics
            leader is not None
            and leader not in in_legs | leaders
            and segments[leader].name not in passive.welded
            and slight(leader)
            and not slight(index)
            and 0.1 <= abs(joint.multiplier) <= 10.0
        ):
            passive.gears[name] = 1.0 / joint.multiplier
            weld(leader, "idle gears or rods")
        elif index in in_legs:
            raise _parallel(name, f"mimics '{joint.mimic}'")
        else:
            passive.welded[name] = "mimic"
            leaders.add(leader or 0)

    # Then what the shapes show: side branches of the legs, and slight parts elsewhere.
    for name, index in index_of.items():
        parent = segments[index].parent
        if index in in_legs | to_legs:
            continue
        if parent in in_legs:
            on_foot = parent in (legs[0][-1], legs[1][-1])
            extent = _extent(segments, carried_by(segments, index))
            if not on_foot and extent > _ROD_LENGTH * length:
                raise _parallel(name, "swings a rod as long as a bone beside the leg")
            passive.welded.pop(name, None)
            weld(index, "toes" if on_foot else "idle gears or rods")
        elif name not in driven and index not in leaders and slight(index):
            # The one part at the end of a limb, such as a gripper, must be lighter still.
            beside = sum(segment.parent == parent for segment in segments) > 1
            if beside or slight(index, 0.4):
                weld(index, "idle gears or rods")
    return passive
