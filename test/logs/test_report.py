"""The report says why the robot fell."""

import base64
import re

import numpy as np
import pytest
from replays import EPOCH, Run, reported, status_message, trajectory_message

from tiltphase_gait.logs.output import ATTITUDE, Replay
from tiltphase_gait.logs.report.page import Report
from tiltphase_gait.supervisor.modes import Mode


def series(data):
    values = np.frombuffer(base64.b64decode(data["values"]), "<f4")
    return dict(zip(data["names"], values.reshape(len(data["names"]), -1), strict=True))


def story(data):
    return [(round(t, 1), text) for t, text in data["stories"][0][1]]


def test_a_push_is_listed_once_beside_the_robots_vitals(tiltphase, tmp_path):
    data = reported(tiltphase, Run().record(tmp_path / "run"), tmp_path)
    assert data["events"] == [[pytest.approx(5.5, abs=1e-3), "fall", "the robot fell"]]
    assert [name for _, name in data["modes"]] == ["standing", "walking", "fallen"]
    (onset, tipping), toppling = story(data)
    assert onset == 5.1
    assert "tips backward while walking (50% forward" in tipping
    assert "suspect a push" in tipping
    assert toppling == (5.5, "it topples backward")
    last = {name: values[-1] for name, values in series(data).items() if ":" in name}
    assert series(data)["battery"][[0, -1]] == pytest.approx([12.0, 11.4])
    assert list(last)[:3] == ["lag:l_knee", "lag:r_knee", "lag:l_ank_roll"]
    assert (last["lag:l_knee"], last["heat:r_knee"]) == pytest.approx((0.05, 52))
    assert last["load:r_knee"] == pytest.approx(1.9 / 3.8, abs=0.002)
    assert "Hottest: r_knee at 52 °C" in data["extremes"]


class LooseHorn(Run):
    def lags(self, t):
        return [0.05, 0.04, 0.6 * (t > 4.5), 0.0]


class Sagging(Run):
    def statuses(self, t):
        volts = {"voltage (V)": 12.0 if t < 4 else 10.2}
        return super().statuses(t) | {"red/gait: battery": (0, "OK", volts)}


class Overheating(Run):
    """Two statuses tell of it, with a figure that changes, before the fall and after."""

    def statuses(self, t):
        text, mode = f"r_knee is too hot at {70 + 2 * t:.0f} °C; let it cool", self.mode(t).name
        hot = {
            "red/gait: mode": (2, f"{mode.lower()}: {text}", {"fault": "hot"}),
            "red/gait: servo r_knee": (2, text, {}),
        }
        return super().statuses(t) | (hot if t >= 3 else {})


@pytest.mark.parametrize(
    ("run", "first"),
    [
        (LooseHorn, (4.6, "l_ank_roll is 0.60 rad from its goal")),
        (Sagging, (4.0, "the battery sags from 12.0 V to 10.2 V")),
        (Overheating, (3.0, "r_knee is too hot at 76 °C; let it cool")),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_the_cause_comes_first_and_once(tiltphase, tmp_path, run, first):
    data = reported(tiltphase, run().record(tmp_path / "run"), tmp_path)
    assert story(data)[0] == first
    assert len(data["events"]) == 2
    assert "push" not in str(story(data))


class GettingUp(Run):
    """It starts without feedback, fails one get-up, and falls again later."""

    seconds = 10

    def mode(self, t):
        later = [Mode.PLAYING, Mode.FALLEN, Mode.PLAYING, Mode.RISING, Mode.STANDING, Mode.FALLEN]
        return Mode.WAITING if t < 0.5 else super().mode(t) if t < 7 else later[int(2 * (t - 7))]

    def statuses(self, t):
        waiting = {"red/gait: mode": (2, "waiting: in other words", {"fault": "no_imu"})}
        return super().statuses(t) | (waiting if t < 0.5 else {})


def test_neither_start_up_nor_a_failed_get_up_is_an_event(tiltphase, tmp_path):
    data = reported(tiltphase, GettingUp().record(tmp_path / "run"), tmp_path)
    assert [(round(t, 1), kind) for t, kind, _ in data["events"]] == [(5.5, "fall"), (9.5, "fall")]
    assert "playing" in [name for _, name in data["modes"]]


class Commanded(Run):
    """Has these messages too, by the cycle in which they come."""

    def __init__(self, messages):
        self.messages = messages

    def strangers(self, stamp, state):
        return self.messages.get(round((stamp - EPOCH) * 1e-7), ())


def test_a_trajectory_is_among_the_causes_and_a_stream_is_one(tiltphase, tmp_path):
    messages = {k: [trajectory_message("l_knee", 2.0, 1)] for k in range(400, 480)}
    messages[50] = [trajectory_message("head_pan", 0.5, 1)]
    data = reported(tiltphase, Commanded(messages).record(tmp_path / "run"), tmp_path)
    command, (_, tipping), _ = story(data)
    assert command == (4.0, "joint_trajectory sends l_knee to 2.00 rad")
    assert "nothing came before" not in tipping
    assert [kind for _, kind, _ in data["events"]] == ["command", "command", "fall"]


def test_tasks_are_listed_and_the_one_under_way_is_among_the_causes(tiltphase, tmp_path):
    messages = {
        1: [status_message(0, "", "succeeded")],
        10: [status_message(1, "stand", "running")],
        90: [status_message(1, "stand", "succeeded", support=feet) for feet in ("both", "left")],
        100: [status_message(2, "goal", "running", support=feet) for feet in ("both", "left")],
        200: [
            status_message(3, "motion/x", "refused", "invalid", "no such motion"),
            status_message(2, "goal", "running"),
        ],
        300: [status_message("?", "goal", "failed")],
        550: [status_message(2, "goal", "failed", "fell", "the robot fell")],
    }
    data = reported(tiltphase, Commanded(messages).record(tmp_path / "run"), tmp_path)
    assert [(round(t, 1), text) for t, kind, text in data["events"] if kind == "task"] == [
        (0.1, "'stand' begins"),
        (0.9, "'stand' succeeded"),
        (1.0, "'goal' begins"),
        (2.0, "'motion/x' refused (invalid): no such motion"),
        (5.5, "'goal' failed (fell): the robot fell"),
    ]
    assert [text for t, text in story(data) if t < 5] == ["'goal' begins"]


def test_many_tasks_crowd_out_neither_a_fault_nor_the_last_of_them(tiltphase, tmp_path):
    class Busy(Commanded, Overheating):
        pass

    messages = {
        k: [status_message(2 * k + n, "goal", "running") for n in range(2)] for k in range(1, 290)
    }
    messages[400] = [status_message(999, "kick", "running")]
    lines = story(reported(tiltphase, Busy(messages).record(tmp_path / "run"), tmp_path))
    assert {"'kick' begins", "r_knee is too hot at 76 °C; let it cool"} <= {*dict(lines).values()}


def test_a_what_if_report_opens_with_what_differs(tiltphase, tmp_path):
    bag = Run().record(tmp_path / "run")
    assert reported(tiltphase, bag, tmp_path)["what_if"] == []
    (tmp_path / "no_arms.yaml").write_text("pd.arm.enabled: false\npd.foot.enabled: true")
    lines = reported(tiltphase, bag, tmp_path, "--params", tmp_path / "no_arms.yaml")["what_if"]
    assert lines[:2] == [
        "Replayed with no_arms.yaml",
        "Unlike the recording: pd.arm.enabled = False, not True.",
    ]
    assert re.findall(r"(\w+) by up to", lines[2]) in (["arm_y"], ["arm_y", "arm_x"])


def test_text_stays_text_and_long_runs_stay_small():
    nasty = "</script><img src=x onerror=alert(1)>@@"
    replay = Replay(ATTITUDE, iter([]))
    report = Report(replay)
    replay.timeline.add_event("fault", nasty)
    for k in range(50_000):
        replay.timeline.advance(0.01, 0.01 * k)
        report.add([0.01 * k, *[0.0] * 9])
    page = report.html(nasty, [])
    report.close()
    assert "<img" not in page
    assert page.count("</script>") == 2
    assert len(page) < 300_000
