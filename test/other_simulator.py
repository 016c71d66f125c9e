"""A simulator behind topics, as another team might write it. It imports nothing of the package.

It has MuJoCo read the URDF, gives all joints one stiffness, and lists them in its own order.
"""

import math
import threading
import time
from pathlib import Path

import mujoco
import numpy as np
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Float64, Float64MultiArray

URDF = Path(__file__).parents[1] / "urdf" / "op3.urdf"
# N·m/rad, N·m, N·m·s/rad and kg·m².
STIFFNESS, MAX_TORQUE, DAMPING, ARMATURE = 30.0, 3.8, 0.85, 0.014
STEP_NS = 2_000_000
# With `patient`, it runs no more than these ns ahead of its goals, for so many real seconds.
LEAD_NS, PATIENCE = 20_000_000, 0.2


def op3_model(stiffness=STIFFNESS):
    spec = mujoco.MjSpec.from_file(str(URDF))
    spec.compiler.fusestatic = False
    for joint in spec.joints:
        motor = spec.add_actuator(target=joint.name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
        motor.set_to_position(kp=stiffness)
        motor.forcelimited, motor.forcerange = True, (-MAX_TORQUE, MAX_TORQUE)
    spec.body("base_link").add_freejoint()
    spec.body("imu_link").add_site(name="imu")
    for kind in (mujoco.mjtSensor.mjSENS_GYRO, mujoco.mjtSensor.mjSENS_ACCELEROMETER):
        spec.add_sensor(type=kind, objtype=mujoco.mjtObj.mjOBJ_SITE, objname="imu")
    for geom in spec.geoms:
        geom.conaffinity = 0
    spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=(0, 0, 1), solref=(0.005, 1))
    model = spec.compile()
    model.opt.timestep = STEP_NS * 1e-9
    model.dof_damping[6:], model.dof_armature[6:] = DAMPING, ARMATURE
    return model


def set_down(model, data):
    """Stand the robot on straight legs at the origin, at time zero."""
    mujoco.mj_resetData(model, data)
    mujoco.mj_forward(model, data)
    data.qpos[2] = -data.body("l_sole").xpos[2]
    mujoco.mj_forward(model, data)


class OtherSimulator:
    """Runs in a thread while entered. `form` is how it takes its goals, on the topic `commands`."""

    def __init__(
        self,
        namespace,
        form="joint_state",
        commands="joint_commands",
        *,
        speed=1.0,
        patient=False,
        steps_per_tick=5,
        prefix="",
        stamps=True,
    ):
        self.model = model = op3_model()
        self.data = mujoco.MjData(model)
        set_down(model, self.data)
        self._index = {model.joint(k + 1).name: k for k in range(model.nu)}
        self.names = sorted(self._index, reverse=True)
        self.paused, self.hidden = False, set()  # joints that it does not report
        self.time_ns = self.commands = self.resets = self._commanded_ns = 0
        self._speed, self._patient, self._steps = speed, patient, steps_per_tick
        self._stamps, self._reset_wanted = stamps, False
        self._context = rclpy.Context()
        rclpy.init(
            args=[], context=self._context, signal_handler_options=rclpy.SignalHandlerOptions.NO
        )
        self._node = node = rclpy.create_node("other", namespace=namespace, context=self._context)
        self._clock = node.create_publisher(Clock, "/clock", 1)
        self._imu = node.create_publisher(Imu, prefix + "imu" if prefix else "imu/data_raw", 5)
        self._states = node.create_publisher(JointState, prefix + "joint_states", 5)
        if form == "joint_state":
            node.create_subscription(
                JointState, commands, lambda m: self._command(m.name, m.position), 1
            )
        elif form == "array":
            node.create_subscription(
                Float64MultiArray, commands, lambda m: self._command(self.names, m.data), 1
            )
        else:
            for name in self.names:
                node.create_subscription(Float64, commands.format(joint=name), self._of(name), 1)
        self._done, self._thread = False, threading.Thread(target=self._run)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done = True
        self._thread.join()
        self._node.destroy_node()
        self._context.shutdown()

    def reset(self):
        self._reset_wanted = True

    def pose(self):
        x, y, _, qw, _, _, qz = self.data.qpos[:7]
        return x, y, 2 * math.atan2(qz, qw)

    def upright(self):
        return bool(np.hypot(*self.data.qpos[4:6]) < 0.2)

    def _of(self, name):
        return lambda message: self._command([name], [message.data])

    def _command(self, names, goals):
        for name, goal in zip(names, goals, strict=True):
            self.data.ctrl[self._index[name]] = goal
        self.commands += 1
        self._commanded_ns = self.time_ns

    def _run(self):
        executor = SingleThreadedExecutor(context=self._context)
        executor.add_node(self._node)
        due = time.monotonic()
        while not self._done:
            due = max(due + self._steps * STEP_NS * 1e-9 / self._speed, time.monotonic())
            while True:  # until it is time, and nothing waits
                before, now = self.commands, time.monotonic()
                ahead = self._commanded_ns and self.time_ns - self._commanded_ns >= LEAD_NS
                left = due + (PATIENCE if self._patient and ahead else 0.0) - now
                executor.spin_once(timeout_sec=max(left, 0.0))
                if left <= 0.0 and self.commands == before:
                    break
            if ahead:
                self._commanded_ns = 0  # The goals have stopped.
            if self._reset_wanted:
                set_down(self.model, self.data)
                self.time_ns, self._commanded_ns, self._reset_wanted = 0, 0, False
                self.resets += 1
            if not self.paused:
                mujoco.mj_step(self.model, self.data, self._steps)
                self.time_ns += self._steps * STEP_NS
                self._publish()
        executor.shutdown()

    def _publish(self):
        clock, imu, state = Clock(), Imu(), JointState()
        clock.clock.sec, clock.clock.nanosec = divmod(self.time_ns, 10**9)
        if self._stamps:
            imu.header.stamp = state.header.stamp = clock.clock
        else:  # as ROBOTIS's controller for Webots: none on the IMU, and real time on the joints
            state.header.stamp.sec, state.header.stamp.nanosec = divmod(time.time_ns(), 10**9)
        rate, force = imu.angular_velocity, imu.linear_acceleration
        rate.x, rate.y, rate.z, force.x, force.y, force.z = self.data.sensordata.tolist()
        state.name = [name for name in self.names if name not in self.hidden]
        state.position = [float(self.data.qpos[7 + self._index[name]]) for name in state.name]
        self._clock.publish(clock)
        self._imu.publish(imu)
        self._states.publish(state)
