import numpy as np
import pytest
from formulas import near, smooth
from handmade import DEFAULTS, actions_with, group

from tiltphase_gait.gait.extensions.disturbance_level import DisturbanceLevel
from tiltphase_gait.gait.walker import Walker

TUNING = DEFAULTS.updated(group("placement", sink=0.1, caution=0.8))
FULL, CALM = (0.0, 0.3), (0.0, 0.0)


def after(*spells):
    """Each spell is a number of steps and the placement during them."""
    disturbance = DisturbanceLevel(0.4, 0.5)
    disturbance.configure(TUNING)
    disturbance.shape_steps(TUNING)
    for steps, placement in spells:
        for _ in range(round(10 * steps)):
            disturbance.update(0.1, placement)
    return disturbance


@pytest.mark.parametrize(
    ("spells", "level", "filtered"),
    [
        ([], 0, 0),
        ([(0.2, FULL)], 0.25, 0.05),
        ([(0.8, FULL)], 1, 0.2),
        ([(6, FULL)], 1, 1),
        ([(6, FULL), (1, CALM)], 0.75, 0.75),
        ([(6, FULL), (5, CALM)], 0, 0),
        ([(6, (0.03, -0.04))], 0.25, 0.25),
    ],
)
def test_the_hips_sink_within_a_step_and_the_rest_takes_four(spells, level, filtered):
    disturbance, command = after(*spells), (0.5, -0.2, 0.1)
    assert (disturbance.level(), disturbance.hip_sink()) == near(
        (smooth(level), 0.05 * smooth(level))
    )
    assert disturbance.slowed(command) == near((1 - 0.8 * filtered) * np.array(command))


def test_a_new_walk_begins_undisturbed():
    disturbance = after((6, FULL))
    disturbance.reset()
    assert (disturbance.level(), disturbance.slowed((1.0, 1.0, 1.0))) == (0, (1, 1, 1))


def test_the_hips_sink_while_steps_are_placed_and_rise_again(op3):
    walker = Walker(op3.body, TUNING.updated({"gait.frequency": 3.0, "stance.hip_height": 0.85}))
    walker.start(0.0)

    def height(cycles, placement):
        actions, heights = actions_with(frequency=3.0, step=(0.0, placement)), []
        for _ in range(cycles):
            walker.update(actions, True, 0.0, (0.0, 0.0))
            heights.append(-min(walker.generator.left.tip[2], walker.generator.right.tip[2]))
        return np.mean(heights[-25:])

    tall = height(100, 0.0)
    assert tall - height(60, 0.25) > 0.08 * op3.body.tip_scale
    assert height(200, 0.0) == pytest.approx(tall, abs=0.001)


@pytest.mark.parametrize(("placement", "shift"), [((0, -0.3), -0.06), (FULL, 0.06), ((0.3, 0), 0)])
def test_the_hips_hang_back_from_steps_that_go_on_being_placed(placement, shift):
    first, lasting = after((0.1, placement)), after((40, placement))
    for disturbance in (first, lasting):
        disturbance.shape_steps(DEFAULTS.updated({"placement.braking": 0.5}))
    assert (first.hip_forward(), lasting.hip_forward()) == near((shift / 13, shift))
