"""The physics of a servo at its joint, as used for feedforward and in the twin."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from tiltphase_gait.errors import RobotError
from tiltphase_gait.messages.servo_io import Actuator
from tiltphase_gait.robot.catalogue import CATALOGUE, DataSheet, data_sheet

# Duty cycle for each radian of error and count of gain: the X series' by the e-Manual, the others
# as Rhoban's BAM measured them. So an MX's gain of 32 is 879 with its Protocol 2.0 firmware.
_X_DUTY, _MX_DUTY, _STS_DUTY = 4096 / math.tau / (128 * 885), 0.158, 0.166
# An AX has compliance slopes in place of a gain. The e-Manual equates a slope s with an MX's
# gain of 1024 / s.
_SLOPES = (128, 64, 32, 16, 8)
# Dry friction is 1 to 2.5 % of the stall torque in the servos that have been identified.
_FRICTION_SHARE = 0.02
# The factory's P gains, at which servos.yaml gives measured stiffnesses: X series, and others.
_X_FACTORY_GAIN, _FACTORY_GAIN = 800, 32
_X_UNIT_EFFORT_GAIN = 628  # what an `effort.` parameter of 1 means on the X series


@dataclass(frozen=True)
class ServoModel:
    """A data sheet at one voltage, as seen from the joint.

    torque = clip(stiffness × error, max_torque) − damping × speed, with dry friction.
    """

    sheet: DataSheet = field(repr=False, compare=False)
    name: str
    volts: float  # at which the figures below hold
    gear: float  # turns of the servo for one of the joint
    stall_torque: float  # N·m, from the data sheet
    no_load_rpm: float
    duty_stiffness: float  # N·m/rad if each radian of the servo's error gave full duty
    max_torque: float  # N·m
    damping: float  # N·m·s/rad
    armature: float  # kg·m²
    friction: float  # N·m
    torque_per_count: float  # N·m for each count of a Protocol 2.0 current or load register

    @property
    def family(self) -> str:
        """`x`, `mx`, `ax` or `sts`; empty for a servo that has no driver."""
        return self.sheet.family

    @property
    def text(self) -> str:
        """What `bus.servo` or `joints.<name>.servo` must hold for this model."""
        return self.sheet.description or self.name

    @property
    def number(self) -> int | None:
        """The model number that it reports, or None. An MX has `number_v1` too."""
        return self.sheet.number

    @property
    def number_v1(self) -> int | None:
        """The model number of a Dynamixel with the Protocol 1.0 firmware, or None."""
        return self.sheet.number_v1


def _duty_per_count(family: str, protocol: int) -> float:
    if family == "x" or (family == "mx" and protocol == 2):
        return _X_DUTY
    return _STS_DUTY if family == "sts" else _MX_DUTY


def _model(sheet: DataSheet, volts: float, gear: float) -> ServoModel:
    """Use what was measured of a servo, or else take it for a DC motor with the sheet's figures."""
    stall, rpm, amperes = sheet.row(volts)
    if known := sheet.measured:
        strength = volts / sheet.supply[2]
        gain = _X_FACTORY_GAIN if sheet.family == "x" else _FACTORY_GAIN
        stiffness = strength * known["stiffness"] / (gain * _duty_per_count(sheet.family, 1))
        torque, damping = strength * known["max_torque"], known["damping"]
        armature, friction = known["armature"], known["friction"]
    else:
        stiffness, torque, damping = sheet.gain_scale * stall, stall, stall / (rpm * math.tau / 60)
        armature, friction = sheet.spin_up * damping, _FRICTION_SHARE * stall
    # In mN·m. A current register counts in `sheet.current` mA, and a load register in 0.1 %.
    per_count = sheet.current * stall / amperes if sheet.current and amperes else torque
    return ServoModel(
        sheet=sheet,
        name=sheet.name,
        volts=volts,
        gear=gear,
        stall_torque=gear * stall,
        no_load_rpm=rpm / gear,
        duty_stiffness=gear**2 * stiffness,
        max_torque=gear * torque,
        damping=gear**2 * damping,
        armature=gear**2 * armature,
        friction=gear * friction,
        torque_per_count=gear * per_count / 1000,
    )


def servo_model(
    text: str, volts: float = 0.0, gear: float = 1.0, strict: bool = True
) -> ServoModel:
    """Return a model by its name, in any letter case, or by its data sheet in one line.

    `volts` of 0 means its usual supply. A supply that it cannot take raises `RobotError`, or,
    unless `strict`, means that it has its own, as a 5 V servo in a 12 V robot's neck does.
    """
    sheet = data_sheet(text)
    if sheet.above and volts > sheet.supply[1] and not sheet.takes(volts):
        sheet = CATALOGUE[sheet.above]
    if volts and not sheet.takes(volts):
        if strict:
            low, high, _ = sheet.supply
            rated = f"{low:g} V" if low == high else f"{low:g} to {high:g} V"
            raise RobotError(
                f"the {sheet.name} is made for {rated}, not {volts:g} V; correct the servo model "
                "or the voltage (bus.volts)"
            )
        volts = 0.0
    return _model(sheet, volts or sheet.supply[2], gear)


SERVO_MODELS = {name: _model(sheet, sheet.supply[2], 1.0) for name, sheet in CATALOGUE.items()}


def bus_protocol(models: Iterable[ServoModel]) -> int:
    """Return the `bus.protocol` that these models need; 2 where they leave the choice."""
    return 1 if any(model.number_v1 and not model.number for model in models) else 2


@dataclass(frozen=True)
class Servo:
    """One joint's servo as mounted, for drivers and twin. Angles and torques are the joint's."""

    joint: str
    id: int
    model: ServoModel
    direction: int = 1  # -1 if the servo counts against the URDF's axis
    offset: float = 0.0  # rad, as `joints.<name>.offset`
    protocol: int = 2
    middle: float = 0.0  # rad, of the joint's range

    @property
    def resolution(self) -> float:
        """Radians of the joint for each tick."""
        return math.radians(self.model.sheet.degrees) / self.model.gear

    @cached_property
    def _stiffness_per_count(self) -> float:
        return self.model.duty_stiffness * _duty_per_count(self.model.family, self.protocol)

    def stiffness(self, gain: int) -> float:
        """Return the joint's N·m/rad at a value of the gain register, or of an AX's slope."""
        if self.model.family == "ax" and gain > 0:
            # The servo rounds a slope down to a power of two.
            return 1024 / max(1 << int(gain).bit_length() - 1, 2) * self._stiffness_per_count
        return gain * self._stiffness_per_count

    def gain(self, stiffness: float) -> int:
        """Return the gain register's value, or an AX's slope, for a stiffness in N·m/rad."""
        if self.model.family == "ax":
            return min(_SLOPES, key=lambda slope: abs(self.stiffness(slope) - stiffness))
        return round(stiffness / self._stiffness_per_count)

    @cached_property
    def actuator(self) -> Actuator:
        """The joint's physics in SI units."""
        model, usual = self.model, _FACTORY_GAIN  # the gain at an effort of 1
        if model.family == "x":
            usual = round(_X_UNIT_EFFORT_GAIN / model.sheet.gain_scale)
        elif model.family == "mx" and self.protocol == 2:
            usual = round(_FACTORY_GAIN * _MX_DUTY / _X_DUTY)
        gains = _SLOPES if model.family == "ax" else range(2, 4 * usual + 1)
        return Actuator(
            volts=model.volts,
            max_torque=model.max_torque,
            damping=model.damping,
            armature=model.armature,
            friction=model.friction,
            stiffness_per_effort=self.stiffness(usual),
            stiffnesses=tuple(map(self.stiffness, gains)),
        )
