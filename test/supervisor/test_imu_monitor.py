import math

import pytest
from desk import DT, STILL, UPRIGHT, about, seconds_until, vertical

from tiltphase_gait.maths.rotations import about_z, multiply
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.imu_monitor import ImuMonitor

LEVEL = (1.0, 0.0, 0.0, 0.0)
GRAVITY = (0.0, 0.0, 9.81)


class Sensor:
    """Feeds a monitor, with the filter and each sensor free to tell another story.

    `pitch` is the attitude's, and `true_pitch` the accelerometer's. Each sample is off by `shake`
    in g, with alternating sign, and differs from the last by `gyro_noise` in rad/s.
    """

    def __init__(self, real=True, proven=True, **story):
        self.monitor = ImuMonitor([], real)
        self.monitor.configure(Settings({"safety.fall_angle": 0.7, "safety.stale_time": 0.205}))
        if proven:
            self.monitor.proven = True
        self.pitch = self.true_pitch = self.turn_rate = self.bias = 0.0
        self.shake, self.gyro_noise, self.stepping, self._sign = 0.001, 0.004, False, 1.0
        self.run(0.0, **story)

    def run(self, seconds, **story):
        assert story.keys() <= vars(self).keys()
        vars(self).update(story)
        for _ in range(round(seconds / DT)):
            self.cycle()
        return self

    def cycle(self):
        self._sign = -self._sign
        size = 9.81 * (1.0 + self._sign * self.shake)
        rate = (self.bias, 0.0, self.turn_rate + 0.5 * self._sign * self.gyro_noise)
        acceleration = tuple(size * part for part in vertical((0.0, self.true_pitch)))
        assert self.monitor.observe(quat_from_tilt((0.0, self.pitch)), rate, acceleration)
        return self.monitor.update(DT, self.stepping)

    @property
    def fault(self):
        fault = self.monitor.fault()
        return fault and fault.kind

    def time_to_fall(self):
        return seconds_until(lambda: self.run(DT).monitor.fallen(), 1.0)

    def refusal(self, upright):
        fault = self.monitor.preflight_check(upright)
        return fault and fault.kind


def test_an_attitude_is_split_into_heading_tilt_and_the_vertical():
    monitor = Sensor().monitor
    attitude = multiply(about_z(1.2), (math.cos(0.15), 0.0, math.sin(0.15), 0.0))
    assert monitor.observe(tuple(1.001 * part for part in attitude), (0.1, 0.2, 0.3), GRAVITY)
    assert monitor.trunk_to_world == pytest.approx(attitude)
    assert (monitor.yaw, *monitor.observation.tilt) == pytest.approx((1.2, 0.0, 0.3))
    assert monitor.observation.up == pytest.approx((-math.sin(0.3), 0.0, math.cos(0.3)))
    assert monitor.observation.rate == (0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    "sample",
    [
        ((0.0, 0.0, 0.0, 0.0), STILL, GRAVITY),
        ((math.nan, 0.0, 0.0, 0.0), STILL, GRAVITY),
        (LEVEL, (0.0, math.nan, 0.0), GRAVITY),
        (LEVEL, (1.1e7, 0.0, 0.0), GRAVITY),
        (LEVEL, STILL, (0.0, 0.0, -1.1e7)),
    ],
)
def test_nonsense_is_dropped_and_counts_as_silence(sample):
    monitor = Sensor().run(0.1, pitch=0.1).monitor
    assert seconds_until(lambda: monitor.observe(*sample) or monitor.update(DT, False)) == about(
        0.2
    )
    assert monitor.fault().kind == FaultKind.NO_IMU
    assert monitor.observation.tilt == pytest.approx((0.0, 0.1))


def test_there_is_no_imu_until_its_first_sample():
    sensor = Sensor()
    assert sensor.monitor.update(DT, False).kind == FaultKind.NO_IMU
    assert not sensor.monitor.fallen()
    assert sensor.cycle() is None


def test_only_fresh_samples_show_the_robot_to_be_still():
    monitor = Sensor().run(0.3).monitor
    for _ in range(10):
        monitor.update(DT, False)
    assert monitor.observation.still_time == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("real", "was_noisy", "stepping", "seconds"),
    [
        (True, True, True, 0.11),
        (True, False, True, 0.11),
        (False, True, True, 0.11),
        (False, False, True, math.inf),
        (True, True, False, 1.01),
        (True, False, False, math.inf),
        (False, True, False, 1.01),
    ],
)
def test_how_soon_an_accelerometer_that_repeats_itself_is_frozen(
    real, was_noisy, stepping, seconds
):
    sensor = Sensor(real).run(0.5, shake=0.001 * was_noisy)
    sensor.run(DT, shake=0.0).run(0.0, stepping=stepping)
    assert seconds_until(sensor.cycle, 1.5) == about(seconds)
    assert sensor.fault == (FaultKind.IMU_FROZEN if seconds < math.inf else None)
    assert sensor.run(DT, shake=0.001).fault is None


@pytest.mark.parametrize(
    ("gyro_noise", "shake", "stepping", "seconds"),
    [
        (0.00095, 0.054, True, 0.11),
        (0.00105, 0.054, True, math.inf),
        (0.0, 0.047, True, math.inf),
        (0.0, 0.054, False, math.inf),
    ],
)
def test_a_gyro_is_frozen_if_it_misses_the_jolts_of_stepping(gyro_noise, shake, stepping, seconds):
    sensor = Sensor(turn_rate=0.3, gyro_noise=gyro_noise, shake=shake).run(1.0)
    sensor.stepping = stepping
    assert seconds_until(sensor.cycle, 0.5) == about(seconds)
    assert sensor.fault == (FaultKind.IMU_FROZEN if seconds < math.inf else None)
    assert sensor.run(2 * DT, gyro_noise=0.01).fault is None


def test_a_gyro_in_degrees_leaves_falls_to_the_accelerometer():
    sensor = Sensor(turn_rate=90.0, shake=0.3).run(0.6)
    assert sensor.fault == FaultKind.GYRO_IN_DEGREES
    assert not sensor.run(1.0, pitch=1.5, true_pitch=0.67).monitor.fallen()
    assert sensor.run(1.0, pitch=0.0, true_pitch=0.73).monitor.fallen()


@pytest.mark.parametrize(("pitch", "seconds"), [(0.69, math.inf), (0.71, DT), (-0.71, DT)])
def test_a_tilt_past_the_fall_angle_is_a_fall_at_once(pitch, seconds):
    sensor = Sensor().run(0.5).run(0.0, pitch=pitch, true_pitch=pitch)
    assert sensor.time_to_fall() == seconds
    assert sensor.fault is None


@pytest.mark.parametrize(
    ("story", "calm"),
    [
        ({"true_pitch": 0.27}, True),
        ({"true_pitch": 0.30}, False),
        ({"shake": 0.145}, True),
        ({"shake": 0.16}, False),
    ],
)
def test_a_fall_is_not_believed_while_the_accelerometer_shows_an_upright_rest(story, calm):
    sensor = Sensor(**story).run(1.0)
    assert sensor.run(DT, pitch=0.69).fault is None
    assert sensor.run(DT, pitch=0.71).monitor.fallen() != calm
    assert sensor.fault == (FaultKind.IMU_AT_ODDS if calm else None)
    assert sensor.run(DT, pitch=0.0).fault is None


@pytest.mark.parametrize("jolted_before", [False, True])
def test_that_rest_must_have_lasted_a_quarter_of_a_second(jolted_before):
    sensor = Sensor(pitch=1.0)
    if jolted_before:
        sensor.run(1.0).run(DT, shake=0.5).run(0.0, shake=0.001)
    assert sensor.run(0.24).monitor.fallen()
    assert sensor.fault is None
    assert not sensor.run(0.02).monitor.fallen()
    assert sensor.fault == FaultKind.IMU_AT_ODDS


def test_an_accelerometer_that_has_frozen_upright_cannot_hide_a_fall():
    sensor = Sensor().run(0.5).run(DT, shake=0.0, pitch=1.0)
    assert sensor.time_to_fall() == about(0.055)


def test_before_it_has_first_stood_a_fall_waits_half_a_second_for_the_accelerometer():
    sensor = Sensor(proven=False, true_pitch=0.67).run(0.3, pitch=1.0).run(DT, pitch=0.0)
    assert sensor.run(0.0, pitch=1.0).time_to_fall() == about(0.5)


def test_before_it_has_first_stood_a_fall_that_both_show_counts_at_once():
    sensor = Sensor(proven=False, true_pitch=0.73)
    assert sensor.time_to_fall() == math.inf
    assert sensor.run(0.0, pitch=0.73).time_to_fall() == DT


@pytest.mark.parametrize(("stuck_for", "believed"), [(0.04, True), (0.06, False)])
def test_a_gyro_that_is_about_to_count_as_frozen_drops_nobody(stuck_for, believed):
    sensor = Sensor(gyro_noise=0.0, shake=0.3).run(0.5)
    assert sensor.run(stuck_for, stepping=True, pitch=1.0).monitor.fallen() == believed


@pytest.mark.parametrize(
    ("was_noisy", "tilted_first", "fallen"),
    [(True, False, False), (True, True, True), (False, False, True)],
)
def test_a_tilt_that_began_after_both_sensors_froze_is_no_fall(was_noisy, tilted_first, fallen):
    sensor = Sensor(true_pitch=0.5, shake=0.001 * was_noisy).run(0.5, pitch=float(tilted_first))
    sensor.run(0.1, shake=0.0, gyro_noise=0.0)
    assert sensor.run(0.1, pitch=1.0).monitor.fallen() == fallen


@pytest.mark.parametrize(
    ("pitch", "true_pitch", "for_standing", "for_lying"),
    [
        (0.69, 0.69, None, None),
        (0.71, 0.71, FaultKind.TILTED, None),
        (2.06, 2.06, FaultKind.TILTED, None),
        (2.13, 2.13, FaultKind.UPSIDE_DOWN, None),
        (0.1, 0.40, None, None),
        (0.1, 0.43, FaultKind.NOT_SETTLED, FaultKind.NOT_SETTLED),
    ],
)
def test_what_attitudes_allow_torque(pitch, true_pitch, for_standing, for_lying):
    sensor = Sensor(pitch=pitch, true_pitch=true_pitch).run(0.1)
    assert (sensor.refusal(True), sensor.refusal(False)) == (for_standing, for_lying)


def test_a_refusal_gives_the_tilt_or_the_bias():
    tilted = Sensor(pitch=0.9, true_pitch=0.9).run(0.1)
    assert "tilted by 0.90 rad" in str(tilted.monitor.preflight_check(True))
    for upright in (False, True):
        assert "0.045 rad/s remain" in str(
            Sensor(bias=0.045).run(1.0).monitor.preflight_check(upright)
        )


@pytest.mark.parametrize("upright", [False, True])
def test_an_accelerometer_that_reads_zero_forbids_torque(upright):
    sensor = Sensor()
    sensor.monitor.observe(quat_from_tilt(UPRIGHT), STILL, STILL)
    assert sensor.refusal(upright) == FaultKind.NO_GRAVITY


def test_a_sample_is_late_once_three_more_have_not_come():
    monitor = Sensor().run(1.0).monitor
    assert [monitor.update(DT, 0.0) or monitor.late for _ in range(3)] == [False, False, True]


@pytest.mark.parametrize("proven", [False, True])
def test_an_attitude_that_strays_from_gravity_is_doubted_until_they_have_agreed_for_a_while(proven):
    sensor = Sensor(proven=proven, turn_rate=1.0).run(1.0, pitch=0.25)
    assert not sensor.monitor.doubtful()
    assert sensor.run(DT, pitch=0.27).monitor.doubtful() != proven
    assert sensor.run(0.14, pitch=0.0).monitor.doubtful() != proven
    assert not sensor.run(0.02).monitor.doubtful()


@pytest.mark.parametrize(
    ("pitch", "rate", "lasts"), [(0.11, 1.99, False), (0.09, 2.01, False), (0.11, 2.01, True)]
)
def test_the_doubt_lasts_until_a_rest_if_the_gyro_tilted_quickly(pitch, rate, lasts):
    sensor = Sensor(proven=False, turn_rate=1.0).run(1.0).run(DT, pitch=pitch, bias=rate)
    assert sensor.run(1.0, pitch=0.0, bias=0.0).monitor.doubtful() == lasts
    assert not sensor.run(1.5, turn_rate=0.0).monitor.doubtful()
