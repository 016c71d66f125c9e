"""The way to the ball, for a robot that goes exactly as its ramped command says."""

import math

import pytest

from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import about_z, add_scaled, rotate
from tiltphase_gait.messages.command_ramp import ramped
from tiltphase_gait.motion.ball_approach import BallApproach

DT = 0.02


def way(robot, ball):
    """Return the approach once it has arrived, and the ball in the robot's frame on the way."""
    walker = Walker(robot.body, robot.settings)
    approach = BallApproach(robot.body.leg_scale, walker)
    pose, command, seen, walker.state.dt = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), [], DT
    for _ in range(round(2.0 * approach.longest_time(math.hypot(*ball[:2])) / DT)):
        velocity = approach.update(DT, pose, ball, False)
        walker.state.target_command = walker.velocity_map.command(velocity)
        command = ramped(command, walker.state)
        pose = add_scaled(pose, rotate(about_z(pose[2]), walker.velocity_map.velocity(command)), DT)
        seen.append(rotate(about_z(-pose[2]), (ball[0] - pose[0], ball[1] - pose[1], 0.0))[:2])
        if math.hypot(*approach.error_after(0.0)) < 0.005:
            assert math.remainder(pose[2] - ball[2], math.tau) == pytest.approx(0.0, abs=0.005)
            ahead, aside = walker.gait.kick.strike.best_place
            assert seen[-1] == pytest.approx((ahead, approach.sign * aside), abs=0.01)
            return approach, seen
    raise AssertionError("it did not arrive")


@pytest.mark.parametrize("direction", [0.0, 1.5, math.pi, -2.0])
@pytest.mark.parametrize("place", [(3.0, 0.0), (-2.0, 0.0), (1.0, 2.0), (0.0, -1.2)])
def test_it_arrives_from_any_side_and_keeps_its_feet_off_the_ball(robot, place, direction):
    body, settings = robot.body, robot.settings
    _, seen = way(robot, (place[0] * body.leg_scale, place[1] * body.leg_scale, direction))
    half_width = settings.stance.width * body.leg_scale + 0.5 * body.sole_width
    gap = min(
        math.hypot(max(abs(x) - 0.5 * body.sole_length, 0.0), max(abs(y) - half_width, 0.0))
        for x, y in seen
    )
    assert gap > settings.motion.ball_radius + 0.1 * body.leg_scale


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_the_foot_on_the_side_of_the_ball_kicks(op3, sign):
    assert way(op3, (0.6, 0.1 * sign, 0.0))[0].sign == sign


def test_it_stops_further_from_a_larger_ball(op3):
    small, large = (op3.tuned({"motion.ball_radius": radius}) for radius in (0.04, 0.11))
    assert way(large, (0.6, 0.0, 0.0))[1][-1][0] > way(small, (0.6, 0.0, 0.0))[1][-1][0] + 0.04
