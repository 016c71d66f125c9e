"""The kick's steps as the walker plans them, with no physics."""

import math

import pytest

from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import conjugate, multiply, rotate, sub
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.messages.actions import Actions

SLOW, FAST = 3.0, 12.0  # rad/s of a hip


class Kicking:
    """Steps in place, and begins a kick at a ball that lies `aside` metres off its best place."""

    def __init__(self, robot, sign=1.0, hip_speed=SLOW, aside=0.0, direction=0.0):
        self.walker, self.actions = Walker(robot.body, robot.settings), Actions()
        self.actions.frequency = robot.settings.gait.frequency
        self.swing, self.sign, generator = self.walker.gait.kick, sign, self.walker.generator
        self.sides = (generator.left, generator.right)[:: int(sign)]
        self.walker.start(0.0)
        for left_swings in (True, False, True, False, True, False)[: 6 if sign > 0 else 5]:
            while (self.walker.state.phase > 0.0) != left_swings:
                self.cycle(aimed=False)
        ahead, line = self.swing.strike.best_place
        self.ball = (ahead, sign * (line + 0.3 * robot.body.leg_scale) + aside, direction)
        self.swing.begin(sign, hip_speed)
        self.feet = []  # progress, the kicking sole from the other one, and its yaw

    def cycle(self, aimed=True, walking=True):
        if aimed:
            self.swing.aim(self.ball)
        self.walker.update(self.actions, walking, 0.0, (0.0, 0.0))

    def until(self, progress, **how):
        while self.swing.active and self.swing.progress < progress:
            self.cycle(**how)
            to_ground, (foot, support) = (
                conjugate(self.walker.generator.ground_to_trunk),
                self.sides,
            )
            place = rotate(to_ground, sub(foot.tip, support.tip))
            yaw = fused_yaw(multiply(to_ground, foot.sole_to_trunk))
            self.feet.append((self.swing.progress, place, yaw))
        return self

    def furthest(self):
        return max(self.feet, key=lambda each: each[1][0])


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_toe_goes_through_the_ball_in_a_longer_step_and_clears_the_floor(robot, sign):
    kick, body = Kicking(robot, sign).until(4.0), robot.body
    progress, (ahead, _, _), _ = kick.furthest()
    assert 1.0 < progress < 2.0 and kick.swing.struck
    assert ahead + 0.5 * body.sole_length > kick.ball[0]
    cycles = [sum(step <= each[0] < step + 1 for each in kick.feet) for step in range(4)]
    assert cycles[1] > 1.5 * max(cycles[0], cycles[2], cycles[3])
    assert min(z for p, (_, _, z), _ in kick.feet if 1.2 < p < 1.7) > 0.05 * body.leg_scale
    assert min(sign * y for _, (_, y, _), _ in kick.feet) > body.sole_width
    assert kick.walker.ik_failures() == 0


def test_the_foot_follows_the_ball_and_the_direction(op3):
    _, plain, plain_yaw = Kicking(op3).until(2.0).furthest()
    _, moved, _ = Kicking(op3, aside=0.02).until(2.0).furthest()
    _, _, turned_yaw = Kicking(op3, direction=0.15).until(2.0).furthest()
    assert moved[1] - plain[1] == pytest.approx(0.02, abs=0.003)
    assert turned_yaw - plain_yaw == pytest.approx(0.15, abs=0.01)


def test_a_fast_hip_follows_through_less(op3):
    slow, fast = (Kicking(op3, hip_speed=speed).until(2.0).furthest() for speed in (SLOW, FAST))
    assert fast[1][0] < slow[1][0] - 0.1 * op3.body.leg_scale


def test_the_feet_end_on_their_usual_paths_and_never_jump(op3):
    kick = Kicking(op3).until(4.0)
    places = [place for _, place, _ in kick.feet]
    assert max(map(math.dist, places, places[1:])) < 0.15 * op3.body.leg_scale
    offsets = kick.walker.generator.offsets
    assert (offsets.left_foot, offsets.right_foot, offsets.lean) == ((0, 0), (0, 0), (0, 0))


@pytest.mark.parametrize("how", [{"aimed": False}, {"walking": False}])
@pytest.mark.parametrize(("progress", "strikes"), [(0.7, False), (1.1, True)])
def test_it_can_be_called_off_until_the_foot_lifts(op3, how, progress, strikes):
    kick = Kicking(op3).until(progress).until(4.0, **how)
    assert kick.swing.struck == strikes == (kick.furthest()[1][0] > 0.05)
    assert kick.swing.progress >= 4.0, "a stop waits for the last of its steps"


@pytest.mark.parametrize(
    ("step", "tilt", "strikes"),
    [((0.15, 0.0), -0.1, False), ((0.0, -0.35), 0.0, False), ((0.15, 0.0), 0.0, True)],
)
def test_a_push_ends_it_and_a_jolt_does_not(op3, step, tilt, strikes):
    kick = Kicking(op3).until(1.15)
    kick.actions.step, kick.actions.deviation = step, (tilt, 0.0)
    cycles = len(kick.feet)
    cycles = len(kick.until(2.0).feet) - cycles
    assert kick.swing.struck == strikes == (cycles > 33)


@pytest.mark.parametrize("end", [Walker.reset, Walker.stop_stepping])
def test_it_does_not_outlast_its_walk(op3, end):
    kick = Kicking(op3).until(1.3)
    end(kick.walker)
    assert not kick.swing.active
