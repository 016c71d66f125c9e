"""Walks a port through `Biped` in its owner's own MuJoCo scene.

Joints are matched by name if the port was made from that scene, and otherwise by where they lie.
The servos are the scene's, with the stiffness that `Biped` asks for. A bare `<motor>` also gets the
catalogue's damping and torque. The IMU is the twin's, at the scene's site `imu`, or else at the
trunk's origin. Goals act 20 ms late.
"""

import argparse
import copy
import math
from collections import deque
from pathlib import Path

import mujoco
import numpy as np

from tiltphase_gait.biped import Biped
from tiltphase_gait.evaluation.gait_metrics import mean_velocity
from tiltphase_gait.evaluation.margin import FULL_COMMANDS, margin_push
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import GRAVITY, about_y
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.porting.mjcf.transmissions import find_transmissions
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.imu import Imu
from tiltphase_gait.sim.scene import TIMESTEP

SUBSTEPS, DELAY_CYCLES, PUSHES = 5, 2, 20
PUSHED_AT = 0.1  # m/s


def compiled(scene):
    """Add an IMU's sensors, and solve contacts fully, which a scene made for learning does not."""
    spec = mujoco.MjSpec.from_file(str(scene))
    if not spec.site("imu"):
        next(body for body in spec.bodies if body.joints).add_site(name="imu")
    for name, kind in (("our_gyro", "mjSENS_GYRO"), ("our_force", "mjSENS_ACCELEROMETER")):
        site = {"objtype": mujoco.mjtObj.mjOBJ_SITE, "objname": "imu"}
        spec.add_sensor(name=name, type=getattr(mujoco.mjtSensor, kind), **site)
    model = spec.compile()
    model.opt.timestep, model.opt.iterations, model.opt.ls_iterations = TIMESTEP, 100, 50
    return model


def by_name(robot, model):
    """Return for each actuator the index of our joint, its gear, and the scene's joint. Or None."""
    drives = find_transmissions(copy.copy(model), list(range(1, model.njnt)))
    hinges = sorted(drives.actuators, key=drives.actuators.get)
    ours, names = [joint.name for joint in robot.body.joints], [model.joint(k).name for k in hinges]
    if len(hinges) < model.nu or not set(names) <= set(ours):
        return None
    gears = np.array([drives.gears.get(hinge, 1.0) for hinge in hinges])
    return np.array([ours.index(name) for name in names]), gears, np.array(hinges)


def by_place(robot, model):
    """Return for each actuator the index of our joint, and the sign between the two."""
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    hinges, joints = model.actuator_trnid[:, 0], robot.body.joints
    axes, anchors = data.xaxis[hinges], data.xanchor[hinges]
    ours = np.array([joint.anchor for joint in joints])
    alignment = axes @ np.array([joint.axis for joint in joints]).T
    best = (math.inf, None)
    # The two trunk frames differ by a shift, which one pair of joints gives.
    for shift in anchors - ours[robot.body.legs[0].joints[3]]:
        costs = np.linalg.norm(anchors[:, None] - shift - ours, axis=2) + 1.0 - np.abs(alignment)
        best = min(best, (costs.min(axis=1).sum(), costs.argmin(axis=1).tolist()))
    index = np.array(best[1])
    if len(set(index)) < len(index):
        raise SystemExit("the scene's joints do not lie where the robot's do")
    return index, np.sign(alignment[np.arange(len(index)), index])


class Walk:
    """The robot stands in the scene."""

    def __init__(self, robot, model, seed):
        self.robot, self.model, self.data = robot, model, mujoco.MjData(model)
        hinges = model.actuator_trnid[:, 0]
        self.motors = model.jnt_qposadr[hinges]
        # A motor is at `zeros` + `gears` × our angle.
        if named := by_name(robot, model):
            self.index, self.gears, outputs = named
            self.zeros = (
                model.qpos0[self.motors] - self.gears * model.qpos0[model.jnt_qposadr[outputs]]
            )
        else:
            (self.index, self.gears), self.zeros = by_place(robot, model), model.qpos0[self.motors]
        self._make_servos()
        # The free body may be a massless frame, to which the trunk is welded.
        self.trunk = np.argmax(model.body_mass * (model.body_weldid == model.jnt_bodyid[0]))
        # A hinge of free play shares its body with the motor's, and the encoder reads both.
        self.encoders = np.zeros((model.nu, model.nq))
        for row, body in enumerate(model.jnt_bodyid[hinges]):
            self.encoders[row, model.jnt_qposadr[model.jnt_bodyid == body]] = 1.0
        self.angles = np.array(robot.halt_pose())
        self._take_pose()
        self.data.qpos[2:7] = (1.0, *about_y(robot.settings.gait.nominal_pitch))
        while not self._touches_floor():
            self.data.qpos[2] -= 0.001
        self.imu = Imu("none", TIMESTEP, np.random.default_rng(seed), (1.0, 1.0, 1.0))
        self.imu.filtered[3:] = GRAVITY * self.data.site("imu").xmat[6:]
        self.biped, self.in_flight, self.rates, self.poses = Biped(robot), deque(), [], []
        for _ in range(350):
            self._step()
        self.biped.stand()
        self.in_flight.extend([self._step()] * DELAY_CYCLES)
        self.run(1.5, (0.0, 0.0, 0.0))

    def _make_servos(self):
        model = self.model
        for k in np.flatnonzero(model.actuator_biastype == int(mujoco.mjtBias.mjBIAS_NONE)):
            servo, gear = self.robot.actuators[self.index[k]], abs(self.gears[k])
            own = model.joint(model.actuator_trnid[k, 0]).damping[0]
            model.actuator_biastype[k] = mujoco.mjtBias.mjBIAS_AFFINE
            model.actuator_biasprm[k, 2] = -max(servo.damping / gear**2 - own, 0.0)
            model.actuator_forcerange[k] = np.array([-1.0, 1.0]) * servo.max_torque / gear
            model.actuator_forcelimited[k], model.actuator_ctrllimited[k] = True, False

    def _take_pose(self):
        """Gears and rods must follow their motors, so those are led to the pose, in the air."""
        model, data = self.model, self.data
        goals = self.zeros + self.gears * self.angles[self.index]
        if model.neq:
            model.actuator_gainprm[:, 0] = model.actuator_biasprm[:, 1] = 0.0
            for angles in np.linspace(model.qpos0[self.motors], goals, 500):
                data.qpos[:7], data.qpos[self.motors] = (0, 0, 1, 1, 0, 0, 0), angles
                data.qvel[:] = 0.0
                mujoco.mj_step(model, data)
        data.qpos[self.motors], data.qvel[:] = goals, 0.0

    def _touches_floor(self):
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_collision(self.model, self.data)
        return (self.data.contact.geom == self.model.geom("floor").id).any()

    def _step(self):
        self.angles[self.index] = (self.encoders @ self.data.qpos - self.zeros) / self.gears
        command = self.biped.step(*self.imu.sample(), self.angles)
        self.angles[:] = command.goals  # a joint that the scene lacks follows perfectly
        return command

    def run(self, seconds, velocity):
        """Returns false after a fall."""
        model, data = self.model, self.data
        self.rates, self.poses = [], []
        for _ in range(round(seconds / (SUBSTEPS * TIMESTEP))):
            self.biped.set_velocity(*velocity)
            self.in_flight.append(self._step())
            command = self.in_flight.popleft()
            stiffness = [self.robot.servos[k].stiffness(command.p_gains[k]) for k in self.index]
            model.actuator_gainprm[:, 0] = command.strength * np.array(stiffness) / self.gears**2
            model.actuator_biasprm[:, 1] = -model.actuator_gainprm[:, 0]
            data.ctrl[:] = self.zeros + self.gears * np.take(command.goals, self.index)
            for _ in range(SUBSTEPS):
                mujoco.mj_step(model, data)
                self.imu.feed(data.sensordata[-6:])
            data.xfrc_applied[:] = 0.0
            self.rates.append(np.linalg.norm(data.qvel[3:6]))
            self.poses.append((*data.qpos[:2], fused_yaw(tuple(data.qpos[3:7].tolist()))))
            if self.biped.mode == "fallen":
                return False
        return True

    def push(self, impulse, heading):
        force = impulse / (SUBSTEPS * TIMESTEP)
        self.data.xfrc_applied[self.trunk, :2] = (
            force * math.cos(heading),
            force * math.sin(heading),
        )

    def measured(self):
        """Return the last run's mean velocity, and the trunk's RMS rate."""
        poses = np.array(self.poses)
        poses[:, 2] = np.unwrap(poses[:, 2])
        seconds = (len(poses) - 1) * SUBSTEPS * TIMESTEP
        return mean_velocity(poses, seconds), math.sqrt(np.mean(np.square(self.rates)))


def commanded(robot, model, command, walking, seed):
    """Return the velocity and the trunk's rate from 4 to 8 s into a command. None after a fall."""
    walk = Walk(robot, model, seed)
    if walking and not walk.run(4.0, robot.velocity((1.0, 0.0, 0.0))):
        return None
    velocity = robot.velocity(command)
    return walk.measured() if walk.run(4.0, velocity) and walk.run(4.0, velocity) else None


def pushed(robot, model, impulse, seed):
    """Return the trunk's rate before a push, and whether that is withstood."""
    walk, random, velocity = (
        Walk(robot, model, seed),
        np.random.default_rng(seed),
        (PUSHED_AT, 0, 0),
    )
    if not (walk.run(2.0, velocity) and walk.run(random.uniform(1.5, 2.5), velocity)):
        return math.nan, False
    rate = walk.measured()[1]
    walk.push(impulse, random.uniform(-math.pi, math.pi))
    return rate, walk.run(4.0, velocity)


def report(robot, model, impulse, runs):
    print("| Command | m/s forward, m/s left, rad/s | Trunk, rad/s | Falls |\n" + "|---" * 4 + "|")
    jobs = [(walking, seed) for walking in (False, True) for seed in range(runs)]
    for name, command in FULL_COMMANDS.items():
        results = list(parallel_map(lambda job, c=command: commanded(robot, model, c, *job), jobs))
        kept = [(*each[0], each[1]) for each in results if each] or [(math.nan,) * 4]
        cells = "{:.2f}, {:.2f}, {:.2f} | {:.2f}".format(*np.mean(kept, axis=0))
        print(f"| {name} | {cells} | {results.count(None)} of {len(jobs)} |")
    trials = parallel_map(lambda seed: pushed(robot, model, impulse, seed), range(PUSHES))
    rates, withstood = zip(*trials, strict=True)
    print(
        f"\nAt {PUSHED_AT} m/s the trunk turns at {np.nanmean(rates):.2f} rad/s, and "
        f"{sum(withstood)} of {PUSHES} pushes of {impulse:g} N·s are withstood."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robot", type=Path, help="the folder that `tiltphase port` wrote")
    parser.add_argument("scene", type=Path, help="MJCF with a geom `floor`")
    parser.add_argument("--impulse", type=float, help="N·s (default: that of `bench margin`)")
    parser.add_argument("--runs", type=int, default=5, help="from standing, and from a full walk")
    args = parser.parse_args()
    ported = load_robot(args.robot)
    report(ported, compiled(args.scene), args.impulse or margin_push(ported), args.runs)
