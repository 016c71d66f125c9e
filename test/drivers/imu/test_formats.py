import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tiltphase_gait.drivers.imu.formats import TextParser, WitMotionParser, make_parser
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings

# 1 g along z, then 1000 °/s about −x, written out from WitMotion's protocol sheet.
FRAMES = bytes.fromhex("5551 0000 0000 0008 0000 ae5552 00c0 0000 0000 0000 67")
LINE = b"a/g:\t0\t0\t16384\t-131000\t0\t0\r\n"
SAMPLE = [[-math.radians(1000), 0, 0], [0, 0, 9.81]]
FORMATS = {
    "witmotion": (WitMotionParser, FRAMES),
    "text": (lambda: TextParser("ax ay az gx gy gz", math.radians(1) / 131, 9.81 / 16384), LINE),
}
noise = st.binary(max_size=700) | st.text("0123456789.,-e \t\nUQRnaif", max_size=200).map(
    str.encode
)


@pytest.mark.parametrize("kind", FORMATS)
@given(noise, st.integers(1, 40))
def test_parsers_survive_any_noise_and_resynchronise(kind, junk, size):
    make, good = FORMATS[kind]
    parser, stream = make(), b"Initializing I2C devices...\r\n" + junk + 4 * good
    samples = [s for at in range(0, len(stream), size) for s in parser.feed(stream[at : at + size])]
    assert np.isfinite(samples).all()
    assert np.allclose(samples[-2:], [SAMPLE] * 2)


def test_a_frame_with_a_wrong_sum_is_dropped():
    assert WitMotionParser().feed(FRAMES[:-1] + b"\x00") == []


def test_text_columns_can_be_reordered_and_skipped():
    parser = TextParser("_,gz,gy,gx,ax,ay,az", 1.0, 1.0)
    assert parser.feed(b"0,0,0,0,0,0,9\nMPU6050 ready\n1500,3,2,1,4,5,6e0\n") == [
        ((1, 2, 3), (4, 5, 6))
    ]
    with pytest.raises(ParameterError, match=r"imu\.columns"):
        TextParser("gx gy gz", 1.0, 1.0)


def frame(kind, *counts, start=0x55):
    body = struct.pack("<2B4h", start, kind, *counts, 77)
    return body + bytes([sum(body) % 256])


def test_witmotion_counts_span_16_g_and_2000_degrees_a_second():
    stream = (
        b"\x55"
        + frame(0x51, 2048, -4096, -32768)
        + frame(0x53, 1, 2, 3)
        + frame(0x52, -32768, 8192, 4096)
    )
    ((gyro, acceleration),) = make_parser(Settings({"imu.source": "witmotion"})).feed(stream)
    assert np.degrees(gyro) == pytest.approx([-2000, 500, 250])
    assert acceleration == pytest.approx((9.81, -2 * 9.81, -16 * 9.81))


def test_each_rate_needs_an_acceleration_of_its_own():
    force, rate = frame(0x51, 0, 0, 2048), frame(0x52, 0, 0, 0)
    assert len(WitMotionParser().feed(rate + force + rate + rate)) == 1
    assert WitMotionParser().feed(frame(0x51, 0, 0, 1, start=0x54) + rate) == []


def test_noise_that_happens_to_sum_up_swallows_no_frame():
    force, rate = frame(0x51, 0, 0, 2048), frame(0x52, 0, 0, 0)
    noise = bytes([0x55, 0x60, 0xA0, *bytes(7)])  # sums to the 0x55 that follows
    assert len(WitMotionParser().feed(noise + force + rate)) == 1


def text_parser():
    parser = make_parser(
        Settings(
            {
                "imu.source": "text",
                "imu.columns": "GX gy gz ax ay az",
                "imu.gyro_scale": 2,
                "imu.acceleration_scale": 10,
            }
        )
    )
    assert parser.feed(b"1 2 3 ") + parser.feed(b"4 5 6\r") == []  # the first line may be cut
    return parser


@pytest.mark.parametrize(
    ("line", "sound"),
    [
        (b"gx=1;gy:+2.|3e0,\t4 .5e1 60E-1", True),
        (b"1 2 3 4 5 6".rjust(512), True),
        (b"1 2 3 4 5 6".rjust(513), False),
        (b"1 2 3 4 5", False),
        (b"1 2 3 4 5 6 7", False),
        (b"1 2 3 4 5 nan", False),
        (b"1 2 3 4 5 1e999", False),
        (b"\xff 1 2 3 4 5 6", False),
    ],
)
def test_only_a_sound_line_is_a_sample_however_it_arrives(line, sound):
    wanted, parser = [((2, 4, 6), (40, 50, 60))] * sound, text_parser()
    assert parser.feed(line + b"\n") == wanted
    assert parser.feed(line) + parser.feed(b"\n") == wanted


def test_the_tail_of_an_endless_line_is_no_sample():
    parser = text_parser()
    assert parser.feed(b"x" * 600) + parser.feed(b" 1 2 3 4 5 6\n") == []
    assert len(parser.feed(b"1 2 3 4 5 6\n")) == 1
