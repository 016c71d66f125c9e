"""The drivers and the real SDK on a virtual bus, in simulated time, for injecting faults."""

import errno
import functools
from collections import deque
from unittest import mock

from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.messages.servo_io import ServoCommand
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.virtual_bus.wired_twin import WiredTwin
from tiltphase_gait.supervisor.control_loop import ControlLoop
from tiltphase_gait.supervisor.modes import Mode
from tiltphase_gait.supervisor.supervisor import Supervisor

_PLAIN = {"bus.board": "none", "bus.baud": 1000000}
# An AX's registers and ticks, with the strength that an OP3 needs.
STRONG_AX = "AX, 11.1 V, 3.8 Nm, 43 rpm, like AX-18A"
ROBOTS = {
    "x": ("op3", {}),
    "mx": ("igus_op", {}),
    "ax": ("op3", {**_PLAIN, "bus.protocol": 1, "bus.servo": STRONG_AX}),
    "sts": ("op3", {**_PLAIN, "bus.servo": "STS3215", "safety.min_voltage": 6.5}),
    "mx2": ("igus_op", {"bus.protocol": 2, "bus.board": "none"}),
    "bonn x": ("op3", {"bus.protocol": 1, "bus.baud": 1000000, "bus.board": "bonn"}),
    "mx and ax": (
        "op3",
        {**_PLAIN, "bus.protocol": 1, "bus.servo": "MX-28", "bus.volts": 12.0}
        | {f"joints.{side}_{part}.servo": "AX-12A" for side in "lr" for part in ("el", "sho_roll")},
    ),
}
FAMILIES = ["x", "mx", "ax", "sts"]


@functools.cache
def _loaded(family):
    name, overrides = ROBOTS[family]
    return load_robot(name, overrides=overrides)


def robot_of(family, overrides=None):
    name, usual = ROBOTS[family]
    return load_robot(name, overrides=usual | overrides) if overrides else _loaded(family)


class SimulatedIo:
    """Stands in for the serial port and its clock."""

    def __init__(self, bench, baud):
        self._bench, self._coming = bench, deque()
        self._audible = baud == bench.robot.settings.bus.baud

    def _check(self):
        if self._bench.unplugged:
            raise OSError(errno.ENODEV, "unplugged")

    def now(self):
        return self._bench.time

    def sleep(self, seconds):
        self._bench.wait(seconds)

    def write(self, data):
        self._check()
        if self._audible and not self._bench.loses(data):
            self._coming.extend(self._bench.hear(data, self._bench.time))
        return len(data)

    def read(self, timeout):
        self._check()
        bench = self._bench
        if self._coming and self._coming[0][0] <= bench.time + timeout:
            arrival, data = self._coming.popleft()
            bench.time = max(bench.time, arrival)
            return data
        bench.time += max(timeout, 0.0) + 1e-9
        return b""

    def discard_input(self):
        while self._coming and self._coming[0][0] <= self._bench.time:
            self._coming.popleft()

    def close(self):
        pass


class Bench(WiredTwin):
    """A virtual robot. Unless `free`, it stays in the hand, which saves the physics."""

    def __init__(self, family, overrides=None, free=False):
        self.free, self.time, self.unplugged = free, 0.0, False
        self.loses = lambda packet: False
        super().__init__(robot_of(family, overrides) if isinstance(family, str) else family)
        self.servos = self.bus.servos
        self.knee = next(s for s in self.servos if "knee" in s.servo.joint)
        self.elbow = next(s for s in self.servos if s.servo.joint in ("l_el", "left_elbow"))

    @property
    def held(self):
        return self._held or not self.free

    @held.setter
    def held(self, value):
        self._held = value

    def place(self, servo):
        return self.servos.index(servo)

    def wait(self, seconds):
        end = self.time + seconds
        while self.time < end:
            self.time = min(self.time + 0.025, end)
            self.hear(b"", self.time)

    def plugged(self):
        """Within this, any port that the drivers open leads here."""
        return mock.patch(
            "tiltphase_gait.drivers.port.SerialIo", lambda path, baud: SimulatedIo(self, baud)
        )

    def torques(self):
        return [self.bus.powered() and servo.output()[1] > 0 for servo in self.servos]

    def writes(self, servo, address):
        return [w for w in self.bus.writes if (w.device, w.address) == (servo.id, address)]


class Loop:
    """The gait node's cycle on a driver, with a command that the test writes."""

    COMPUTING = 0.0025

    def __init__(self, bench, overrides=None):
        self.bench, self.robot = bench, bench.robot.tuned(overrides or {})
        self.bus = make_driver(self.robot)
        self.readings = self.bus.readings
        self.open()
        self.command = ServoCommand(len(bench.servos))
        self.command.stiffnesses = [a.stiffness_per_effort for a in self.robot.actuators]
        self._skipped, self.reads = False, 0

    def open(self):
        with self.bench.plugged():
            self.bus.open()
        self._due = self.bench.time

    def engage(self, powered=None):
        command = self.command
        command.goals[:] = self.readings.positions
        command.powered = list(powered or [True] * len(command.goals))
        command.active, command.strength, command.engagement = True, 1.0, command.engagement + 1
        self.cycle()

    def cut(self):
        command = self.command
        command.active, command.strength, command.engagement = True, 0.0, command.engagement + 1

    def fade(self, cycles=10):
        for step in range(cycles, 0, -1):
            self.command.strength = step / cycles
            self.cycle()
        self.cut()

    def decide(self, sample):
        return self.command

    def cycle(self):
        bench = self.bench
        behind = bench.time - self._due > 0.002
        command = self.decide(self.bus.read_imu())
        bench.time += self.COMPUTING
        self.bus.write(command)
        self._skipped = behind and not self._skipped
        if not self._skipped:
            self.bus.read_servos()
            self.reads += 1
        self._due = max(self._due + 0.01, bench.time - 0.03)
        bench.wait(self._due - bench.time)

    def run(self, cycles):
        for _ in range(cycles):
            self.cycle()

    def until(self, condition, cycles=1500):
        """Return how many cycles it took."""
        for count in range(cycles):
            if condition():
                return count
            self.cycle()
        raise AssertionError(f"the condition never came true; {self.state()}")

    def state(self):
        return self.readings.problem


class Gait(Loop):
    """The same with the whole core in the loop."""

    def __init__(self, bench, overrides=None):
        super().__init__(bench, {"safety.stand_speed": 2.0, **(overrides or {})})
        robot = self.robot
        self.supervisor = Supervisor(
            robot.body, robot.actuators, robot.motions, robot.settings, self.readings
        )
        self.loop, self.command = (
            ControlLoop(self.supervisor, robot.settings),
            self.supervisor.command,
        )
        self.requests = self.loop.requests
        self.velocity = (0.0, 0.0, 0.0)
        self.imu_alive = self.controller_alive = True

    def decide(self, sample):
        sample = sample if self.bus.has_imu else self.bench.sample(self.bench.time)
        if sample and self.imu_alive:
            self.loop.sense(*sample)
        self.supervisor.walk_command.set_velocity(self.loop.time, self.velocity)
        return self.loop.cycle(self.controller_alive)

    def state(self):
        return f"{self.supervisor.state.name}: {self.supervisor.monitor.errors()}"

    def reach(self, mode):
        return self.until(lambda: self.supervisor.mode == mode)

    def refusal(self):
        self.run(30)
        return str(self.requests.stand() or "")

    def stand(self):
        self.until(lambda: not self.requests.stand())
        self.reach(Mode.STANDING)

    def walk(self):
        self.stand()
        self.velocity = (0.1, 0.0, 0.0)
        self.reach(Mode.WALKING)
        self.run(40)
