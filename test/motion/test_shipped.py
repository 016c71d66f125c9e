"""The shipped motions, in the twin."""

import pytest

from tiltphase_gait.evaluation.get_up import LYING, get_up_trial, lying
from tiltphase_gait.evaluation.kick import kick_trial
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("side", "floor"), [("front", "hard"), ("back", "turf")])
def test_it_gets_up_at_once_and_in_time(robot, side, floor):
    lie = LYING[Posture(side)]
    outcome = get_up_trial(Lockstep(robot, 7, Variation(floor=floor), stand=False, orientation=lie))
    assert (outcome.posture.value, outcome.success, outcome.attempts) == (side, True, 1)
    assert outcome.time <= (2.5 if robot.name == "op3" else 5.0)


@pytest.mark.parametrize("side", ["front", "back", "left", "right"])
def test_it_gets_up_from_random_joint_angles(robot, side):
    assert get_up_trial(lying(robot, Posture(side), 7, Variation())).success


@pytest.mark.parametrize(
    ("name", "side", "floor"), [("kick_left", 0, "turf"), ("kick_right", 1, "hard")]
)
def test_a_kick_sends_the_ball_ahead(robot, name, side, floor):
    kick = kick_trial(robot, name, side, 0.02, 3, Variation(floor=floor))
    assert not kick.fell
    assert kick.speed > 1.4
    assert abs(kick.heading) < 0.35


def test_it_stands_up_from_sitting_and_stays_seated_when_limp(robot):
    run = Lockstep(robot.tuned({"motion.auto_get_up": False}), 1)
    biped = run.biped

    def wait(seconds):
        for _ in range(round(seconds / run.dt)):
            run.cycle()
        return biped.mode, run.twin.position[2]

    _, tall = wait(1.2)
    biped.play("sit")
    mode, low = wait(3.2)
    assert mode == "waiting"
    assert low < tall - 0.4 * robot.body.leg_scale
    biped.relax()
    assert wait(6.0) == ("waiting", pytest.approx(low, abs=0.1 * robot.body.leg_scale))
    biped.stand()
    assert wait(4.5) == ("standing", pytest.approx(tall, abs=0.01))
