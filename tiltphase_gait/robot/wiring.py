"""Which servo drives each joint, from a robot's parameters."""

import difflib

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.servos import Servo, servo_model

_BOARD_ID = 200  # of an OpenCR or a CM-730 on the servos' bus


def wired_servos(body: Body, settings: Settings) -> tuple[Servo, ...]:
    """Return the servos in the order of the body's joints."""
    names = [joint.name for joint in body.joints]
    for name in settings.joint_names():
        if name not in names:
            close = difflib.get_close_matches(name, names, n=1, cutoff=0.0)[0]
            raise ParameterError(f"the URDF has no joint '{name}'; did you mean '{close}'?")
    servos: dict[int, Servo] = {}
    for name, middle in ((joint.name, (joint.lower + joint.upper) / 2) for joint in body.joints):
        stem = f"joints.{name}."
        if stem + "id" not in settings:
            raise ParameterError(f"joint '{name}' has no servo; set {stem}id")
        joint = settings.joint(name)
        text = joint.servo or settings.bus.servo
        model = servo_model(text, settings.bus.volts, joint.gear, text == settings.bus.servo)
        protocol = settings.bus.protocol
        servo = Servo(name, joint.id, model, joint.direction, joint.offset, protocol, middle)
        if servo.direction == 0:
            raise ParameterError(f"parameter '{stem}direction' must be 1 or -1")
        if servo.id in servos:
            raise ParameterError(f"'{servos[servo.id].joint}' and '{name}' both have id {servo.id}")
        if servo.id == _BOARD_ID and settings.bus.board != "none":
            raise ParameterError(
                f"'{name}' has id {_BOARD_ID}, which is the board's; give it another"
            )
        servos[servo.id] = servo
    return tuple(servos.values())
