"""Turns the geoms of a compiled model into a URDF's shapes. What a URDF lacks becomes a mesh."""

import itertools

import mujoco
import numpy as np
from transforms3d.quaternions import quat2mat

from tiltphase_gait.robot.urdf import Array, Shape, pose

# The directions to the corners, edges and faces of a cube: enough points to box a round shape.
_AROUND = np.array([way for way in itertools.product((-1.0, 0.0, 1.0), repeat=3) if any(way)])
_AROUND /= np.linalg.norm(_AROUND, axis=1, keepdims=True)
_UNSET_COLOUR = (0.5, 0.5, 0.5, 1.0)  # MuJoCo's default, which a material overrules


def collides(model: mujoco.MjModel, geom: int) -> bool:
    """Tell whether a geom meets anything, by its bits or in a listed pair."""
    paired = geom in model.pair_geom1 or geom in model.pair_geom2
    return bool(model.geom_contype[geom] or model.geom_conaffinity[geom] or paired)


def _colour(model: mujoco.MjModel, geom: int) -> tuple[float, ...]:
    rgba, material = model.geom_rgba[geom], model.geom_matid[geom]
    if material >= 0 and tuple(rgba) == _UNSET_COLOUR:
        rgba = model.mat_rgba[material]
    return tuple(round(float(part), 3) for part in np.clip(rgba, 0.0, 1.0))


def geom_shape(model: mujoco.MjModel, geom: int, clouds: dict[str, Array]) -> Shape | None:
    """Return a solid geom in its body's frame, and put the points of a mesh into `clouds`."""
    kind = mujoco.mjtGeom(model.geom_type[geom]).name.removeprefix("mjGEOM_").lower()
    size, colour = np.array(model.geom_size[geom]), _colour(model, geom)
    to_body = pose(quat2mat(model.geom_quat[geom]), model.geom_pos[geom])
    # MuJoCo states half of each extent.
    primitives = {"box": 2.0 * size, "cylinder": size[:2] * (1.0, 2.0), "sphere": size[:1]}
    if kind in primitives:
        return Shape(kind, primitives[kind], to_body, colour)
    name = f"{kind} {model.geom(geom).name or geom}"
    if kind == "capsule":
        clouds[name] = np.vstack([size[0] * _AROUND + (0, 0, end * size[1]) for end in (-1, 1)])
    elif kind == "ellipsoid":
        clouds[name] = size * _AROUND
    elif kind in ("mesh", "sdf"):
        # The compiler turns a mesh to its principal axes, but its file's suit a box better.
        mesh = model.geom_dataid[geom]
        name, first = model.mesh(mesh).name, model.mesh_vertadr[mesh]
        to_file = pose(quat2mat(model.mesh_quat[mesh]), model.mesh_pos[mesh])
        if name not in clouds:
            points = model.mesh_vert[first : first + model.mesh_vertnum[mesh]]
            clouds[name] = points @ to_file[:3, :3].T + to_file[:3, 3]
        to_body = to_body @ np.linalg.inv(to_file)
    else:
        return None
    return Shape("mesh", np.ones(3), to_body, colour, name)
