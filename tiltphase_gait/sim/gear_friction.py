"""Friction that grows with the load on a servo's gears.

This is model M6 of Duclusaud, Passault, Padois and Ly, "Extended Friction Models for the Physics
Simulation of Servo Actuators", ICRA 2025, https://github.com/Rhoban/bam.
"""

from dataclasses import dataclass

import numpy as np

from tiltphase_gait.robot.urdf import Array


@dataclass(frozen=True)
class GearFriction:
    """The model's constants, for a servo of any size. The defaults are BAM's fit of an MX-106.

    Torques are shares of the motor's stall torque, and speeds of its no-load speed. The *static*
    terms act at rest, and die away as the gears begin to turn (the Stribeck effect).
    """

    # A data sheet's torque is what the gears leave over, so the motor is stronger by this factor.
    motor_strength: float = 1.4
    viscous: float = 0.0211  # as a share of the damping that back EMF gives
    static: float = 0.0075
    motor: float = 0.198  # for each unit of the motor's torque
    load: float = 0.0222  # for each unit of the load's
    static_motor: float = 0.1986
    static_load: float = 0.0871
    static_motor_squared: float = 0.163
    stribeck_speed: float = 0.257
    stribeck_power: float = 1.143

    def limit(self, motor: Array, load: Array, speed: Array) -> Array:
        """Return the most torque with which dry friction can resist."""
        static = self.static + np.abs(self.static_load * load - self.static_motor * motor)
        # The square counts only where the load overpowers the motor.
        static += self.static_motor_squared * motor * motor * ((motor + load) * motor < 0.0)
        static *= np.exp(-(np.abs(speed / self.stribeck_speed) ** self.stribeck_power))
        return np.asarray(static + np.abs(self.load * load - self.motor * motor))
