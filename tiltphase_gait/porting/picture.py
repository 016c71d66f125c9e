"""Draws a robot as it was imported, for its owner to check. Needs no OpenGL."""

from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tiltphase_gait.authoring.strip import PART_COLOURS, limb_names
from tiltphase_gait.kinematics.body import posed_links
from tiltphase_gait.maths.rotations import about_y, rotate
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import BOX_FACES, corners
from tiltphase_gait.robot.urdf import Array

# A title, the label of the horizontal axis, and the two coordinates that are shown.
_VIEWS = (
    ("From the front", "y, to its left (m)", [1, 2]),
    ("From its right", "x, forward (m)", [0, 2]),
)


def draw(robot: Robot, path: Path) -> None:
    """Save a front and a side view of the halt pose."""
    body, links = robot.body, posed_links(robot.body, robot.halt_pose())
    pitch = about_y(robot.settings.gait.nominal_pitch)

    def placed(index: int, points: Array) -> Array:
        """Move points of the part that a joint carries, or of the trunk at -1, into the pose."""
        moved = [tuple(p) if index < 0 else links[index].carry(tuple(p)) for p in points.tolist()]
        return np.array([rotate(pitch, point) for point in moved]).reshape(-1, 3)

    parts = dict.fromkeys(range(len(links)), "held still") | {-1: "trunk"} | limb_names(body)
    soles = np.vstack([placed(leg.joints[-1], np.array([leg.sole])) for leg in body.legs])
    joints = np.vstack([placed(k, np.array([joint.anchor])) for k, joint in enumerate(body.joints)])
    moment = sum(s.mass * placed(k, s.centre[None]) for k, s in enumerate(robot.segments, -1))
    marked = (
        (joints, {"s": 8, "marker": "o", "label": "joints"}),
        (soles, {"s": 60, "marker": "^", "label": "sole centres"}),
        (moment / robot.mass, {"s": 120, "marker": "X", "label": "centre of mass"}),
    )
    floor = np.array([0.0, 0.0, soles[0, 2]])

    figure = Figure(figsize=(9, 6), layout="constrained")
    for axes, (title, label, plane) in zip(figure.subplots(1, 2, sharey=True), _VIEWS, strict=True):
        for index, segment in enumerate(robot.segments, -1):
            boxes = (placed(index, corners(segment.visuals)) - floor)[:, plane].reshape(-1, 8, 2)
            faces = [box[face] for box in boxes for face in BOX_FACES]
            axes.add_collection(PolyCollection(faces, color=PART_COLOURS[parts[index]], alpha=0.2))
        marks = [axes.scatter(*(p - floor)[:, plane].T, c="black", **style) for p, style in marked]
        axes.axhline(0.0, color="black", linewidth=0.8)
        axes.set(title=title, xlabel=label, aspect="equal")
    shown = [name for name in PART_COLOURS if name in parts.values()]
    patches = [Patch(color=PART_COLOURS[name], label=name) for name in shown]
    figure.legend(handles=[*patches, *marks], loc="outside right center")
    figure.suptitle(f"{robot.name}, {robot.mass:.2f} kg", parse_math=False)
    figure.savefig(path, dpi=100)
