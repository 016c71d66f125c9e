"""Measures a ported robot on seeds that the search never saw, or says why it does not walk."""

from dataclasses import dataclass

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.push import hardest_push
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation

# In multiples of √(leg length in m): a mere shuffle, and a fair walk.
SLOWEST, FAIR = 0.15, 0.4


@dataclass(frozen=True)
class Verdict:
    """A robot's figures in the twin."""

    speed: float  # m/s forward at full command
    push: float  # N·s, the hardest that it withstands; 0 if none
    withstood: int  # of `PUSHES` at that impulse
    loads: tuple[float, ...]  # RMS share of stall current: standing, in place, at a fair speed
    hottest: str  # the joint with the last of those


def _touching_floor(walk: Lockstep) -> str:
    """Return the link, other than a foot, that touches the floor, if any."""
    twin, robot = walk.twin, walk.robot
    feet = {leg.joints[-1] + 2 for leg in robot.body.legs}
    for pair in twin.model.geom_bodyid[twin.data.contact.geom].tolist():
        if min(pair) == 0 and max(pair) not in feet:
            return str(robot.segments[max(pair) - 1].links[0])
    return ""


def what_limits(robot: Robot) -> str:
    """Stand, step and walk, and name the likeliest obstacle with its remedy."""
    walk, body = Lockstep(robot), robot.body
    twin, legs = walk.twin, [*body.legs[0].joints, *body.legs[1].joints]
    lower, upper = np.array([(body.joints[k].lower, body.joints[k].upper) for k in legs]).T
    torques = np.array([robot.servos[k].actuator.max_torque for k in legs])
    beyond, flat_out, cycles, doing, grazing = np.zeros(len(legs)), np.zeros(len(legs)), 1, "", ""
    twin.start_meter()
    for doing, seconds in (("standing", 2.0), ("stepping in place", 3.0), ("walking", 6.0)):
        if doing != "standing":
            walk.biped.walk()
            walk.velocity = walk.walker.velocity_map.velocity((float(doing == "walking"), 0.0, 0.0))
        for _ in range(round(seconds / walk.dt)):
            walk.cycle()
            # Once it is toppling, everything is at its limit.
            if np.hypot(*twin.tilt) < 0.3:
                wanted, cycles = np.array(walk.walker.targets)[legs], cycles + 1
                beyond += (wanted < lower - 0.03) | (wanted > upper + 0.03)
                flat_out += np.abs(twin.data.actuator_force[legs]) > 0.98 * torques
                grazing = grazing or _touching_floor(walk)
            if walk.fallen:
                break
        if walk.fallen:
            break
    what = f"it falls while {doing}: " if walk.fallen else ""
    if grazing:
        return what + f"link '{grazing}' touches the floor; shrink its collision shape"
    if beyond.max() > 0.05 * cycles:
        name = body.joints[legs[int(np.argmax(beyond))]].name
        return what + f"joint '{name}' runs into its limits; widen them if the robot allows"
    if flat_out.max() > 0.05 * cycles:
        servo = robot.servos[legs[int(np.argmax(flat_out))]]
        return what + (
            f"the {servo.model.name} of '{servo.joint}' is at full drive for "
            f"{flat_out.max() / cycles:.0%} of the time, too weak or too slow for "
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


def judge(robot: Robot, speed: float) -> Verdict:
    """Measure the rest, for a robot that reaches this speed."""
    try:
        runs = [
            load_trial(robot, v, 0, Variation()) for v in (None, 0.0, dynamic_speed(robot, FAIR))
        ]
    except RobotError:
        raise does_not_walk(robot) from None
    loads = tuple(run.load for run in runs)
    return Verdict(speed, *hardest_push(robot, 0, Variation()), loads, runs[-1].hottest)
