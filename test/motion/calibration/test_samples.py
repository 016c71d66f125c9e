from types import SimpleNamespace as Record

import pytest
from stand_ins import interpreted

from tiltphase_gait.maths.rotations import IDENTITY, about_y, conjugate, rotate

Sampler = interpreted("motion/calibration/samples").Sampler


class Scene:
    def __init__(self, attitude=IDENTITY):
        self.joints = [Record(torque=0.0, stiffness=k) for k in (10.0, 20.0)]
        odometry = Record(trunk_to_odom=attitude)
        self.sampler = Sampler(
            2, 1.5, Record(tracking=Record(joints=self.joints), odometry=odometry)
        )

    def cycle(self, held, angle=9.0, torque=9.0, acceleration=(0.0, 0.0, 9.81)):
        for joint in self.joints:
            joint.torque = torque
        self.sampler.update(held, Record(positions=[angle, -angle], acceleration=acceleration))
        return self


def test_a_sample_is_the_mean_of_the_second_half_of_a_hold_without_the_trial_zeros():
    scene = Scene().cycle(0.0).cycle(0.5).cycle(0.51, 0.2, 1.0).cycle(1.0, 0.4, 2.0)
    assert scene.sampler.samples([0.0, 0.0]) == []
    first, second = scene.cycle(0.0).cycle(0.9, 0.7, 3.0).cycle(0.0).sampler.samples([0.1, 0.0])
    assert (first.stance, first.heading, first.stiffnesses) == (2, 1.5, [10.0, 20.0])
    assert first.angles + first.torques == pytest.approx([0.2, -0.3, 1.5, 1.5])
    assert second.angles + second.torques == pytest.approx([0.6, -0.7, 3.0, 3.0])


def test_the_vertical_is_the_mean_force_before_and_after_a_hold_whatever_the_filter_says():
    scene, up = Scene(about_y(0.3)), rotate(conjugate(about_y(0.1)), (0.0, 0.0, 1.0))
    for held, push in ((0.0, 2.0), (1.0, 0.0), (0.0, -2.0), (1.0, 0.0), (0.0, 5.0)):
        scene.cycle(held, acceleration=(9.81 * up[0], push, 9.81 * up[2]))
    first, second = scene.sampler.samples([0.0, 0.0])
    assert first.up == pytest.approx(up)
    assert second.up[1] == pytest.approx(0.1, abs=0.002)
