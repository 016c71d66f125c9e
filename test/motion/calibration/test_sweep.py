"""The sweep, on a stick figure whose joints lag a little and whose soles stay flat."""

import math

import numpy as np
import pytest
from desk import seconds_until
from senses import DT, SHOULDER, crouch, tracking
from stick_figure import FIGURE, LEG

from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import about_y, conjugate, rotate, sub, to_roll_pitch_yaw
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.calibration.stance import Stance
from tiltphase_gait.motion.calibration.sweep import Sweep
from tiltphase_gait.motion.posture import Observation

UP, UNIT = (0.0, 0.0, 1.0), math.sqrt(LEG)
MOVE, HOLD = 2.0 * UNIT, 0.6 * UNIT
FOLLOWING = DT / (DT + 0.1 * UNIT)
POSE = ((0.05, 0.1, -0.2), (0.03, -0.04, -0.06))


class Figure:
    def __init__(self):
        self.joints, self.stance, self.gravity = tracking(), Stance(FIGURE), GravityModel(FIGURE)
        self.sweep = Sweep(FIGURE, self.joints, [POSE], crouch(), UP)
        self.seen, self.tipped = Observation(crouch()), 0.0
        for joint in self.joints.joints:
            joint.stiffness = 1e6  # so that no ankle gives way
        self.measure()

    def measure(self):
        sweep, before = self.sweep, self.seen.up
        angles = self.seen.positions
        angles[:] = (angles + FOLLOWING * np.subtract(sweep.targets, angles)).tolist()
        self.stance.measure(angles)
        up = rotate(self.stance.floor_to_trunk, UP)
        self.seen.rate = tuple((np.cross(up, before) / DT * (not self.tipped)).tolist())
        self.seen.up = rotate(about_y(-self.tipped), sweep.up if self.tipped else up)
        self.gravity.update(sweep.targets, sweep.left_support, sweep.up, 0.0, 1.0)
        for joint, torque in zip(self.joints.joints, self.gravity.torques, strict=True):
            joint.torque = torque

    def until(self, condition):
        def cycle():
            self.sweep.update(DT, self.seen)
            self.measure()
            return condition()

        return seconds_until(cycle, 20.0)

    def pose(self):
        """Return the trunk's angles, then in legs the weight's place and the hips' height."""
        to_floor, floor = conjugate(self.stance.floor_to_trunk), self.stance.floor_in_trunk
        x, y, _ = rotate(to_floor, sub(self.gravity.centre_of_mass, floor))
        hips = np.mean([rotate(to_floor, sub(leg.hip, floor))[2] for leg in FIGURE.legs])
        return np.r_[to_roll_pitch_yaw(to_floor), np.array([x, y, hips]) / LEG]


def test_it_holds_each_pose_with_the_feet_in_place_and_ends_only_once_it_is_released():
    figure = Figure()
    sweep, start, apart = figure.sweep, figure.pose(), figure.stance.apart
    assert figure.until(lambda: sweep.held() > 0.0) == pytest.approx(2 * MOVE + HOLD, abs=0.03)
    assert figure.until(lambda: sweep.held() > 0.9) == pytest.approx(0.9 * HOLD, abs=0.02)
    assert (figure.pose() - start)[:3] == pytest.approx(POSE[0], abs=0.012)
    assert (figure.pose() - start)[4:] == pytest.approx(POSE[1][1:], abs=0.012)
    assert figure.stance.apart + figure.stance.turned == pytest.approx((*apart, 0, 0, 0), abs=2e-3)
    assert sweep.left_support == pytest.approx(0.5 - 0.04 * LEG / apart[1], abs=0.002)
    assert sweep.targets[SHOULDER + 1] == pytest.approx(0.85) == -sweep.targets[SHOULDER + 4]
    assert figure.until(lambda: sweep.posed) == pytest.approx(MOVE + 1.1 * HOLD, abs=0.04)
    assert sweep.targets[SHOULDER:] == pytest.approx(crouch()[SHOULDER:])
    assert figure.until(lambda: sweep.ending) == math.inf
    sweep.released = True
    assert (figure.until(lambda: sweep.ending), sweep.ending) == (DT, Ending.STANDING)
    assert figure.pose()[:4] == pytest.approx([0.0] * 4, abs=0.005)


@pytest.mark.parametrize("early", [True, False])
def test_a_tilt_that_lasts_takes_it_back_to_its_first_pose_and_fails_it(early):
    figure = Figure()
    sweep = figure.sweep
    figure.until(lambda: early or sweep.held() > 0.5)
    figure.tipped = 0.27
    assert figure.until(lambda: sweep.pushed) == pytest.approx(0.1, abs=0.015)
    assert figure.until(lambda: sweep.ending) == pytest.approx(0.45 * UNIT, abs=0.015)
    assert (sweep.ending, sweep.tipped_early) == (Ending.FAILED, early)
    figure.stance.measure(sweep.targets)
    assert figure.pose()[2] == pytest.approx(0.0, abs=0.005)  # Roll and pitch have the trim.


def test_the_ankles_press_against_a_small_tilt_and_trim_it_out():
    figure = Figure()
    figure.tipped = 0.05
    figure.measure()
    cycles = iter(range(round(0.5 / DT) - 1))
    figure.until(lambda: next(cycles, None) is None)
    assert figure.pose()[1] == pytest.approx(
        -0.05 * (0.15 + (0.5 - 0.1 * UNIT) / (2.0 * UNIT)), abs=5e-4
    )
    assert not figure.sweep.pushed


@pytest.mark.parametrize(("tilt", "softness"), [(0.055, 0.0), (0.065, 1.0), (-0.065, 1.0)])
def test_a_sway_in_the_poses_shows_a_soft_floor(tilt, softness):
    figure = Figure()
    figure.tipped = tilt
    figure.until(lambda: figure.sweep.softness > 0.0 or figure.sweep._index > 0)
    assert figure.sweep.softness < 0.1  # The lead-in does not count.
    took = figure.until(lambda: figure.sweep.softness == 1.0)
    assert took == (pytest.approx(0.5 * UNIT, abs=0.02) if softness else math.inf)


def test_a_foot_that_slides_round_is_followed_only_so_far():
    figure, hip_yaw = Figure(), FIGURE.legs[0].joints[0]

    def slide():
        figure.seen.positions[hip_yaw] += 0.01

    figure.until(slide)
    figure.stance.measure(figure.sweep.targets)
    assert abs(figure.stance.turned[2]) == pytest.approx(0.35, abs=0.01)


def test_the_poses_wait_for_soles_that_do_not_come_to_lie_but_not_for_ever():
    figure = Figure()
    ankle = figure.joints.joints[5]
    ankle.stiffness = 10.0

    def strain():
        ankle.torque += 0.02
        return figure.sweep.held() > 0.0

    assert figure.until(strain) == pytest.approx(8.0 * UNIT + MOVE, abs=0.03)
