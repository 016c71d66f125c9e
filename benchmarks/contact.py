"""What the body meets, in lockstep: walls, slopes, and the alarms that should not come.

Usage: contact.py [wall] [slope] [alarms] [--robot ROBOT] [--worn] [--minutes M] [--rate HZ]
"""

import argparse
import contextlib
import math
from collections import Counter

import numpy as np

from tiltphase_gait import TiltphaseError
from tiltphase_gait.evaluation.contact import rests_on_slope, wall_trial
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

RUNS, LIFE = 20, 60.0  # trials, and seconds for which one twin is watched for alarms
ALARMS = (FaultKind.BLOCKED, FaultKind.LIFTED, FaultKind.HELD_BACK)
FALL_TIME = 2.0  # s within which a fall follows, if what came before it was no false alarm


def twin(robot, args, seed):
    return worn_robot(robot, seed) if args.worn else Variation()


def wall(robot, args):
    def run(k):
        seed = args.seed + k
        return wall_trial(robot, 0.1 + 0.2 * k / (RUNS - 1), seed, twin(robot, args, seed))

    runs = list(parallel_map(run, range(RUNS)))
    return (
        f"{sum(each.stayed_up for each in runs)} of {RUNS} stay up, and "
        f"{sum(each.said_so for each in runs)} stand and say that they are held back; odometry "
        f"gains at most {max(each.odometry_gain for each in runs):.2f} m"
    )


def slope(robot, args):
    def run(k):
        heading, seed = math.tau * (k / RUNS - 0.5), args.seed + k
        return rests_on_slope(robot, math.radians(6.0), heading, seed, twin(robot, args, seed))

    return f"{sum(parallel_map(run, range(RUNS)))} of {RUNS} come to rest on 6°"


def slow_readings(walk, rate):
    """Have each encoder read only so many times a second, and in turn, as on an AX bus."""
    read, period = walk.twin.servos.encoders, round(1.0 / (rate * walk.dt))
    held = read()

    def encoders():
        turn = round(walk.time / walk.dt) % period
        held[turn::period] = read()[turn::period]
        return list(held)

    walk.twin.servos.encoders = encoders


def do_something(walk, random, tally):
    """Give a random command, and perhaps ask for a kick or push the robot."""
    command = random.uniform(-1, 1, 3) * (random.random(3) < 0.6)
    walk.velocity, event = walk.robot.velocity(tuple(command.tolist())), random.random()
    if event < 0.1:
        with contextlib.suppress(TiltphaseError):
            walk.biped.play(random.choice(["kick_left", "kick_right"]).item())
            tally["kicks"] += 1
    elif event < 0.3 and walk.mode in (Mode.STANDING, Mode.WALKING):
        impulse = dynamic_impulse(walk.robot, random.uniform(0.3, 0.8))
        walk.twin.push(impulse, random.uniform(-math.pi, math.pi))
        tally["pushes"] += 1


def life(robot, args, seed):
    """Return what one twin did until it fell or its time was up, and its false alarms."""
    random, tally = np.random.default_rng(seed), Counter()
    walk = Lockstep(robot.tuned({"motion.auto_get_up": False}), seed, twin(robot, args, seed))
    if args.rate:
        slow_readings(walk, args.rate)
    start, alarms, raised = walk.time, [], set()
    next_time, last_kick = start + 2.0, -math.inf
    while walk.time < start + LIFE and walk.mode != Mode.FALLEN:
        if walk.time >= next_time:
            do_something(walk, random, tally)
            next_time += random.uniform(1.0, 5.0)
        walk.cycle()
        last_kick = walk.time if walk.mode == Mode.PLAYING else last_kick
        before, raised = raised, {(f.kind, f.joint) for f in walk.biped.faults if f.kind in ALARMS}
        alarms += [(walk.time, kind.name, joint) for kind, joint in raised - before]
    tally["seconds"] = round(walk.time - start)
    if walk.mode == Mode.FALLEN:
        tally["falls"] += 1
        false = [alarm for alarm in alarms if alarm[0] < walk.time - FALL_TIME]
        tally["alarms in a fall"], alarms = len(alarms) - len(false), false
        tally["falls in a kick"] = int(walk.time < last_kick + FALL_TIME)
        if math.hypot(*walk.twin.tilt) < 0.5 * robot.settings.safety.fall_angle:
            alarms.append((walk.time, "FALLING", ""))
    return tally, [f"{kind} {joint} at {time:.2f} s of seed {seed}" for time, kind, joint in alarms]


def alarms(robot, args):
    total, false, seed = Counter(), [], args.seed
    while (missing := 60.0 * args.minutes - total["seconds"]) > 0:
        seeds = range(seed, seed := seed + math.ceil(missing / LIFE))
        for tally, found in parallel_map(lambda each: life(robot, args, each), seeds):
            total, false = total + tally, false + found
    return "\n".join([f"{len(false)} false, in {dict(total)}", *false])


if __name__ == "__main__":
    measures = {"wall": wall, "slope": slope, "alarms": alarms}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(measures))
    parser.add_argument("--robot", default="op3")
    parser.add_argument("--worn", action="store_true", help="another worn robot in each run")
    parser.add_argument("--minutes", type=float, default=10.0, help="of watching for alarms")
    parser.add_argument("--rate", type=float, help="at which each joint is read, if not each cycle")
    parser.add_argument("--seed", type=int, default=9000)
    args = parser.parse_args()
    for name in args.names:
        print(f"{name}: {measures[name](load_robot(args.robot), args)}", flush=True)
