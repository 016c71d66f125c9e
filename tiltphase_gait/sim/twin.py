"""A robot in MuJoCo, with the servo and sensor model of docs/benchmarks.md.

The world frame has z up, and the robot starts at its origin, facing along x. MuJoCo's `qpos` holds
the trunk's position and quaternion (w, x, y, z), the hinges' angles, and last the ball's seven.
`qvel` has six numbers in place of each seven.
"""

import math
from collections.abc import Callable, Sequence

import mujoco
import numpy as np

from tiltphase_gait.maths.rotations import GRAVITY, Quat, Vec2, Vec3, about_y
from tiltphase_gait.maths.tilt_phase import fused_yaw, tilt_from_quat
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.imu import Imu
from tiltphase_gait.sim.scene import SOLE_SITES, TIMESTEP, forearm, scene_xml
from tiltphase_gait.sim.servos import Servos
from tiltphase_gait.sim.terrain import floor_named
from tiltphase_gait.sim.variation import Variation

PUSH_DURATION = 0.01  # s, as in the push protocol of docs/benchmarks.md
IN_THE_AIR = 100.0  # m, a height at which a robot can touch only itself
# How far any robot sinks when it stands, in metres. The OP3 does so with the scene's own spring.
_TURF_SINKING = 0.00527
_WORLD, _TRUNK = 0, 1  # MuJoCo's bodies
_ON_FLOOR, _ARM_ON_LEG, _LEG_ON_LEG = 1, 2, 4  # bits for the kinds of unwanted contact
_MOST_CACHED_CONTACTS = 10_000
# The points at which a shape lies on a plane, if not four.
_CONTACT_POINTS = {int(mujoco.mjtGeom.mjGEOM_SPHERE): 1, int(mujoco.mjtGeom.mjGEOM_CAPSULE): 2}


def colliding_bodies(model: mujoco.MjModel, data: mujoco.MjData) -> Array:
    """Find the contacts at `data.qpos`. Returns a row for each: two bodies, the lower first."""
    mujoco.mj_kinematics(model, data)
    mujoco.mj_collision(model, data)
    return np.asarray(np.sort(model.geom_bodyid[data.contact.geom]))


def geom_bottoms(model: mujoco.MjModel, data: mujoco.MjData) -> Array:
    """Return the height in metres of the lowest corner of each geom's box, at `data.qpos`."""
    mujoco.mj_kinematics(model, data)
    reach = (np.abs(data.geom_xmat[:, 6:]) * model.geom_aabb[:, 3:]).sum(axis=1)
    return np.asarray(data.geom_xpos[:, 2] - reach)


def halt_pose_overlaps(model: mujoco.MjModel, robot: Robot) -> set[tuple[int, int]]:
    """Return the pairs of segments that collide in the halt pose."""
    data = mujoco.MjData(model)
    data.qpos[2] = IN_THE_AIR
    data.qpos[model.jnt_qposadr[model.actuator_trnid[:, 0]]] = robot.halt_pose()
    return {(a, b) for a, b in (colliding_bodies(model, data) - _TRUNK).tolist() if a >= 0}


class Twin:
    """The physics of one robot: its body, servos, encoders and IMU, with no controller.

    `Lockstep` and `WiredTwin` drive it. Lists and arrays follow the order of the body's joints.
    """

    def __init__(
        self, robot: Robot, variation: Variation | None = None, timestep: float = TIMESTEP
    ) -> None:
        variation = variation or Variation()
        self.robot, self.variation, self.timestep = robot, variation, timestep
        model = mujoco.MjModel.from_xml_string(scene_xml(robot, variation))
        # Hulls too coarse to clear each other at rest would jam the robot.
        feet = [leg.joints[-1] + 1 for leg in robot.body.legs]
        self.excused = sorted(halt_pose_overlaps(model, robot) - {(min(feet), max(feet))})
        if self.excused:
            model = mujoco.MjModel.from_xml_string(scene_xml(robot, variation, self.excused))
        self.model, self.data = model, mujoco.MjData(model)
        count = len(robot.servos)
        # These three are numbers of MuJoCo's bodies.
        self._feet = [segment + _TRUNK for segment in feet]
        self._forearms = {joint + 2 for arm in robot.body.arms for joint in forearm(arm)}
        self._ball = count + 2
        model.opt.timestep = timestep
        if variation.friction is not None:
            model.geom_friction[:, 0] = variation.friction
        self.servos = Servos(robot, variation, model, self.data)
        mujoco.mj_setConst(model, self.data)
        if floor_named(variation.floor).pile:
            self._scale_pile()
        self._soles = [model.site(name).id for name in SOLE_SITES]
        self._touches: dict[bytes, int] = {}  # from a list of contacts to its bits
        self.after_step: Callable[[], None] | None = None  # for measuring
        # Looking these up costs more than using them.
        self._qpos, self._sensors = self.data.qpos, self.data.sensordata
        self._force = self.data.xfrc_applied[_TRUNK]
        self.reset([joint.rest for joint in robot.body.joints], 0.0, 0)

    @property
    def angles(self) -> Array:
        """The joints' true angles in rad."""
        return self.servos.angles

    @property
    def velocities(self) -> Array:
        """The joints' true speeds in rad/s."""
        return self.servos.velocities

    def _scale_pile(self) -> None:
        """Give turf the stiffness at which this robot sinks by `_TURF_SINKING`."""
        model, pile = self.model, self.model.geom_solref[:, 0] < 0
        # MuJoCo's springs are per unit of the foot's apparent mass, at each point of contact.
        solid = np.isin(model.geom_bodyid, self._feet) & (model.geom_contype > 0)
        points = sum(_CONTACT_POINTS.get(kind, 4) for kind in model.geom_type[solid].tolist())
        spring = GRAVITY * self.robot.mass / (points * _TURF_SINKING)
        softness = 1.0 - model.geom_solimp[pile, 0][0]
        stiffness = spring * softness * model.body_invweight0[self._feet[0], 0]
        model.geom_solref[pile] *= stiffness / -model.geom_solref[pile, 0][0]

    def reset(
        self, angles: Sequence[float], pitch: float, seed: int, orientation: Quat | None = None
    ) -> None:
        """Put the robot on the floor in a pose, limp, with new sensor errors.

        It stands at a `pitch` in rad, or else lies with the trunk in any `orientation`.
        """
        model, data, variation = self.model, self.data, self.variation
        mujoco.mj_resetData(model, data)
        random = np.random.default_rng(seed)
        self._imu = Imu(self.robot.settings.bus.board, self.timestep, random, variation.gyro_scale)
        zero_errors = random.normal(0.0, variation.joint_error, len(angles))
        self.servos.zero_errors = zero_errors + (variation.zero_errors or 0.0)
        imu = model.site("imu")
        imu.quat[:], imu.sameframe[:] = (1.0, 0.0, 0.0, 0.0), 0
        mounting = random.normal(0.0, variation.imu_error, 3) + variation.imu_rotation
        mujoco.mju_quatIntegrate(imu.quat, mounting, 1.0)
        self._qpos[3:7] = about_y(pitch) if orientation is None else orientation
        self.servos.place(angles)
        bearing = self._feet if orientation is None else np.arange(_TRUNK, self._ball)
        solid = np.isin(model.geom_bodyid, bearing) & (model.geom_contype > 0)
        self._qpos[2] -= geom_bottoms(model, data)[solid].min()
        mujoco.mj_forward(model, data)
        self.come_to_rest()
        self._push_steps = 0
        self._yaw = self._last_yaw = 0.0
        self._meter: list[Array] | None = None
        # These stay true until they are cleared.
        self.touched_floor = False  # with anything but the feet
        self.arm_touched_leg = self.legs_touched = False
        self.servos.set_gains([0] * len(angles), [0.0] * len(angles))

    def come_to_rest(self) -> None:
        """Stop all motion where it is, so that the IMU feels only gravity."""
        self.data.qvel[:] = 0.0
        self._imu.filtered = np.r_[np.zeros(3), GRAVITY * self.data.site("imu").xmat[6:]]

    def place_ball(self, x: float, y: float) -> None:
        """Lay the variation's ball at rest on the floor, at x and y metres in the world frame."""
        assert self.variation.ball, "the variation has no ball"
        height = 0.5 * self.variation.ball.diameter - floor_named(self.variation.floor).pile
        self._qpos[-7:-4], self.data.qvel[-6:] = (x, y, height), 0.0

    def imu(self) -> tuple[Vec3, Vec3]:
        """Return a gyro (rad/s) and an accelerometer (m/s²) sample in the trunk frame."""
        return self._imu.sample()

    def push(self, impulse: float, heading: float) -> None:
        """Strike the trunk's centre of mass with `impulse` N·s, `heading` rad left of ahead."""
        self._push_steps = round(PUSH_DURATION / self.timestep)
        self._push_force = self._horizontal(impulse / (self._push_steps * self.timestep), heading)

    def apply_force(self, force: float, heading: float) -> None:
        """Keep pressing on the trunk's centre of mass with `force` N, in a `push`'s heading."""
        self._force[:2] = self._horizontal(force, heading)

    def _horizontal(self, size: float, heading: float) -> Vec2:
        return size * math.cos(heading + self.yaw), size * math.sin(heading + self.yaw)

    def advance(self, steps: int) -> None:
        """Run the physics for some steps of `timestep` seconds, and note unwanted contacts."""
        model, data, servos, touches = self.model, self.data, self.servos, 0
        servos.drain_battery()
        for _ in range(steps):
            servos.before_step()
            if self._push_steps:
                self._push_steps -= 1
                self._force[:2] += self._push_force
                mujoco.mj_step(model, data)
                self._force[:2] -= self._push_force
            else:
                mujoco.mj_step(model, data)
            self._imu.feed(self._sensors)
            if self._meter is not None:
                self._meter.append(servos.torques())
            if self.after_step is not None:
                self.after_step()
            contacts = data.contact.geom.tobytes()
            known = self._touches.get(contacts)
            touches |= self._classify(contacts) if known is None else known
        if touches:
            self.touched_floor |= bool(touches & _ON_FLOOR)
            self.arm_touched_leg |= bool(touches & _ARM_ON_LEG)
            self.legs_touched |= bool(touches & _LEG_ON_LEG)
        yaw = fused_yaw(self.orientation)
        self._yaw += math.remainder(yaw - self._last_yaw, math.tau)
        self._last_yaw = yaw

    def _touching(self) -> list[list[int]]:
        """Return the two bodies of each present contact, the lower first."""
        return list(np.sort(self.model.geom_bodyid[self.data.contact.geom]).tolist())

    def _classify(self, contacts: bytes) -> int:
        """Return the bits of the present contacts, and cache them under `contacts`."""
        touches = 0
        for first, second in self._touching():
            if second == self._ball:
                continue
            if first == _WORLD:
                touches |= 0 if second in self._feet else _ON_FLOOR
            else:
                touches |= _ARM_ON_LEG if self._forearms & {first, second} else _LEG_ON_LEG
        if len(self._touches) > _MOST_CACHED_CONTACTS:
            self._touches.clear()
        self._touches[contacts] = touches
        return touches

    # Ground truth, for measuring. The controller never sees it.

    @property
    def orientation(self) -> Quat:
        """The rotation from the trunk frame to the world's, as w, x, y, z."""
        w, x, y, z = self._qpos[3:7].tolist()
        return w, x, y, z

    @property
    def position(self) -> Vec3:
        """The origin of the trunk frame in the world frame, in metres."""
        x, y, z = self._qpos[:3].tolist()
        return x, y, z

    @property
    def yaw(self) -> float:
        """The trunk's fused yaw in rad, counting whole turns."""
        return self._yaw

    @property
    def tilt(self) -> Vec2:
        """The trunk's tilt phase in rad: about x, and about y."""
        return tilt_from_quat(self.orientation)

    @property
    def rate(self) -> Vec3:
        """The trunk's angular velocity in rad/s, in the trunk frame."""
        x, y, z = self.data.qvel[3:6].tolist()
        return x, y, z

    @property
    def sole_heights(self) -> Vec2:
        """The world z of the centres of the left and the right sole, in metres."""
        left, right = self.data.site_xpos[self._soles, 2].tolist()
        return left, right

    @property
    def sole_positions(self) -> list[float]:
        """The world x, y and z of the left sole's centre, and then of the right's, in metres."""
        left, right = self._soles
        return [*self.data.site_xpos[left].tolist(), *self.data.site_xpos[right].tolist()]

    @property
    def feet_down(self) -> tuple[bool, bool]:
        """Whether the left and the right foot touch the floor."""
        bodies = [body for first, body in self._touching() if first == _WORLD]
        return self._feet[0] in bodies, self._feet[1] in bodies

    @property
    def ball_state(self) -> tuple[Vec3, Vec3]:
        """The position (m) and the velocity (m/s) of the variation's ball, in the world frame."""
        assert self.variation.ball, "the variation has no ball"
        (x, y, z), (u, v, w) = self._qpos[-7:-4].tolist(), self.data.qvel[-6:-3].tolist()
        return (x, y, z), (u, v, w)

    def start_meter(self) -> None:
        """Begin to sample the servos' currents at every step."""
        self._meter = []

    def read_meter(self) -> list[float]:
        """Stop sampling, and return each servo's RMS current as a share of its stall current."""
        torques, self._meter = np.array(self._meter or [0.0 * self.servos.torques()]), None
        return list(self.servos.loads(np.sqrt(np.mean(torques**2, axis=0))).tolist())
