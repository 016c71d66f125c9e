"""Virtual Dynamixels: control tables that behave as ROBOTIS's e-Manual says."""

import struct

from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.sim.live.virtual_bus import devices
from tiltphase_gait.sim.live.virtual_bus.devices import VirtualServo, sign_and_magnitude

_DELAY_UNIT = 2e-6  # s for each count of the return delay
_FACTORY_DELAY = 250  # counts
_REVERSE, _TORQUE_ON_BY_GOAL = 1, 8  # bits of the drive mode
_POSITION_CONTROL, EXTENDED_POSITION_CONTROL = 3, 4  # operating modes
_FURTHEST_GOAL = 1_048_575  # ticks, in the extended mode
_FULL_PWM, _LARGEST_GAIN = 885, 16383
_WATCHDOG_UNIT, _WATCHDOG_TRIPPED = 0.02, 255  # s for each count; the register after a time-out


class _Dynamixel(VirtualServo):
    """The registers that all the series below have, each at addresses of its own."""

    ID = RETURN_DELAY = RETURN_LEVEL = 0

    def __init__(self, servo: Servo, protocol: int, size: int) -> None:
        super().__init__(servo, protocol, size)
        self.put(self.ID, servo.id)
        self.put(self.RETURN_DELAY, _FACTORY_DELAY)

    @property
    def return_delay(self) -> float:
        return _DELAY_UNIT * self.memory[self.RETURN_DELAY]

    @property
    def return_level(self) -> int:
        return self.memory[self.RETURN_LEVEL]


class VirtualX(_Dynamixel):
    """The X series, and MX servos with the Protocol 2.0 firmware. They speak either protocol."""

    # Addresses, by the e-Manual's names. `LIMIT` is its Goal PWM. Volts are in tenths.
    FIRMWARE, ID, RETURN_DELAY, DRIVE_MODE, OPERATING_MODE, SHADOW_ID = 6, 7, 9, 10, 11, 12
    PROTOCOL, HOMING_OFFSET, MAX_VOLTS, MIN_VOLTS, PWM_LIMIT = 13, 20, 32, 34, 36
    MAX_POSITION, MIN_POSITION, SHUTDOWN, RETURN_LEVEL, HARDWARE_ERROR = 48, 52, 63, 68, 70
    D_GAIN, WATCHDOG, PROFILE, READ_ONLY, PRESENT_CURRENT, VOLTS = 80, 98, 108, 120, 126, 144
    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 64, 116, 84, 100, 4, 64
    sync_read = bulk_read = True

    def __init__(self, servo: Servo, protocol: int) -> None:
        super().__init__(servo, protocol, size=148)
        model = servo.model
        self.forced_motion: tuple[int, int, int] | None = None  # current, velocity, position
        self.fast_read = model.family == "x"
        # What follows are the factory's settings.
        self.put(self.MODEL, model.number or 0, 2)
        self.put(self.FIRMWARE, 46 if self.fast_read else 42)
        self.put(self.OPERATING_MODE, _POSITION_CONTROL)
        self.put(self.SHADOW_ID, 255)
        self.put(self.PROTOCOL, protocol)
        low, high, _ = model.sheet.supply
        usual = (160, 95 if low > 9 else 60)
        volt_limits = {6.0: (70, 35), 12.0: (140, 60), 24.0: (300, 110)}.get(high, usual)
        struct.pack_into("<3H", self.memory, self.MAX_VOLTS, *volt_limits, _FULL_PWM)
        self.put(self.MAX_POSITION, self.TICKS - 1, 4)
        self.put(self.SHUTDOWN, 53 if "330" in model.name else 52)
        self.boot()

    def boot(self) -> None:
        super().boot()
        self.put(self.RETURN_LEVEL, 2)
        self._reset_gains()

    def _reset_gains(self) -> None:
        """Restore the PID and feedforward gains, the profile and the goal PWM."""
        d_i_p = (4000, 0, 640) if self.servo.model.name == "XL430-W250" else (0, 0, 800)
        struct.pack_into("<3H6x", self.memory, self.D_GAIN, *d_i_p)
        self.put(self.PROFILE, 0, 8)
        self.put(self.LIMIT, self.get(self.PWM_LIMIT, 2), 2)

    @property
    def alert(self) -> int:
        # Protocol 1.0 has bits for voltage, heat and overload, and 2.0 has one alert bit.
        errors = self.memory[self.HARDWARE_ERROR]
        return errors & 0x25 if self.protocol == 1 else 0x80 * bool(errors)

    @property
    def reverse(self) -> bool:
        return bool(self.memory[self.DRIVE_MODE] & _REVERSE)

    @property
    def counts_turns(self) -> bool:
        return self.memory[self.OPERATING_MODE] == EXTENDED_POSITION_CONTROL

    @property
    def homing_offset(self) -> int:
        # In position control, an offset of over a quarter turn is ignored.
        offset = self.get(self.HOMING_OFFSET, 4, signed=True)
        return offset if self.counts_turns or abs(offset) <= self.TICKS // 4 else 0

    def _write_error(self, address: int, data: bytes) -> int:
        """Return the error number with which a write is refused, or 0."""
        end = address + len(data)
        locked = address < (self.RAM if self.torque_on else self.ID)
        if locked or address <= self.HARDWARE_ERROR < end or end > self.READ_ONLY:
            return devices.ACCESS_ERROR
        if self.memory[self.WATCHDOG] == _WATCHDOG_TRIPPED and end > self.LIMIT:
            return devices.RANGE_ERROR
        if end > self.GOAL:
            if address > self.GOAL or end < self.GOAL + self.WIDTH:
                return devices.LENGTH_ERROR
            goal = int.from_bytes(data[-4:], "little", signed=True)
            low, high = self.get(self.MIN_POSITION, 4), self.get(self.MAX_POSITION, 4)
            if not (abs(goal) <= _FURTHEST_GOAL if self.counts_turns else low <= goal <= high):
                return devices.RANGE_ERROR
        word = int.from_bytes(data[:2], "little")
        if address == self.LIMIT and word > self.get(self.PWM_LIMIT, 2):
            return devices.LIMIT_ERROR
        return devices.RANGE_ERROR if address == self.GAIN and word > _LARGEST_GAIN else 0

    def write(self, address: int, data: bytes) -> int:
        if error := self._write_error(address, data):
            return self._error(error)
        super().write(address, data)
        end = address + len(data)
        if address < self.RAM:
            self._store()
        if address <= self.OPERATING_MODE < end:
            self._reset_gains()
        if end > self.GOAL and self.memory[self.DRIVE_MODE] & _TORQUE_ON_BY_GOAL:
            self.put(self.TORQUE, 1)
        self._protect()
        return self.alert

    def _protect(self) -> None:
        if self.memory[self.HARDWARE_ERROR] & self.memory[self.SHUTDOWN]:
            self.put(self.TORQUE, 0)

    def output(self) -> tuple[int, float]:
        holds = self.counts_turns or self.memory[self.OPERATING_MODE] == _POSITION_CONTROL
        driving = self.torque_on and holds
        share = min(self.get(self.LIMIT, 2) / _FULL_PWM, 1.0)
        return self.get(self.GAIN, 2), share if driving else 0.0

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        self._angle, volts = angle, round(10 * self.volts)
        current = round(self._sign() * torque / self.servo.model.torque_per_count)
        speed = round(self._rpm(velocity) / 0.229)  # rpm for each count
        motion = self.forced_motion or (current, speed, self._tick(angle))
        struct.pack_into("<hii", self.memory, self.PRESENT_CURRENT, *motion)
        struct.pack_into("<HB", self.memory, self.VOLTS, volts, self.temperature)
        if not self.get(self.MIN_VOLTS, 2) <= volts <= self.get(self.MAX_VOLTS, 2):
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.memory[self.HARDWARE_ERROR] |= 1 << bit
        self._protect()

    def notice_silence(self, seconds: float) -> None:
        counts = self.memory[self.WATCHDOG]
        if self.torque_on and 0 < counts < 128 and seconds > _WATCHDOG_UNIT * counts:
            self.put(self.WATCHDOG, _WATCHDOG_TRIPPED)
            self.put(self.GOAL, self._tick(self._angle), 4)


class VirtualMx(_Dynamixel):
    """MX servos with the Protocol 1.0 firmware. Torque and load count to 1023."""

    # Addresses, by the e-Manual's names. Volts are in tenths.
    FIRMWARE, ID, RETURN_DELAY, CW_LIMIT, CCW_LIMIT, DRIVE_MODE = 2, 3, 5, 6, 8, 10
    MIN_VOLTS, MAX_VOLTS, MAX_TORQUE, RETURN_LEVEL, SHUTDOWN = 12, 13, 14, 16, 18
    MOVING_SPEED, POSITION, TORQUE_CONTROL = 32, 36, 70
    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 24, 30, 28, 34, 2, 24
    bulk_read = True
    _size, _rpm_per_count, _most_volts = 74, 0.114, 160

    def __init__(self, servo: Servo) -> None:
        super().__init__(servo, 1, self._size)
        # Owners find that writing these switches the torque on. The manual is silent on that.
        self.waking = {self.GOAL, self.MOVING_SPEED}
        self.put(self.MODEL, servo.model.number_v1 or 0, 2)
        if self.get(self.MODEL, 2) == 360:
            self._rpm_per_count = 0.916  # the MX-12W
        # The factory's settings. The six run from the lowest voltage to the shutdown errors.
        self.put(self.FIRMWARE, 36)
        self.put(self.CCW_LIMIT, self.TICKS - 1, 2)
        settings = (60, self._most_volts, 1023, 2, 36, 36)
        struct.pack_into("<2BH3B", self.memory, self.MIN_VOLTS, *settings)
        self.boot()

    def boot(self) -> None:
        super().boot()
        self.errors = 0
        self.put(self.GAIN, 32)
        self.put(self.LIMIT, self.get(self.MAX_TORQUE, 2), 2)

    @property
    def alert(self) -> int:
        return self.errors

    @property
    def reverse(self) -> bool:
        return self.servo.model.name == "MX-106" and bool(self.memory[self.DRIVE_MODE] & _REVERSE)

    def write(self, address: int, data: bytes) -> int:
        written = range(address, address + len(data))
        if self.GOAL in written:
            goal = int.from_bytes(data[self.GOAL - address :][:2], "little")
            if not self.get(self.CW_LIMIT, 2) <= goal <= self.get(self.CCW_LIMIT, 2):
                return self.alert | devices.ANGLE_LIMIT_BIT
        if not self.waking.isdisjoint(written):
            self.put(self.TORQUE, 1)
        if address < self.RAM:
            self._store()
        return super().write(address, data)

    def output(self) -> tuple[int, float]:
        # Wheel mode and torque control mode hold no position.
        holds = self.torque_on and self.get(self.CCW_LIMIT, 2) and not self.get(self.TORQUE_CONTROL)
        return self.memory[self.GAIN], self.get(self.LIMIT, 2) / 1023 if holds else 0.0

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        speed = sign_and_magnitude(self._rpm(velocity) / self._rpm_per_count, 10)
        load = sign_and_magnitude(self._sign() * 1023 * torque / self.servo.model.max_torque, 10)
        volts = round(10 * self.volts)
        state = (self._tick(angle), speed, load, volts, self.temperature)
        struct.pack_into("<3H2B", self.memory, self.POSITION, *state)
        self.errors &= ~devices.VOLTAGE_BIT
        if not self.memory[self.MIN_VOLTS] <= volts <= self.memory[self.MAX_VOLTS]:
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.errors |= 1 << bit
        if 1 << bit & self.memory[self.SHUTDOWN]:
            self.put(self.LIMIT, 0, 2)


class VirtualAx(VirtualMx):
    """The AX series: compliance slopes for a gain, a potentiometer over 300°, and no bulk read."""

    MARGINS, CW_SLOPE, CCW_SLOPE, PUNCH = 26, 28, 29, 48
    TICKS = 1024
    bulk_read = False
    _size, _rpm_per_count, _most_volts = 50, 0.111, 140

    def boot(self) -> None:
        super().boot()
        struct.pack_into("4B", self.memory, self.MARGINS, 1, 1, 32, 32)
        self.put(self.PUNCH, 32, 2)

    def _encoded(self, tick: int) -> int:
        return min(max(tick, 0), self.TICKS - 1)

    def output(self) -> tuple[int, float]:
        """The twin's spring is the same both ways, so it takes the softer slope."""
        return max(self.memory[self.CW_SLOPE], self.memory[self.CCW_SLOPE], 2), super().output()[1]
