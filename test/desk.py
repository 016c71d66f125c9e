"""The core on an in-memory driver, in a hand that can tilt it. No clock and no physics."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.maths.rotations import conjugate, multiply, rotate
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Observation, Posture
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.supervisor.control_loop import ControlLoop
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

DT = 0.01
STILL = (0.0, 0.0, 0.0)
# Tilts in rad, to the right and forward.
UPRIGHT = (0.0, 0.0)
LYING = {"front": (0.0, 1.57), "back": (0.0, -1.57), "left": (-1.57, 0.0), "right": (1.57, 0.0)}
# Places among the OP3's joints.
KNEE, PAN, TILT = 3, 18, 19


@cache
def bare_op3():
    """The OP3 with default parameters and simple motions, which no retuning changes."""
    robot = load_robot("op3")
    names = [joint.name for joint in robot.body.joints]
    assert [names[k] for k in (KNEE, PAN, TILT)] == ["l_knee", "head_pan", "head_tilt"]
    nod, back = Keyframe(0.6, 0.0, {TILT: 0.4}), Keyframe(0.4, 0.0, {TILT: 0.0})
    rise = Keyframe(0.4, 0.0, {}, halt=True, trunk_pitch=0.0)
    standing = (Posture.STANDING,)
    motions = (
        Motion("nod", standing, Ending.STANDING, (nod, back)),
        Motion("bow", standing, Ending.HOLDING, (nod,)),
        Motion("slump", standing, Ending.LIMP, (nod,)),
        Motion("dive", standing, Ending.HOLDING, (nod,), leaves_feet=True),
        Motion("wake", (Posture.UPRIGHT,), Ending.STANDING, (nod, back)),
        Motion("get_up_front", (Posture.FRONT,), Ending.STANDING, (nod, rise), effort=3.0),
    )
    return replace(robot, settings=Settings(), motions=motions)


@cache
def _bare_halt_pose():
    return halt_pose(bare_op3().body, Settings())


def bare_halt_pose():
    return list(_bare_halt_pose())


def vertical(tilt):
    """Return the vertical in the frame of a trunk with this tilt."""
    return rotate(conjugate(quat_from_tilt(tilt)), (0.0, 0.0, 1.0))


def observed(tilt=UPRIGHT, rate=STILL):
    """What a behaviour sees of `bare_op3` with its joints in the halt pose."""
    observation = Observation(bare_halt_pose())
    observation.tilt, observation.up, observation.rate = tilt, vertical(tilt), rate
    return observation


def seconds_until(cycle, limit=10.0):
    """Call `cycle` until it returns something true. That takes `math.inf` if it never does."""
    return next((DT * n for n in range(1, round(limit / DT) + 1) if cycle()), math.inf)


def about(seconds):
    """A time, to the cycle by which sums of floats may be off."""
    return pytest.approx(seconds, abs=1.01 * DT)


class Desk:
    """Filter, controller and supervisor, on a noisy IMU."""

    real_imu = True

    def __init__(self, robot, overrides=None, holding=False, bias=STILL, noise=0.003, settle=0.6):
        self.robot = robot = robot.tuned(overrides or {})
        self.names = [joint.name for joint in robot.body.joints]
        self.driver = MemoryDriver(robot.halt_pose(), holding)
        self.driver.open()
        self.readings = self.driver.readings
        self.supervisor = Supervisor(
            robot.body, robot.actuators, robot.motions, robot.settings, self.readings, self.real_imu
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

    def watch(self, joint, seconds):
        """Run, and return a joint's target in each cycle."""
        return [self.cycle() or self.target(joint) for _ in range(round(seconds / DT))]


class IdealDesk(Desk):
    """The supervisor of `bare_op3` alone, so that times hold to the cycle.

    It is told each new `tilt` and `rate` at once, and `actions` stand in for the controller's.
    """

    real_imu = False

    def __init__(self, overrides=None, holding=False, motions=(), settle=0.6):
        robot = bare_op3().with_motions(motions).tuned(overrides or {})
        self.time, self.rate, self.actions = 0.0, STILL, Actions()
        self.actions.frequency = robot.settings.gait.frequency
        super().__init__(robot, holding=holding, settle=settle)

    @property
    def state(self):
        return self.supervisor.state.name.lower()

    def cycle(self):
        self.time += DT
        if self.imu_alive:
            gravity = tuple(9.81 * part for part in vertical(self.tilt))
            self.supervisor.monitor.imu.observe(quat_from_tilt(self.tilt), self.rate, gravity)
        if self.velocity is not None:
            self.supervisor.walk_command.set_velocity(self.time, self.velocity)
        self.gait_state = self.supervisor.begin(self.time)
        self.driver.write(self.supervisor.finish(self.actions if self.controller_alive else None))
        self.driver.read_servos()

    def stand(self):
        """Also run the first cycle of standing, from which a fall is believed at once."""
        super().stand().cycle()
        return self

    def lay(self, tilt):
        """Put the robot down, and wait until it has been still for long enough to get up."""
        self.tilt = tilt
        self.cycle()
        self.until(lambda: self.supervisor.observation.still_time > 0.5)
        return self

    def configure(self, overrides):
        self.supervisor.configure(self.robot.settings.updated(overrides))
