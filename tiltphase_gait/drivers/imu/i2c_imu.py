"""An IMU on an I²C bus, polled at 100 Hz."""

import contextlib
import errno
import time
from collections import Counter
from enum import Enum

from tiltphase_gait.drivers.imu.bmi088 import Bmi088
from tiltphase_gait.drivers.imu.bno055 import Bno055
from tiltphase_gait.drivers.imu.chip import Chip
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_bus import I2cBus
from tiltphase_gait.drivers.imu.mpu6050 import Mpu6050
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings

CHIPS: dict[str, type[Chip]] = {"mpu6050": Mpu6050, "bno055": Bno055, "bmi088": Bmi088}
PERIOD = 0.01  # s
# These seconds are chosen by judgement. A chip may be silent for longer than a BNO055 takes to
# restart, before it is looked for afresh.
_LONGEST_SILENCE = 1.0
_RETRY_PAUSE = 0.1
_WARNING_TIME = 10.0  # for which an incident is shown


class Incident(Enum):
    """What an `I2cImu` has recovered from, and the remedy. The gravest is first."""

    RESET = "the IMU lost its settings and was set up again; check its supply and its wires"
    BUS_ERROR = "I²C transfers fail; shorten the wires, and keep them away from the servos' cables"
    FLIPPED_BIT = (
        "top bits arrive flipped, as a Raspberry Pi's I²C mishandles clock stretching; "
        "use the software bus of dtoverlay=i2c-gpio"
    )


class I2cImu:
    """Gives the IMU node and `doctor` the samples of the chip that `imu.source` names.

    It sets the chip up again whenever that is needed. `problem` says why no samples come.
    """

    def __init__(self, settings: Settings) -> None:
        imu = settings.imu
        if not imu.port:
            raise ParameterError(f"imu.source is {imu.source}, so set imu.port too, as /dev/i2c-1")
        self._path, self._kind, self._address = imu.port, CHIPS[imu.source], imu.address
        usual = [address for each in self._kind.identities for address in each.addresses]
        if imu.address and imu.address not in usual:
            listed = ", ".join(f"{address} ({address:#04x})" for address in usual)
            raise ParameterError(f"imu.address of a {imu.source} must be 0 or one of {listed}")
        self._bus: I2cBus | None = None
        self.chip: Chip | None = None
        self.problem = ""
        self.incidents: Counter[Incident] = Counter()
        self._incident_times: dict[Incident, float] = {}
        self._due = self._heard = 0.0

    @property
    def warning(self) -> str:
        """The gravest incident of the last seconds, or ""."""
        since, times = time.monotonic() - _WARNING_TIME, self._incident_times
        return next((each.value for each in Incident if times.get(each, since) > since), "")

    def _note(self, incident: Incident, count: int = 1) -> None:
        if count:
            self.incidents[incident] += count
            self._incident_times[incident] = time.monotonic()

    def wait_for_port(self, timeout: float) -> None:
        """Find the chip within `timeout` seconds and set it up, or raise `BusError`."""
        deadline = time.monotonic() + timeout
        while True:
            try:
                return self._open()
            except BusError as error:
                if time.monotonic() >= deadline:
                    raise self._other_chip() or error from None
            time.sleep(_RETRY_PAUSE)

    def _other_chip(self) -> BusError | None:
        """Return the error for a chip that is there, but is not the one in the parameters."""
        with contextlib.suppress(BusError), contextlib.closing(I2cBus(self._path)) as bus:
            for source, kind in CHIPS.items():
                if kind is not self._kind:
                    with contextlib.suppress(BusError):
                        return BusError(f"found only {kind(bus)}; set imu.source: {source}")
        return None

    def _open(self) -> None:
        with contextlib.ExitStack() as on_failure:
            bus = on_failure.enter_context(contextlib.closing(I2cBus(self._path)))
            self._kind.make_known(bus)
            chip = self._kind(bus, self._address)
            try:
                chip.reset()
                chip.configure()
                self._start_polling(chip)
            except OSError as error:
                raise BusError(_silence(chip, error)) from None
            on_failure.pop_all()
        self._bus, self.chip, self.problem = bus, chip, ""

    def _start_polling(self, chip: Chip) -> None:
        if not _is_configured(chip):
            raise BusError(f"{chip} does not keep its settings; check its supply and its wires")
        self._due = self._heard = time.monotonic()

    def read(self, timeout: float) -> list[Sample]:
        """Wait for the next sample, and return it if it is sound.

        Without a chip this waits `timeout` seconds. Setting one up may take over a second.
        """
        try:
            if self.chip is None:
                self._open()
                return []
            now = time.monotonic()
            # A late sample is not made up for, since the chip has only its latest.
            self._due = max(self._due + PERIOD, now)
            time.sleep(self._due - now)
            return self._poll(self.chip)
        except BusError as error:
            self.problem = str(error)
            self.close()
        time.sleep(timeout)
        return []

    def _poll(self, chip: Chip) -> list[Sample]:
        flipped_before = chip.flipped_bits
        try:
            sample = chip.sample()
            # This comes second, so that no sample in a default range ever gets out.
            if not _is_configured(chip):
                self._note(Incident.RESET)
                chip.recover()
                self._start_polling(chip)
                return []
        except OSError as error:
            self._note(Incident.BUS_ERROR)
            silent_time = time.monotonic() - self._heard
            if error.errno == errno.ENODEV or silent_time > _LONGEST_SILENCE:
                raise BusError(_silence(chip, error)) from None
            if silent_time > _RETRY_PAUSE:
                self.problem = _silence(chip, error)
            return []
        self._note(Incident.FLIPPED_BIT, chip.flipped_bits - flipped_before)
        self._heard, self.problem = time.monotonic(), ""
        return [sample]

    def close(self) -> None:
        """Let go of the bus. The next `read` opens it again."""
        bus, self._bus, self.chip = self._bus, None, None
        if bus is not None:
            bus.close()


def _is_configured(chip: Chip) -> bool:
    """One wrong answer may be noise on the bus."""
    return chip.is_configured() or chip.is_configured()


def _silence(chip: Chip, error: OSError) -> str:
    return f"{chip} does not answer ({error.strerror}); check its wires and its power"
