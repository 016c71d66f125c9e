"""The OP3 on each floor, in lockstep: goals, pushes with its arms held out, and an hour alone.

Arguments choose among goals, arms and hour.
"""

import contextlib
import math
import sys
from collections import Counter

import numpy as np

from tiltphase_gait import TiltphaseError
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.push import push_at_random
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

ROBOT, FLOORS, SEED = load_robot("op3"), ("hard", "carpet", "turf"), 7000
SIDEWAYS = dict.fromkeys(("l_sho_pitch", "r_sho_pitch", "l_sho_roll", "r_sho_roll"), 0.0)
SIDEWAYS |= {"l_el": 0.0, "r_el": 0.0}
AHEAD = SIDEWAYS | {"l_sho_pitch": -1.5, "r_sho_pitch": 1.5, "l_sho_roll": 1.3, "r_sho_roll": -1.3}


def goal_trial(floor, trial):
    """Walk to a random goal within 2 m. Returns the miss in m and in rad, and the seconds."""
    random = np.random.default_rng([SEED, trial])
    walk = Lockstep(ROBOT, SEED + trial, Variation(floor=floor))
    walk.run(1.5)
    place = 2.0 * math.sqrt(random.random()) * np.exp(1j * random.uniform(-math.pi, math.pi))
    yaw, start = random.uniform(-math.pi, math.pi), walk.time
    walk.biped.go_to(place.real, place.imag, yaw)
    while walk.supervisor.walk_command.pilot and walk.run(0.1):
        pass
    miss = math.inf if walk.fallen else abs(complex(*walk.twin.position[:2]) - place)
    return miss, abs(math.remainder(walk.twin.yaw - yaw, math.tau)), walk.time - start


def goals(floor):
    metres, radians, seconds = np.array(
        list(parallel_map(lambda k: goal_trial(floor, k), range(20)))
    ).T
    return (
        f"{np.sum((metres < 0.06) & (radians < 0.06))} of 20 within 6 cm and 0.06 rad; at worst "
        f"{100 * metres.max():.1f} cm and {radians.max():.3f} rad; {seconds.mean():.0f} s each"
    )


def arms_trial(floor, pose, trial):
    """Tell whether the robot withstands 1.4 N·s with its arms held in a pose."""
    random = np.random.default_rng([SEED, trial])
    walk = Lockstep(ROBOT, SEED + trial, Variation(floor=floor))
    walk.biped.set_joints(pose)
    walk.march(3.0)
    return push_at_random(walk, 1.4, random).withstood


def arms(floor):
    counts = [
        sum(parallel_map(lambda k, pose=pose: arms_trial(floor, pose, k), range(20)))
        for pose in (SIDEWAYS, AHEAD)
    ]
    return "{} of 20 pushes of 1.4 N·s with the arms out sideways, {} with them ahead".format(
        *counts
    )


def hour(floor, seconds=3600.0):
    """Give random commands, kicks and toppling pushes, until the robot stays down for 45 s."""
    robot, random = ROBOT.tuned({"motion.auto_get_up": True}), np.random.default_rng(SEED)
    walk, tally = Lockstep(robot, SEED, Variation(floor=floor)), Counter()
    biped, up_at, toppled_at = walk.biped, 0.0, -math.inf
    while walk.time < seconds:
        command = random.uniform(-1, 1, 3) * (random.random(3) < 0.6)
        walk.velocity = walk.walker.velocity_map.velocity(tuple(command.tolist()))
        event, up = random.random(), biped.mode in ("standing", "walking")
        with contextlib.suppress(TiltphaseError):
            biped.set_joints(
                {"head_pan": random.uniform(-1.2, 1.2), "head_tilt": random.uniform(-1, 0.4)}
            )
        if up and event < 0.12:
            try:
                biped.play(random.choice(["kick_left", "kick_right"]).item())
                tally["kicks"] += 1
            except TiltphaseError as refusal:
                tally[f"kicks refused ({refusal})"] += 1
        # The robot gets up by itself only twice in a minute.
        elif up and event < 0.22 and walk.time > toppled_at + 35.0:
            walk.twin.push(random.uniform(4.0, 6.0), random.uniform(-math.pi, math.pi))
            toppled_at, tally["toppling pushes"] = walk.time, tally["toppling pushes"] + 1
        for _ in range(random.integers(100, 500)):
            was_up = biped.mode in ("standing", "walking") or walk.time < up_at + 0.02
            walk.cycle()
            if was_up and biped.mode == "fallen":
                tally["falls after a push" if walk.time < toppled_at + 5 else "other falls"] += 1
                up_at -= 0.02
            elif biped.mode in ("standing", "walking") or (was_up and biped.mode == "playing"):
                up_at = walk.time
        if walk.time > up_at + 45.0:
            return f"needed a hand at {walk.time:.0f} s, {biped.mode}: {biped.faults}, {tally}"
    return f"no helping hand; {dict(tally)}"


for name in sys.argv[1:] or ("goals", "arms", "hour"):
    measure = {"goals": goals, "arms": arms, "hour": hour}[name]
    results = parallel_map(measure, FLOORS) if name == "hour" else map(measure, FLOORS)
    for floor, result in zip(FLOORS, results, strict=True):
        print(f"{name}, {floor}: {result}", flush=True)
