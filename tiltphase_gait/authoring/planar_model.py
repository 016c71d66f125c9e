"""Half a robot, held in its plane of symmetry: a twin for symmetric motions, and far quicker.

A state is the trunk's x and z in metres and its pitch, and then the moving joints' angles. Angles
are in radians. The constants were chosen in the twin.
"""

import itertools
import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import mujoco
import numpy as np

from tiltphase_gait.kinematics.body import LinkPose, joint_roles, posed_links
from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.maths.rotations import about
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import chain_to
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.robot.urdf_writer import words
from tiltphase_gait.sim.scene import OP3_LEG_SCALE, scene_xml
from tiltphase_gait.sim.twin import IN_THE_AIR, colliding_bodies, geom_bottoms

PERIOD = 0.016  # s between goals, and between the rows of a `Rollout`
_SUBSTEPS, _SOLVER_TOLERANCE = 2, 1e-5  # coarser than the twin's, for speed
_SLUMPING_TIME = 2.0  # s
_MOST_ARM_JOINTS = 4
_PITCH_AXIS = 0.7  # an axis with more than this along y, or within 45° of it, is a pitch axis
# Parts that come closer than this, in leg scales, might touch on a real robot.
_CLEARANCE = 0.025
# The legs are splayed just enough to part the feet by this, in leg scales. More would turn
# the toes towards each other whenever the trunk leans back.
_FOOT_GAP, _MOST_SPLAY = 0.12, 0.15  # the second is in rad
_NOD = 0.5  # rad by which the head turns away from the floor
_FLOOR, _TRUNK = 0, 1  # the geom, and the body
_BODY, _HEAD, _LEG, _THIGH = 1, 2, 4, 8  # collision bits


@dataclass(frozen=True)
class PlanarVariation:
    """How one robot and its floor differ from the `PlanarModel`, for one run."""

    friction: float = 0.8
    servo_strength: float = 1.0  # scales stiffness and torque
    mass_shift: float = 0.0  # m by which the trunk's mass lies further forward
    hull_margin: float = 0.0  # m added to each side of every hull but the foot's
    armature_scale: float = 1.0
    joint_errors: tuple[float, ...] = ()  # rad, of each joint's zero


@dataclass(frozen=True)
class Rollout:
    """What happened in `PlanarModel.run`, with a row for each period."""

    states: Array
    pitch: Array  # of the trunk, forward
    sole_pitch: Array  # 0 if it lies flat
    sole_height: Array  # of its centre, in leg scales
    lead: Array  # leg scales by which the centre of mass is ahead of the sole's centre


def is_pitch_axis(link: LinkPose) -> bool:
    """Tell whether a joint turns in the robot's plane of symmetry, more or less."""
    return abs(link.axis[1]) > _PITCH_AXIS


def _moving_joints(robot: Robot, halt: list[float]) -> tuple[list[int], list[int]]:
    """Return the left leg's pitch joints, and the left arm's joints if it has a like partner."""
    body, links = robot.body, posed_links(robot.body, halt)
    leg = [k for k in body.legs[0].joints if is_pitch_axis(links[k])]
    left, right = body.arms
    return leg, list(left[:_MOST_ARM_JOINTS]) if len(left) == len(right) else []


def _held_joints(robot: Robot, halt: list[float], posture: Posture) -> dict[int, float]:
    """Return angles for the left leg's roll joints, and for a head that can nod."""
    body, links, roles = robot.body, posed_links(robot.body, halt), joint_roles(robot.body)
    leg, held = body.legs[0], {}
    hip, ankle = links[leg.joints[2]].carry(leg.hip), links[leg.joints[4]].carry(leg.ankle)
    gap = 2.0 * (hip[1] + leg.sole[1] - leg.ankle[1]) - body.sole_width
    splay = min(max(0.5 * (_FOOT_GAP - gap / body.leg_scale), 0.0), _MOST_SPLAY)
    wider = splay - math.atan2(ankle[1] - hip[1], hip[2] - ankle[2])
    turns = {"hip_roll": wider, "ankle_roll": -wider}
    for k in leg.joints if leg.has_ankle_roll else ():
        if roles[k] in turns:
            held[k] = halt[k] + math.copysign(1.0, links[k].axis[0]) * turns[roles[k]]
    # The neck is the first pitch joint on the centre line that is no waist.
    nod = _NOD if posture == Posture.BACK else -_NOD
    shoulders = [arm[0] for arm in body.arms if arm]
    for k, link in enumerate(links):
        carries_arms = any(k + 1 in chain_to(robot.segments, each + 1) for each in shoulders)
        central = abs(link.carry(body.joints[k].centre_of_mass)[1]) < 0.1 * body.leg_scale
        if roles[k] == "other" and is_pitch_axis(link) and central and not carries_arms:
            held[k] = halt[k] + nod * math.copysign(1.0, link.axis[1])
            break
    return {k: min(max(a, body.joints[k].lower), body.joints[k].upper) for k, a in held.items()}


def _joint_of(part: Element) -> int:
    """Return the index of the joint that carries an MJCF body, or -1 for the trunk."""
    return int(part.attrib["name"].removeprefix("segment")) - 1


def _compiled(root: Element) -> mujoco.MjModel:
    return mujoco.MjModel.from_xml_string(tostring(root, encoding="unicode"))


def _halved(robot: Robot, pose: list[float], moving: list[int]) -> Element:
    """Return the twin's MJCF without its right limbs, and with half of each central part's mass.

    The trunk moves only in the plane, and joints that are not `moving` are welded at `pose`.
    """
    body, root = robot.body, fromstring(scene_xml(robot))
    parents = {child: parent for parent in root.iter() for child in parent}
    parts = {_joint_of(part): part for part in root.iter("body")}
    limbs = {*body.legs[0].joints, *body.arms[0]}
    for index, part in sorted(parts.items()):
        if index >= 0 and body.joints[index].parent in limbs:
            limbs.add(index)
        if index not in limbs:
            inertial = part.findall("inertial")[0].attrib
            for key in ("mass", "fullinertia"):
                inertial[key] = words([0.5 * float(word) for word in inertial[key].split()])
        if index >= 0 and index not in moving:
            part.remove(part.findall("joint")[0])
            part.set("quat", words(about(body.joints[index].axis, pose[index])))
        for geom in part.findall("geom"):
            if geom.get("contype") == "0":
                part.remove(geom)
    for limb in (body.legs[1].joints, body.arms[1]):
        if limb:
            parents[parts[limb[0]]].remove(parts[limb[0]])
    parts[-1].remove(parts[-1].findall("freejoint")[0])
    for kind, axis in (("slide", "1 0 0"), ("slide", "0 0 1"), ("hinge", "0 1 0")):
        SubElement(parts[-1], "joint", type=kind, axis=axis)
    actuators, sensors = root.findall("actuator")[0], root.findall("sensor")[0]
    actuators[:] = [actuators[k] for k in moving]
    sensors.clear()
    # Nine numbers: the sole's position, its normal, and the centre of mass.
    for kind in ("framepos", "framezaxis"):
        SubElement(sensors, kind, objtype="site", objname="left_sole")
    SubElement(sensors, "subtreecom", body="segment0")
    sole = next(site for site in root.iter("site") if site.get("name") == "left_sole")
    sole.set("quat", words(body.legs[0].sole_to_trunk))
    return root


class PlanarModel:
    """The left half of a robot that lies in a `posture`, in which `GetUpProblem` tries its vectors.

    `joints` are those that move: a leg's pitch joints, then an arm's. The others hold still, in the
    halt pose or as `held` says. For each moving joint, `standing` has its angle in the halt pose,
    `slots` its place in a state, and `speeds` the highest mean rad/s of a move. `effort` is the
    servos' stiffness, on the scale of the `effort.` parameters.
    """

    def __init__(self, robot: Robot, posture: Posture, effort: float) -> None:
        self.robot, self.halt = robot, robot.halt_pose()
        self.leg, self.arm = _moving_joints(robot, self.halt)
        self.joints, self.mirror = self.leg + self.arm, Mirror(robot.body, self.halt)
        self.standing = np.array([self.halt[k] for k in self.joints])
        self.posture, self.held = posture, _held_joints(robot, self.halt, posture)
        # A pendulum as long as the leg sets the pace. Times are given for an OP3.
        self.effort, self.time_scale = effort, math.sqrt(robot.body.leg_scale / OP3_LEG_SCALE)
        root = _halved(robot, [self.held.get(k, a) for k, a in enumerate(self.halt)], self.joints)
        self._probe = self._make_probe(root)
        self._probe_data = mujoco.MjData(self._probe)
        model = self._model = _compiled(root)
        self._data = mujoco.MjData(model)
        model.opt.timestep, model.opt.tolerance = PERIOD / _SUBSTEPS, _SOLVER_TOLERANCE
        # MuJoCo's contacts and limits are stable down to a time constant of two steps.
        model.geom_solref[:, 0] = model.jnt_solref[:, 0] = 2.0 * model.opt.timestep
        self.slots = model.jnt_qposadr[model.actuator_trnid[:, 0]]
        servos = [robot.servos[k].actuator for k in self.joints]
        stiffest = np.array([servo.stiffnesses[-1] for servo in servos])
        self._stiffness = np.minimum([effort * s.stiffness_per_effort for s in servos], stiffest)
        # A cubic peaks at one and a half times its mean speed.
        fastest = robot.settings.safety.max_goal_speed / 1.5
        self.speeds = np.minimum([servo.max_torque / servo.damping for servo in servos], fastest)
        foot = model.body(f"segment{robot.body.legs[0].joints[-1] + 1}").id
        self._hulls = (model.geom_bodyid > 0) & (model.geom_bodyid != foot)
        self._torques, self._trunk_x = model.actuator_forcerange.copy(), model.body_ipos[_TRUNK, 0]
        self._sizes, self._armatures = model.geom_size.copy(), model.dof_armature.copy()
        model.body_sameframe[_TRUNK] = 0  # or MuJoCo might ignore a shift of its mass

    def _make_probe(self, halved: Element) -> mujoco.MjModel:
        """Return a model for `proximity`, in which all meets that should not.

        That is limbs and trunk, foot and thigh, and head and floor. Pairs that always overlap are
        excluded, in `halved` too.
        """
        root, body = fromstring(tostring(halved)), self.robot.body
        margin = words([_CLEARANCE * body.leg_scale])
        waist = {body.joints[arm[0]].parent for arm in body.arms if arm}
        for geom in root.findall("worldbody/geom"):
            geom.attrib |= {"contype": "0", "conaffinity": str(_HEAD), "margin": margin}
        for part in root.iter("body"):
            index = _joint_of(part)
            bits = {"contype": str(_BODY if index in (-1, *waist) else _BODY | _HEAD)}
            if index in body.legs[0].joints:
                thigh, foot = index == body.legs[0].joints[2], index == body.legs[0].joints[-1]
                bits = {"contype": str(_LEG | _THIGH * thigh)}
                bits["conaffinity"] = str(_BODY | _THIGH * foot)
            elif index in body.arms[0]:
                bits = {"contype": "0", "conaffinity": str(_BODY | _LEG), "margin": margin}
            for geom in part.findall("geom"):
                geom.attrib |= {"conaffinity": "0"} | bits
        model = _compiled(root)
        data = mujoco.MjData(model)
        data.qpos[1] = IN_THE_AIR
        data.qpos[model.jnt_qposadr[model.actuator_trnid[:, 0]]] = self.standing
        # Hulls that overlap in the halt pose are too coarse to heed, and so are a shoulder's.
        overlapping = colliding_bodies(model, data)[data.contact.dist < 0.0].tolist()
        pairs = {tuple(model.body(k).name for k in pair) for pair in overlapping}
        pairs |= {("segment0", f"segment{k + 1}") for k in body.arms[0][1:2]}
        for (first, second), scene in itertools.product(sorted(pairs), (root, halved)):
            SubElement(scene.findall("contact")[0], "exclude", body1=first, body2=second)
        return _compiled(root)

    def _reset(self, variation: PlanarVariation) -> None:
        model, strength, sizes = self._model, variation.servo_strength, self._sizes
        model.geom_friction[:, 0] = variation.friction
        model.actuator_gainprm[:, 0] = strength * self._stiffness
        model.actuator_biasprm[:, 1] = -strength * self._stiffness
        model.actuator_forcerange[:] = strength * self._torques
        model.body_ipos[_TRUNK, 0] = self._trunk_x + variation.mass_shift
        resized = np.maximum(sizes + variation.hull_margin, 0.5 * sizes) * (sizes > 0)
        model.geom_size[self._hulls] = resized[self._hulls]
        model.dof_armature[:] = variation.armature_scale * self._armatures
        mujoco.mj_resetData(model, self._data)

    def proximity(self, state: Array) -> tuple[float, float]:
        """Return how near the limbs come to other parts, and the head to the floor.

        Each is 0 if they are well clear, and 1 if an arm or the head just touches.
        """
        data, limbs, head = self._probe_data, 0.0, 0.0
        data.qpos[:] = state
        mujoco.mj_kinematics(self._probe, data)
        mujoco.mj_collision(self._probe, data)
        if data.ncon:
            contact, clearance = data.contact, _CLEARANCE * self.robot.body.leg_scale
            for geom, distance in zip(contact.geom1.tolist(), contact.dist.tolist(), strict=True):
                if geom == _FLOOR:
                    head = max(head, 1.0 - distance / clearance)
                else:
                    limbs = max(limbs, 1.0 - distance / clearance)
        return limbs, head

    def slump(self, pitch: float, angles: Array) -> Array | None:
        """Drop the limp robot in a pose. Returns its last state, or None if the pose collides."""
        model, data = self._model, self._data
        self._reset(PlanarVariation(servo_strength=1e-6))
        data.qpos[1:3], data.qpos[self.slots] = (IN_THE_AIR, pitch), angles
        if self.proximity(data.qpos)[0] > 1.0:
            return None
        data.qpos[1] -= geom_bottoms(model, data)[model.geom_bodyid > 0].min()
        mujoco.mj_step(model, data, round(_SLUMPING_TIME / model.opt.timestep))
        return np.array(data.qpos)

    def run(self, start: Array, goals: Array, variation: PlanarVariation) -> Rollout:
        """From rest in the state `start`, follow a row of the joints' goals in each period."""
        model, data, step = self._model, self._data, mujoco.mj_step
        self._reset(variation)
        qpos, ctrl, sensors = data.qpos, data.ctrl, data.sensordata
        qpos[:] = start
        states, sensed = np.empty((len(goals), len(start))), np.empty((len(goals), 9))
        for row, goal in enumerate(goals + np.array(variation.joint_errors or 0.0)):
            ctrl[:] = goal
            step(model, data, _SUBSTEPS)
            states[row], sensed[row] = qpos, sensors
        (sole, normal, centre), leg = np.split(sensed.T, 3), self.robot.body.leg_scale
        sole_pitch = np.arctan2(normal[0], normal[2])
        return Rollout(states, states[:, 2], sole_pitch, sole[2] / leg, (centre[0] - sole[0]) / leg)
