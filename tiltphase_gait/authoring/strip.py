"""Draws a motion as a strip of pictures, from the twin's collision shapes. Needs no OpenGL."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import BOX_FACES, UNIT_CUBE
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Twin

_PICTURES = 10
_LEG_COLOURS, _ARM_COLOURS = ("#0072b2", "#d55e00"), ("#56b4e9", "#e69f00")  # left, right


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


def draw_strip(robot: Robot, snapshots: list[Snapshot], title: str, path: Path) -> None:
    """Save evenly spaced moments, from the side and from the front. Left limbs are blue."""
    colours: dict[int, str] = {}
    for side, (leg, arm) in enumerate(zip(robot.body.legs, robot.body.arms, strict=True)):
        colours |= dict.fromkeys(leg.joints, _LEG_COLOURS[side])
        colours |= dict.fromkeys(arm, _ARM_COLOURS[side])
    shown = [snapshots[round(k)] for k in np.linspace(0, len(snapshots) - 1, _PICTURES).tolist()]
    reach = 1.05 * max(np.abs((s.boxes - s.centre)[..., :2]).max() for s in shown)
    top = 1.05 * max(s.boxes[..., 2].max() for s in shown)
    figure = Figure(figsize=(18, 0.8 + 1.8 * top / reach), layout="constrained")
    for row, across in zip(figure.subplots(2, _PICTURES), (0, 1), strict=True):
        for axes, moment in zip(row, shown, strict=True):
            for box, owner in zip(moment.boxes[..., [across, 2]], moment.owners, strict=True):
                faces, colour = list(box[BOX_FACES]), colours.get(owner, "#777777")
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
