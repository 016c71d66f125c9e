"""A pseudo-terminal that stands in for a USB serial adapter."""

import contextlib
import os
import termios
import tty
from pathlib import Path


class Terminal:
    """The devices' end of a serial port, for `VirtualRobot`. A driver opens `path`.

    Like a udev symlink, `path` keeps its name when the adapter is plugged in again.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.descriptor: int | None = None
        self.plug()

    def plug(self) -> None:
        """Make the port appear at `path`."""
        # Keeping the far end open lets programs come and go without hanging the terminal up.
        descriptor, self._far_end = os.openpty()
        tty.setraw(self._far_end)
        os.set_blocking(descriptor, False)
        self.path.symlink_to(os.ttyname(self._far_end))
        self.descriptor = descriptor

    def unplug(self) -> None:
        """Make the port vanish, as when its cable is pulled."""
        descriptor, self.descriptor = self.descriptor, None
        if descriptor is not None:
            self.path.unlink(missing_ok=True)
            os.close(descriptor)
            os.close(self._far_end)

    def has_baud(self, baud: int) -> bool:
        """Tell whether the program at the far end has chosen this rate."""
        return bool(termios.tcgetattr(self._far_end)[4] == getattr(termios, f"B{baud}", None))

    def read(self) -> bytes:
        """Return what the driver has sent, without waiting."""
        with contextlib.suppress(BlockingIOError):
            return b"" if self.descriptor is None else os.read(self.descriptor, 4096)
        return b""

    def write(self, data: bytes) -> None:
        """Send to the driver. What finds the port unplugged or its buffer full is lost."""
        with contextlib.suppress(BlockingIOError):
            if self.descriptor is not None:
                os.write(self.descriptor, data)
