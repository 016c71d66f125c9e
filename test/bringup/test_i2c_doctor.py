"""What `doctor` says of an I²C IMU."""

import pytest
from i2c import SOURCES, Kernel

from tiltphase_gait.bringup.imu_check import imu_findings


def doctor(kernel):
    settings = kernel.settings.updated({"gyro_calibration.enabled": True})
    findings = list(imu_findings(settings, None, None, print))
    assert all(finding.remedy for finding in findings if finding.level != "ok")
    levels = ("ok", "warn", "FAIL")
    return ["\n".join(str(f) for f in findings if f.level == level) for level in levels]


@pytest.mark.parametrize("source", SOURCES)
def test_doctor_passes_a_sound_chip(monkeypatch, tmp_path, source):
    kernel = Kernel(monkeypatch, tmp_path, source)
    kernel.lie_still()
    ok, *others = doctor(kernel)
    assert others == ["", ""]
    for words in (" at 0x", "100 samples a second", "gravity reads 9.8"):
        assert words in ok


def resetting(kernel):
    sensor, due = kernel.sensor, [kernel.time + 0.6]

    def sense(now):
        if due and now > due[0]:
            due.clear()
            kernel.bus.devices[0].boot(now)
        return sensor(now)

    kernel.sensor = sense


def frozen(kernel):
    kernel.sensor = lambda now: ((0.01, 0.0, 0.0), (0.0, 0.1, 9.8))


@pytest.mark.parametrize(
    ("source", "fault", "level", "words"),
    [
        ("bno055", lambda k: setattr(k.bus, "bit_flips", 0.05), 1, "i2c-gpio"),
        ("bmi088", lambda k: setattr(k.bus, "error_rate", 0.01), 1, "transfers fail"),
        ("bno055", lambda k: setattr(k.bus, "frequency", 10e3), 2, "400 kHz"),
        ("mpu6050", resetting, 2, "lost its settings"),
        *[(source, frozen, 2, "frozen") for source in SOURCES],
    ],
)
def test_doctor_names_each_fault(monkeypatch, tmp_path, source, fault, level, words):
    kernel = Kernel(monkeypatch, tmp_path, source)
    kernel.lie_still()
    fault(kernel)
    found = doctor(kernel)
    assert words in found[level]
    assert bool(found[2]) == (level == 2)
