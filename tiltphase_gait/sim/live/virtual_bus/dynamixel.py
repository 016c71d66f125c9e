"""Virtual Dynamixels: control tables that behave as ROBOTIS's e-Manual says."""

import struct

from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.sim.live.virtual_bus.devices import VirtualServo, sign_and_magnitude

_RANGE_ERROR, _LENGTH_ERROR, _LIMIT_ERROR, _ACCESS_ERROR = 4, 5, 6, 7


class VirtualX(VirtualServo):
    """The X series, and MX servos with the Protocol 2.0 firmware. They speak either protocol."""

    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 64, 116, 84, 100, 4, 64
    sync_read = bulk_read = True

    def __init__(self, servo: Servo, protocol: int) -> None:
        super().__init__(servo, protocol, 148)
        model = servo.model
        self.forced_motion: tuple[int, int, int] | None = None  # current, velocity, position
        self._angle = 0.0
        self.fast_read = model.family == "x"
        self.put(0, model.number or 0, 2)
        self.put(6, 46 if self.fast_read else 42)
        self.put(7, servo.id)
        self.put(9, 250)
        self.put(11, 3)
        self.put(12, 255)
        self.put(13, protocol)
        low, high, _ = model.sheet.supply
        usual = (160, 95 if low > 9 else 60)
        limits = {6.0: (70, 35), 12.0: (140, 60), 24.0: (300, 110)}.get(high, usual)
        struct.pack_into("<3H", self.memory, 32, *limits, 885)
        self.put(48, 4095, 4)
        self.put(63, 53 if "330" in model.name else 52)
        self.boot()

    def boot(self) -> None:
        super().boot()
        self.put(68, 2)
        self._reset_gains()

    def _reset_gains(self) -> None:
        d_i_p = (4000, 0, 640) if self.servo.model.name == "XL430-W250" else (0, 0, 800)
        self.memory[80:92] = struct.pack("<3H6x", *d_i_p)
        self.memory[108:116] = bytes(8)
        self.put(100, self.get(36, 2), 2)

    @property
    def alert(self) -> int:
        if self.protocol == 1:
            return self.memory[70] & 0x25
        return 0x80 if self.memory[70] else 0

    @property
    def return_delay(self) -> float:
        return 2e-6 * self.memory[9]

    @property
    def return_level(self) -> int:
        return self.memory[68]

    @property
    def reverse(self) -> bool:
        return bool(self.memory[10] & 1)

    @property
    def homing_offset(self) -> int:
        offset = self.get(20, 4, signed=True)
        return offset if abs(offset) <= 1024 else 0

    def _objection(self, address: int, data: bytes) -> int:
        end = address + len(data)
        if address < 7 or (address < 64 and self.torque_on) or address <= 70 < end or end > 120:
            return _ACCESS_ERROR
        if self.memory[98] == 255 and end > 100:
            return _RANGE_ERROR
        if end > 116:
            if address > 116 or end < 120:
                return _LENGTH_ERROR
            goal = int.from_bytes(data[-4:], "little", signed=True)
            if not self.get(52, 4) <= goal <= self.get(48, 4):
                return _RANGE_ERROR
        word = int.from_bytes(data[:2], "little")
        if address == 100 and word > self.get(36, 2):
            return _LIMIT_ERROR
        return _RANGE_ERROR if address == 84 and word > 16383 else 0

    def write(self, address: int, data: bytes) -> int:
        if objection := self._objection(address, data):
            return self._error(objection)
        super().write(address, data)
        end = address + len(data)
        if address < 64:
            self._store()
        if address <= 11 < end:
            self._reset_gains()
        if end > 116 and self.memory[10] & 8:
            self.put(64, 1)
        if self.memory[70] & self.memory[63]:
            self.put(64, 0)
        return self.alert

    def output(self) -> tuple[int, float]:
        driving = self.torque_on and self.memory[11] == 3
        return self.get(84, 2), min(self.get(100, 2) / 885, 1.0) if driving else 0.0

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        self._angle, volts = angle, round(10 * self.volts)
        motion = self.forced_motion or (
            round(self._sign() * torque / self.servo.model.torque_per_count),
            round(self._rpm(velocity) / 0.229),
            self._tick(angle),
        )
        struct.pack_into("<hii", self.memory, 126, *motion)
        struct.pack_into("<HB", self.memory, 144, volts, self.temperature)
        if not self.get(34, 2) <= volts <= self.get(32, 2):
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.memory[70] |= 1 << bit
        if self.memory[70] & self.memory[63]:
            self.put(64, 0)

    def notice_silence(self, seconds: float) -> None:
        if self.torque_on and 0 < self.memory[98] < 128 and seconds > 0.02 * self.memory[98]:
            self.put(98, 255)
            self.put(116, self._tick(self._angle), 4)


class VirtualMx(VirtualServo):
    """MX servos with the Protocol 1.0 firmware."""

    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 24, 30, 28, 34, 2, 24
    bulk_read = True
    _size, _rpm_per_count, _most_volts = 74, 0.114, 160

    def __init__(self, servo: Servo) -> None:
        super().__init__(servo, 1, self._size)
        # Owners find that writing these switches the torque on. The manual is silent on that.
        self.waking = {30, 32}
        self.put(0, servo.model.number_v1 or 0, 2)
        self.put(2, 36)
        if self.get(0, 2) == 360:
            self._rpm_per_count = 0.916  # the MX-12W
        self.put(3, servo.id)
        self.put(5, 250)
        self.put(8, self.TICKS - 1, 2)
        struct.pack_into("<2BH3B", self.memory, 12, 60, self._most_volts, 1023, 2, 36, 36)
        self.boot()

    def boot(self) -> None:
        super().boot()
        self.errors = 0
        self.put(28, 32)
        self.put(34, self.get(14, 2), 2)

    @property
    def alert(self) -> int:
        return self.errors

    @property
    def return_delay(self) -> float:
        return 2e-6 * self.memory[5]

    @property
    def return_level(self) -> int:
        return self.memory[16]

    @property
    def reverse(self) -> bool:
        return self.servo.model.name == "MX-106" and bool(self.memory[10] & 1)

    def write(self, address: int, data: bytes) -> int:
        written = range(address, address + len(data))
        if 30 in written:
            goal = int.from_bytes(data[30 - address : 32 - address], "little")
            if not self.get(6, 2) <= goal <= self.get(8, 2):
                return self.alert | 0x02
        if not self.waking.isdisjoint(written):
            self.put(24, 1)
        if address < self.RAM:
            self._store()
        return super().write(address, data)

    def output(self) -> tuple[int, float]:
        # Wheel mode and torque control mode hold no position.
        driving = self.torque_on and self.get(8, 2) and not self.get(70)
        return self.memory[28], self.get(34, 2) / 1023 if driving else 0.0

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        speed = sign_and_magnitude(self._rpm(velocity) / self._rpm_per_count, 10)
        load = sign_and_magnitude(self._sign() * 1023 * torque / self.servo.model.max_torque, 10)
        volts, tick = round(10 * self.volts), self._tick(angle)
        struct.pack_into("<3H2B", self.memory, 36, tick, speed, load, volts, self.temperature)
        self.errors &= ~1
        if not self.memory[12] <= volts <= self.memory[13]:
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.errors |= 1 << bit
        if 1 << bit & self.memory[18]:
            self.put(34, 0, 2)


class VirtualAx(VirtualMx):
    """The AX series: compliance slopes for a gain, a potentiometer over 300°, and no bulk read."""

    TICKS = 1024
    bulk_read = False
    _size, _rpm_per_count, _most_volts = 50, 0.111, 140

    def boot(self) -> None:
        super().boot()
        self.memory[26:30] = bytes([1, 1, 32, 32])
        self.put(48, 32, 2)

    def _encoded(self, tick: int) -> int:
        return min(max(tick, 0), 1023)

    def output(self) -> tuple[int, float]:
        """The twin's spring is the same both ways, so it takes the softer slope."""
        return max(self.memory[28], self.memory[29], 2), super().output()[1]
