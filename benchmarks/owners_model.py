"""Walks a port through `Biped` in its owner's own MuJoCo scene, which the port has never seen.

Joints are matched by where they lie. The servos are the scene's, with the stiffness that `Biped`
asks for, and the IMU is the twin's, at the scene's site `imu`. Goals act 20 ms late.
"""

import argparse
import math
from collections import deque
from pathlib import Path

import mujoco
import numpy as np

from tiltphase_gait.biped import Biped
from tiltphase_gait.evaluation.gait_metrics import mean_velocity
from tiltphase_gait.evaluation.margin import FULL_COMMANDS
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import GRAVITY, about_y
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.imu import Imu
from tiltphase_gait.sim.scene import TIMESTEP

SUBSTEPS, DELAY_CYCLES, PUSHES = 5, 2, 20
PUSHED_AT = 0.1  # m/s


def compiled(scene):
    """Add an IMU's sensors, and solve contacts fully, which a scene made for learning does not."""
    spec = mujoco.MjSpec.from_file(str(scene))
    for name, kind in (("our_gyro", "mjSENS_GYRO"), ("our_force", "mjSENS_ACCELEROMETER")):
        site = {"objtype": mujoco.mjtObj.mjOBJ_SITE, "objname": "imu"}
        spec.add_sensor(name=name, type=getattr(mujoco.mjtSensor, kind), **site)
    model = spec.compile()
    model.opt.timestep, model.opt.iterations, model.opt.ls_iterations = TIMESTEP, 100, 50
    return model


def matched(robot, model):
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
        self.index, self.sign = matched(robot, model)
        hinges = model.actuator_trnid[:, 0]
        # The free body may be a massless frame, to which the trunk is welded.
        self.trunk = np.argmax(model.body_mass * (model.body_weldid == model.jnt_bodyid[0]))
        # A hinge of free play shares its body with the motor's, and the encoder reads both.
        self.encoders = np.zeros((model.nu, model.nq))
        for row, body in enumerate(model.jnt_bodyid[hinges]):
            self.encoders[row, model.jnt_qposadr[model.jnt_bodyid == body]] = 1.0
        self.motors, self.angles = model.jnt_qposadr[hinges], np.array(robot.halt_pose())
        self.data.qpos[self.motors] += self.sign * self.angles[self.index]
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

    def _touches_floor(self):
        mujoco.mj_kinematics(self.model, self.data)
        mujoco.mj_collision(self.model, self.data)
        return (self.data.contact.geom == self.model.geom("floor").id).any()

    def _step(self):
        self.angles[self.index] = self.sign * (self.encoders @ (self.data.qpos - self.model.qpos0))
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
            model.actuator_gainprm[:, 0] = command.strength * np.array(stiffness)
            model.actuator_biasprm[:, 1] = -model.actuator_gainprm[:, 0]
            data.ctrl[:] = model.qpos0[self.motors] + self.sign * np.take(command.goals, self.index)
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
    parser.add_argument("scene", type=Path, help="MJCF with a geom `floor` and a site `imu`")
    parser.add_argument("--impulse", type=float, required=True, help="N·s")
    parser.add_argument("--runs", type=int, default=5, help="from standing, and from a full walk")
    args = parser.parse_args()
    report(load_robot(args.robot), compiled(args.scene), args.impulse, args.runs)
