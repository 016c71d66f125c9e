"""Logs and bags past a limit are refused with that limit, before the work that it bounds."""

import gzip
import os
import struct
import zipfile

import pytest
from replays import EPOCH, IMU, Run, _message, replayed, rolling_imu, write
from rosbags import rosbag1
from rosbags.typesys import Stores, get_typestore

from tiltphase_gait.logs.bag import storage
from tiltphase_gait.nodes.recording import mcap

HEADER, ROW = "t,gx,gy,gz,ax,ay,az\n", "0,0,0,0,0,0,9.8\n"


@pytest.fixture
def refusal(tiltphase):
    def run(path):
        code, out, err = tiltphase("replay", path)
        assert (code, out.splitlines()[1:]) == (1, [])
        return err

    return run


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER[:-1] + ",n" * 5000 + "\n" + ROW, "more than 5000 columns"),
        ("note\n" * 101 + HEADER + ROW, "first 100 lines"),
        (("word " * 2000 + "\n") * 14 + HEADER + ROW, "first 131072 characters"),
        (HEADER + "\n" * 100_010 + ROW, "over 100000 lines in a row are blank"),
        (HEADER + ROW + "note\n" * 1001 + ROW, "over 1000 lines in a row are like it"),
        (HEADER + ROW + HEADER * 1001, "over 1000 times in a row"),
        (HEADER + ROW + '"' + ROW * 9000, "line 3: it cannot be read as CSV"),
    ],
    ids=lambda text: text[-25:],
)
def test_text_past_a_limit(refusal, tmp_path, text, words):
    (tmp_path / "log.csv").write_text(text)
    assert words in refusal(tmp_path / "log.csv")


def test_a_huge_file_is_not_read_and_padding_is_passed_over(tiltphase, refusal, tmp_path):
    (log := tmp_path / "log.csv").write_text(HEADER + ROW + ROW.replace("0", "0.01", 1))
    os.truncate(log, 16 << 30)  # sparse, so it takes no room
    rows, err = replayed(tiltphase, log)
    assert len(rows) == 2
    assert "goes on with zeros" in err
    os.truncate(log, (16 << 30) + 1)
    assert "limit of 16 GB" in refusal(log)
    log.unlink()


def test_what_unpacks_without_end_is_refused(refusal, tmp_path):
    data = (HEADER + ROW * 1_200_000).encode()
    (tmp_path / "log.csv.gz").write_bytes(gzip.compress(data))
    with zipfile.ZipFile(tmp_path / "log.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("log.csv", data)
    (tmp_path / "bag.mcap.zstd").write_bytes(storage.zstd().compress(data))
    for name, ratio in (("log.csv.gz", 200), ("log.zip", 200), ("bag.mcap.zstd", 1000)):
        assert f"more than {ratio} times its size" in refusal(tmp_path / name)


def test_too_many_files(refusal, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "log.zip", "w") as archive:
        for k in range(10_001):
            archive.writestr(f"{k}.csv", "")
    assert "more than 10000 files" in refusal(tmp_path / "log.zip")
    monkeypatch.setattr(storage, "MAX_PARTS", 2)
    for k in range(3):
        (tmp_path / f"{k}.mcap").touch()
    assert "more than 2 parts" in refusal(tmp_path)


def test_a_huge_chunk_is_not_unpacked(refusal, tmp_path):
    (file,) = write(tmp_path / "bag", rolling_imu(5)).glob("*.mcap")
    data, place = bytearray(file.read_bytes()), len(mcap.MAGIC)
    while data[place] != mcap.CHUNK:
        place += 9 + mcap.RECORD_HEAD.unpack_from(data, place)[1]
    struct.pack_into("<Q", data, place + 25, 2 << 30)
    file.write_bytes(data)
    assert "limit of 1 GB" in refusal(file)
    with rosbag1.Writer(old := tmp_path / "old.bag") as writer:
        store = get_typestore(Stores.ROS1_NOETIC)
        writer.write(writer.add_connection("/imu", IMU, typestore=store), EPOCH, b"")
    before, _, after = old.read_bytes().partition(b"size=")
    old.write_bytes(before + b"size=" + struct.pack("<I", 2 << 30) + after[4:])
    assert "limit of 1 GB" in refusal(old)


@pytest.mark.parametrize("pack", [bytes, storage.zstd().compress], ids=["plain", "zstd"])
def test_a_huge_message_is_left_out(tiltphase, tmp_path, pack):
    *sound, last = rolling_imu(20)
    bag = write(tmp_path / "bag", [*sound, (*last[:3], pack(last[3] + bytes(4 << 20)))])
    rows, err = replayed(tiltphase, bag)
    assert len(rows) == 19
    assert "limit of 4 MB" in err


@pytest.mark.parametrize(
    ("text", "words"),
    [("[" * 100_000, "16 levels"), ("#" * (2 << 20), "1 MB")],
    ids=["deep", "long"],
)
def test_a_bag_opens_without_metadata_that_is_past_a_limit(tiltphase, tmp_path, text, words):
    (write(tmp_path / "bag", rolling_imu(20)) / "metadata.yaml").write_text(text)
    rows, err = replayed(tiltphase, tmp_path / "bag")
    assert len(rows) == 20
    assert words in err


def test_deeply_nested_recorded_parameters_are_passed_over(tiltphase, tmp_path):
    class Nested(Run):
        seconds = 1

        def strangers(self, stamp, state):
            if stamp == self.stamp(0.5):
                yield "/red/gait/parameters", *_message("std_msgs/msg/String", "[" * 100_000)

    err = replayed(tiltphase, Nested().record(tmp_path / "bag"))[1]
    assert "nested more than 32 levels" in err
