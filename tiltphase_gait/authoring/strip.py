"""Draws a motion as a strip of pictures, from the twin's collision shapes. Needs no OpenGL."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import BOX_FACES, UNIT_CUBE
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Twin

_PICTURES = 10
PART_COLOURS = {
    "trunk": "#777777",
    "left leg": "#0072b2",
    "right leg": "#d55e00",
    "left arm": "#56b4e9",
    "right arm": "#e69f00",
    "held still": "#009e73",
}


@dataclass(frozen=True)
class Snapshot:
    """The robot at one moment, which `check` takes for `draw_strip`. Lengths are in metres."""

    time: float  # s
    boxes: Array  # eight corners of each shape, in the world frame
    owners: Array  # the joint that carries each, or -1 for the trunk
    centre: Array  # of mass


def snapshot(twin: Twin, time: float) -> Snapshot:
    """Return the bounding boxes of the twin's collision shapes, labelled with `time` in seconds."""
    model, data = twin.model, twin.data
    owners = model.geom_bodyid - 2
    solid = (model.geom_contype > 0) & (owners >= -1) & (owners < len(twin.angles))
    corners = 2.0 * UNIT_CUBE * model.geom_aabb[solid, None, 3:]
    boxes = corners @ data.geom_xmat[solid].reshape(-1, 3, 3).transpose(0, 2, 1)
    boxes += data.geom_xpos[solid, None]
    return Snapshot(time, boxes, owners[solid], data.subtree_com[1].copy())


def limb_names(body: Body) -> dict[int, str]:
    """Return, for each joint of a leg or an arm, that limb's key in `PART_COLOURS`."""
    names: dict[int, str] = {}
    for side, leg, arm in zip(("left", "right"), body.legs, body.arms, strict=True):
        names |= dict.fromkeys(leg.joints, f"{side} leg") | dict.fromkeys(arm, f"{side} arm")
    return names


def draw_strip(robot: Robot, snapshots: list[Snapshot], title: str, path: Path) -> None:
    """Save evenly spaced moments, from the side and from the front. Left limbs are blue."""
    limbs = limb_names(robot.body)
    shown = [snapshots[round(k)] for k in np.linspace(0, len(snapshots) - 1, _PICTURES).tolist()]
    reach = 1.05 * max(np.abs((s.boxes - s.centre)[..., :2]).max() for s in shown)
    top = 1.05 * max(s.boxes[..., 2].max() for s in shown)
    figure = Figure(figsize=(18, 0.8 + 1.8 * top / reach), layout="constrained")
    for row, across in zip(figure.subplots(2, _PICTURES), (0, 1), strict=True):
        for axes, moment in zip(row, shown, strict=True):
            for box, owner in zip(moment.boxes[..., [across, 2]], moment.owners, strict=True):
                faces, colour = list(box[BOX_FACES]), PART_COLOURS[limbs.get(owner, "trunk")]
                axes.add_collection(PolyCollection(faces, color=colour, alpha=0.2, linewidth=0.4))
            middle = moment.centre[across]
            axes.plot(middle, moment.centre[2], "k+")
            axes.axhline(0.0, color="black", linewidth=0.8)
            axes.set(xlim=(middle - reach, middle + reach), ylim=(-0.03 * top, top), aspect="equal")
            axes.set_axis_off()
            if across == 0:
                axes.set_title(f"{moment.time:.2f} s", fontsize=10)
    figure.suptitle(title, parse_math=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)
