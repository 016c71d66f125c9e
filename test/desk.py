"""The core on an in-memory driver, in a hand that can tilt it. No clock and no physics."""

import math
import random

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.maths.rotations import conjugate, multiply, rotate
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.supervisor.control_loop import ControlLoop
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

STILL = (0.0, 0.0, 0.0)


class Desk:
    def __init__(self, robot, overrides=None, holding=False, bias=STILL, noise=0.003, settle=0.6):
        self.robot = robot = robot.tuned(overrides or {})
        self.names = [joint.name for joint in robot.body.joints]
        self.driver = MemoryDriver(halt_pose(robot.body, robot.settings), holding)
        self.driver.open()
        self.readings = self.driver.readings
        self.supervisor = Supervisor(
            robot.body, robot.actuators, robot.motions, robot.settings, self.readings
        )
        self.loop = ControlLoop(self.supervisor, robot.settings)
        self.requests, self.command = self.loop.requests, self.supervisor.command
        self.tilt = self._tilt = (0.0, robot.settings.gait.nominal_pitch)  # approached at 3 rad/s
        self.velocity = None  # sent in every cycle
        self.bias, self.noise, self.gyro_scale = bias, noise, 1.0
        self.imu_alive = self.controller_alive = True
        self.imu_frozen = False
        self._random = random.Random(0)
        self.run(settle)

    @property
    def mode(self):
        return self.supervisor.mode

    @property
    def faults(self):
        monitor = self.supervisor.monitor
        return {fault.kind for fault in monitor.errors() + monitor.warnings()}

    def _sample(self):
        before, gap = quat_from_tilt(self._tilt), math.dist(self.tilt, self._tilt)
        share = min(0.03 / gap, 1.0) if gap else 0.0
        self._tilt = tuple(a + share * (b - a) for a, b in zip(self._tilt, self.tilt, strict=True))
        now, gauss = quat_from_tilt(self._tilt), self._random.gauss
        turn = multiply(conjugate(before), now)[1:]
        return (
            tuple(
                self.gyro_scale * gauss(200 * part + bias, self.noise)
                for part, bias in zip(turn, self.bias, strict=True)
            ),
            tuple(gauss(part, 0.05) for part in rotate(conjugate(now), (0.0, 0.0, 9.81))),
        )

    def cycle(self):
        if not self.imu_frozen:
            self.driver.sample = self._sample()
        if (sample := self.driver.read_imu()) and self.imu_alive:
            self.loop.sense(*sample)
        if self.velocity is not None:
            self.supervisor.walk_command.set_velocity(self.loop.time, self.velocity)
        self.driver.write(self.loop.cycle(self.controller_alive))
        self.driver.read_servos()

    def run(self, seconds):
        for _ in range(round(100 * seconds)):
            self.cycle()

    def until(self, condition, seconds=10.0):
        """Return how long it took."""
        for count in range(round(100 * seconds) + 1):
            if condition():
                return count / 100
            self.cycle()
        raise AssertionError(f"still {self.supervisor.state.name} with {self.faults}")

    def reach(self, mode, seconds=10.0):
        return self.until(lambda: self.mode == mode, seconds)

    def stand(self):
        assert self.requests.stand() is None
        self.reach(Mode.STANDING)
        return self

    def walk(self, velocity=(0.1, 0.0, 0.0)):
        self.stand().velocity = velocity
        self.reach(Mode.WALKING)
        self.run(1.0)
        return self

    def target(self, joint):
        return self.supervisor.output.angles[self.names.index(joint)]
