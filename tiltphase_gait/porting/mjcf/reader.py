"""From an MJCF, which may be a whole scene, to the description of the robot in it."""

from pathlib import Path
from xml.etree.ElementTree import Element

import mujoco
import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files.text import errors_at
from tiltphase_gait.porting.child_process import in_child_process
from tiltphase_gait.porting.description import Description, StatedServo
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.mjcf.document import Document
from tiltphase_gait.porting.mjcf.geoms import collides, geom_shape
from tiltphase_gait.porting.mjcf.transmissions import find_transmissions
from tiltphase_gait.porting.mjcf.tree import TreeBuilder, body_link, joint_name, robot_bodies
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.porting.sensors import names_an_imu
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.urdf import Array, Link, Shape

COMPILE_TIME = 60.0  # s
_STAND_IN_SIZE = 0.01  # m
# Fields of a model that the port computes with. A value beyond the last would overflow.
_MEASURES = (
    "body_pos",
    "body_ipos",
    "body_mass",
    "body_inertia",
    "jnt_pos",
    "geom_pos",
    "geom_size",
)
_ABSURD = 1e30
_IMU_SENSORS = (mujoco.mjtSensor.mjSENS_GYRO, mujoco.mjtSensor.mjSENS_ACCELEROMETER)


def _links(
    document: Document, model: mujoco.MjModel, bodies: list[int], meshes: Meshes
) -> list[Link]:
    """Return each body with its shapes, and tell `meshes` their points.

    What a lost mesh would have given is left out, for the port to estimate. It shows as whatever
    changes with the size of the stand-ins.
    """
    other = document.compile(2.0 * _STAND_IN_SIZE) if document.lost_meshes else model
    clouds: dict[str, Array] = {}
    links = []
    for body in bodies:
        links.append(link := body_link(model, body))
        if model.body_mass[body] != other.body_mass[body]:
            link.mass = 0.0
        if (model.body_inertia[body] != other.body_inertia[body]).any():
            link.inertia = np.zeros((3, 3))
        for geom in np.flatnonzero(model.geom_bodyid == body).tolist():
            shape = geom_shape(model, geom, clouds)
            if shape and model.geom_rbound[geom] != other.geom_rbound[geom]:
                # An attached model's names have a prefix.
                mesh = model.mesh(model.geom_dataid[geom]).name if shape.kind == "mesh" else ""
                name = max(document.lost_meshes, key=lambda n: mesh.endswith(n) * len(n))
                file, why = document.lost_meshes[name]
                shape = Shape("mesh", np.ones(3), shape.to_link, filename=file)
                clouds[file], meshes.unread[file] = np.zeros((0, 3)), why
            if shape:
                (link.collisions if collides(model, geom) else link.visuals).append(shape)
    meshes.add(clouds)
    return links


def _imu_sites(model: mujoco.MjModel, bodies: list[int]) -> list[int]:
    """Return the robot's sites that have a gyro, then an accelerometer, then only an IMU's name."""
    sites = [s for kind in _IMU_SENSORS for s in model.sensor_objid[model.sensor_type == int(kind)]]
    sites += [site for site in range(model.nsite) if names_an_imu(model.site(site).name)]
    return [int(site) for site in dict.fromkeys(sites) if model.site_bodyid[site] in bodies]


def _stated_servo(
    model: mujoco.MjModel, actuator: int, classes: dict[str, tuple[str, ...]]
) -> StatedServo:
    servo = model.actuator(actuator)
    gear, joint = abs(float(servo.gear[0])), int(servo.trnid[0])
    if servo.trntype[0] == mujoco.mjtTrn.mjTRN_TENDON:
        return StatedServo((), 0.0, 0.0)
    limits = []
    if servo.forcelimited[0]:
        limits.append(gear * np.abs(servo.forcerange).max())
    if servo.ctrllimited[0] and servo.biastype[0] == mujoco.mjtBias.mjBIAS_NONE:
        limits.append(gear * servo.gainprm[0] * np.abs(servo.ctrlrange).max())
    if model.jnt_actfrclimited[joint]:
        limits.append(np.abs(model.jnt_actfrcrange[joint]).max())
    labels = classes.get(model.joint(joint).name, ())
    stiffness = max(0.0, -float(servo.biasprm[1]) * gear**2)
    return StatedServo(labels, float(min(limits, default=0.0)), stiffness)


def _describe(document: Document, name: str, path: Path) -> Description:
    model, meshes = document.compile(_STAND_IN_SIZE), Meshes(path)
    if model.nbody - 1 > urdf.MAX_LINKS:
        raise RobotError(f"it has more than {urdf.MAX_LINKS} bodies")
    for field in _MEASURES:
        if not (np.abs(getattr(model, field)) < _ABSURD).all():
            raise RobotError(f"a value of {field.replace('_', ' ')} is absurdly large; correct it")
    bodies = robot_bodies(model)
    joints = np.flatnonzero(np.isin(model.jnt_bodyid, bodies[1:])).tolist()
    drives, links = find_transmissions(model, joints), _links(document, model, bodies, meshes)
    tree = TreeBuilder(model, drives, [link.name for link in links])
    tree.add_root(bodies[0], links[0])
    for body, link in zip(bodies[1:], links[1:], strict=True):
        tree.add_body(body, link)
    imu_links = [tree.add_site(site) for site in _imu_sites(model, bodies)]

    names, classes = {joint: joint_name(model, joint) for joint in joints}, document.classes()
    found = Description(tree.assemble(name), meshes, is_mjcf=True, imu_links=imu_links)
    found.servos = {names[j]: _stated_servo(model, a, classes) for j, a in drives.actuators.items()}
    found.gears = {names[joint]: ratio for joint, ratio in drives.gears.items()}
    found.passive = {names[joint]: "idle gears or rods" for joint in drives.idle}
    found.passive |= {names[joint]: "no actuator in the model" for joint in drives.unactuated}
    moving = set(model.body_rootid[model.jnt_bodyid].tolist()) - {bodies[0]}
    if others := [body_link(model, body).name for body in sorted(moving)]:
        found.notes.append(f"the robot is '{links[0].name}', without {listed(others, 'object')}")
    if drives.free_play:
        play = np.ptp(model.jnt_range[drives.free_play], axis=1).max()
        found.notes.append(
            f"{len(drives.free_play)} hinges are free play, of up to {play:.3f} rad, and are left "
            "out; the worn copies have their own"
        )
    return found


def read_mjcf(root: Element, path: Path) -> Description:
    """Return the robot of a `<mujoco>` element, which was read from `path`."""
    with errors_at(path, RobotError):
        document, name = Document(root, path), root.get("model", "robot")

        def describe() -> Description:
            # Otherwise MuJoCo would write its warnings to a file in the working folder.
            mujoco.set_mju_user_warning(lambda text: None)
            return _describe(document, name, path)

        return in_child_process(describe, COMPILE_TIME)
