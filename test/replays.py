"""Helpers that write logs and bags with a known content, and read their replays."""

import io
import json
import math
from pathlib import Path

import numpy as np
from rosbags import rosbag2
from rosbags.typesys import Stores, get_typestore

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_from_quat
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES, GaitState
from tiltphase_gait.nodes.transport.cdr import ImuFormat, NamedValuesFormat
from tiltphase_gait.params import DECLARED, NODES, Settings
from tiltphase_gait.supervisor.modes import Mode

LOGS = Path(__file__).parent / "data" / "logs"
IMU_LOGS = LOGS.with_name("imu_logs")  # one motion, sound and with faults
EPOCH = 1_700_000_000 * 10**9
JOINTS = ["l_knee", "r_knee", "l_ank_roll", "head_pan"]
STORE = get_typestore(Stores.ROS2_JAZZY)
IMU, NAMED = "sensor_msgs/msg/Imu", "sensor_msgs/msg/JointState"


def replayed(tiltphase, *arguments):
    """Return the rows and the warnings."""
    code, out, err = tiltphase("replay", *arguments)
    assert code == 0, err
    return np.genfromtxt(io.StringIO(out), delimiter=",", names=True), err


def reported(tiltphase, log, folder, *arguments):
    """Return the data in the log's report."""
    code, _, err = tiltphase("replay", log, "--report", folder / "report.html", *arguments)
    assert code == 0, err
    page = (folder / "report.html").read_text(encoding="utf-8")
    return json.loads(page.partition('application/json">')[2].partition("</script>")[0])


def rolling(t):
    """Return the angle, gyro and acceleration of a sensor that rocks about x."""
    angle = 0.2 * math.sin(2 * t)
    return angle, (0.4 * math.cos(2 * t), 0, 0), (0, 9.81 * math.sin(angle), 9.81 * math.cos(angle))


def write(path, messages, storage="MCAP"):
    """Write (topic, type, time of receipt, bytes) as a rosbag2."""
    with rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin[storage]) as writer:
        made = {}
        for topic, kind, received, data in messages:
            if topic not in made:
                made[topic] = writer.add_connection(topic, kind, typestore=STORE)
            writer.write(made[topic], received, data)
    return path


def rolling_imu(count=300, period=0.01, stamp=lambda k, received: received):
    for k in range(count):
        received = EPOCH + round(k * period * 1e9)
        data = ImuFormat("imu").pack(stamp(k, received), None, *rolling(k * period)[1:])
        yield "/imu", IMU, received, data


def _message(kind, *fields):
    return kind, bytes(STORE.serialize_cdr(STORE.types[kind](*fields), kind))


def _diagnostics(stamp, statuses):
    types = {name.rpartition("/")[2]: cls for name, cls in STORE.types.items()}
    time = STORE.types["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
    entries = [
        types["DiagnosticStatus"](
            level, name, text, "", [types["KeyValue"](k, str(v)) for k, v in values.items()]
        )
        for name, (level, text, values) in statuses.items()
    ]
    return _message("diagnostic_msgs/msg/DiagnosticArray", types["Header"](time, ""), entries)


def status_message(number, task, outcome, reason="", text="", support="both"):
    pairs = {"number": number, "task": task, "outcome": outcome, "reason": reason}
    pair = STORE.types["diagnostic_msgs/msg/KeyValue"]
    values = [pair(key, str(value)) for key, value in {**pairs, "support": support}.items()]
    kind = "diagnostic_msgs/msg/DiagnosticStatus"
    return "/red/gait/status", *_message(kind, 0, "red/gait: status", text, "", values)


def trajectory_message(joint, angle, seconds):
    types = {name.rpartition("/")[2]: cls for name, cls in STORE.types.items()}
    due = STORE.types["builtin_interfaces/msg/Duration"](seconds, 0)
    point = types["JointTrajectoryPoint"](np.array([angle]), *np.zeros((3, 0)), due)
    header = types["Header"](STORE.types["builtin_interfaces/msg/Time"](0, 0), "")
    kind = "trajectory_msgs/msg/JointTrajectory"
    return "/red/joint_trajectory", *_message(kind, header, [joint], [point])


class Run:
    """A robot in namespace /red that stands, walks from 1 s, tips from 5 s and is down at 5.5 s.

    Its actions are the real controller's. Subclasses change what happens.
    """

    seconds = 7

    def mode(self, t):
        return Mode.STANDING if t < 1 else Mode.WALKING if t < 5.5 else Mode.FALLEN

    def stamp(self, t):
        return EPOCH + round(t * 1e9)

    def lags(self, t):
        return [0.05, 0.04, 0.01, 0.0]

    def statuses(self, t):
        mode = self.mode(t).name.lower()
        statuses = {
            "red/gait: mode": (2 * (mode == "fallen"), mode, {"mode": mode, "fault": ""}),
            "red/gait: battery": (0, "OK", {"voltage (V)": 12.0 - 0.1 * int(t)}),
            "blue/gait: battery": (2, "the battery is low", {"voltage (V)": 9.0}),
        }
        for joint, degrees in zip(JOINTS, (45, 52, 40, 30), strict=True):
            statuses[f"red/gait: servo {joint}"] = (0, "OK", {"temperature (°C)": degrees})
        return statuses

    def strangers(self, stamp, state):
        return ()

    def _cycles(self):
        settings = Settings({"bus.servo": "XM430-W350", "bus.volts": 11.1})
        controller, state = TiltPhaseController(settings), GaitState(settings)
        states, actions, joints = map(NamedValuesFormat, (STATE_NAMES, ACTION_NAMES, JOINTS))
        state.source, state.imu_source, state.target_command = 5, 7, (0.5, 0.0, 0.0)
        for node in NODES:
            values = {name: settings[name] for name, p in DECLARED.items() if p.node == node}
            text = json.dumps({"revision": 0, "parameters": values})
            yield 0.0, f"/red/{node}/parameters", *_message("std_msgs/msg/String", text)
        for k in range(100 * self.seconds):
            t = k / 100
            stamp, state.mode, state.steady_time = self.stamp(t), self.mode(t), 50 + t
            state.stepping, state.phase = (
                state.mode == Mode.WALKING,
                math.remainder(9 * t, math.tau),
            )
            attitude = quat_from_tilt((0.05 * math.sin(9 * t), -min(max(2 * (t - 5), 0), 1.5)))
            answer = controller.follow(stamp * 1e-9, state, tilt_from_quat(attitude))
            sample = ImuFormat("trunk", 7).pack(stamp, attitude, (0, 0, 0), (0, 0, 9.8))
            yield t, "/red/imu/data", IMU, sample
            yield t, "/red/gait/state", NAMED, states.pack(stamp, state.values())
            yield t, "/red/gait/actions", NAMED, actions.pack(stamp, answer.values())
            yield t, "/red/joint_commands", NAMED, joints.pack(stamp, self.lags(t))
            torques = [0.5, -1.9, 0.2, 0.0]
            yield t, "/red/joint_states", NAMED, joints.pack(stamp, [0] * 4, [0] * 4, torques)
            yield from ((t, *message) for message in self.strangers(stamp, state))
            if k % 50 == 0:
                yield t, "/diagnostics", *_diagnostics(stamp, self.statuses(t))

    def record(self, path):
        return write(
            path,
            (
                (topic, kind, EPOCH + round(t * 1e9) + k, data)
                for k, (t, topic, kind, data) in enumerate(self._cycles())
            ),
        )
