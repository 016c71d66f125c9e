"""The stick figure with round servos, for testing the estimator's parts one at a time."""

import math

from stick_figure import FIGURE, flat_footed

from tiltphase_gait.estimation.leg_load import LegLoad
from tiltphase_gait.estimation.tracking import Tracking
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.messages.servo_io import Actuator

DT = 0.01
STALL, STIFFNESS, DAMPING, ARMATURE = 4.0, 10.0, 0.8, 0.02
SERVO = Actuator(12.0, STALL, DAMPING, ARMATURE, 0.0, STIFFNESS, (STIFFNESS,))
COUNT = len(FIGURE.joints)
# Places among the figure's joints.
HIP, KNEE, ANKLE_ROLL, RIGHT_KNEE, SHOULDER = 2, 3, 5, 9, 12
WEIGHT = 9.81 * (FIGURE.trunk_mass + sum(joint.mass for joint in FIGURE.joints))
LEVEL = (1.0, 0.0, 0.0, 0.0)


def crouch(half_bend=0.5):
    """Return the angles with each ankle under its hip."""
    return flat_footed(*[(0.0, 0.0, -0.4 * math.cos(half_bend))] * 2)


def knee_torque(load, half_bend=0.5):
    """Return the N·m with which a crouching leg shows this share of the weight."""
    lever = 0.2 * math.sin(half_bend)
    return -load * WEIGHT * (lever**2 + 0.02**2) / lever


def tracking(body=FIGURE):
    made = Tracking([SERVO] * len(body.joints), [joint.inertia for joint in body.joints])
    made.moves = True
    return made


def link_loads():
    """Return the crouching figure's links, with no torque asked of any."""
    model = GravityModel(FIGURE)
    model.update(crouch(), 0.5, (0.0, 0.0, 1.0), 0.0)
    for load in model.loads:
        load.torque = 0.0
    return model.loads


def leg_load(angles, side=0, body=FIGURE):
    leg = Leg(body, side)
    leg.sole_pose(list(angles))
    return LegLoad(body, side, leg, tracking(body).joints)
