"""Damaged bags give what is sound, and doubtful ones get the live node's checks."""

import base64
import contextlib
import shutil

import numpy as np
import pytest
from replays import EPOCH, IMU, LOGS, NAMED, Run, replayed, reported, rolling, rolling_imu, write

from tiltphase_gait.logs.bag.reader import Bag
from tiltphase_gait.logs.bag.storage import zstd
from tiltphase_gait.logs.output import ACTION_COLUMNS
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.nodes.transport.cdr import ImuFormat, NamedValuesFormat

OP3 = ("--robot", "op3")


@pytest.mark.parametrize(
    ("name", "count", "warning"),
    [
        ("wal", 500, ""),
        ("wal/open.db3", 500, ""),
        ("empty_last", 40, "run_2.mcap cannot be read as a bag: it is empty"),
        ("mac_copy", 20, ""),
        ("zstd_no_metadata", 20, ""),
        ("zstd_no_metadata/zstd_no_metadata.mcap.zstd", 20, ""),
        ("message_zstd", 20, ""),
        ("message_zstd/message_zstd.mcap", 20, ""),
        ("five_hertz", 100, "fewer than 50 IMU samples a second"),
    ],
)
def test_what_is_sound_is_read_and_nothing_is_changed(tiltphase, name, count, warning):
    folder = LOGS / name.partition("/")[0]
    before = {file: file.read_bytes() for file in folder.iterdir()}
    rows, err = replayed(tiltphase, LOGS / name, *OP3)
    assert len(rows) == count
    assert warning in err if warning else not err
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("name", "cause"), [("all_nan", "NaN"), ("gyro_in_degrees", "degrees per second")]
)
def test_useless_samples_are_refused_with_the_cause(tiltphase, name, cause):
    code, _, err = tiltphase("replay", LOGS / name, *OP3)
    assert code == 1
    assert cause in err


@pytest.mark.parametrize("name", ["groups_of_2", "zero_stamps", "clock_set"])
def test_faulty_stamps_cost_under_a_degree_and_are_named(tiltphase, name):
    with contextlib.ExitStack() as stack:
        bag = Bag(LOGS / name, stack)
        samples = bag.messages(bag.topics, dict.fromkeys(bag.topics, ImuFormat()))
        truth = [np.arctan2(*sample.acceleration[1:]) for _, _, sample in samples]
    rows, err = replayed(tiltphase, LOGS / name, *OP3)
    assert np.degrees(np.abs(rows["px"] - truth).max()) < 1
    assert "stamps" in err


@pytest.mark.parametrize(
    "stamp",
    [
        lambda k, received: 12345,
        lambda k, received: k * 25 * 10**8,
        lambda k, received: 0 if k % 3 == 1 else received - EPOCH + 1,
        lambda k, received: received - (k > 150) * 30 * 10**9,
    ],
    ids=["constant", "milliseconds as seconds", "some zero", "set back"],
)
def test_times_of_receipt_stand_in(tiltphase, tmp_path, stamp):
    sound, _ = replayed(tiltphase, write(tmp_path / "a", rolling_imu(300, 0.0025)), *OP3)
    rows, err = replayed(tiltphase, write(tmp_path / "b", rolling_imu(300, 0.0025, stamp)), *OP3)
    assert rows["px"] == pytest.approx(sound["px"], abs=1e-5)
    assert "stamps" in err


def test_a_set_clock_leaves_the_reports_time_axis_whole(tiltphase, tmp_path):
    data = reported(tiltphase, LOGS / "clock_set", tmp_path)
    t = np.frombuffer(base64.b64decode(data["values"]), "<f4")[:1000]
    assert t == pytest.approx(np.arange(1000) / 100, abs=1e-3)


def test_a_second_raw_source_is_ignored_and_named(tiltphase, tmp_path):
    other = ImuFormat("camera").pack(5, None, (3, 0, 0), (9, 0, 0))
    both = [m for ours in rolling_imu() for m in (ours, ("/imu", IMU, ours[2] + 1, other))]
    rows, err = replayed(tiltphase, write(tmp_path / "both", both), *OP3)
    alone, _ = replayed(tiltphase, write(tmp_path / "alone", rolling_imu()), *OP3)
    assert rows.tolist() == alone.tolist()
    assert "300 samples of a second source" in err


@pytest.mark.parametrize("kind", ["mcap", "db3", "mcap.zstd"])
def test_a_cut_file_replays_up_to_the_cut(tiltphase, tmp_path, kind):
    bag = write(tmp_path / "run", rolling_imu(1500), "SQLITE3" if kind == "db3" else "MCAP")
    (file,) = bag.glob("*." + kind.partition(".")[0])
    data = zstd().compress(file.read_bytes()) if kind.endswith("zstd") else file.read_bytes()
    (tmp_path / f"cut #2.{kind}").write_bytes(data[: len(data) * 3 // 4])
    rows, err = replayed(tiltphase, tmp_path / f"cut #2.{kind}", *OP3)
    assert 700 < len(rows) < 1400
    assert np.diff(rows["t"]) == pytest.approx(0.01, abs=1e-5)
    assert "cut short" in err


def test_a_database_may_have_any_name(tiltphase, tmp_path):
    (file,) = write(tmp_path / "run", rolling_imu(20), "SQLITE3").glob("*.db3")
    assert len(replayed(tiltphase, file.rename(tmp_path / "fall #2, 50%20.db3"))[0]) == 20


def test_missing_and_ruined_parts_and_messages_are_named(tiltphase, tmp_path):
    bag = write(tmp_path / "run", [*rolling_imu(20), ("/imu", IMU, 2 * EPOCH, b"\0\1\0\0junk")])
    (bag / "run.mcap").rename(bag / "run_10.mcap")
    (bag / "run_2.mcap").write_bytes(b"junk" * 100)
    rows, err = replayed(tiltphase, bag)
    assert len(rows) == 20
    for words in ("lacks its part run.mcap", "run_2.mcap cannot", "20 of 21 messages"):
        assert words in err


def test_a_folder_of_bags_lists_them(tiltphase, tmp_path):
    shutil.copytree(LOGS / "mac_copy", tmp_path / "monday")
    assert "one of those in it: monday" in tiltphase("replay", tmp_path)[2]


class SetClock(Run):
    def stamp(self, t):
        return super().stamp(t) - (t >= 3) * 86_400 * 10**9


class Crowded(Run):
    """A replay on someone's laptop publishes another attitude and other states."""

    def strangers(self, stamp, state):
        sample = ImuFormat("trunk", 8).pack(stamp, quat_from_tilt((1, 0)), (0, 0, 0), (0, 0, 9))
        values = dict(zip(STATE_NAMES, state.values(), strict=True)) | {"source": 6, "mode": 5}
        yield "/red/imu/data", IMU, sample
        yield "/red/gait/state", NAMED, NamedValuesFormat(STATE_NAMES).pack(9, [*values.values()])


@pytest.mark.parametrize(
    ("run", "warning"), [(SetClock, "stamps jump"), (Crowded, "second source")]
)
def test_a_disturbed_run_replays_to_its_recorded_actions(tiltphase, tmp_path, run, warning):
    rows, err = replayed(tiltphase, run().record(tmp_path / "run"), *OP3)
    assert len(rows) == 700
    assert np.abs(rows["recorded_arm_y"]).max() > 0.1
    for name in ACTION_COLUMNS:
        assert rows[name] == pytest.approx(rows[f"recorded_{name}"], abs=1e-9), name
    assert rows["period"][1:] == pytest.approx(0.01)
    assert warning in err


def test_states_without_their_imu_sample_are_counted(tiltphase, tmp_path):
    class Lossy(Run):
        def _cycles(self):
            return (m for m in super()._cycles() if m[1] != "/red/imu/data" or not 2 <= m[0] < 3)

    assert (
        "100 gait states of the walk lack" in replayed(tiltphase, Lossy().record(tmp_path / "r"))[1]
    )


def test_a_walk_with_a_gyro_in_degrees_is_replayed_and_its_unit_named(tiltphase, tmp_path):
    class InDegrees(Run):
        def strangers(self, stamp, state):
            _, gyro, acceleration = rolling(state.steady_time)
            sample = ImuFormat().pack(stamp, None, np.degrees(gyro), acceleration)
            yield "/red/imu/data_raw", IMU, sample

    bag = InDegrees().record(tmp_path / "run")
    assert "degrees per second" in replayed(tiltphase, bag)[1]
    assert "degrees per second" in reported(tiltphase, bag, tmp_path)["stories"][0][1][0][1]


def test_a_teams_file_gives_the_recorded_robots_section(tiltphase, tmp_path):
    section = "/{}/tilt_phase_controller: {{ros__parameters: {{pd.arm.enabled: {}}}}}\n"
    (tmp_path / "p.yaml").write_text(section.format("red", False) + section.format("blue", True))
    arguments = Run().record(tmp_path / "run"), "--params", tmp_path / "p.yaml"
    assert not replayed(tiltphase, *arguments)[0]["arm_y"].any()
    assert replayed(tiltphase, *arguments, "--namespace", "blue")[0]["arm_y"].any()
