"""Starts and stops the nodes without ROS's launch system, which PyPI does not have."""

import ctypes
import importlib
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import IO

from tiltphase_gait.nodes.launch.description import STOP_TIME, Process

_PR_SET_PDEATHSIG = 1  # from linux/prctl.h


def _end_with_parent() -> None:
    """Have the kernel stop this process if its parent dies, so that no node is left behind."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


class NodeProcesses:
    """The running nodes of `tiltphase run`, the demo and the live tests.

    The last of `processes` must hold the gait. Their output goes to `log`, or else to ours.
    """

    def __init__(self, processes: Sequence[Process], log: IO[bytes] | None = None) -> None:
        # One message here is better than a traceback from each process.
        importlib.import_module("rclpy")
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        for name, arguments in processes:
            command = [sys.executable, "-m", "tiltphase_gait.nodes.main", name, *arguments]
            self.running[name] = subprocess.Popen(
                command, stdout=log, stderr=log, preexec_fn=_end_with_parent
            )
        self.gait = self.running[processes[-1].executable]

    def ended(self) -> bool:
        """Tell whether the gait has gone, or a node has failed.

        If one was merely killed, the gait stays, to bring the robot to rest and to say why.
        """
        codes = [process.poll() for name, process in self.running.items() if name != "recorder"]
        return self.gait.poll() is not None or any(code and code > 0 for code in codes)

    def stop(self) -> bool:
        """Ask all to stop and wait for them. Tells whether all ended well."""
        for process in self.running.values():
            process.send_signal(signal.SIGTERM)
        deadline = time.monotonic() + STOP_TIME
        for process in self.running.values():
            try:
                process.wait(max(deadline - time.monotonic(), 0.1))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        # A signal ends a process that is still loading before it can handle it. SIGALRM ends one
        # whose work is done; see `shutdown.end_soon`.
        clean = (0, -signal.SIGINT, -signal.SIGTERM, -signal.SIGALRM)
        return all(process.returncode in clean for process in self.running.values())
