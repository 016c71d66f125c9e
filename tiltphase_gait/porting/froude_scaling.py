"""Carries a shipped tuning over to another robot by dynamic similarity.

Like a pendulum's period, a walker's times go with the square root of its length. The thresholds
here were chosen in the twin, on the robots of docs/porting.md.
"""

import math

from tiltphase_gait.errors import RobotError
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import Vec3, about_y, lerp, rotate, sub
from tiltphase_gait.params import DECLARED, Value, within_range
from tiltphase_gait.porting.gains import with_real_efforts
from tiltphase_gait.porting.limbs import carried_by
from tiltphase_gait.porting.posture import level_sole
from tiltphase_gait.robot.loading import Robot

# The power of time in each unit. Lengths and angles are dimensionless already.
_TIME_POWERS = {
    **dict.fromkeys(("s", "samples", "rad s"), 1),
    **dict.fromkeys(
        ("1/s", "rad/s", "steps/s", "steps/(s rad)", "1/(rad s)", "leg/s", "tip leg/s"), -1
    ),
    "rad/s²": -2,
}
# These describe sensors, wiring and the operator, not the body.
_NOT_DYNAMIC = (
    "attitude.",
    "gyro_calibration.",
    "safety.",
    "motion.",
    "command.timeout",
    "command.ramp_",
    "command.braking",
    # These make up for the delay, which does not shrink with the robot.
    "swing_plane.lookahead",
    "timing.lookahead",
)
# These belong to the donor's battery or lopsidedness, or are fitted afresh.
_NOT_INHERITED = ("safety.min_voltage", "command.trim_", "command.yield_", "command.slow_yield_")
# A sole that cannot roll cannot press sideways.
_WITHOUT_ANKLE_ROLL = ("pd.foot.p_gain_lateral", "pd.foot.d_gain_lateral", "stance.foot_roll")
# Such a robot rocks from edge to edge at any speed, so the governor must allow these rad.
_ROCKING_ON_EDGES = 0.04
# Standing on one leg may take this share of a servo's stall torque.
_MOST_TORQUE = 0.85


def quickest_rate(body: Body) -> float:
    """Return the most steps a second that a port may take: 4.4 for an OP3, 3.3 for an igus."""
    return min(2.2 / math.sqrt(body.tip_scale), 5.0)


def _stiffness(robot: Robot, role: str) -> float:
    """Return a role's stiffness at effort 1, relative to the moment of the robot's weight."""
    roles = joint_roles(robot.body)
    servo = robot.servos[roles.index(role if role in roles else "knee")]
    return servo.actuator.stiffness_per_effort / (robot.mass * robot.body.tip_scale)


def _upright_width(body: Body) -> float:
    """Return half the distance between the soles under upright legs, in leg scales."""
    return 0.5 * (level_sole(body, 0)[1] - level_sole(body, 1)[1]) / body.leg_scale


def _holds_a_body(robot: Robot) -> bool:
    """Tell whether a joint that holds still, such as a waist, carries much of the mass."""
    segments, roles = robot.segments, joint_roles(robot.body)
    branches = [carried_by(segments, k + 1) for k, role in enumerate(roles) if role == "other"]
    return any(sum(segments[k].mass for k in branch) > 0.15 * robot.mass for branch in branches)


def scaled_tuning(robot: Robot, donor: Robot) -> Robot:
    """Return the robot with the donor's tuning, scaled."""
    body = robot.body
    time_scale = max(
        math.sqrt(body.tip_scale / donor.body.tip_scale),
        donor.settings.gait.frequency / quickest_rate(body),
    )
    numbers: dict[str, float] = {}
    switches: dict[str, Value] = {}
    for name, parameter in DECLARED.items():
        value = donor.settings[name]
        if parameter.read_only or name.startswith(_NOT_INHERITED):
            continue
        if isinstance(value, bool | str):
            switches[name] = value
        elif name.startswith("effort."):
            role = name.removeprefix("effort.")
            numbers[name] = value * _stiffness(donor, role) / _stiffness(robot, role)
        else:
            power = 0 if name.startswith(_NOT_DYNAMIC) else _TIME_POWERS.get(parameter.unit, 0)
            numbers[name] = value * time_scale**power
    numbers["robot.leg_length"] = body.tip_scale
    if _holds_a_body(robot):
        numbers["effort.other"] = math.inf
    # The legs spread as far as the donor's do.
    numbers["stance.width"] += _upright_width(body) - _upright_width(donor.body)
    if not body.legs[0].has_ankle_roll:
        numbers |= dict.fromkeys(_WITHOUT_ANKLE_ROLL, 0.0)
        numbers["governor.rocking"] = max(numbers["governor.rocking"], _ROCKING_ON_EDGES)
    if not any(body.arms):
        switches["pd.arm.enabled"] = False
    return with_real_efforts(robot.tuned(switches | within_range(numbers)))


def with_arms_in_range(robot: Robot) -> Robot:
    """Pitch the hanging arms no further than it takes to bring them 0.1 rad within their limits."""
    body, options = robot.body, []
    for tenths in sorted(range(-12, 13), key=abs):
        pitch = within_range({"arms.pitch": robot.settings.arms.pitch + 0.1 * tenths})
        pose = robot.tuned(pitch).halt_pose()
        excess = sum(
            max(body.joints[k].lower + 0.1 - pose[k], pose[k] - body.joints[k].upper + 0.1, 0.0)
            for arm in body.arms
            for k in arm[:1]
        )
        options.append((excess + 0.001 * abs(tenths), pitch))
        if not excess:
            break
    return robot.tuned(min(options, key=lambda option: option[0])[1])


def _up(robot: Robot) -> Vec3:
    """Return the vertical in the frame of the trunk, at its nominal pitch."""
    return rotate(about_y(-robot.settings.gait.nominal_pitch), (0.0, 0.0, 1.0))


def _stepping_pose(robot: Robot) -> list[float]:
    """Return the halt pose, lowered to the height at which the robot steps in place."""
    settings = robot.settings
    crouch = settings.pace.enabled * settings.pace.crouch
    height = within_range({"stance.hip_height": settings.stance.hip_height - crouch})
    return robot.tuned(height).halt_pose()


def mass_ahead(robot: Robot) -> float:
    """Return how far the centre of mass is ahead of the middle of the soles, in leg scales."""
    body, gravity, pose = robot.body, GravityModel(robot.body), _stepping_pose(robot)
    gravity.update(pose, 0.5, _up(robot), 0.0)
    middle = lerp(Leg(body, 0).sole_pose(pose)[0], Leg(body, 1).sole_pose(pose)[0], 0.5)
    pitch = about_y(robot.settings.gait.nominal_pitch)
    return rotate(pitch, sub(gravity.centre_of_mass, middle))[0] / body.leg_scale


def centred(robot: Robot, ahead: float = 0.0) -> Robot:
    """Shift the hips until the centre of mass is `ahead` leg scales before the soles' middle."""
    # The legs move less than the hips, so each shift overshoots the error a little.
    for _ in range(3):
        shift = robot.settings.stance.hip_forward - 1.2 * (mass_ahead(robot) - ahead)
        robot = robot.tuned(within_range({"stance.hip_forward": shift}))
    return robot


def one_leg_torques(robot: Robot) -> list[float]:
    """Return the N·m that each joint needs to stand on the left leg, in the stance of a walk."""
    gravity = GravityModel(robot.body)
    gravity.update(_stepping_pose(robot), 1.0, _up(robot), 1.0)
    return [abs(torque) for torque in gravity.torques]


def _check_feasible(robot: Robot) -> None:
    """Refuse a stance that the joints cannot take, or in which one leg cannot hold the robot."""
    pose, torques = _stepping_pose(robot), one_leg_torques(robot)
    for index in (*robot.body.legs[0].joints, *robot.body.legs[1].joints):
        joint, model = robot.body.joints[index], robot.servos[index].model
        if not joint.lower <= pose[index] <= joint.upper:
            raise RobotError(
                f"joint '{joint.name}' needs {pose[index]:.2f} rad to stand, but its limits are "
                f"{joint.lower:.2f} to {joint.upper:.2f}; check them and its axis"
            )
        if torques[index] > _MOST_TORQUE * model.stall_torque:
            raise RobotError(
                f"the {model.name} is too weak for a mass of {robot.mass:.1f} kg: joint "
                f"'{joint.name}' needs {torques[index]:.1f} N·m to stand on one leg, "
                f"and it stalls at {model.stall_torque:.2g}; choose a stronger --servo, or give "
                "the true --mass"
            )
    if abs(ahead := mass_ahead(robot) * robot.body.leg_scale) > 0.5 * robot.body.sole_length:
        raise RobotError(
            f"the centre of mass stays {abs(ahead):.3f} m {'ahead of' if ahead > 0 else 'behind'} "
            "the soles' middle, beyond their edge; check the masses and the soles"
        )


def made_feasible(robot: Robot, ahead: float = 0.0) -> Robot:
    """Return a tuning that the servos and joints can follow, or raise `RobotError` with the cause.

    Its centre of mass is `ahead` leg scales before the middle of the soles.
    """
    robot = centred(with_arms_in_range(with_real_efforts(robot)), ahead)
    _check_feasible(robot)
    return robot
