"""The twin with the joints of gz_ros2_control, whose speed is their error times a rate.

As in Gazebo, steps are short, contacts are hard, and the IMU has no low-pass filter. A sample then
shows a footfall's whole jolt, or none of it.
"""

import math

import mujoco
import numpy as np

from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

# A flywheel on each joint, in kg·m², which is driven to the wanted speed in one step of the
# physics. Beside it the robot's weight hardly counts, so the joint does not yield.
FLYWHEEL = 0.3


def rigid_twin(robot, rate, delay=0.01, seed=0):
    """Return a `Lockstep` whose joints follow that law at `rate` in 1/s, within their top speed."""
    walk = Lockstep(robot, seed, Variation(delay=delay, backlash=0.0))
    twin, model = walk.twin, walk.twin.model
    walk._substeps *= 2
    twin.timestep = model.opt.timestep = 0.5 * twin.timestep
    model.geom_solref[:], model.geom_solimp[:, :2] = (2.0 * twin.timestep, 1.0), (0.99, 0.999)
    model.opt.noslip_iterations = 2
    twin.imu = lambda: [tuple(row) for row in twin.data.sensordata.reshape(2, 3).tolist()]
    damping = FLYWHEEL / model.opt.timestep
    top_speed = np.array([segment.joint.velocity for segment in robot.segments[1:]])
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_EULERDAMP
    model.dof_armature[6:], model.dof_damping[6:], model.dof_frictionloss[6:] = FLYWHEEL, damping, 0
    model.actuator_gainprm[:, 0], model.actuator_biasprm[:, 1] = damping * rate, -damping * rate
    model.actuator_forcerange[:] = damping * np.c_[-top_speed, top_speed]
    twin.servos.set_gains = lambda gains, strengths: None
    return walk


def true_velocity(walk, velocity, run_up=2.5, seconds=3.0):
    """Walk on, and return the mean m/s forward and left after the run-up. None after a fall."""
    twin, walk.velocity = walk.twin, velocity
    if not walk.run(run_up):
        return None
    (x, y, _), yaw = twin.position, twin.yaw
    if not walk.run(seconds):
        return None
    x, y, yaw = twin.position[0] - x, twin.position[1] - y, 0.5 * (yaw + twin.yaw)
    cos, sin = math.cos(yaw), math.sin(yaw)
    return (cos * x + sin * y) / seconds, (cos * y - sin * x) / seconds
