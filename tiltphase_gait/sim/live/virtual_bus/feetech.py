"""A virtual STS servo, which behaves as Feetech's memory table and protocol say."""

import struct

from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.sim.live.virtual_bus.devices import VirtualServo, sign_and_magnitude

_PHASE, _UNLOAD, _MODE, _SPEED, _LOCK, _STATUS = 18, 19, 33, 46, 55, 65
_ACCELERATION_LIMIT = 85
_RAM = range(40, 80)


class VirtualSts(VirtualServo):
    """`stored` is what survives a loss of power. `wear` counts the writes to it."""

    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 40, 42, 21, 48, 2, 40
    sync_read = True

    def __init__(self, servo: Servo) -> None:
        super().__init__(servo, 1, 87)
        most_volts = 80 if servo.model.sheet.supply[1] < 9 else 140
        struct.pack_into("<3BHB", self.memory, 0, 3, 10, 0, servo.model.number, servo.id)
        struct.pack_into("<B2H3BH", self.memory, 8, 1, 0, 4095, 70, most_volts, 40, 1000)
        # Phase, unload and alarm conditions, then P, D and I, as an STS3215 comes.
        self.memory[18:24] = bytes([12, 44, 47, 32, 32, 0])
        self.memory[34:37] = bytes([20, 200, 80])
        self.memory[_ACCELERATION_LIMIT] = 50
        self.stored, self.wear = self.memory[:], 0
        self._angle = 0.0
        self.boot()

    def put(self, address: int, value: int, size: int = 1) -> None:
        """Set a register as if it had always been so."""
        super().put(address, value, size)
        if address not in _RAM:
            self.stored[address : address + size] = self.memory[address : address + size]

    def boot(self) -> None:
        super().boot()
        self.memory[: _RAM.start] = self.stored[: _RAM.start]
        self.memory[_RAM.stop :] = self.stored[_RAM.stop :]
        self.put(48, self.get(16, 2), 2)
        self.put(_LOCK, 1)

    @property
    def alert(self) -> int:
        return self.memory[_STATUS]

    @property
    def return_level(self) -> int:
        return 1 + self.memory[8]

    @property
    def goal(self) -> float:
        if not self.get(_SPEED, 2) and not self.memory[_PHASE] & 8:
            return self._angle  # with this phase, a speed of 0 means stop
        word = self.get(42, 2)
        tick = -(word & 0x7FFF) if word & 0x8000 else word
        low, high = self.get(9, 2), self.get(11, 2)
        return self.angle(min(max(tick, low), high) if high else tick)

    def _error(self, number: int) -> int:
        """Its error byte tells only of the hardware."""
        return self.alert

    def write(self, address: int, data: bytes) -> int:
        written = range(address, address + len(data))
        if address < 5 or (written.stop > 56 and address != _ACCELERATION_LIMIT):
            return self.alert
        super().write(address, data)
        if address not in _RAM and not self.memory[_LOCK]:
            self.stored[address : written.stop] = data
            self.wear += 1
            self._store()
        # Owners find that a goal switches the torque on. The table is silent on that.
        if 42 in written:
            self.put(40, 1)
        self._protect()
        return self.alert

    def _protect(self) -> None:
        # An overload leaves the holding torque. The other protections leave none.
        if self.memory[_STATUS] & self.memory[_UNLOAD] & ~0x20:
            self.put(40, 0)

    def output(self) -> tuple[int, float]:
        share = self.get(48, 2) / 1000 if self.torque_on and not self.memory[_MODE] else 0.0
        if self.memory[_STATUS] & self.memory[_UNLOAD] & 0x20:
            share = min(share, self.memory[34] / 100)
        return self.memory[21], share

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        self._angle, volts = angle, round(10 * self.volts)
        rpm_per_count = 0.0146 if self.memory[_PHASE] & 4 else 0.732
        speed = sign_and_magnitude(self._rpm(velocity) / rpm_per_count, 15)
        model = self.servo.model
        duty = (torque + model.damping * velocity) / model.max_torque if self.torque_on else 0.0
        load = sign_and_magnitude(self._sign() * 1000 * duty, 10)
        state = (self._tick(angle), speed, load, volts, self.temperature)
        struct.pack_into("<3H2B", self.memory, 56, *state)
        self.memory[_STATUS] &= ~1
        if not self.memory[15] <= volts <= self.memory[14]:
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.memory[_STATUS] |= 1 << bit
        self._protect()
