"""However a log's samples are laid out over rows and files, they give the plain log's attitude."""

import contextlib
import io
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from replays import EPOCH, IMU_LOGS, LOGS, replayed

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.csv.opening import open_table
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO

SOUND = np.loadtxt(IMU_LOGS / "sound.csv", delimiter=",", skiprows=1)
T, RATES, FORCES = SOUND[:, :1], SOUND[:, 1:4], SOUND[:, 4:]
PLAIN, G = "t,gx,gy,gz,ax,ay,az", 9.80665
GRAVITY = FORCES.round(0)


def table(header, *columns, row="{}"):
    lines = [row.format(",".join(f"{v:.17g}" for v in values)) for values in np.hstack(columns)]
    return "\n".join([header, *lines] if header else lines) + "\n"


def interleaved(header, *tables):
    rows = zip(*(text.splitlines() for text in tables), strict=True)
    return "\n".join([header, *(line for group in rows for line in group)]) + "\n"


def sensor_logger(values):
    return table("time,seconds_elapsed,z,y,x", EPOCH + T * 1e9, T, values[:, ::-1])


def phyphox(name, unit, values, times=T):
    return table(",".join(['"Time (s)"', *(f'"{name}{a} ({unit})"' for a in "xyz")]), times, values)


def metawear(unit, values):
    axes = ",".join(f"{axis}-axis ({unit})" for axis in "xyz")
    return table(f"epoc (ms),elapsed (s),{axes}", EPOCH / 1e6 + T * 1e3, T, values)


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def attitude(tiltphase):
    """Return a function that gives a log's times and attitudes, and its warnings."""

    def run(*arguments):
        rows, err = replayed(tiltphase, *arguments, "--robot", "op3")
        return np.c_[rows["t"] - rows["t"][0], rows["px"], rows["py"], rows["qz"]], err

    return run


@pytest.fixture
def sound(attitude):
    rows, err = attitude(IMU_LOGS / "sound.csv")
    assert not err
    assert rows[:, 1].max() == pytest.approx(0.5, abs=0.02)
    return pytest.approx(rows, abs=1e-4)


@pytest.fixture
def refusal(tiltphase):
    def run(*arguments):
        code, _, err = tiltphase("replay", *arguments)
        assert code
        return err

    return run


@pytest.mark.parametrize(
    "name",
    [
        *("phone_export", "phone_export/Gyroscope.csv", "phone_export/Accelerometer.csv"),
        *("two_title_rows.csv", "note_below.csv"),
    ],
)
def test_stored_layouts_give_the_sound_result(attitude, sound, name):
    assert attitude(IMU_LOGS / name) == (sound, "")


def test_a_log_without_times_asks_for_its_rate(attitude, refusal, sound):
    assert "--rate" in refusal(IMU_LOGS / "no_time.csv")
    assert attitude(IMU_LOGS / "no_time.csv", "--rate", "100") == (sound, "")
    assert "no IMU gives 0.01" in refusal(IMU_LOGS / "no_time.csv", "--rate", "0.01")
    assert "for CSV logs" in refusal(LOGS / "mac_copy", "--rate", "100")


@pytest.mark.parametrize("clock", [np.arange(400)[:, None], T.round(0)], ids=["count", "seconds"])
def test_the_rate_overrules_a_useless_clock(attitude, sound, tmp_path, clock):
    written(tmp_path, {"log.csv": table(PLAIN, clock, RATES, FORCES)})
    assert attitude(tmp_path / "log.csv", "--rate", "100") == (sound, "")


def test_the_gyros_unit_can_be_given(attitude, refusal, sound, tmp_path):
    written(tmp_path, {"log.csv": table(PLAIN, T, np.degrees(RATES), FORCES)})
    assert "--gyro-unit deg/s" in refusal(tmp_path / "log.csv")
    assert attitude(tmp_path / "log.csv", "--gyro-unit", "deg/s") == (sound, "")


def test_a_slow_log_is_called_slow(refusal, tmp_path):
    written(tmp_path, {"log.csv": table(PLAIN.replace("t", "t (s)"), 80 * T, RATES, FORCES)})
    assert "0.8 s apart, which is too slow" in refusal(tmp_path / "log.csv")


def axes(*forms):
    return ",".join(form.format(a, X=a.upper(), k=k) for form in forms for k, a in enumerate("xyz"))


DEGREES, MS, NOISE = np.degrees(RATES), (T * 1e3).round(), np.full_like(RATES, 7.0)
BY_SENSOR = table("", T, FORCES, row="ACC,{}"), table("", T, RATES, row="GYR,{}")
ONE_FILE = {
    "a sensor's name over its middle axis": table(
        ",,Gyro (deg/s),,,Accel [g],\nt,x,y,z,x,y,z", T, DEGREES, FORCES / G
    ),
    "names over each axis, and units": table(
        "time,gyro,gyro,gyro,acc,acc,acc\n,x,y,z,x,y,z\nms,dps,dps,dps,g,g,g", MS, DEGREES, FORCES
    ),
    "names over reversed axes": table(
        "t,Orientation,,,,Gyroscope,,,Accelerometer,,\n,w,x,y,z,z,y,x,z,y,x",
        *(T, T, NOISE, RATES[:, ::-1], FORCES[:, ::-1]),
    ),
    "only units": table(
        "t," + axes("{} (m/s^2)", "{} (rad/s)", "{} (deg)"), T, FORCES, RATES, NOISE
    ),
    "a rate above": table("# Sample rate (Hz): 100\n" + PLAIN[2:], RATES, FORCES),
    "remarks below": table(PLAIN, T, RATES, FORCES) + "\nRecorded by Ann\nrobot: red, on turf",
    "a row for each sensor": interleaved(
        "sensor,t,x,y,z", *BY_SENSOR, table("", T, NOISE, row="MAG,{}")
    ),
    "one sensor after the other": "type,t,x,y,z\n" + "".join(BY_SENSOR),
    "serial monitor": table(
        "10:00:00.120 -> ready\n10:00:00.120 -> " + PLAIN,
        T,
        RATES,
        FORCES,
        row="10:00:00.153 -> {}",
    ),
    "serial plotter": "".join(
        "millis:{:.0f}, gx:{}, gy:{}, gz:{}, ax:{}, ay:{}, az:{}\n".format(*row)
        for row in np.c_[MS, RATES, FORCES]
    ),
    "Physics Toolbox": table(
        "time," + axes("gF{}", "a{}", "w{}"), T, FORCES / G, FORCES - GRAVITY, RATES
    ),
    "AndroSensor": table(
        axes("GRAVITY {X} (m/s²)", "LINEAR ACCELERATION {X} (m/s²)", "GYROSCOPE {X} (rad/s)")
        + ",Time since start in ms",
        *(GRAVITY, FORCES - GRAVITY, RATES, MS),
    ),
    "Core Motion": table(
        "timestamp," + axes("gravity.{}", "rotationRate.{}", "userAcceleration.{}"),
        *(T, -GRAVITY / G, RATES, (GRAVITY - FORCES) / G),
    ),
    "Shimmer": table(
        "S_Timestamp_CAL,"
        + axes("S_Accel_WR_{X}_CAL", "S_Accel_LN_{X}_CAL", "S_Gyro_{X}_UNCAL", "S_Gyro_{X}_CAL")
        + "\nms"
        + ",m/(s^2)" * 6
        + ",no_units" * 3
        + ",deg/s" * 3,
        *(MS, NOISE, FORCES, NOISE, DEGREES),
    ),
    "OpenLog Artemis": "rtcDate,rtcTime,aX,aY,aZ,gX,gY,gZ,\n"
    + "".join(
        "01/01/2000,00:00:{:05.2f},{},{},{},{},{},{},\n".format(*row)
        for row in np.c_[T, FORCES * 102, DEGREES]
    ),
    "Gyroflow": table(
        "GYROFLOW IMU LOG\ntscale,0.001\ngscale,0.0005\nascale,0.002\n" + PLAIN,
        *(MS, RATES * 2000, FORCES * 50),
    ),
    "WitMotion in Chinese": table(
        "设备名称,时间," + axes("加速度{X}(g)", "角速度{X}(°/s)", "角度{X}(°)"),
        *(T, FORCES / G, DEGREES, NOISE),
        row="WT901,{}",
    ),
    "plurals": table("timestamps," + axes("acce_{}", "gyro_{}"), T, FORCES, RATES),
    "numbered axes": table("Time," + axes("accl{k}", "rot{k}"), T, FORCES, RATES),
    "whole seconds beside a finer clock": table(
        "Timestamp,Milliseconds," + PLAIN[2:], T.round(0), MS, RATES, FORCES
    ),
    "a counter and a flag": table(
        "sensor_no,foot," + PLAIN, MS / 10, MS / 10 % 2, T, RATES, FORCES
    ),
}


@pytest.mark.parametrize("name", ONE_FILE)
def test_layouts_of_one_file(attitude, sound, tmp_path, name):
    written(tmp_path, {"log.csv": ONE_FILE[name]})
    assert attitude(tmp_path / "log.csv") == (sound, "")


@pytest.mark.parametrize(
    ("line", "place", "words"),
    [
        ("FIFO overflow!", 100, "line 101: lines of text are passed over (1 from"),
        ("mean,0.1,0,0,0,3,9\nmax,0.9,0,0,0,4,9", 401, "line 402: the summary"),
    ],
)
def test_text_that_may_matter_is_dropped_with_a_warning(
    attitude, sound, tmp_path, line, place, words
):
    lines = table(PLAIN, T, RATES, FORCES).splitlines()
    written(tmp_path, {"log.csv": "\n".join([*lines[:place], line, *lines[place:], ""])})
    rows, err = attitude(tmp_path / "log.csv")
    assert rows == sound
    assert words in err


TWICE = np.repeat(FORCES, 2, axis=0), np.arange(800)[:, None] / 200 - 0.001
LINEAR = {
    "Gyroscope.csv": sensor_logger(RATES),
    "Accelerometer.csv": sensor_logger(FORCES - GRAVITY),
}
EXPORTS = {
    "phyphox, with a faster accelerometer": {
        "Gyroscope.csv": phyphox("Gyroscope ", "rad/s", RATES),
        "Accelerometer.csv": phyphox("Acceleration ", "m/s^2", *TWICE),
        "Linear Acceleration.csv": phyphox("Linear Acceleration ", "m/s^2", NOISE),
        "._Gyroscope.csv": "\0\5\26\7",
        "meta/time.csv": "event,experiment time",
    },
    "Sensor Logger": LINEAR | {"Gravity.csv": sensor_logger(GRAVITY)},
    "Sensor Logger, with the total": LINEAR | {"TotalAcceleration.csv": sensor_logger(FORCES)},
    "Sensor Logger, uncalibrated": LINEAR
    | {"AccelerometerUncalibrated.csv": sensor_logger(FORCES)}
    | {"GyroscopeUncalibrated.csv": sensor_logger(NOISE)},
    "Sensor Logger on an iPhone": {
        "Gyroscope.csv": sensor_logger(RATES),
        "Accelerometer.csv": sensor_logger(GRAVITY - FORCES),
        "Gravity.csv": sensor_logger(-GRAVITY),
        "Metadata.csv": "version,platform,standardisation\n3,ios,false",
    },
    "gravity that is in the acceleration already": {
        f"{name}.csv": table("Milliseconds,X,Y,Z", MS, values)
        for name, values in (("Gyroscope", RATES), ("Accelerometer", FORCES), ("Gravity", GRAVITY))
    },
    "MetaWear": {
        "Left_C427_Gyroscope_100.000Hz_1.4.4.csv": metawear("deg/s", DEGREES),
        "Left_C427_Accelerometer_99.5Hz_1.4.4.csv": metawear("g", FORCES / G),
    },
    "one whole log": {"walk.txt": table(PLAIN, T, RATES, FORCES)},
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports_open_as_a_folder_and_as_a_zip(attitude, sound, tmp_path, name):
    assert attitude(written(tmp_path / "run", EXPORTS[name])) == (sound, "")
    with zipfile.ZipFile(tmp_path / "run.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file, text in EXPORTS[name].items():
            archive.writestr("run/" * (len(name) % 2) + file, text)
    assert attitude(tmp_path / "run.zip") == (sound, "")


def test_files_without_times_are_paired_row_by_row(attitude, sound, tmp_path):
    written(tmp_path, {"gyro.csv": table("x,y,z", RATES), "acc.csv": table("x,y,z", FORCES)})
    assert attitude(tmp_path, "--rate", "100") == (sound, "")


PAIR = {"gyro.csv": phyphox("", "rad/s", RATES), "acc.csv": phyphox("", "g", FORCES)}


@pytest.mark.parametrize(
    ("files", "given", "words"),
    [
        (LINEAR, "", "no acceleration with gravity"),
        ({"gyro.csv": PAIR["gyro.csv"]}, "gyro.csv", "has one sensor"),
        (PAIR | {"Accelerometer.csv": PAIR["acc.csv"]}, "gyro.csv", "name the same sensor"),
        (PAIR | {"acc.csv": phyphox("", "g", FORCES, T + 60)}, "", "never meet"),
        (PAIR | {"2" + name: text for name, text in PAIR.items()}, "", "2gyro.csv, gyro.csv"),
        (PAIR | {"acc.csv": PAIR["acc.csv"].replace("\n2,", "\n2,x")}, "", "acc.csv, line 202"),
        ({"a.csv": "", "b.csv": ""}, "", "give one of its CSV files: a.csv, b.csv"),
        ({"log.json": '{"time": 0}'}, "log.json", "it is JSON"),
        ({"log.zip": "PK\3\4"}, "log.zip", "cut short or damaged"),
    ],
)
def test_flawed_exports_are_refused_with_the_cause(refusal, tmp_path, files, given, words):
    assert words in refusal(written(tmp_path, files) / given)


def test_a_spreadsheet_is_named(refusal, tmp_path):
    with zipfile.ZipFile(tmp_path / "log.xlsx", "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    (tmp_path / "log.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(500))
    assert all("it is a spreadsheet" in refusal(file) for file in tmp_path.iterdir())


@pytest.mark.parametrize("given", ["", "gyro.csv"])
def test_no_sensors_file_is_overwritten(refusal, tmp_path, given):
    assert "also an input" in refusal(
        written(tmp_path, PAIR) / given, "--csv", tmp_path / "acc.csv"
    )


def test_two_devices_are_not_blended(attitude, refusal):
    log = IMU_LOGS / "two_sensors.txt"
    assert "--imu-topic: A, B" in refusal(log)
    assert "no device 'C'" in refusal(log, "--imu-topic", "C")
    for device, roll in (("A", 0.0), ("B", math.pi / 3)):
        rows, err = attitude(log, "--imu-topic", device)
        assert (len(rows), err) == (150, "")
        assert rows[:, 1] == pytest.approx(roll, abs=0.01)


@pytest.mark.parametrize(
    ("title", "names", "in_turn"),
    [("Ort", ("Kopf", "Rumpf"), True), ("id", "12", True), ("Sensor ID", "12", False)],
)
def test_devices_are_told_by_any_label(attitude, refusal, sound, tmp_path, title, names, in_turn):
    other = table("", T, RATES * 0, FORCES[:, ::-1], row=names[0] + ",{}")
    parts, header = (other, table("", T, RATES, FORCES, row=names[1] + ",{}")), f"{title},{PLAIN}"
    text = interleaved(header, *parts) if in_turn else header + "\n" + "".join(parts)
    log = written(tmp_path, {"log.csv": text}) / "log.csv"
    assert "--imu-topic: " + ", ".join(names) in refusal(log)
    assert attitude(log, "--imu-topic", names[1]) == (sound, "")


def test_devices_without_labels_get_a_warning(attitude, tmp_path):
    parts = table("", T, RATES, FORCES), table("", T + 0.004, RATES * 0, FORCES[:, ::-1])
    written(tmp_path, {"log.csv": interleaved(PLAIN, *parts)})
    assert "several IMUs in turn" in attitude(tmp_path / "log.csv")[1]


def samples(path):
    with open_table(path) as log:
        log.require([*GYRO, *ACCELERATION])
        return np.array(list(log.rows([*GYRO, *ACCELERATION])))


@settings(max_examples=40)
@given(
    steps=st.lists(st.floats(0.008, 0.012), min_size=20, max_size=60),
    period=st.floats(0.002, 0.03),
    lead=st.floats(0, 0.2),
    restarts=st.booleans(),
)
def test_each_gyro_row_gets_the_nearest_acceleration(
    tmp_path_factory, steps, period, lead, restarts
):
    ours = np.cumsum(steps)[:, None]
    theirs = np.arange(-lead, ours[-1, 0] + period, period)[:, None]
    ours, theirs = (np.tile(times, (1 + restarts, 1)) for times in (ours, theirs))
    files = {"gyro.csv": phyphox("", "rad/s", ours * [1, 2, 3], ours)}
    files["acc.csv"] = phyphox("", "m/s^2", theirs * [1, 2, 3], theirs)
    rows = samples(written(tmp_path_factory.mktemp("pair"), files))
    assert rows[:, :3] == pytest.approx(ours * [1, 2, 3])
    assert np.abs(rows[:, 3:] / [1, 2, 3] - ours).max() <= period / 2 + 1e-9


@settings(max_examples=40)
@given(
    groups=st.permutations(["Gyroscope", "Accelerometer", "Magnetometer", "Time"]),
    order=st.permutations(range(3)),
    over=st.sampled_from(["{},,", ",{},", "{0},{0},{0}"]),
    mark=st.sampled_from(",;\t"),
)
def test_two_rows_of_titles_in_any_order(tmp_path_factory, groups, order, over, mark):
    values = {"Gyroscope": RATES, "Accelerometer": FORCES, "Magnetometer": NOISE}
    upper = ",".join(name if name == "Time" else over.format(name) for name in groups)
    lower = ",".join("" if name == "Time" else ",".join("XYZ"[k] for k in order) for name in groups)
    columns = [(values[name][:, order] if name in values else T)[200:210] for name in groups]
    text = table(f"{upper}\n{lower}", *columns).replace(",", mark)
    folder = written(tmp_path_factory.mktemp("titles"), {"log.csv": text})
    assert samples(folder / "log.csv") == pytest.approx(SOUND[200:210, 1:])


def packed(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text[:900], zipfile.ZIP_DEFLATED)
    return data.getvalue()


INTACT = [("log.csv", text.encode()[:900]) for text in ONE_FILE.values()]
INTACT += [("log.zip", packed(files)) for files in EXPORTS.values()]


@settings(max_examples=300)
@given(
    file=st.sampled_from(INTACT),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=3)), max_size=3
    ),
)
def test_a_damaged_log_is_read_or_refused_but_never_crashes(tmp_path_factory, file, edits):
    data = bytearray(file[1])
    for share, count, other in edits:
        data[int(share * len(data)) : int(share * len(data)) + count] = other
    (path := Path(tmp_path_factory.getbasetemp(), file[0])).write_bytes(data)
    with contextlib.suppress(TiltphaseError):
        assert samples(path).shape[1] == 6
