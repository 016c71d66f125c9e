"""The twin's servos: motors, gears and encoders, and the battery that they share."""

from collections.abc import Sequence

import mujoco
import numpy as np

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.variation import Variation

_LEAST_TORQUE = 1e-6  # as a share of the most, since MuJoCo wants a range that is not empty


def _index(places: Array) -> slice | Array:
    """Return a slice if the places are consecutive, since that gives a live view of an array."""
    first, last = int(places[0]), int(places[-1])
    return slice(first, last + 1) if last - first + 1 == len(places) else places


class Servos:
    """Drives the hinges of a model that `scene_xml` has made. `Twin` owns it.

    A servo's torque is clip(stiffness × error, most) − damping × speed, less friction. MuJoCo's
    position actuator gives the first term, and the joint's damping the second. A joint with free
    play is two hinges in a row, the motor's and a loose one, and its encoder reads their sum.
    """

    def __init__(
        self, robot: Robot, variation: Variation, model: mujoco.MjModel, data: mujoco.MjData
    ) -> None:
        self._robot, self._variation, self._model, self._data = robot, variation, model, data
        count, hinges = len(robot.servos), model.actuator_trnid[:, 0]
        self._angles = _index(model.jnt_qposadr[hinges])
        self._dofs = _index(model.jnt_dofadr[hinges])
        in_leg = np.isin(range(count), [k for leg in robot.body.legs for k in leg.joints])
        self._loose = in_leg * float(variation.free_play > 0.0)  # 1 where a loose hinge follows
        self._loose_angles = model.jnt_qposadr[hinges + self._loose.astype(int)]
        self._loose_dofs = model.jnt_dofadr[hinges + self._loose.astype(int)]
        self._dead_band = 0.5 * variation.backlash * in_leg  # rad each way
        self._tick = np.array([servo.resolution for servo in robot.servos])
        self._gears = gears = variation.gear_friction
        motor = gears.motor_strength if gears else 1.0
        self._strength = motor * variation.servo_strength * np.array(variation.joint_strengths or 1)
        self._stall_torque = self._strength * model.actuator_forcerange[:, 1]
        self._back_emf = motor * model.dof_damping[self._dofs]  # N·m·s/rad
        model.dof_damping[self._dofs] = self._back_emf * (1.0 + gears.viscous if gears else 1.0)
        model.dof_armature[self._dofs] *= variation.armature_scale
        # Currents are taken to go with the motors' stall torques.
        sizes = np.array([servo.model.stall_torque / servo.model.gear for servo in robot.servos])
        self._sag = variation.supply_resistance * sizes / sizes.max()
        # Looking these up costs more than using them.
        self._qpos, self._qvel, self._ctrl = data.qpos, data.qvel, data.ctrl
        self._forces, self._friction = data.actuator_force, model.dof_frictionloss
        self._goals = np.zeros(count)
        self.zero_errors = np.zeros(count)  # rad at which each joint is while its encoder reads 0
        self.voltage_share = 1.0  # of the battery's open-circuit voltage
        self.set_gains([0] * count, [0.0] * count)

    @property
    def angles(self) -> Array:
        """The joints' true angles in rad. Without loose hinges or brackets, a live view."""
        if not self._variation.free_play:
            return np.asarray(self._qpos[self._angles])
        return np.asarray(self._qpos[self._angles] + self._loose * self._qpos[self._loose_angles])

    @property
    def velocities(self) -> Array:
        """The same in rad/s."""
        if not self._variation.free_play:
            return np.asarray(self._qvel[self._dofs])
        return np.asarray(self._qvel[self._dofs] + self._loose * self._qvel[self._loose_dofs])

    def place(self, angles: Sequence[float]) -> None:
        """Put the motors at these angles in rad."""
        self._qpos[self._angles] = angles

    def turn(self, angles: Array) -> None:
        """Turn the motors on by these angles in rad."""
        self._qpos[self._angles] += angles

    def take_up_play(self, directions: Array) -> None:
        """Turn each motor to the end of its play, in the sign of a direction. No joint moves."""
        turn = 0.5 * self._variation.free_play * np.sign(directions) * self._loose
        self.turn(turn)
        self._qpos[self._loose_angles] -= turn

    def set_gains(self, p_gains: Sequence[int], strengths: Sequence[float]) -> None:
        """Set each servo's P gain register and the share of its torque that it may use."""
        strength, scale = np.asarray(strengths), self._variation.stiffness_scale * self._strength
        nominal = [s.stiffness(gain) for s, gain in zip(self._robot.servos, p_gains, strict=True)]
        self._stiffness = scale * np.array(nominal) * (strength > 0)
        limit = self._stall_torque * np.maximum(strength, _LEAST_TORQUE)
        self._torque_range = np.c_[-limit, limit]
        self._supply(self.voltage_share)

    def _supply(self, voltage_share: float) -> None:
        self.voltage_share, model = voltage_share, self._model
        model.actuator_gainprm[:, 0] = stiffness = voltage_share * self._stiffness
        model.actuator_biasprm[:, 1] = -stiffness
        model.actuator_forcerange[:] = voltage_share * self._torque_range

    def set_goals(self, goals: Sequence[float]) -> None:
        """Set the goal angles in rad, which the servos hold as whole ticks."""
        goal = np.rint(np.divide(goals, self._tick)) * self._tick + self.zero_errors
        if self._variation.backlash:
            goal -= np.minimum(np.maximum(goal - self.angles, -self._dead_band), self._dead_band)
        self._ctrl[:] = self._goals = goal

    def encoders(self) -> list[float]:
        """Return the joint angles in rad, as the servos report them."""
        ticks = np.rint((self.angles - self.zero_errors) / self._tick)
        return list((ticks * self._tick).tolist())

    def torques(self) -> Array:
        """Return the motors' N·m, which go with their currents. Back EMF lessens them."""
        return np.asarray(self._forces - self._back_emf * self._qvel[self._dofs])

    def loads(self, torques: Array) -> Array:
        """Return the currents that give these torques, as shares of the stall currents."""
        return np.asarray(torques / self._stall_torque)

    def drain_battery(self) -> None:
        """Let the voltage sag under the present currents. A servo that brakes feeds the others."""
        if self._variation.supply_resistance:
            duties = self.loads(self._forces) / self.voltage_share
            drop = self._sag @ (duties * self.loads(self.torques()))
            self._supply(1.0 / (1.0 + max(float(drop), 0.0) / self.voltage_share))

    def before_step(self) -> None:
        """Do what MuJoCo's actuators cannot, from the forces of the last step."""
        if self._variation.free_play:
            # The servo closes its loop on the encoder, and the actuator on the motor's hinge.
            self._ctrl[:] = self._goals - self._loose * self._qpos[self._loose_angles]
        if self._gears:
            data, stall = self._data, self._stall_torque
            # The first constraints are the motors' own friction, which is no load.
            friction = data.efc_force[: len(stall)]
            load = (data.qfrc_constraint - data.qfrc_bias)[self._dofs] - friction
            speed = self._back_emf * self._qvel[self._dofs] / stall
            limit = self._gears.limit(self._forces / stall - speed, load / stall, speed)
            self._friction[self._dofs] = stall * limit + _LEAST_TORQUE
