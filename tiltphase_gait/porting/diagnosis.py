"""Says what keeps a ported robot from walking, or from walking faster."""

from collections import Counter

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep

# Beyond this tilt in rad the robot is toppling, and then everything is at its limit.
_TOPPLING = 0.3
# A joint is named if it is at a limit of angle or of torque in more than this share of the cycles.
_TOO_OFTEN = 0.05
_STRIKE_COMMANDS = {"turns": (0.0, 0.0, 1.0), "steps sideways": (0.0, 1.0, 0.0)}
_STRIKE_TIME = 4.0  # s


def _touching_floor(walk: Lockstep) -> str:
    """Return the link, other than a foot, that touches the floor, if any."""
    twin, robot = walk.twin, walk.robot
    # MuJoCo's body 0 is the world, 1 is the trunk, and each joint's link follows.
    feet = {leg.joints[-1] + 2 for leg in robot.body.legs}
    for pair in twin.model.geom_bodyid[twin.data.contact.geom].tolist():
        if min(pair) == 0 and max(pair) not in feet:
            return str(robot.segments[max(pair) - 1].links[0])
    return ""


def _touching_links(walk: Lockstep) -> set[tuple[str, str]]:
    """Return the pairs of the robot's links that touch each other."""
    twin, segments = walk.twin, walk.robot.segments
    pairs = np.sort(twin.model.geom_bodyid[twin.data.contact.geom]).tolist()
    return {(segments[a - 1].links[0], segments[b - 1].links[0]) for a, b in pairs if a > 0}


def leg_strikes(robot: Robot) -> list[str]:
    """Name the links that keep meeting at a full turn or sidestep, and so hold a joint back."""
    lines = []
    for doing, command in _STRIKE_COMMANDS.items():
        walk, touches, cycles = Lockstep(robot), Counter[tuple[str, str]](), 0
        walk.march(0.0)
        walk.velocity = robot.velocity(command)
        while cycles * walk.dt < _STRIKE_TIME and np.hypot(*walk.twin.tilt) < _TOPPLING:
            walk.cycle()
            touches.update(sorted(_touching_links(walk)))
            cycles += 1
        for (first, second), count in touches.most_common(1):
            if count > _TOO_OFTEN * cycles:
                lines.append(
                    f"'{first}' and '{second}' touch for {count / cycles:.0%} of the time when it "
                    f"{doing}, which slows it; if the real ones do not, shrink their shapes"
                )
    return lines


def what_limits(robot: Robot) -> str:
    """Stand, step and walk, and name the likeliest obstacle with its remedy."""
    # A servo that is far too weak would count as blocked, and end the walk.
    walk, body = Lockstep(robot.tuned({"safety.sense_contact": False})), robot.body
    twin, legs = walk.twin, [*body.legs[0].joints, *body.legs[1].joints]
    lower, upper = np.array([(body.joints[k].lower, body.joints[k].upper) for k in legs]).T
    torques = np.array([robot.servos[k].actuator.max_torque for k in legs])
    at_limit, at_full_drive, cycles, grazing = np.zeros(len(legs)), np.zeros(len(legs)), 1, ""
    for doing, seconds in (("standing", 2.0), ("stepping in place", 3.0), ("walking", 6.0)):
        if doing != "standing":
            walk.biped.walk()
            walk.velocity = walk.walker.velocity_map.velocity((float(doing == "walking"), 0.0, 0.0))
        end = walk.time + seconds
        while walk.time < end and not walk.fallen:
            walk.cycle()
            if np.hypot(*twin.tilt) < _TOPPLING:
                wanted, cycles = np.array(walk.walker.targets)[legs], cycles + 1
                at_limit += (wanted < lower - 0.03) | (wanted > upper + 0.03)
                at_full_drive += np.abs(twin.data.actuator_force[legs]) > 0.98 * torques
                grazing = grazing or _touching_floor(walk)
        if walk.fallen:
            break
    what = f"it falls while {doing}: " if walk.fallen else ""
    if grazing:
        return what + f"link '{grazing}' touches the floor; shrink its collision shape"
    if at_limit.max() > _TOO_OFTEN * cycles:
        name = body.joints[legs[int(np.argmax(at_limit))]].name
        return what + f"joint '{name}' runs into its limits; widen them if the robot allows"
    if at_full_drive.max() > _TOO_OFTEN * cycles:
        servo = robot.servos[legs[int(np.argmax(at_full_drive))]]
        return what + (
            f"the {servo.model.name} of '{servo.joint}' is at full drive for "
            f"{at_full_drive.max() / cycles:.0%} of the time, too weak or too slow for "
            f"{robot.mass:.2f} kg; check --servo, --volts and --mass"
        )
    if twin.legs_touched:
        return what + "the legs strike each other; check their collision shapes and the soles"
    return what + (
        f"balance, on soles of {body.sole_length:.3f} by {body.sole_width:.3f} m; check them "
        "(--sole), the masses (--mass) and which way it faces (--flip)"
    )


def does_not_walk(robot: Robot) -> RobotError:
    """Return the error that ends a port."""
    return RobotError(
        "the robot does not walk in the twin, so nothing was written. What limits it: "
        + what_limits(robot)
    )
