import numpy as np
import pytest

from tiltphase_gait.bringup.gait_calibration import fit_crossing
from tiltphase_gait.files import parameter_files


def test_calibration_recovers_a_known_waveform_despite_pushes(tiltphase, tmp_path):
    random, t = np.random.default_rng(0), np.arange(3000) / 100
    phase = np.angle(np.exp(1j * np.pi * 3.1 * t))
    push = 0.25 * np.exp(-((t % 10 - 5) ** 2) / 0.1)
    px = 0.02 + 0.06 * np.sin(phase + 0.7) + random.normal(0, 0.004, len(t))
    py = 0.08 + 0.02 * np.sin(phase - 1.1) + random.normal(0, 0.004, len(t)) + push
    rows = np.c_[t, phase, px, py, np.zeros((len(t), 3))]
    np.savetxt(tmp_path / "walk.csv", rows, delimiter=",", header="t,phase,px,py,vx,vy,vz")
    assert (
        tiltphase("calibrate", "gait", tmp_path / "walk.csv", "--out", tmp_path / "fit.yaml")[0]
        == 0
    )
    truth = {"amplitude": (0.06, 0.02), "lag": (-0.7, 1.1), "offset": (0.02, 0.08)}
    expected = {
        f"expected.{name}_{axis}": value
        for name, pair in truth.items()
        for axis, value in zip(("lateral", "sagittal"), pair, strict=True)
    }
    assert parameter_files.read(tmp_path / "fit.yaml") == pytest.approx(expected, rel=0.05)


def test_calibration_recovers_the_crossing_constants():
    tilt = []
    for side, tip, rate in ((1, 0.34, 1.55), (-1, 0.28, 1.3), (1, 0.34, 1.65), (-1, 0.28, 1.35)):
        angle, path = 0.0, []
        while angle >= 0:
            rate += 1e-4 * 25 * np.sin(angle - tip)
            angle += 1e-4 * rate
            path.append(side * angle)
        tilt += [0.0] * 50 + path[::100]
    fitted = fit_crossing(np.arange(len(tilt)) / 100, np.array(tilt), 0.03)
    assert fitted == pytest.approx({"left": -0.28, "right": 0.34, "pendulum": 25}, rel=0.05)
