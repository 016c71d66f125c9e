"""The twin behind a virtual bus on a pseudo-terminal, in real time."""

import contextlib
import math
import select
import threading
import time
from pathlib import Path

from tiltphase_gait.drivers.dynamixel.boards import uses_board_imu
from tiltphase_gait.drivers.imu.i2c_imu import CHIPS
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.nodes import realtime
from tiltphase_gait.nodes.background import in_background
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.live.cpu_keepalive import cores_awake
from tiltphase_gait.sim.live.virtual_bus import imu_encoding
from tiltphase_gait.sim.live.virtual_bus.dynamixel import EXTENDED_POSITION_CONTROL, VirtualX
from tiltphase_gait.sim.live.virtual_bus.terminal import Terminal
from tiltphase_gait.sim.live.virtual_bus.wired_twin import WiredTwin, virtual_overrides
from tiltphase_gait.sim.live.virtual_i2c.adapter import I2cAdapter
from tiltphase_gait.sim.live.virtual_i2c.bus import VirtualI2c
from tiltphase_gait.sim.live.virtual_i2c.chips import make_devices
from tiltphase_gait.sim.variation import Variation

_IMU_PERIOD = 0.01  # s between a serial IMU's samples


def _ports(robot: Robot, folder: Path) -> dict[str, Value]:
    ports: dict[str, Value] = {"bus.port": str(folder / "servos"), "imu.port": str(folder / "imu")}
    if not uses_board_imu(robot.settings) and robot.settings.imu.source == "topic":
        # Another driver would supply imu/data_raw. The twin has none, so it plays a serial IMU.
        ports["imu.source"] = "witmotion"
    return ports


def port_overrides(robot: Robot, folder: Path) -> dict[str, Value]:
    """Return the parameters that point the nodes at a virtual robot in this folder."""
    return _ports(robot, folder) | virtual_overrides(robot)


class VirtualRobot(WiredTwin):
    """What the real nodes drive in simulation: a `WiredTwin` with ports and a clock.

    The ports appear in `folder`, and `overrides` are the parameters that lead the nodes there. It
    runs in a thread while entered. Hold `lock` to touch `twin` or to change several things.
    `bit_flips` is the share of a BNO055's reads in which a top bit flips, as on a Raspberry Pi.
    """

    def __init__(
        self,
        robot: Robot,
        folder: Path,
        variation: Variation | None = None,
        seed: int = 0,
        bit_flips: float = 0.0,
    ) -> None:
        if not 0.0 <= bit_flips <= 1.0:
            raise TiltphaseError(
                f"the share of flipped bits must be from 0 to 1, not {bit_flips:g}"
            )
        if bit_flips and robot.settings.imu.source != "bno055":
            raise TiltphaseError("only a BNO055 flips bits; set imu.source: bno055")
        self.overrides = port_overrides(robot, folder)
        self.lock = threading.RLock()
        super().__init__(robot.tuned(_ports(robot, folder)), variation, seed, time.monotonic())
        for device in self.bus.servos:
            # An owner whose horn is over a quarter of a turn off is taken to use this mode.
            servo = device.servo
            if isinstance(device, VirtualX) and abs(servo.offset) * servo.model.gear > math.pi / 2:
                device.put(device.OPERATING_MODE, EXTENDED_POSITION_CONTROL)
        imu = self.robot.settings.imu
        self.terminal = Terminal(folder / "servos")
        self.imu_terminal: Terminal | None = None
        self.i2c: I2cAdapter | None = None
        if imu.source in CHIPS:
            bus = VirtualI2c(make_devices(imu.source, imu.address, self._sample_for_chip), seed)
            bus.bit_flips = bit_flips
            self.i2c = I2cAdapter(folder / "imu", bus)
        elif imu.source != "topic":
            self.imu_terminal = Terminal(folder / "imu")
        self._running = contextlib.ExitStack()

    def __enter__(self) -> "VirtualRobot":
        # Real devices answer whatever else the computer is doing.
        realtime.shorten_pauses()
        self._running.enter_context(cores_awake())
        self._running.enter_context(in_background(self._serve))
        return self

    def __exit__(self, *exception: object) -> None:
        self._running.close()
        for port in (self.terminal, self.imu_terminal, self.i2c):
            if port:
                port.unplug()

    def pose(self) -> Vec3:
        """Return the true x and y in metres and the yaw in rad, in the world frame."""
        with self.lock:
            return self.twin.position[0], self.twin.position[1], self.twin.yaw

    def reset(self) -> None:
        """Set the robot on its feet again. Any thread may call this."""
        with self.lock:
            super().reset()

    def handle(self, command: str) -> None:
        """Move the limp robot as its owner's hand would. Any thread may call this."""
        with self.lock:
            super().handle(command)

    def _sample_for_chip(self, now: float) -> tuple[Vec3, Vec3]:
        self._advance(now)
        return self.sample(now)

    def _serve(self, done: threading.Event) -> None:
        """Pass requests to the bus, and send replies and IMU samples when they are due."""
        realtime.take_priority()
        next_sample = time.monotonic()
        replies: list[tuple[float, bytes]] = []
        while not done.is_set():
            descriptor, i2c = self.terminal.descriptor, self.i2c
            due = min(next_sample, replies[0][0]) if replies else next_sample
            watched = [] if descriptor is None else [descriptor]
            if i2c:
                due = min([due, *i2c.reply_times()])
                watched += [each.fileno() for each in i2c.sockets]
            wait = min(max(due - time.monotonic(), 0.0), _IMU_PERIOD)
            try:
                ready = descriptor in select.select(watched, [], [], wait)[0]
            except (OSError, ValueError):
                continue  # unplugged meanwhile
            with self.lock:
                now = time.monotonic()
                while replies and replies[0][0] <= now:
                    self.terminal.write(replies.pop(0)[1])
                if i2c:
                    i2c.serve(now)
                if ready or now >= next_sample:
                    data = self.terminal.read()
                    audible = data and self.terminal.has_baud(self.robot.settings.bus.baud)
                    replies += self.hear(data if audible else b"", now)
                if now >= next_sample:
                    next_sample = max(next_sample + _IMU_PERIOD, now)
                    if self.imu_terminal:
                        sample = imu_encoding.encode(self.robot.settings, *self.sample(now))
                        self.imu_terminal.write(sample)
