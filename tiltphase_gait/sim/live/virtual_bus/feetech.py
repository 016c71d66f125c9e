"""A virtual STS servo, which behaves as Feetech's memory table and protocol say."""

import struct

from tiltphase_gait.robot.servos import Servo
from tiltphase_gait.sim.live.virtual_bus import devices
from tiltphase_gait.sim.live.virtual_bus.devices import VirtualServo, sign_and_magnitude

# Addresses in the memory table. Volts are in tenths, and torques in thousandths of the most.
_ID, _RETURN_LEVEL, _MIN_POSITION, _MAX_POSITION, _MAX_VOLTS, _MIN_VOLTS = 5, 8, 9, 11, 14, 15
_MAX_TORQUE, _PHASE, _UNLOAD, _MODE, _HOLDING_PERCENT, _SPEED = 16, 18, 19, 33, 34, 46
_STARTUP_TORQUE, _LOCK, _POSITION, _STATUS = 24, 55, 56, 65
_SPEED_LIMIT, _ACCELERATION_LIMIT = 84, 85
_RAM = range(40, 80)
_FINE_SPEED, _ZERO_IS_FULL_SPEED, _FULL_ANGLE = 4, 8, 16  # bits of the phase register


class VirtualSts(VirtualServo):
    """An STS servo. `stored` is what survives a loss of power, and `wear` counts writes to it."""

    TORQUE, GOAL, GAIN, LIMIT, WIDTH, RAM = 40, 42, 21, 48, 2, 40
    sync_read = True

    def __init__(self, servo: Servo) -> None:
        super().__init__(servo, protocol=1, size=87)
        most_volts = 80 if servo.model.sheet.supply[1] < 9 else 140
        # The firmware's version, the byte order, the model and the id.
        struct.pack_into("<3BHB", self.memory, 0, 3, 10, 0, servo.model.number, servo.id)
        # As an STS3215 comes: its limits of position, temperature, voltage and torque.
        limits = (0, self.TICKS - 1, 70, most_volts, 40, 1000)
        struct.pack_into("<B2H3BH", self.memory, _RETURN_LEVEL, 1, *limits)
        # Phase, unload and alarm conditions, then P, D and I.
        struct.pack_into("6B", self.memory, _PHASE, 12, 44, 47, 32, 32, 0)
        # The torque that an overload leaves, and the time and the torque that make one.
        struct.pack_into("3B", self.memory, _HOLDING_PERCENT, 20, 200, 80)
        # Start-up torque, the integral's limit, two deadbands, the most current, and resolution.
        struct.pack_into("<4BHB", self.memory, _STARTUP_TORQUE, 16, 0, 1, 1, 500, 1)
        rpm = servo.model.no_load_rpm * servo.model.gear
        self.memory[_SPEED_LIMIT] = min(round(rpm / 0.732), 254)
        self.memory[_ACCELERATION_LIMIT] = 50
        self.stored, self.wear = self.memory[:], 0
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
        self.put(self.LIMIT, self.get(_MAX_TORQUE, 2), 2)
        self.put(_LOCK, 1)

    @property
    def alert(self) -> int:
        return self.memory[_STATUS]

    @property
    def return_level(self) -> int:
        return 1 + self.memory[_RETURN_LEVEL]

    @property
    def counts_turns(self) -> bool:
        return bool(self.memory[_PHASE] & _FULL_ANGLE)

    @property
    def goal(self) -> float:
        if not self.get(_SPEED, 2) and not self.memory[_PHASE] & _ZERO_IS_FULL_SPEED:
            return self._angle  # a speed of 0 then means stop
        word = self.get(self.GOAL, 2)
        tick = -(word & 0x7FFF) if word & 0x8000 else word
        low, high = self.get(_MIN_POSITION, 2), self.get(_MAX_POSITION, 2)
        return self.angle(min(max(tick, low), high) if high else tick)

    def _error(self, number: int) -> int:
        """Its error byte tells only of the hardware."""
        return self.alert

    def write(self, address: int, data: bytes) -> int:
        written = range(address, address + len(data))
        if address < _ID or (written.stop > _POSITION and address != _ACCELERATION_LIMIT):
            return self.alert
        super().write(address, data)
        if address not in _RAM and not self.memory[_LOCK]:
            self.stored[address : written.stop] = data
            self.wear += 1
            self._store()
        # Owners find that a goal switches the torque on. The table is silent on that.
        if self.GOAL in written:
            self.put(self.TORQUE, 1)
        self._protect()
        return self.alert

    def _protect(self) -> None:
        # An overload leaves the holding torque. The other protections leave none.
        if self.memory[_STATUS] & self.memory[_UNLOAD] & ~devices.OVERLOAD_BIT:
            self.put(self.TORQUE, 0)

    def output(self) -> tuple[int, float]:
        share = self.get(self.LIMIT, 2) / 1000 if self.torque_on and not self.memory[_MODE] else 0.0
        if self.memory[_STATUS] & self.memory[_UNLOAD] & devices.OVERLOAD_BIT:
            share = min(share, self.memory[_HOLDING_PERCENT] / 100)
        return self.memory[self.GAIN], share

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        self._angle, volts = angle, round(10 * self.volts)
        rpm_per_count = 0.0146 if self.memory[_PHASE] & _FINE_SPEED else 0.732
        speed = sign_and_magnitude(self._rpm(velocity) / rpm_per_count, 15)
        model = self.servo.model
        duty = (torque + model.damping * velocity) / model.max_torque if self.torque_on else 0.0
        # A real one's load has the opposite sign of the speed that it causes.
        load = sign_and_magnitude(-self._sign() * 1000 * duty, 10)
        state = (sign_and_magnitude(self._tick(angle), 15), speed, load, volts, self.temperature)
        struct.pack_into("<3H2B", self.memory, _POSITION, *state)
        self.memory[_STATUS] &= ~devices.VOLTAGE_BIT
        if not self.memory[_MIN_VOLTS] <= volts <= self.memory[_MAX_VOLTS]:
            self.fail(0)

    def fail(self, bit: int) -> None:
        self.memory[_STATUS] |= 1 << bit
        self._protect()
