"""Makes a shipped robot's kicks: six keyframes, tuned for ball speed and balance in varied twins.

Usage: kicks.py ROBOT GENERATIONS
"""

import math
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from cmaes import CMA

from tiltphase_gait.evaluation.kick import lay_ball
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import RISING_TIME
from tiltphase_gait.files import motion_files
from tiltphase_gait.kinematics.body import joint_roles, posed_links
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import about, about_y, conjugate, multiply, rotate
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.scene import OP3_LEG_SCALE
from tiltphase_gait.sim.variation import Ball, Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.supervisor.modes import Mode

# The constants of the cost, and the start values, were chosen in the twin.
FAST = 1.65  # m/s, beyond which only balance counts
SPEED_WEIGHT, TIME_WEIGHT, TOUCH_WEIGHT = 2.5, 0.2, 0.4  # per m/s, second, and kind of contact
SLIP_WEIGHT = 12.0  # per rad by which the standing sole has turned, to either side
PEAK_ROCKING_WEIGHT, MEAN_ROCKING_WEIGHT = 4.0, 8.0  # per rad that the standing sole tips
# A fall costs this, less a little for each m/s and for each of the first seconds that it lasted.
FALL, FALL_CREDIT, FALL_SECONDS = 5.0, 0.5, 2.0
LIMIT_MARGIN = 0.03  # rad
# Start values for each robot, and a spread.
# Lengths are in leg scales, and times in seconds for the OP3's leg.
# The mass lies `ahead` of the left sole's centre and `inward` of it.
# The kicking leg swings in a plane, which is splayed by `leg_roll` times what would reach the
# place where its foot stood.
ROBOTS = ("op3", "igus_op")
EFFORTS = {"op3": 3.0, "igus_op": 2.0}
START = {
    "height": (0.76, 0.92, 0.015),
    "shift.height": (0.68, 0.92, 0.015),
    "roll": (-0.28, -0.12, 0.04),
    "arm_roll": (0.29, 0.35, 0.06),
    "shift.ahead": (-0.03, 0.0, 0.015),
    "back.ahead": (-0.09, 0.0, 0.015),
    "strike.ahead": (0.06, 0.0, 0.015),
    "return.ahead": (-0.02, 0.0, 0.015),
    "shift.inward": (0.13, 0.1, 0.02),
    "back.inward": (0.01, 0.03, 0.012),
    "strike.inward": (0.03, 0.03, 0.012),
    "return.inward": (0.01, 0.03, 0.012),
    "shift.pitch": (0.26, 0.15, 0.05),
    "back.pitch": (0.46, 0.2, 0.06),
    "strike.pitch": (0.15, 0.05, 0.06),
    "twist": (0.19, 0.1, 0.06),
    "arm_swing": (0.41, 0.3, 0.15),
    "leg_roll": (1.06, 0.8, 0.1),
    "back.hip": (-0.23, -0.1, 0.1),
    "back.knee": (1.88, 2.1, 0.1),
    "back.ankle": (-0.68, -1.2, 0.12),
    "strike.hip": (-1.35, -1.5, 0.12),
    "strike.knee": (0.28, 0.6, 0.12),
    "strike.ankle": (-1.73, -0.3, 0.2),
    "shift.time": (0.77, 0.7, 0.05),
    "back.time": (0.6, 0.5, 0.04),
    "strike.time": (0.36, 0.28, 0.03),
    "strike.pause": (0.06, 0.1, 0.02),
    "return.time": (0.44, 0.4, 0.03),
    "land.time": (0.36, 0.25, 0.03),
    "halt.time": (0.69, 0.7, 0.05),
}


class Design:
    """Turns values `p` for the names in `START` into a motion, in which the right foot kicks."""

    def __init__(self, robot):
        self.robot, self.body = robot, robot.body
        self.halt = robot.halt_pose()
        self.links = posed_links(self.body, [joint.rest for joint in self.body.joints])
        soles = [Leg(self.body, side).sole_pose(self.halt)[0] for side in (0, 1)]
        self.roles = joint_roles(self.body)
        self.width = soles[0][1] - soles[1][1]
        self.tempo = math.sqrt(self.body.leg_scale / OP3_LEG_SCALE)

    def within_limits(self, k, angle):
        joint = self.body.joints[k]
        return min(max(angle, joint.lower + LIMIT_MARGIN), joint.upper - LIMIT_MARGIN)

    def turned(self, k, axis, angle):
        """Return joint k's angle, turned from rest about the trunk's x, y or z (0 to 2)."""
        sign = math.copysign(1.0, self.links[k].axis[axis])
        return self.within_limits(k, self.body.joints[k].rest + sign * angle)

    def centre(self, pose):
        """Return the centre of mass in the trunk frame."""
        links, body = posed_links(self.body, pose), self.body
        parts = zip(body.joints, links, strict=True)
        moment = sum(j.mass * np.array(link.carry(j.centre_of_mass)) for j, link in parts)
        return (moment + body.trunk_mass * np.array(body.trunk_centre_of_mass)) / self.robot.mass

    def pose(self, p, name, pitch, swing=0.0, leg=None):
        """Return the angles of the keyframe `name`, which put the mass over the left sole.

        `swing` twists the trunk and swings the arms: -1 to wind up, and 1 to strike. `leg` is the
        kicking leg's hip, knee and ankle pitch. Without it, that foot stays planted.
        """
        body, scale, angles = self.body, self.body.leg_scale, {}
        for arm, side in zip(body.arms, (1.0, -1.0), strict=True):
            angles[arm[0]] = self.turned(arm[0], 1, -side * swing * p["arm_swing"])
            angles[arm[1]] = self.turned(arm[1], 0, side * p["arm_roll"])
            angles[arm[2]] = round(self.halt[arm[2]], 1)
        turn = multiply(
            about((0.0, 0.0, 1.0), swing * p["twist"]), about((1.0, 0.0, 0.0), p["roll"])
        )
        to_world = multiply(turn, about_y(pitch))
        to_trunk, pose = conjugate(to_world), [angles.get(k, a) for k, a in enumerate(self.halt)]
        height = p["height" if leg else "shift.height"]
        floor = rotate(to_world, body.legs[0].hip)[2] - body.tip_scale + scale * (1.0 - height)
        left, right = Leg(body, 0), Leg(body, 1)
        if leg:
            reach = self.width - body.legs[0].sole[1] - 0.1 * scale
            splay = p["leg_roll"] * math.asin(min(reach / scale, 0.7))
            turns = {"hip_yaw": (2, -swing * p["twist"]), "hip_roll": (0, -splay - p["roll"])}
            turns |= {"hip_pitch": (1, leg[0] - pitch), "knee": (1, leg[1])}
            turns |= {"ankle_pitch": (1, leg[2]), "ankle_roll": (0, splay)}
            for k in body.legs[1].joints:
                angles[k] = pose[k] = self.turned(k, *turns[self.roles[k]])
        for _ in range(4):  # moving the legs moves the mass
            x, y, _ = rotate(to_world, tuple(self.centre(pose).tolist()))
            x, y = x - scale * p[f"{name}.ahead"], y + scale * p[f"{name}.inward"]
            left.solve(rotate(to_trunk, (x, y, floor)), to_trunk, pose)
            if not leg:
                right.solve(rotate(to_trunk, (x, y - self.width, floor)), to_trunk, pose)
        for k in body.legs[0].joints:
            angles[k] = self.within_limits(k, pose[k])
        return angles

    def motion(self, p):
        def time(name):
            return round(self.tempo * max(p[name], 0.02), 3)

        def leg(name):
            return p[f"{name}.hip"], p[f"{name}.knee"], p[f"{name}.ankle"]

        shift = self.pose(p, "shift", p["shift.pitch"])
        back = self.pose(p, "back", p["back.pitch"], -1.0, leg("back"))
        strike = self.pose(p, "strike", p["strike.pitch"], 1.0, leg("strike"))
        returned = self.pose(p, "return", p["shift.pitch"], 0.0, (-0.75, 1.4, -0.65))
        frames = (
            Keyframe(time("shift.time"), 0.0, shift, support=Support.LEFT, planted=True),
            Keyframe(time("back.time"), 0.0, back),
            Keyframe(time("strike.time"), time("strike.pause"), strike),
            Keyframe(time("return.time"), 0.0, returned),
            Keyframe(time("land.time"), 0.0, shift, support=Support.LEFT, planted=True),
            Keyframe(time("halt.time"), 0.0, {}, halt=True, support=Support.BOTH),
        )
        text, effort = "A forward kick, made by `make kicks`.", EFFORTS[self.robot.name]
        starts = (Posture.STANDING,)
        return Motion("kick_right", starts, Ending.STANDING, frames, effort, True, description=text)


def varied(robot, random):
    """Return the robot in another stance, a twin with other flaws, and a seed for its sensors."""
    u, settings = random.uniform(-1.0, 1.0, 8), robot.settings
    stance = {
        "stance.hip_height": min(settings.stance.hip_height + 0.03 * u[0], 0.96),
        "stance.width": settings.stance.width + 0.04 * u[1],
        "gait.nominal_pitch": settings.gait.nominal_pitch + 0.05 * u[2],
    }
    variation = Variation(
        floor=random.choice(["hard", "hard", "carpet", "turf"]),
        delay=0.028 + 0.012 * u[3],
        servo_strength=0.98 + 0.1 * u[4],
        backlash=0.02 + 0.01 * u[5],
        armature_scale=1.5 ** u[6],
        payload=0.03 * robot.mass * (1.0 + u[7]),
        joint_error=0.012,
        ball=Ball(),
    )
    return robot.tuned(stance), variation, int(random.integers(1000))


def cost(motion, robot, variation, seed, gap, outward):
    """Kick a ball that lies `gap` m ahead of the toe and `outward` m aside. Lower is better."""
    run = Lockstep(robot.with_motions([motion]), seed, variation)
    run.run(RISING_TIME)
    if run.mode != Mode.STANDING:
        return FALL
    twin, speed, rocking, turns = run.twin, 0.0, [], []
    lay_ball(twin, 1, gap, outward)
    run.biped.play(motion.name)
    while not rocking or (run.mode == Mode.PLAYING and not run.fallen):
        run.cycle()
        forward, left, _ = twin.ball_state[1]
        # The speed, times the cube of the cosine by which the ball goes astray.
        speed = max(speed, forward**3 / (forward**2 + left**2 + 1e-9))
        sole = twin.data.site("left_sole").xmat
        rocking.append(math.acos(min(sole[8], 1.0)))
        turns.append(math.atan2(sole[3], sole[0]))
    time = run.dt * len(rocking)
    if run.fallen:
        return FALL - FALL_CREDIT * (speed + min(time, FALL_SECONDS))
    unrest = PEAK_ROCKING_WEIGHT * max(rocking) + MEAN_ROCKING_WEIGHT * np.mean(rocking)
    flaws = SLIP_WEIGHT * np.ptp(turns) + TOUCH_WEIGHT * (twin.arm_touched_leg + twin.legs_touched)
    return -SPEED_WEIGHT * min(speed, FAST) + unrest + flaws + TIME_WEIGHT * time


def draw_cases(robot, random):
    """Return the arguments of `cost` for two varied twins and three worn ones."""
    twins = [varied(robot, random) for _ in range(2)]
    for seed in random.integers(10_000, 20_000, 3).tolist():
        twins.append((robot, replace(worn_robot(robot, seed), ball=Ball()), seed))
    return [(*twin, random.uniform(0.005, 0.05), random.uniform(-0.025, 0.01)) for twin in twins]


def mean_cost(cases, motion):
    return np.mean([cost(motion, *case) for case in cases])


def main(name, generations):
    """Tune a shipped robot's kick by CMA-ES, and write it over the one in config/motions/."""
    robot, random = load_robot(name), np.random.default_rng(0)
    design, table = Design(robot), np.array(list(START.values()))
    start, spread = table[:, ROBOTS.index(name)], table[:, -1]

    def motion(x):
        return design.motion(dict(zip(START, (start + spread * x).tolist(), strict=True)))

    strategy = CMA(np.zeros(len(START)), 0.5, seed=0, population_size=12)
    for generation in range(generations):
        cases = draw_cases(robot, random)
        vectors = [strategy.ask() for _ in range(strategy.population_size)]
        costs = list(parallel_map(partial(mean_cost, cases), [motion(x) for x in vectors]))
        strategy.tell(list(zip(vectors, costs, strict=True)))
        print(f"generation {generation}: cost {np.median(costs):.2f}", flush=True)
    print(dict(zip(START, (start + spread * strategy.mean).round(3).tolist(), strict=True)))
    folder = Path(__file__).parents[1] / "config" / "motions" / name
    motion_files.write(folder, motion(strategy.mean), robot.body, mirror="kick_left")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
