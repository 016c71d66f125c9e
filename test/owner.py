"""Someone who reads what `calibrate wiring` asks for, and does it to a virtual robot."""

import re

_QUESTION = re.compile(r"\d+/\d+ (\S+ [-+]\d+°):")


class Owner:
    """Gives commands to `handle`. `slips` has, by joint, what is done in place of its first tries.

    A slip is a command, an exception, or a pair: the move and its way back.
    """

    def __init__(self, handle, **slips):
        self._handle, self._slips, self._back = handle, slips, "back"
        self.asked, self.refusals = [], []

    def __call__(self, line):
        print(line)
        if question := _QUESTION.match(line):
            self.asked.append(question[1].split()[0])
            deed = (self._slips.get(self.asked[-1]) or [question[1]]).pop(0)
            if isinstance(deed, BaseException):
                raise deed
            move, self._back = deed if isinstance(deed, tuple) else (deed, "back")
            self._handle(move)
        elif "Now move it back" in line:
            self._handle(self._back)
        elif "Not taken" in line:
            self.refusals.append(line)


def wiring(robot):
    return {servo.joint: (servo.id, servo.direction) for servo in robot.servos}
