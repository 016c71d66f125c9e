"""What all trials have in common. test/sim/ holds the shipped robots to their figures."""

from dataclasses import replace

import pytest

from tiltphase_gait.evaluation.commands import walk_commands
from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.push import push_trial
from tiltphase_gait.evaluation.speed import Course, speed_run
from tiltphase_gait.evaluation.terrain import crossed_share
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.variation import Variation

FORWARD, STILL = (1.0, 0.0, 0.0), (0.0, 0.0, 0.0)
WALL = terrain.step(0.1, 0.1)
TRIALS = {
    "push": lambda robot, seed, twin: push_trial(robot, 0.5, seed, 0, twin),
    "load": lambda robot, seed, twin: load_trial(robot, 0.0, seed, twin),
    "commands": lambda robot, seed, twin: walk_commands(robot, [STILL], seed, twin),
    "terrain": lambda robot, seed, twin: crossed_share(
        robot, 0.1, 0.3, seed, replace(twin, terrain=WALL)
    ),
}


@pytest.mark.parametrize("name", TRIALS)
def test_a_trial_depends_on_its_seed_and_its_variation_alone(op3, name):
    first, again, other_seed = (TRIALS[name](op3, seed, Variation()) for seed in (1, 1, 2))
    assert first == again != other_seed
    assert first != TRIALS[name](op3, 1, Variation(payload=0.2))


def test_a_speed_run_is_not_completed_on_ice(op3):
    short = Course(FORWARD, 0.1, 0.3)
    assert speed_run(op3, short, 0.5, 0, Variation()) > 0.1
    assert speed_run(op3, short, 0.5, 0, Variation(friction=0.001)) is None


@pytest.mark.parametrize(("from_standing", "steps"), [(False, True), (True, False)])
def test_a_zero_command_stops_only_a_robot_that_began_standing(op3, from_standing, steps):
    walked, stopped = walk_commands(op3, [FORWARD, STILL], 0, Variation(), 8.0, from_standing)
    assert walked.metrics.velocity[0] == pytest.approx(walked.asked[0], rel=0.1)
    assert (stopped.metrics.lift > 0.005) == steps
