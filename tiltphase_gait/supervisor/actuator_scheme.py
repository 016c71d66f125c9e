"""The actuator scheme: each servo's stiffness, and a goal displaced to give the torque needed."""

import math
from bisect import bisect_right
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import GravityModel, Load
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.maths.shaping import clamp, clip, settling_share
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.servo_io import Actuator, ServoCommand

# Efforts and feedforward shares change by at most this in a cycle.
_SLEW: Final = 0.02
_VOLTAGE_SETTLING_TIME: Final = 15.0
# Dry friction is fed forward fully above about this speed, in rad/s.
_SLIDING_SPEED: Final = 0.1


@final
class _Channel:
    def __init__(self, model: Actuator, inertia: float, load: Load) -> None:
        self.load = load
        self._model = model
        self.volts = model.volts
        self.max_torque = model.max_torque
        self.damping = model.damping
        self.friction = model.friction
        self.inertia = inertia + model.armature
        self.wanted_effort = 0.0
        self.effort = 0.0
        self.stiffness = 0.0
        self.lower = 0.0
        self.upper = 0.0
        self.restart(0.0)

    def take_effort(self, effort: float) -> None:
        offered = self._model.stiffnesses
        place = bisect_right(offered, effort * self._model.stiffness_per_effort * (1.0 + 1e-12))
        self.effort, self.stiffness = effort, offered[max(place - 1, 0)]

    def restart(self, angle: float) -> None:
        self.goal = angle
        # The latest targets, newest first.
        self.q0 = angle
        self.q1 = angle
        self.q2 = angle
        self.q3 = angle


@final
class ActuatorScheme:
    def __init__(self, body: Body, models: list[Actuator], settings: Settings) -> None:
        self._body = body
        self._gravity = GravityModel(body)
        self._channels = [
            _Channel(model, joint.inertia, load)
            for model, joint, load in zip(models, body.joints, self._gravity.loads, strict=True)
        ]
        self._voltage = 0.0
        self.least_effort = 0.0  # a motion may want every joint stiffer
        self.firm = [False] * len(models)  # joints that must follow their targets closely
        self.on_feet = True  # gravity is fed forward only while the soles carry the robot
        self.configure(settings)
        self.restart([joint.rest for joint in body.joints])

    def configure(self, settings: Settings) -> None:
        for channel, role in zip(self._channels, joint_roles(self._body), strict=True):
            channel.wanted_effort = settings.effort.of(role)
        self._firm_effort = settings.motion.joint_effort
        self._dt = settings.gait.nominal_dt
        self._voltage_share = settling_share(self._dt, _VOLTAGE_SETTLING_TIME)
        self._max_step = settings.safety.max_goal_speed * self._dt
        self._compensating = settings.actuator.voltage_compensation
        self._wanted_shares: Vec3 = (
            settings.actuator.gravity,
            settings.actuator.friction,
            settings.actuator.inertia,
        )
        self._wanted_model: Vec3 = (
            settings.actuator.strut,
            settings.actuator.lead,
            settings.gait.nominal_pitch,
        )

    def restart(self, angles: list[float]) -> None:
        """Begin at the measured pose, with no feedforward yet."""
        for channel, joint, angle in zip(self._channels, self._body.joints, angles, strict=True):
            channel.restart(angle)
            channel.take_effort(max(channel.wanted_effort, self.least_effort))
            # A limp joint may lie a little outside its limits. Its goal must not jump.
            channel.lower, channel.upper = min(joint.lower, angle), max(joint.upper, angle)
        self._shares: Vec3 = (0.0, 0.0, 0.0)
        self._model: Vec3 = self._wanted_model

    def enforce_limits(self) -> None:
        """Withdraw the allowance that `restart` made."""
        for channel, joint in zip(self._channels, self._body.joints, strict=True):
            channel.lower, channel.upper = joint.lower, joint.upper

    def update(
        self, targets: list[float], left_support: float, voltage: float, command: ServoCommand
    ) -> None:
        """Fill in gains and goals, which are finite, within joint limits and limited in rate."""
        dt = self._dt
        gravity, friction, inertia = self._wanted_shares
        self._shares = _slewed(self._shares, (gravity if self.on_feet else 0.0, friction, inertia))
        self._model = _slewed(self._model, self._wanted_model)
        gravity_share, friction_share, inertia_share = self._shares
        strut, lead, pitch = self._model
        for k in range(len(self._channels)):
            if not abs(targets[k]) < 1e3:
                targets = targets[:]
                targets[k] = self._channels[k].q0
        self._gravity.update(targets, left_support, (-math.sin(pitch), 0.0, math.cos(pitch)), strut)
        if voltage > 0.0:
            share = self._voltage_share if self._voltage > 0.0 else 1.0
            self._voltage += share * (voltage - self._voltage)
        compensating = self._compensating and self._voltage > 0.0

        per_dt, per_dt2 = 1.0 / (10.0 * dt), 1.0 / (7.0 * dt * dt)
        for k in range(len(self._channels)):
            c = self._channels[k]
            q = targets[k]
            # Five-point Savitzky–Golay filters, which lag by two cycles.
            acceleration = (2.0 * (q + c.q3 - c.q1) - c.q0 - c.q2) * per_dt2
            velocity = (2.0 * (q - c.q3) + c.q0 - c.q2) * per_dt + lead * dt * acceleration
            c.q3, c.q2, c.q1, c.q0 = c.q2, c.q1, c.q0, q
            sliding = clip(velocity / _SLIDING_SPEED, 1.0)
            firm = self.firm[k]
            torque = (
                gravity_share * c.load.torque
                + (1.0 if firm else friction_share) * (c.damping * velocity + c.friction * sliding)
                + inertia_share * c.inertia * acceleration
            )
            torque = clip(torque, c.max_torque) if abs(torque) < 1e9 else 0.0
            if compensating:
                torque *= clamp(c.volts / self._voltage, 0.6, 1.5)
            wanted = max(c.wanted_effort, self._firm_effort if firm else self.least_effort)
            if c.effort != wanted:
                c.take_effort(clamp(wanted, c.effort - _SLEW, c.effort + _SLEW))
            goal = clamp(q + torque / c.stiffness, c.lower, c.upper)
            c.goal += clip(goal - c.goal, self._max_step)
            command.goals[k] = c.goal
            if command.stiffnesses[k] != c.stiffness:  # storing a float allocates
                command.stiffnesses[k] = c.stiffness


def _slewed(now: Vec3, wanted: Vec3) -> Vec3:
    return (
        now[0] + clip(wanted[0] - now[0], _SLEW),
        now[1] + clip(wanted[1] - now[1], _SLEW),
        now[2] + clip(wanted[2] - now[2], _SLEW),
    )
