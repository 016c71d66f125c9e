"""Checks an IMU: its rate, mounting, units, bias and noise at rest, and its axes when tipped."""

import contextlib
import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tiltphase_gait.attitude.complementary import imu_to_trunk
from tiltphase_gait.bringup import axis_check
from tiltphase_gait.drivers.bus.config_check import FAIL, OK, WARN, Finding
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.dynamixel import boards
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID, Board, format_axes, parse_axes
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_imu import CHIPS, I2cImu, Incident
from tiltphase_gait.drivers.imu.sources import ImuDriver, make_imu
from tiltphase_gait.maths.rotations import GRAVITY, Vec3, rotate
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.urdf import Array

# The thresholds here are guesses, which no physical IMU has tested.
_REST_TIME = 1.0  # s of listening
_BOOT_TIME = 3.0  # s until the first sample, since an Arduino restarts when its port is opened
_BOARD_PERIOD = 0.01  # s
_TOO_FEW_SAMPLES = 20
_LEAST_RATE, _FULL_RATE = 50, 90  # Hz
_I2C_START_TIME = 1.0  # s, in which a BNO055 that has just got power answers
_FASTER_BUS = "raise the I²C bus to 400 kHz (dtparam=i2c_arm_baudrate=400000 on a Pi)"
# rad/s: a bias that would lean the robot if it were not learnt, and more noise than any gyro has.
_HARMFUL_BIAS, _MOST_NOISE = 0.02, 0.06
_QUIET = 0.2  # m/s² of noise in a robot that is left alone
_GRAVITY_TOLERANCE, _SCALE_TOLERANCE = 0.15, 0.06  # shares, of gravity and of the gyro's scale
_UPRIGHT, _UPSIDE_DOWN = 0.6, 2.4  # rad of tilt


class Recording(NamedTuple):
    """What `imu_findings` heard: times in s, and rows of rad/s and m/s² in the trunk frame."""

    times: Array
    gyro: Array
    acceleration: Array


def check(good: bool, text: str, remedy: str, level: str = FAIL) -> Finding:
    """Return a finding that is OK if `good`, and otherwise has this remedy and level."""
    return Finding(OK, text) if good else Finding(level, text, remedy)


def _board_samples(board: Board, link: DataLink, seconds: float) -> Iterator[tuple[float, Sample]]:
    clock = link.port.io
    end = clock.now() + seconds
    while (now := clock.now()) < end:
        if reply := link.read(BOARD_ID, board.sensors):
            yield now, board.decode(reply.data)[:2]
        clock.sleep(max(now + _BOARD_PERIOD - clock.now(), 0.0))


def _driver_samples(imu: ImuDriver, seconds: float) -> Iterator[tuple[float, Sample]]:
    end, begun = time.monotonic() + _BOOT_TIME, False
    while time.monotonic() < end:
        for k, sample in enumerate(imu.read(0.05)):
            if not begun:
                end, begun = time.monotonic() + seconds, True
            # Samples that arrive together still need times that rise.
            yield time.monotonic() + 1e-4 * k, sample


def _unit_remedy(settings: Settings, board: Board | None, factor: float) -> str:
    """Say how to multiply this kind of gyro's rates by `factor`."""
    if board:
        return f"set bus.gyro_scale: {settings.bus.gyro_scale * factor:.3g}"
    if settings.imu.source == "text":
        return f"set imu.gyro_scale: {settings.imu.gyro_scale * factor:.4g}"
    if settings.imu.source in CHIPS:
        return "tip it more slowly; if that gives the same, the chip is faulty or a copy"
    return "set the gyro's range to 2000 °/s"


def rest_findings(settings: Settings, board: Board | None, rest: Recording) -> Iterator[Finding]:
    """Judge a recording of a robot that is upright and left alone."""
    times, gyro, acceleration = rest
    rate = (len(times) - 1) / (times[-1] - times[0])
    text = f"the IMU gives {rate:.0f} samples a second"
    if settings.imu.source in CHIPS:
        yield check(rate >= _FULL_RATE, text, _FASTER_BUS, WARN if rate >= _LEAST_RATE else FAIL)
    else:
        yield check(rate >= _LEAST_RATE, text, "set it to 100")
    # Many sensors round a small rate to zero, and a stock CM board's counts are too coarse to show
    # the gyro's noise. No accelerometer is without any.
    stuck = gyro.any() and not np.ptp(gyro, axis=0).any() and not (board and board.ten_bit)
    if stuck or not np.ptp(acceleration, axis=0).any():
        which = "gyro's" if np.ptp(acceleration, axis=0).any() else "IMU's"
        remedy = "check the sensor, and switch it off and on"
        yield Finding(FAIL, f"the {which} values are frozen", remedy)
        return
    x, y, z = acceleration.mean(axis=0)
    size, tilt = math.hypot(x, y, z), math.atan2(math.hypot(x, y), z)
    remedy = "hold the robot still, and check the IMU's scale"
    if abs(size - 1) < _GRAVITY_TOLERANCE:
        remedy = f"that looks like a unit of g; multiply imu.acceleration_scale by {GRAVITY:g}"
    level = WARN if 0.5 < size / GRAVITY < 2 else FAIL
    plausible = abs(size / GRAVITY - 1) < _GRAVITY_TOLERANCE
    yield check(plausible, f"gravity reads {size:.1f} m/s²", remedy, level)
    tilted = f"shows a tilt of {math.degrees(tilt):.0f}°"
    posture = "is upside down" if tilt > _UPSIDE_DOWN else tilted
    remedy = "put the robot upright, or correct imu.mount_roll and imu.mount_pitch"
    yield check(tilt < _UPRIGHT, f"the IMU {posture}", remedy)
    yield _gyro_finding(settings, board, gyro, acceleration * GRAVITY / max(size, 1e-9))


def _gyro_finding(
    settings: Settings, board: Board | None, gyro: Array, acceleration: Array
) -> Finding:
    """Judge the bias and the noise of a gyro at rest."""
    bias, noise = gyro.mean(axis=0), float(gyro.std(axis=0).max())
    worst, learning = float(np.abs(bias).max()), settings.gyro_calibration
    listed = ", ".join(f"{round(math.degrees(part), 1) + 0.0:.1f}" for part in bias)
    text = f"the gyro's bias is ({listed}) °/s, and its noise {math.degrees(noise):.2f} °/s"
    if acceleration.std(axis=0).max() > _QUIET:
        return Finding(WARN, f"{text}, but the robot is moving", "leave it still, and try again")
    if noise > _MOST_NOISE or worst > learning.max_startup_bias:
        remedy = "check the sensor"
        if not board and settings.imu.source == "text":
            remedy = _unit_remedy(settings, board, math.radians(1.0))
            remedy = f"it reads as if in degrees per second; if so, {remedy}"
        return Finding(FAIL, f"{text}, which is too much", remedy)
    remedy = "set gyro_calibration.enabled: true, which learns it while the robot is still"
    return check(learning.enabled or worst < _HARMFUL_BIAS, text, remedy)


def tilt_findings(settings: Settings, board: Board | None, tipped: Recording) -> Iterator[Finding]:
    """Judge a recording of a robot that is tipped as `axis_check.INSTRUCTIONS` say."""
    found = axis_check.find_axes(*tipped)
    right = found == (parse_axes("x y z"),) * 2
    remedy = f"its forward, left and up are now `{format_axes(found[1])}`; correct imu.mount_"
    # A board's axes have parameters of their own, which serve unless a mounting is set too.
    if board and imu_to_trunk(settings)[0] == 1.0:
        usual = board.gyro_axes, board.accelerometer_axes
        gyro_axes, gravity_axes = map(format_axes, map(axis_check.composed, usual, found))
        remedy = f"set bus.gyro_axes: {gyro_axes} and bus.accelerometer_axes: {gravity_axes}"
    confirmed = right and not (board and board.axes_doubtful)
    text = f"the IMU's axes are {'right' if right else 'wrong'}"
    yield check(confirmed, text, remedy, WARN if right else FAIL)
    factor = axis_check.gyro_factor(*tipped, found)
    if not 1e-5 < factor < 10:
        yield Finding(FAIL, "the gyro does not follow the tipping", "check the sensor")
        return
    text = f"the gyro reads {100 / factor:.0f} % of the true rate"
    if abs(math.degrees(factor) - 1) < 0.2:
        text, factor = "the gyro reads in degrees per second", math.radians(1.0)
    yield check(abs(factor - 1) < _SCALE_TOLERANCE, text, _unit_remedy(settings, board, factor))


def _i2c_findings(imu: I2cImu) -> Iterator[Finding]:
    """Report what the driver has had to recover from."""
    for incident, count in imu.incidents.items():
        text, _, remedy = incident.value.partition("; ")
        yield Finding(FAIL if incident is Incident.RESET else WARN, f"{text} ({count}×)", remedy)
    if imu.problem:
        yield Finding(FAIL, *imu.problem.split("; ", 1))


def imu_findings(
    settings: Settings,
    link: DataLink,
    tilt_check: float | None,
    instruct: Callable[[str], object],
    judge_pose: Callable[[Vec3], Iterable[Finding]] = lambda gravity: (),
) -> Iterator[Finding]:
    """Listen to the board's IMU or to that of `imu.source`, and judge it. See `doctor.examine`.

    `judge_pose` is given the mean acceleration at rest, in the trunk frame.
    """
    board = boards.configured_board(settings) if boards.uses_board_imu(settings) else None
    if not board and settings.imu.source == "topic":
        remedy = "make sure that its driver publishes imu/data_raw"
        yield Finding(WARN, "the IMU was not checked", remedy)
        return
    with contextlib.ExitStack() as stack:
        on_i2c = settings.imu.source in CHIPS
        if not board:
            imu = stack.enter_context(contextlib.closing(make_imu(settings)))
            imu.wait_for_port(_I2C_START_TIME if on_i2c else 0.0)
            if isinstance(imu, I2cImu):
                yield Finding(OK, f"{imu.chip} answers")

        def record(seconds: float) -> Recording | None:
            mount = imu_to_trunk(settings)
            source = (
                _board_samples(board, link, seconds) if board else _driver_samples(imu, seconds)
            )
            rows = [(t, rotate(mount, gyro), rotate(mount, force)) for t, (gyro, force) in source]
            enough = len(rows) > _TOO_FEW_SAMPLES
            return Recording(*map(np.array, zip(*rows, strict=True))) if enough else None

        recording = record(_REST_TIME)
        if recording:
            yield from rest_findings(settings, board, recording)
            x, y, z = recording.acceleration.mean(axis=0).tolist()
            yield from judge_pose((x, y, z))
        if recording and tilt_check:
            instruct(f"{axis_check.INSTRUCTIONS} You have {tilt_check:g} s.")
            if recording := record(tilt_check):
                yield from tilt_findings(settings, board, recording)
        elif board and board.axes_doubtful:
            text = f"the IMU axes of a stock {board.title} are uncertain"
            yield Finding(FAIL, text, "run this again with --tilt-check")
        if not board and isinstance(imu, I2cImu):
            yield from _i2c_findings(imu)
    if not recording:
        remedy = "check its cable, baud rate and format, and set it to 100 Hz"
        remedy = f"check its wires, and {_FASTER_BUS}" if on_i2c else remedy
        yield Finding(FAIL, "the IMU sends too few samples", remedy)
