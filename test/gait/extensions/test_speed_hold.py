import math

import numpy as np
import pytest
from formulas import near
from handmade import DEFAULTS, configured, group

from tiltphase_gait.gait.extensions.speed_hold import SpeedHold
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap

LEG, STILL = 0.4, (0.0, 0.0, 0.0)
TUNING = group("speed", enabled=True, gain=1.2, limit=(0.08, 0.12)) | {"gait.frequency": 4.0}
TUNING |= group("stride", forward=0.5, backward=0.25, sideways=0.2)
velocity = VelocityMap(LEG, DEFAULTS.updated(TUNING)).velocity


def after_losing(distance, seconds=6.0, weight=1.0):
    hold = configured(SpeedHold(LEG), TUNING)
    for k in range(round(100 * seconds)):
        hold.update(0.01, STILL, (0.0, 0.0) if k else (-distance[0], -distance[1]), weight)
    return hold


def speed(hold, command=STILL):
    return velocity((*hold.trimmed(command), 0.0))[:2]


@pytest.mark.parametrize("share", [0.85, 1.15])
@pytest.mark.parametrize("command", [(0.1, 0.0, 0.0), (-0.6, 0.0, 0.0), (0.3, -0.4, 0.0)])
def test_the_speed_loop_makes_up_for_a_floor_that_gives_more_or_less(share, command):
    hold, true = configured(SpeedHold(LEG), TUNING), np.zeros(2)
    for _ in range(500):
        hold.update(0.01, velocity(command), tuple((0.01 * true).tolist()), 1.0)
        true = share * np.array(speed(hold, command))
    assert true == pytest.approx(velocity(command)[:2], rel=0.01, abs=1e-4)


def test_a_robot_that_is_held_back_does_not_wind_up():
    hold = configured(SpeedHold(LEG), TUNING)
    for _ in range(3000):
        hold.update(0.01, (0.2, -0.2, 0.0), (0.0, 0.0), 1.0)
    assert hold.trimmed(STILL) == pytest.approx((0.12 / 0.5, -0.08 / 0.2))


@pytest.mark.parametrize("forward", [0.5, 0.01, -0.01, -0.5])
@pytest.mark.parametrize("lost", [(0.05, -0.02), (-0.05, 0.02)])
def test_the_extra_speed_is_the_gain_times_the_distance_lost_in_any_direction(forward, lost):
    command = (forward, 0.3, 0.0)
    assert speed(after_losing(lost), command) == near(velocity(command)[:2] + 1.2 * np.array(lost))


def test_the_trim_comes_in_over_a_step_and_by_its_weight():
    share = 0.5 * (1 - 1 / math.e)
    trimmed = speed(after_losing((0.05, 0.025), seconds=0.25, weight=0.5))
    assert trimmed == pytest.approx((0.06 * share, 0.03 * share), rel=0.02)


@pytest.mark.parametrize("off", [{"speed.enabled": False}, {"speed.gain": 0.0}])
def test_switched_off_in_mid_walk_the_trim_fades_away(off):
    hold = configured(after_losing((0.05, 0.025)), TUNING | off)
    hold.update(0.01, STILL, (0.0, 0.0), 1.0)
    assert speed(hold) == pytest.approx((0.06, 0.03), rel=0.05)
    for _ in range(600):
        hold.update(0.01, (0.2, 0.2, 0.0), (0.0, 0.0), 1.0)
    assert speed(hold) == near((0, 0))


def test_a_reset_forgets_the_distance_lost():
    hold = after_losing((0.05, 0.025))
    hold.reset()
    hold.update(0.01, STILL, (0.0, 0.0), 1.0)
    assert hold.trimmed(STILL) == (0, 0)
