import math
import struct

import pytest
from driving import Bench, Loop

from tiltphase_gait.drivers.dynamixel.boards import (
    BOARDS,
    configured_board,
    format_axes,
    parse_axes,
    uses_board_imu,
)
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings


@pytest.mark.parametrize("board", ["opencr", "bonn", "cm730", "cm740"])
def test_each_board_gives_trunk_axes_and_clips(board):
    bench = Bench("x" if board == "opencr" else "mx", {"bus.board": board})
    loop = Loop(bench)
    bench.twin.imu = lambda: ((0.5, -1.0, 2.0), (3.0, -5.0, 100.0))
    gyro, acceleration = loop.bus.read_imu()
    assert gyro == pytest.approx((0.5, -1.0, 2.0), abs=0.02)
    assert acceleration == pytest.approx((3, -5, 9.81 * (2 if board == "opencr" else 4)), abs=0.1)
    assert ("--tilt-check" in loop.readings.problem) == board.startswith("cm")


@pytest.mark.parametrize("scale", [1.0, 2.0])
def test_the_bonn_gyro_gives_8_75_millidegrees_a_count(scale):
    bench = Bench("mx")
    loop, bench.bus.board.frozen = Loop(bench, {"bus.gyro_scale": scale}), True
    bench.bus.board.put(32, 10000, 2)
    assert math.degrees(loop.bus.read_imu()[0][0]) == pytest.approx(87.5 * scale)


INT16 = struct.pack("<B6h", 123, 8000, -4000, 2000, 16384, -8192, 4096)
# The gyro's z, y and x, the accelerometer's x, y and z, and then the voltage.
TEN_BIT = struct.pack("<6HB", 512 + 100, 512 - 200, 1023, 512 + 128, 512 - 64, 0, 123)


@pytest.mark.parametrize(
    ("name", "numbers", "start", "data", "degrees", "g"),
    [
        ("opencr", {0x7400}, 31, INT16, (-488.28125, 244.140625, 122.0703125), (-1, 0.5, 0.25)),
        ("bonn", {0x7301, 0x7302, 0x7401, 0x7402}, 31, INT16, (70, -35, 17.5), (2, -1, 0.5)),
        *[
            (
                name,
                {number},
                38,
                TEN_BIT,
                (511 / 1.023, -200 / 1.023, 100 / 1.023),
                (512 / 1023, 1024 / 1023, 4096 / 1023),
            )
            for name, number in (("cm730", 0x7300), ("cm740", 0x7400))
        ],
    ],
)
def test_counts_become_si_units_along_the_trunks_axes(name, numbers, start, data, degrees, g):
    board = BOARDS[name]
    assert (set(board.model_numbers), board.sensors[:2]) == (numbers, (start, len(data)))
    gyro, acceleration, volts = board.decode(list(data))
    assert [math.degrees(rate) for rate in gyro] == pytest.approx(degrees)
    assert [part / 9.81 for part in acceleration] == pytest.approx(g)
    assert volts == pytest.approx(12.3)


def test_axes_are_read_as_people_write_them():
    assert parse_axes("-Y, +x,z") == ((1, -1), (0, 1), (2, 1))
    assert format_axes(parse_axes("-Y, +x,z")) == "-y x z"
    for text in ("x y", "x x z", "x y w", "x y z z"):
        with pytest.raises(ParameterError, match=f"once each.*not '{text}'"):
            parse_axes(text)


@pytest.mark.parametrize("gyro", ["", "z y -x"])
@pytest.mark.parametrize("accelerometer", ["", "y z x"])
def test_a_stock_board_is_in_doubt_until_its_owner_has_given_both_axes(gyro, accelerometer):
    axes = {"bus.gyro_axes": gyro, "bus.accelerometer_axes": accelerometer}
    board = configured_board(Settings({"bus.board": "cm740", **axes}))
    assert format_axes(board.gyro_axes) == (gyro or "x y z")
    assert format_axes(board.accelerometer_axes) == (accelerometer or "-y x -z")
    assert board.axes_doubtful == ("" in axes.values())


def test_the_boards_imu_is_used_unless_there_is_none_or_another():
    settings = Settings({"bus.board": "opencr"})
    assert uses_board_imu(settings)
    for change in ({"bus.board": "none"}, {"bus.use_imu": False}, {"imu.source": "text"}):
        assert not uses_board_imu(settings.updated(change))
    assert configured_board(Settings()) is None
