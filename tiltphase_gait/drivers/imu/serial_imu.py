"""An IMU on a serial port of its own."""

import contextlib
import time

import serial

from tiltphase_gait.drivers.imu.formats import Sample, make_parser
from tiltphase_gait.drivers.port import PORT_ERRORS, BusError, open_serial, read_some, wait_for_path
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings


class SerialImu:
    """Gives the IMU node and `doctor` the samples of a serial IMU.

    It reopens its port whenever that has gone. `problem` says why it is not open.
    """

    warning = ""  # it has none, as its parsers skip noise

    def __init__(self, settings: Settings) -> None:
        if not settings.imu.port:
            raise ParameterError(f"imu.source is {settings.imu.source}, so set imu.port too")
        self._settings = settings
        self._parser = make_parser(settings)
        self._port: serial.Serial | None = None
        self.problem = ""

    def wait_for_port(self, timeout: float) -> None:
        """Open the port within `timeout` seconds, or raise `BusError`."""
        wait_for_path(self._settings.imu.port, timeout)
        self._open()

    def _open(self) -> None:
        self._port = open_serial(self._settings.imu.port, self._settings.imu.baud)
        self._parser, self.problem = make_parser(self._settings), ""

    def read(self, timeout: float) -> list[Sample]:
        """Wait up to `timeout` seconds for bytes, and return the samples that they complete."""
        try:
            if self._port is None:
                self._open()
                return []
            return self._parser.feed(read_some(self._port.fd, timeout))
        except BusError as error:
            self.problem = str(error)
        except PORT_ERRORS:
            self.problem = f"lost {self._settings.imu.port}; check its cable"
            self.close()
        time.sleep(timeout)
        return []

    def close(self) -> None:
        """Let go of the port. The next `read` opens it again."""
        port, self._port = self._port, None
        if port is not None:
            with contextlib.suppress(*PORT_ERRORS):
                port.close()
