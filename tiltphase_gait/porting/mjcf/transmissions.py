"""Finds which joints of a compiled model have a servo: their own, or one behind gears or rods.

An MJCF ties joints together by equalities and tendons. Rather than read each kind, we turn each
motor a little, and see which joints must follow.
"""

from dataclasses import dataclass, field

import mujoco
import numpy as np

from tiltphase_gait.robot.urdf import Array

HINGE, SLIDE = int(mujoco.mjtJoint.mjJNT_HINGE), int(mujoco.mjtJoint.mjJNT_SLIDE)
_ON_A_JOINT = (int(mujoco.mjtTrn.mjTRN_JOINT), int(mujoco.mjtTrn.mjTRN_JOINTINPARENT))
# The numbers below are rules of thumb.
_FREE_PLAY = 0.12  # rad; a hinge or a tendon with no more travel than this is only loose
_TURNS = (-0.3, 0.15, 0.3)  # rad of a motor, at which a gear's ratio must be the same
_SAME_RATIO = 0.02  # as a share
_HAIR = 0.005  # a ratio this near to 1 is 1
_LEAST_RATIO, _MOST_RATIO = 0.1, 10.0
_STILL = 0.005  # rad; a joint that moves less does not follow
_ROD_MASS = 0.25  # a pinion or a rod carries less than this share of what its output does
_NEWTON_STEPS = 12


@dataclass
class Transmissions:
    """How a robot's joints are driven. Joints and actuators are MuJoCo's ids."""

    actuators: dict[int, int] = field(default_factory=dict)  # by the joint that gets the servo
    gears: dict[int, float] = field(default_factory=dict)  # the motor's rad for one of the joint
    # Joints that follow another: its id, and their angle for one of its radians, or 0 if not fixed.
    followers: dict[int, tuple[int, float]] = field(default_factory=dict)
    free_play: list[int] = field(default_factory=list)
    idle: list[int] = field(default_factory=list)  # the pinions and rods of `gears`
    unactuated: list[int] = field(default_factory=list)


def _tendon_joints(model: mujoco.MjModel, tendon: int) -> dict[int, float]:
    """Return the joints of a fixed tendon, with their coefficients."""
    first = model.tendon_adr[tendon]
    return {
        int(model.wrap_objid[k]): float(model.wrap_prm[k])
        for k in range(first, first + model.tendon_num[tendon])
        if model.wrap_type[k] == mujoco.mjtWrap.mjWRAP_JOINT
    }


class _Mechanism:
    """Solves for the passive joints, while the motors hold their angles."""

    def __init__(self, model: mujoco.MjModel, passive: list[int]) -> None:
        model.opt.jacobian = mujoco.mjtJacobian.mjJAC_DENSE
        model.opt.disableflags = int(mujoco.mjtDisableBit.mjDSBL_CONTACT)
        self._model, self._data, self._passive = model, mujoco.MjData(model), passive
        self._dofs = np.flatnonzero(np.isin(model.dof_jntid, passive))
        # A fixed tendon with next to no travel is the usual way to write a differential.
        taut = model.tendon_limited & (np.ptp(model.tendon_range, axis=1) < _FREE_PLAY)
        self._tendons = np.flatnonzero(taut)
        self._tendon_rows = np.zeros((len(self._tendons), model.nv))
        for row, tendon in zip(self._tendon_rows, self._tendons, strict=True):
            for joint, coefficient in _tendon_joints(model, int(tendon)).items():
                row[model.jnt_dofadr[joint]] = coefficient

    def angles(self, motor: int, turn: float) -> Array:
        """Return the passive joints' positions when one motor is turned from where it is drawn."""
        model, data = self._model, self._data
        data.qpos[:] = model.qpos0
        data.qpos[model.jnt_qposadr[motor]] += turn
        for _ in range(_NEWTON_STEPS):
            mujoco.mj_fwdPosition(model, data)
            # The equalities are the first rows of the constraints.
            rows = np.vstack([data.efc_J.reshape(-1, model.nv)[: data.ne], self._tendon_rows])
            slack = data.ten_length[self._tendons] - model.tendon_range[self._tendons].mean(axis=1)
            step, errors = np.zeros(model.nv), np.r_[data.efc_pos[: data.ne], slack]
            step[self._dofs] = np.linalg.lstsq(rows[:, self._dofs], -errors, rcond=1e-5)[0]
            mujoco.mj_integratePos(model, data.qpos, step, 1.0)
        return np.array(data.qpos[model.jnt_qposadr[self._passive]])

    def followers(self, motor: int) -> dict[int, float]:
        """Return the joints that move with a motor, each with its ratio, or 0 if that varies."""
        rest = self.angles(motor, 0.0)
        moves = np.array([self.angles(motor, turn) - rest for turn in _TURNS]).T
        found = {}
        for joint, moved in zip(self._passive, moves, strict=True):
            if np.abs(moved).max() > _STILL:
                ratios = moved / _TURNS
                steady = np.ptp(ratios) < _SAME_RATIO * abs(ratios.mean())
                found[joint] = float(ratios.mean()) if steady else 0.0
        return found


def _trace_motors(model: mujoco.MjModel, passive: list[int], found: Transmissions) -> None:
    """Move each servo that drives one joint at a fixed ratio to that joint."""
    mechanism = _Mechanism(model, passive)
    moved = {motor: mechanism.followers(motor) for motor in found.actuators}
    carried = model.body_subtreemass[model.jnt_bodyid]
    for motor, ratios in moved.items():
        for joint in ratios:
            found.followers[joint] = motor, 0.0
        if not ratios:
            continue
        output = max(ratios, key=lambda joint: carried[joint])
        rods = [joint for joint in (motor, *ratios) if joint != output]
        if (
            _LEAST_RATIO <= abs(ratios[output]) <= _MOST_RATIO
            and model.jnt_type[output] == model.jnt_type[motor] == HINGE
            and sum(output in others for others in moved.values()) == 1
            and carried[motor] < carried[output]
            and all(carried[joint] < _ROD_MASS * carried[output] for joint in rods[1:])
        ):
            # A parallelogram's rods are drawn a hair too long or too short.
            gear = 1.0 / ratios[output]
            found.gears[output] = float(np.sign(gear)) if abs(abs(gear) - 1.0) < _HAIR else gear
            found.actuators[output] = found.actuators.pop(motor)
            found.idle += rods
    for joint in (*found.gears, *found.idle):
        found.followers.pop(joint, None)


def find_transmissions(model: mujoco.MjModel, joints: list[int]) -> Transmissions:
    """Sort the robot's joints. In a model with no actuators, any hinge may have a servo."""
    found = Transmissions()
    for actuator, (kind, ids) in enumerate(
        zip(model.actuator_trntype, model.actuator_trnid, strict=True)
    ):
        if kind in _ON_A_JOINT and ids[0] in joints:
            found.actuators.setdefault(int(ids[0]), actuator)
        elif kind == mujoco.mjtTrn.mjTRN_TENDON:
            pulled = [joint for joint in _tendon_joints(model, ids[0]) if joint in joints]
            if len(pulled) == 1:
                found.actuators.setdefault(pulled[0], actuator)
            else:
                found.followers |= {joint: (pulled[k - 1], 0.0) for k, joint in enumerate(pulled)}
    loose = model.jnt_limited & (model.jnt_type == HINGE)
    loose = loose & (np.ptp(model.jnt_range, axis=1) < _FREE_PLAY)
    found.free_play = [joint for joint in joints if loose[joint] and joint not in found.actuators]
    for k in np.flatnonzero((model.eq_type == int(mujoco.mjtEq.mjEQ_JOINT)) & model.eq_active0):
        follower, leader = int(model.eq_obj1id[k]), int(model.eq_obj2id[k])
        if leader in joints and (follower not in found.actuators or leader in found.actuators):
            linear = not model.eq_data[k, 2:5].any()
            found.followers[follower] = leader, float(model.eq_data[k, 1]) * linear
    passive = [j for j in joints if j not in found.actuators and j not in found.free_play]
    if found.actuators and passive:
        _trace_motors(model, passive, found)
        placed = {*found.actuators, *found.followers, *found.idle}
        found.unactuated = [joint for joint in passive if joint not in placed]
    return found
