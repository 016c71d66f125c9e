"""The actuator control scheme: each servo's stiffness, and a goal that gives the torque needed.

A servo gives a torque in proportion to its position error. So to follow a target under a known
load, its goal is displaced from the target by that torque over its stiffness. *Effort* is the
authors' dimensionless stiffness.
"""

import math
from bisect import bisect_right
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import GravityModel, LinkLoad
from tiltphase_gait.maths.rotations import Vec2, Vec3, lerp
from tiltphase_gait.maths.shaping import clamp, clip, settling_share
from tiltphase_gait.messages.servo_io import Actuator, ServoCommand
from tiltphase_gait.params import Settings

# The authors' values. Efforts and feedforward shares change by at most this in a cycle, the
# battery's voltage settles over these seconds, and dry friction is full from these rad/s.
_SLEW: Final = 0.02
_VOLTAGE_SETTLING_TIME: Final = 15.0
_SLIDING_SPEED: Final = 0.1
# A voltage reading never scales the feedforward further than this, in case it is wrong.
_MIN_VOLTAGE_FACTOR: Final = 0.6
_MAX_VOLTAGE_FACTOR: Final = 1.5
_YIELDING_DRIVE: Final = 0.14  # share of its stall torque that a blocked joint presses with
_BRISK_SPEED: Final = 1.0  # rad/s of a knee that is sure to shake the trunk
_ABSURD_ANGLE: Final = 1e3  # rad
_ABSURD_TORQUE: Final = 1e9  # N·m


@final
class _Servo:
    """One joint of the scheme. `inertia` is that of the links that it carries, in kg·m²."""

    def __init__(self, model: Actuator, inertia: float, load: LinkLoad) -> None:
        self._model, self.load = model, load
        # Copied, since a dataclass is slow to read when compiled.
        self._volts, self._max_torque = model.volts, model.max_torque
        self._damping, self._friction = model.damping, model.friction
        self.inertia = inertia + model.armature
        self.wanted_effort = self._effort = 0.0
        self.stiffness = 0.0  # N·m/rad
        self.lower = self.upper = self.goal = 0.0  # rad
        # q is a target angle: the last one, and those 1, 2 and 3 cycles before it.
        self.q0 = self._q1 = self._q2 = self._q3 = 0.0

    def restart(self, angle: float) -> None:
        """Begin at rest at an angle in rad."""
        self.goal = self.q0 = self._q1 = self._q2 = self._q3 = angle

    def set_effort(self, effort: float) -> None:
        """Take the greatest stiffness that the gain register has, up to that of this effort."""
        offered = self._model.stiffnesses
        place = bisect_right(offered, effort * self._model.stiffness_per_effort * (1.0 + 1e-12))
        self._effort, self.stiffness = effort, offered[max(place - 1, 0)]

    def slew_effort(self, wanted: float) -> None:
        """Move one cycle towards an effort."""
        if self._effort != wanted:
            self.set_effort(clamp(wanted, self._effort - _SLEW, self._effort + _SLEW))

    def differentiate(self, q: float, dt: float, lead: float) -> Vec2:
        """Take the next target, and return rad/s and rad/s² by five-point Savitzky–Golay filters.

        They lag by two cycles, of which the velocity makes up `lead`.
        """
        acceleration = (2.0 * (q + self._q3 - self._q1) - self.q0 - self._q2) / (7.0 * dt * dt)
        velocity = (2.0 * (q - self._q3) + self.q0 - self._q2) / (10.0 * dt)
        self._q3, self._q2, self._q1, self.q0 = self._q2, self._q1, self.q0, q
        return velocity + lead * dt * acceleration, acceleration

    def friction_torque(self, velocity: float) -> float:
        """Return the N·m that viscous and dry friction take at a speed in rad/s."""
        return self._damping * velocity + self._friction * clip(velocity / _SLIDING_SPEED, 1.0)

    def move_goal(self, target: float, torque: float, voltage: float, max_step: float) -> float:
        """Return the goal that gives `torque` at `target`, within `max_step` rad of the last."""
        torque = clip(torque, self._max_torque) if abs(torque) < _ABSURD_TORQUE else 0.0
        if voltage > 0.0:
            torque *= clamp(self._volts / voltage, _MIN_VOLTAGE_FACTOR, _MAX_VOLTAGE_FACTOR)
        goal = clamp(target + torque / self.stiffness, self.lower, self.upper)
        self.goal += clip(goal - self.goal, max_step)
        return self.goal

    def yield_at(self, angle: float, gravity: float, max_step: float) -> float:
        """Return a goal that bears `gravity` N·m at the measured `angle`, and presses gently."""
        reach = _YIELDING_DRIVE * self._max_torque / self.stiffness
        goal = angle + gravity / self.stiffness + clip(self.q0 - angle, reach)
        self.goal += clip(clamp(goal, self.lower, self.upper) - self.goal, max_step)
        return self.goal


@final
class ActuatorScheme:
    """The paper's lowest layer. The supervisor's `Output` calls `update` in each cycle."""

    def __init__(self, body: Body, models: list[Actuator], settings: Settings) -> None:
        self._body = body
        self._gravity = GravityModel(body)
        self._servos = [
            _Servo(model, joint.inertia, load)
            for model, joint, load in zip(models, body.joints, self._gravity.loads, strict=True)
        ]
        self._voltage = 0.0
        self.min_effort = 0.0  # a motion may want every joint stiffer
        self.tracking = [False] * len(models)  # joints of another program, to be followed closely
        self.on_feet = True  # gravity is fed forward only while the soles carry the robot
        self.up: Vec3 | None = None  # as a `Behaviour` has it
        self.yielding: dict[int, float] = {}  # the measured rad of blocked joints, by index
        self.loads = self._gravity.loads  # what gravity asks of the joints at their targets
        self._knees = (body.legs[0].joints[3], body.legs[1].joints[3])
        self.legs_move = False  # a knee's target moves briskly
        self.configure(settings)
        self.restart([joint.rest for joint in body.joints])

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        for servo, role in zip(self._servos, joint_roles(self._body), strict=True):
            servo.wanted_effort = settings.effort.of(role)
        self._tracking_effort = settings.motion.joint_effort
        self._dt = settings.gait.nominal_dt
        self._voltage_share = settling_share(self._dt, _VOLTAGE_SETTLING_TIME)
        self._max_step = settings.safety.max_goal_speed * self._dt
        self._compensating = settings.actuator.voltage_compensation
        # Both are slewed, so that a new value does not jerk the goals.
        self._wanted_shares: Vec3 = (
            settings.actuator.gravity,
            settings.actuator.friction,
            settings.actuator.inertia,
        )
        self._wanted_strut_lead_pitch: Vec3 = (
            settings.actuator.strut,
            settings.actuator.lead,
            settings.gait.nominal_pitch,
        )

    def restart(self, angles: list[float]) -> None:
        """Begin at the measured pose, in rad, with no feedforward yet."""
        for servo, joint, angle in zip(self._servos, self._body.joints, angles, strict=True):
            servo.restart(angle)
            servo.set_effort(max(servo.wanted_effort, self.min_effort))
            # A limp joint may lie a little outside its limits. Its goal must not jump.
            servo.lower, servo.upper = min(joint.lower, angle), max(joint.upper, angle)
        self._shares: Vec3 = (0.0, 0.0, 0.0)
        self._planted_up: Vec3 = (0.0, 0.0, 1.0)
        self._planted = 0.0
        self._strut_lead_pitch: Vec3 = self._wanted_strut_lead_pitch

    def enforce_limits(self) -> None:
        """Withdraw the allowance that `restart` made."""
        for servo, joint in zip(self._servos, self._body.joints, strict=True):
            servo.lower, servo.upper = joint.lower, joint.upper

    def update(
        self, targets: list[float], left_support: float, voltage: float, command: ServoCommand
    ) -> None:
        """Fill in stiffnesses and goals, which are finite, within joint limits and limited in rate.

        `targets` are in rad, and `left_support` is the left foot's share of the weight. `voltage`
        is the battery's, or 0 if it is unknown.
        """
        gravity, friction, inertia = self._wanted_shares
        self._shares = _slewed(self._shares, (gravity if self.on_feet else 0.0, friction, inertia))
        self._strut_lead_pitch = _slewed(self._strut_lead_pitch, self._wanted_strut_lead_pitch)
        gravity, friction, inertia = self._shares
        strut, lead, pitch = self._strut_lead_pitch
        targets = self._finite(targets)
        left, right = self._knees
        travel = max(
            abs(targets[left] - self._servos[left].q0), abs(targets[right] - self._servos[right].q0)
        )
        self.legs_move = travel > _BRISK_SPEED * self._dt
        self._weigh(targets, left_support, (-math.sin(pitch), 0.0, math.cos(pitch)), strut)
        voltage = self._smoothed_voltage(voltage)
        for k, servo in enumerate(self._servos):
            target, tracking = targets[k], self.tracking[k]
            velocity, acceleration = servo.differentiate(target, self._dt, lead)
            torque = (
                gravity * servo.load.torque
                + (1.0 if tracking else friction) * servo.friction_torque(velocity)
                + inertia * servo.inertia * acceleration
            )
            min_effort = self._tracking_effort if tracking else self.min_effort
            servo.slew_effort(max(servo.wanted_effort, min_effort))
            if self.yielding and k in self.yielding:
                weight = gravity * servo.load.torque
                command.goals[k] = servo.yield_at(self.yielding[k], weight, self._max_step)
            else:
                command.goals[k] = servo.move_goal(target, torque, voltage, self._max_step)
            if command.stiffnesses[k] != servo.stiffness:  # storing a float allocates
                command.stiffnesses[k] = servo.stiffness

    def _weigh(self, targets: list[float], left_support: float, up: Vec3, strut: float) -> None:
        """Work out what gravity asks of the joints. `up` is the gait's nominal vertical."""
        wanted = self.up
        if wanted is not None:
            self._planted_up, self._planted = wanted, min(self._planted + _SLEW, 1.0)
        elif self._planted > 0.0:
            self._planted = max(self._planted - _SLEW, 0.0)
        if self._planted > 0.0:
            up = lerp(up, self._planted_up, self._planted)
        self._gravity.update(targets, left_support, up, strut, self._planted)

    def _finite(self, targets: list[float]) -> list[float]:
        """Return the targets, with the last one in place of any that is absurd."""
        finite = targets
        for k, target in enumerate(targets):
            if not abs(target) < _ABSURD_ANGLE:
                finite = [*finite[:k], self._servos[k].q0, *finite[k + 1 :]]
        return finite

    def _smoothed_voltage(self, voltage: float) -> float:
        """Return the voltage to make up for, or 0 for none."""
        if voltage > 0.0:
            share = self._voltage_share if self._voltage > 0.0 else 1.0
            self._voltage += share * (voltage - self._voltage)
        return self._voltage if self._compensating else 0.0


def _slewed(now: Vec3, wanted: Vec3) -> Vec3:
    return (
        now[0] + clip(wanted[0] - now[0], _SLEW),
        now[1] + clip(wanted[1] - now[1], _SLEW),
        now[2] + clip(wanted[2] - now[2], _SLEW),
    )
