"""`Biped` walks a MuJoCo model of your own: python own_mujoco_model.py ROBOT MODEL.urdf

ROBOT is op3, igus_op or a robot folder. The model's joints must have that robot's names.
"""

import sys

import mujoco
import numpy as np

from tiltphase_gait import Biped

# An XM430-W350 at 11.1 V.
STIFFNESS_PER_GAIN, MAX_TORQUE, DAMPING, ARMATURE = 17.5 / 800, 3.8, 0.844, 0.014

biped = Biped(sys.argv[1])
spec = mujoco.MjSpec.from_file(sys.argv[2])
spec.compiler.fusestatic = False
trunk = spec.worldbody.first_body()
trunk.add_freejoint()
trunk.add_site(name="imu")
for kind in (mujoco.mjtSensor.mjSENS_GYRO, mujoco.mjtSensor.mjSENS_ACCELEROMETER):
    spec.add_sensor(type=kind, objtype=mujoco.mjtObj.mjOBJ_SITE, objname="imu")
for geom in spec.geoms:
    geom.conaffinity = 0  # The robot meets the floor, but not itself.
spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=(0, 0, 1), solref=(0.005, 1))
model = spec.compile()
data = mujoco.MjData(model)
angles = [model.joint(name).qposadr[0] for name in biped.joint_names]
speeds = [model.joint(name).dofadr[0] for name in biped.joint_names]
model.dof_damping[speeds], model.dof_armature[speeds] = DAMPING, ARMATURE

# Hold the robot in the air until it has taken its halt pose, and then put it on the floor.
biped.step((0, 0, 0), (0, 0, 9.81), data.qpos[angles])
biped.stand()
while biped.mode != "standing":
    data.qpos[angles] = biped.step((0, 0, 0), (0, 0, 9.81), data.qpos[angles]).goals
mujoco.mj_forward(model, data)
data.qpos[2] = -data.body("l_sole").xpos[2]
mujoco.mj_forward(model, data)

while data.time < 10.0 and biped.mode != "fallen":
    biped.set_velocity(0.2 if data.time > 1.0 else 0.0, 0.0, 0.0)
    command = biped.step(data.sensordata[:3], data.sensordata[3:], data.qpos[angles])
    stiffness, limit = STIFFNESS_PER_GAIN * np.array(command.p_gains), MAX_TORQUE * command.strength
    for _ in range(round(0.01 / model.opt.timestep)):
        torques = stiffness * (command.goals - data.qpos[angles])
        data.qfrc_applied[speeds] = np.clip(torques, -limit, limit)
        mujoco.mj_step(model, data)

print(f"{biped.mode}, at {data.qpos[0]:.2f} m; its odometry says {biped.pose[0]:.2f} m")
