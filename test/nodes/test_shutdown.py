"""A node's process ends even if its middleware does not."""

import signal
import subprocess
import sys

import pytest

from tiltphase_gait.nodes.launch.description import Process
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.middleware import isolate_ros

pytestmark = pytest.mark.live

# This waits for ever in C, with the interpreter's lock held.
DEADLOCKED = """
import ctypes, os, signal
from rclpy.node import Node
from tiltphase_gait.nodes import main

def deadlock(node):
    libc, mutex = ctypes.PyDLL(None), ctypes.create_string_buffer(64)
    libc.pthread_mutex_lock(mutex), libc.pthread_mutex_lock(mutex)

Node.destroy_node = deadlock
main.realtime.prepare = lambda: os.kill(os.getpid(), signal.SIGTERM)
main.tilt_phase_controller()
"""


@pytest.mark.parametrize(("code", "clean"), [(DEADLOCKED, True), ("exit(1)", False)], ids=["", "1"])
def test_a_deadlock_after_the_work_is_done_is_ended_and_is_no_failure(monkeypatch, code, clean):
    isolate_ros()
    process = subprocess.Popen([sys.executable, "-c", code])
    try:
        assert process.wait(60) == (-signal.SIGALRM if clean else 1)
    finally:
        process.kill()
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: process)
    assert NodeProcesses([Process("gait", [])]).stop() == clean
