import math
import random

import pytest

from tiltphase_gait.motion.ball_filter import BallFilter

LEG = 0.2


@pytest.mark.parametrize("period", [0.01, 0.033])
def test_noise_is_averaged_out_at_a_cameras_rate(period):
    gauss, ball, errors = random.Random(0).gauss, BallFilter((1.0, 0.0, 0.0), LEG), []
    for _ in range(1000):
        ball.wait(period)
        ball.see((gauss(1.0, 0.01), gauss(0.0, 0.01), 0.0))
        errors.append(ball.estimate[1] ** 2)
    assert math.sqrt(sum(errors) / len(errors)) < 0.003


def test_sightings_that_come_together_count_alike_and_a_late_one_replaces_them():
    ball = BallFilter((1.0, 0.0, 0.0), LEG)
    ball.see((1.04, 0.02, 0.2))
    assert ball.estimate == pytest.approx((1.02, 0.01, 0.1))
    ball.wait(3.0)
    ball.see((1.05, -0.03, 0.0))
    assert ball.estimate == pytest.approx((1.05, -0.03, 0.0), abs=1e-4)


def test_a_ball_that_has_moved_is_taken_at_once():
    ball = BallFilter((1.0, 0.0, 0.0), LEG)
    ball.see((1.0, LEG, 0.5))
    assert ball.estimate == pytest.approx((1.0, LEG, 0.5))


def test_directions_on_both_sides_of_straight_back_average_to_it():
    ball = BallFilter((1.0, 0.0, 3.0), LEG)
    ball.see((1.0, 0.0, -3.0))
    assert abs(ball.estimate[2]) == pytest.approx(math.pi)
