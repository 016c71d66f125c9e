"""Draws a robot as it was understood. Needs no OpenGL."""

from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.body import make_links
from tiltphase_gait.maths.rotations import about_y, rotate
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import corners
from tiltphase_gait.robot.urdf import Array

_COLOURS = {
    "trunk": "#777777",
    "left leg": "#0072b2",
    "right leg": "#d55e00",
    "left arm": "#56b4e9",
    "right arm": "#e69f00",
    "held still": "#009e73",
}
_FACES = [(0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6), (0, 2, 6, 4), (1, 3, 7, 5)]


def draw(robot: Robot, path: Path) -> None:
    """Save a front and a side view of the halt pose."""
    body, links = robot.body, make_links(robot.body)
    for link, angle in zip(links, halt_pose(body, robot.settings), strict=True):
        link.angle = angle
        link.follow(links[link.parent] if link.parent >= 0 else None)
    pitch = about_y(robot.settings.gait.nominal_pitch)

    def placed(index: int, points: Array) -> Array:
        moved = [
            (x, y, z) if index < 0 else links[index].carry((x, y, z)) for x, y, z in points.tolist()
        ]
        return np.array([rotate(pitch, point) for point in moved]).reshape(-1, 3)

    parts = dict.fromkeys(range(len(links)), "held still") | {-1: "trunk"}
    for side, leg, arm in zip(("left", "right"), body.legs, body.arms, strict=True):
        parts |= dict.fromkeys(leg.joints, f"{side} leg") | dict.fromkeys(arm, f"{side} arm")
    soles = np.vstack([placed(leg.joints[-1], np.array([leg.sole])) for leg in body.legs])
    joints = np.vstack([placed(k, np.array([joint.anchor])) for k, joint in enumerate(body.joints)])
    centre = (
        sum(s.mass * placed(k, s.centre[None]) for k, s in enumerate(robot.segments, -1))
        / robot.mass
    )
    floor = np.array([0.0, 0.0, soles[0, 2]])

    figure = Figure(figsize=(9, 6), layout="constrained")
    views = (
        ("From the front", "y, to its left (m)", [1, 2]),
        ("From its right", "x, forward (m)", [0, 2]),
    )
    for axes, (title, label, plane) in zip(figure.subplots(1, 2, sharey=True), views, strict=True):
        for index, segment in enumerate(robot.segments, -1):
            boxes = (placed(index, corners(segment.visuals)) - floor)[:, plane].reshape(-1, 8, 2)
            faces = [box[list(face)] for box in boxes for face in _FACES]
            axes.add_collection(PolyCollection(faces, color=_COLOURS[parts[index]], alpha=0.2))
        marks = [
            axes.scatter(
                *(points - floor)[:, plane].T, s=size, c="black", marker=marker, label=name
            )
            for points, size, marker, name in (
                (joints, 8, "o", "joints"),
                (soles, 60, "^", "sole centres"),
                (centre, 120, "X", "centre of mass"),
            )
        ]
        axes.axhline(0.0, color="black", linewidth=0.8)
        axes.set(title=title, xlabel=label, aspect="equal")
    patches = [
        Patch(color=colour, label=name)
        for name, colour in _COLOURS.items()
        if name in parts.values()
    ]
    figure.legend(handles=[*patches, *marks], loc="outside right center")
    figure.suptitle(f"{robot.name}, {robot.mass:.2f} kg", parse_math=False)
    figure.savefig(path, dpi=100)
