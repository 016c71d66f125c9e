"""Replays Rhoban's recordings of real servos through the twin's, with and without gear friction."""

import argparse
import gzip
import json
from pathlib import Path
from types import SimpleNamespace

import mujoco
import numpy as np

from tiltphase_gait.robot.servos import Servo, servo_model
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.servos import Servos
from tiltphase_gait.sim.variation import Variation

MODELS = {"xl330": "XL330-M288", "sts3250": "STS3250"}
PENDULUM = """
<mujoco>
  <option timestep="0.002"/>
  <worldbody><body>
    <joint name="servo" axis="0 1 0" damping="{servo.damping}" armature="{servo.armature}"
           frictionloss="{servo.friction}"/>
    <inertial pos="0 0 -{length}" mass="{mass}" diaginertia="1e-6 1e-6 1e-6"/>
  </body></worldbody>
  <actuator><position joint="servo" forcerange="-{servo.max_torque} {servo.max_torque}"/></actuator>
</mujoco>
"""


def mean_error(log, name, gears):
    """Return the mean degrees between the real and the simulated angle, while torque is on."""
    servo = Servo("servo", 1, servo_model(name))
    model = mujoco.MjModel.from_xml_string(PENDULUM.format(servo=servo.model, **log))
    data, errors = mujoco.MjData(model), []
    volts = np.median([entry["input_volts"] for entry in log["entries"]])
    twin = Variation(servo_strength=volts / servo.model.volts, gear_friction=gears)
    robot = SimpleNamespace(servos=[servo], body=SimpleNamespace(legs=[]))
    servos = Servos(robot, twin, model, data)
    servos.place([log["entries"][0]["position"]])
    servos.set_gains([log["kp"]], [1.0])
    mujoco.mj_forward(model, data)
    for entry in log["entries"]:
        if not entry["torque_enable"]:
            break
        while data.time < entry["timestamp"]:
            servos.before_step()
            mujoco.mj_step(model, data)
        errors.append(abs(servos.angles[0] - entry["position"]))
        servos.set_goals([entry["goal_position"]])
    return np.degrees(np.mean(errors))


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path, help=f"holds {' and '.join(MODELS)}, with BAM's .json.gz")
folder = parser.parse_args().folder
print("| Servo | Runs | Constant friction | Gear friction | Runs that it improves |")
print("|---" * 5 + "|")
for kind, name in MODELS.items():
    logs = [json.loads(gzip.decompress(p.read_bytes())) for p in (folder / kind).glob("*.json.gz")]
    if not logs:
        parser.error(f"'{folder / kind}' has no recordings")
    plain, geared = (
        np.array([mean_error(x, name, g) for x in logs]) for g in (None, GearFriction())
    )
    medians = f"{np.median(plain):.2f}° | {np.median(geared):.2f}°"
    print(f"| {name} | {len(logs)} | {medians} | {sum(geared < plain)} |")
