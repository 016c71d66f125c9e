"""The devices on a virtual servo bus, and how they answer instructions."""

import random
import struct
from collections import deque
from typing import NamedTuple

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.sim.live.virtual_bus import devices
from tiltphase_gait.sim.live.virtual_bus.board import VirtualBoard
from tiltphase_gait.sim.live.virtual_bus.devices import Device, VirtualServo
from tiltphase_gait.sim.live.virtual_bus.dynamixel import VirtualAx, VirtualMx, VirtualX
from tiltphase_gait.sim.live.virtual_bus.feetech import VirtualSts
from tiltphase_gait.sim.live.virtual_bus.wire import BROADCAST, Request, fast_packet, status_packet

# Instructions, which Dynamixel's two protocols and Feetech's share where they have them.
PING, READ, WRITE, REBOOT = 0x01, 0x02, 0x03, 0x08
SYNC_READ, SYNC_WRITE, FAST_SYNC_READ, BULK_READ = 0x82, 0x83, 0x8A, 0x92
READS = (READ, SYNC_READ, FAST_SYNC_READ, BULK_READ)


class Write(NamedTuple):
    """One write that a device heard, kept in `VirtualBus.writes` for tests to look at."""

    time: float
    device: int
    address: int
    value: int


def _make_servo(servo: Servo) -> VirtualServo:
    family = servo.model.family
    if family == "sts":
        return VirtualSts(servo)
    if family == "ax":
        return VirtualAx(servo)
    old_firmware = family == "mx" and servo.protocol == 1
    return VirtualMx(servo) if old_firmware else VirtualX(servo, servo.protocol)


class VirtualBus:
    """A robot's servos and board, to which `WiredTwin` passes each instruction packet.

    They start as from the factory: Dynamixels have a return delay of 500 µs, and a board keeps
    their power off. `seed` draws the replies that `corruption` spoils.
    """

    def __init__(self, robot: Robot, seed: int = 0) -> None:
        bus, first = robot.settings.bus, robot.servos[0].model
        self.servos = [_make_servo(servo) for servo in robot.servos]
        self.board: VirtualBoard | None = None
        if bus.board != "none":
            self.board = VirtualBoard(bus.board, bus.protocol, first.volts, first.family == "x")
        self._devices: dict[int, Device] = {d.id: d for d in (*self.servos, self.board) if d}
        self.writes: deque[Write] = deque(maxlen=100_000)
        self.corruption = 0.0  # share of replies with a flipped bit
        self.supply = True  # clear this to cut the servos' power
        self._was_powered = False
        self._random = random.Random(seed)

    def servo(self, joint: str) -> VirtualServo:
        """Return the servo of a joint, by the joint's name."""
        return next(servo for servo in self.servos if servo.servo.joint == joint)

    def powered(self) -> bool:
        """Tell whether the servos have power. They lose their RAM when it has just gone."""
        powered = self.supply and (self.board is None or self.board.servo_power)
        if self._was_powered and not powered:
            for servo in self.servos:
                servo.boot()
        self._was_powered = powered
        return powered

    def answer(self, request: Request, now: float) -> tuple[bytes, float]:
        """Carry an instruction out at `now` s. Returns the replies, and their delay in s."""
        self._request, self._reply, self._delay, self._now = request, b"", 0.0, now
        self._reaches_servos = self.powered() and (self.board is None or self.board.forwarding)
        # An address or a size takes one byte in Protocol 1.0, and two in 2.0.
        width, data, instruction = request.protocol, request.parameters, request.instruction
        address, size = (int.from_bytes(data[k : k + width], "little") for k in (0, width))
        if instruction == SYNC_WRITE:
            for at in range(2 * width, len(data) - size, size + 1):
                if device := self._listener(data[at]):
                    self._write(device, address, data[at + 1 : at + 1 + size])
        elif instruction == FAST_SYNC_READ and width == 2:
            self._fast_read(list(data[4:]), address, size)
        elif instruction == SYNC_READ:
            self._answer_in_turn([(device, address, size) for device in data[2 * width :]])
        elif instruction == BULK_READ and width == 2:
            self._answer_in_turn(list(struct.iter_unpack("<BHH", data[: len(data) // 5 * 5])))
        elif instruction == BULK_READ and len(data) > 4:
            triples = struct.iter_unpack("3B", data[1 : 1 + (len(data) - 1) // 3 * 3])
            self._answer_in_turn([(device, start, count) for count, device, start in triples])
        else:
            ids = sorted(self._devices) if request.device == BROADCAST else [request.device]
            for device in filter(None, map(self._listener, ids)):
                self._answer_alone(device, address, size)
        return self._reply, self._delay

    def _listener(self, device_id: int) -> Device | None:
        """Return the device with this id, if it hears the present request."""
        device = self._devices.get(device_id)
        if device is None or device.silent or device.protocol != self._request.protocol:
            return None
        if self._now % device.loose[1] < device.loose[0]:
            return None
        device.now = self._now
        awake = self._now >= device.busy_until and (self._reaches_servos or device is self.board)
        return device if awake else None

    def _write(self, device: Device, address: int, data: bytes) -> int:
        self.writes.append(Write(self._now, device.id, address, int.from_bytes(data, "little")))
        return device.write(address, data)

    def _answer_alone(self, device: Device, address: int, size: int) -> None:
        protocol, target, instruction, parameters, _ = self._request
        if instruction == PING:
            # The model number and the firmware's version.
            identity = device.memory[0:2] + device.memory[6:7] if protocol == 2 else b""
            if target != BROADCAST or protocol == 2:
                self._respond(device, device.alert, bytes(identity))
            return
        if instruction == READ:
            error, data = device.read(address, size)
        elif instruction == WRITE:
            error, data = self._write(device, address, parameters[protocol:]), b""
        elif instruction == REBOOT and isinstance(device, VirtualX | VirtualSts):
            device.boot()
            error, data = 0, b""
        else:
            error = devices.INSTRUCTION_ERROR if protocol == 2 else devices.INSTRUCTION_BIT
            data = b""
        if target != BROADCAST and device.return_level >= (1 if instruction == READ else 2):
            self._respond(device, error, data)

    def _answer_in_turn(self, reads: list[tuple[int, int, int]]) -> None:
        """Answer reads of (id, address, size). Each device waits for the one before it to reply."""
        for device_id, address, size in reads:
            device = self._listener(device_id)
            if device is None or device.mute or device.return_level < 1:
                return
            if self._request.instruction == BULK_READ:
                known = device.bulk_read
            else:
                # No Dynamixel has it in Protocol 1.0.
                known = device.sync_read and (device.protocol == 2 or type(device) is VirtualSts)
            if not known:
                return
            self._respond(device, *device.read(address, size))

    def _fast_read(self, ids: list[int], address: int, size: int) -> None:
        blocks = []
        for device in map(self._listener, ids):
            if device is None or device.mute or not device.fast_read:
                break
            error, data = device.read(address, size)
            blocks.append((error, device.id, data.ljust(size, b"\0")))
            self._delay = max(self._delay, device.return_delay)
        self._reply = self._maybe_corrupted(fast_packet(blocks, len(ids), size))

    def _respond(self, device: Device, error: int, data: bytes) -> None:
        if device.mute:
            return
        self._reply += self._maybe_corrupted(status_packet(device.protocol, device.id, error, data))
        self._delay += device.return_delay

    def _maybe_corrupted(self, packet: bytes) -> bytes:
        if not packet or self._random.random() >= self.corruption:
            return packet
        corrupted = bytearray(packet)
        corrupted[self._random.randrange(len(packet))] ^= 1 << self._random.randrange(8)
        return bytes(corrupted)
